"""A table's rows of cells, from delimited text or from a workbook's sheets."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

from planarcert.files.sheets import Row, Sheet, row_of
from planarcert.files.source import Source, at
from planarcert.files.tables.numbers import is_number
from planarcert.files.tables.words import as_ends
from planarcert.files.tables.workbook import is_workbook, workbook_sheets
from planarmodel.choices import unknown
from planarmodel.errors import InputError, listing

_DELIMITERS = ";\t,|"


def sheets_of(source: Source) -> list[Sheet]:
    """Those that are not empty; of a workbook, the one that the user has named, if any."""
    if source.sheets is None:
        if not (sheets := [sheet for sheet in _all_sheets(source) if sheet.rows]):
            raise InputError("the table is empty")
        if source.part and is_workbook(source):
            names = [sheet.name for sheet in sheets]
            if not (sheets := [s for s in sheets if s.name.casefold() == source.part.casefold()]):
                raise unknown("sheet", source.part, names)
        source.sheets = sheets
    return source.sheets


def only_sheet(source: Source) -> Sheet:
    sheet, *others = sheets_of(source)
    if others:
        names = listing([sheet.name, *(other.name for other in others)])
        raise InputError(f"it has the sheets {names}; name one, as in {source.name}:{sheet.name}")
    return sheet


def _all_sheets(source: Source) -> list[Sheet]:
    if is_workbook(source):
        return workbook_sheets(source)
    try:
        delimiter = _delimiter(source)
        return [Sheet(list(_rows(source, delimiter)), delimiter, source.decimal)]
    except csv.Error as error:
        raise InputError(f"not a valid table ({error}); check the quotation marks") from None


def names_ends(cells: list[str]) -> bool:
    return any(as_ends(first, second) == 2 for first in cells[:40] for second in cells[:40])


def _rows(source: Source, delimiter: str) -> Iterator[Row]:
    text = unicodedata.normalize("NFC", source.text)
    if delimiter == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    for raw in reader:
        if len(raw) == 1 and raw[0].count("\n") > 1:
            raise at(reader.line_num, "a quotation mark above is never closed; close it")
        cells = (row := row_of(reader.line_num, raw)).cells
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
