"""A table's rows of cells, from delimited text or from a workbook's sheets."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from planarcert.files.source import Source, at
from planarcert.files.tables.numbers import is_number
from planarcert.files.tables.words import as_ends
from planarmodel import limits
from planarmodel.errors import InputError

_DELIMITERS = ";\t,|"
_MOST_CELLS = 50_000_000


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Without the empty ones at the end."""
    width: int
    """With them."""


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    delimiter: str
    decimal: str | None
    name: str = ""


def is_workbook(source: Source) -> bool:
    return source.data.startswith(b"PK\3\4") and b"xl/workbook.xml" in source.data


def sheets_of(source: Source) -> list[Sheet]:
    """Those that are not empty."""
    if is_workbook(source):
        sheets = _workbook(source.data)
    else:
        try:
            delimiter = _delimiter(source)
            sheets = [Sheet(list(_rows(source, delimiter)), delimiter, source.decimal)]
        except csv.Error as error:
            raise InputError(f"not a valid table ({error}); check the quotation marks") from None
    if not any(sheet.rows for sheet in sheets):
        raise InputError("the table is empty")
    return [sheet for sheet in sheets if sheet.rows]


def names_ends(cells: list[str]) -> bool:
    return any(as_ends(first, second) == 2 for first in cells[:40] for second in cells[:40])


def _row(line: int, raw: list[str]) -> Row:
    cells = [cell.strip() for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells, len(raw))


def _rows(source: Source, delimiter: str) -> Iterator[Row]:
    text = unicodedata.normalize("NFC", source.text)
    if delimiter == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    for raw in reader:
        if len(raw) == 1 and raw[0].count("\n") > 1:
            raise at(reader.line_num, "a quotation mark above is never closed; close it")
        cells = (row := _row(reader.line_num, raw)).cells
        if cells[:1] == ["#"] and cells[1:] and delimiter != " ":
            yield row  # The header of a column of row numbers.
        elif (
            cells
            and re.match(r"#\s", cells[0])
            and delimiter != " "
            and names_ends(bare := [cells[0][1:].strip(), *cells[1:]])
        ):
            yield row._replace(cells=bare)  # A header written as a comment, as numpy does.
        elif cells and not re.match(r"(?i)#(\s|$)|sep=", cells[0]):
            yield row


def _delimiter(source: Source) -> str:
    """The one that cuts the most rows, and most evenly."""
    if hint := re.match(r'(?i)"?sep=([^"\n])', source.start):
        return hint[1]

    def evenness(delimiter: str) -> tuple[bool, int]:
        rows = islice(csv.reader(io.StringIO(source.start), delimiter=delimiter), 200)
        widths = [len(cells) for cells in rows if cells]
        return 2 * sum(width > 1 for width in widths) > len(widths), sum(w > 1 for w in widths)

    best = max(_DELIMITERS, key=evenness)
    if evenness(best)[1]:
        return best
    spaced = [words for _, words in islice(source.lines("#"), 2) if len(words) > 1]
    is_grid = len(spaced) == 2 and len(spaced[1]) > 2 and is_number(spaced[1][-1])
    return " " if spaced and (names_ends(spaced[0]) or is_number(spaced[0][-1]) or is_grid) else ","


def _workbook(data: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    def text(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.15g}"  # All that a spreadsheet keeps; the rest is binary noise.
        return "" if value is None else unicodedata.normalize("NFC", str(value))

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if sum(entry.file_size for entry in archive.infolist()) > limits.most_bytes(len(data)):
                raise InputError("the workbook grows past the limit on a decompressed file")
            if any(b"<!ENTITY" in archive.read(entry) for entry in archive.infolist()):
                raise InputError("XML entities are refused; save the workbook again")
            sheets, count = [], 0
            for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # type: ignore[union-attr,attr-defined,unused-ignore]
                rows = []
                for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
                    if (count := count + 1 + len(values)) > _MOST_CELLS:
                        raise InputError(f"the workbook is past the limit of {_MOST_CELLS} cells")
                    if (row := _row(line, list(map(text, values)))).cells:
                        rows.append(row)
                widest = max((row.width for row in rows), default=0)
                sheets.append(
                    Sheet([row._replace(width=widest) for row in rows], ",", None, sheet.title)
                )
            return sheets
    except InputError:
        raise
    except Exception as error:  # On damaged input the library raises errors of many types.
        raise InputError(
            f"not a valid .xlsx workbook ({str(error)[:100]}); save it again"
        ) from None
