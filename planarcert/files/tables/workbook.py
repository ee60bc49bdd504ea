"""The sheets of an .xlsx workbook."""

import io
import re
import unicodedata
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import Any

from planarcert.files.sheets import Sheet, row_of
from planarcert.files.source import Source
from planarcert.files.tables.flaws import Time, flawed
from planarcert.files.tables.numbers import Stored
from planarmodel import limits
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief, listing

_MOST_CELLS = 50_000_000
_FREE_CELLS, _CELLS_A_VALUE = 1_000_000, 50
"""A sheet may span so many cells, and more for each that is filled."""
_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC)!)")
_CALCULATE = "recalculate the workbook in Excel or LibreOffice and save it"


def is_workbook(source: Source) -> bool:
    return source.data.startswith(b"PK\3\4") and b"xl/workbook.xml" in source.data


def workbook_sheets(source: Source) -> list[Sheet]:
    from openpyxl import load_workbook

    data = source.data
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if sum(entry.file_size for entry in archive.infolist()) > limits.most_bytes(len(data)):
                raise InputError("the workbook grows past the limit on a decompressed file")
            if any(b"<!ENTITY" in archive.read(entry) for entry in archive.infolist()):
                raise InputError("XML entities are refused; save the workbook again")
            is_calculated = _is_calculated(archive.read("xl/workbook.xml"))
            sheets, room = [], _MOST_CELLS
            for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                grid = _Grid(sheet, source, is_calculated)
                if (room := room - grid.width * len(grid.rows)) < 0:
                    raise InputError(f"the workbook is past the limit of {_MOST_CELLS} cells")
                sheets.append(grid.sheet())
            return sheets
    except InputError:
        raise
    except Exception as error:  # On damaged input the library raises errors of many types.
        raise InputError(
            f"not a valid .xlsx workbook ({str(error)[:100]}); save it again"
        ) from None


def _is_calculated(workbook: bytes) -> bool:
    """A library that stores 0 for every formula asks the spreadsheet to calculate on loading."""
    found = re.search(rb"<(\w+:)?calcPr\b[^<>]*", workbook)
    return bool(found and not re.search(rb"fullCalcOnLoad=.[1t]|calcOnSave=.[0f]", found[0]))


def _parser(sheet: Any, stream: Any) -> Any:
    """openpyxl's public rows fill every gap, and show either a formula or its value."""
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> Any:
            formula, kind = element.findtext(FORMULA_TAG), element.get("t")
            return {**super().parse_cell(element), "formula": formula, "kind": kind}

    book = sheet.parent
    formats = book._date_formats, book._timedelta_formats
    return Parser(stream, sheet._shared_strings, True, book.epoch, *formats)


class _Grid:
    """The filled cells of one sheet, by row and column."""

    def __init__(self, sheet: Any, source: Source, is_calculated: bool) -> None:
        self.title, self.source, self.is_calculated = sheet.title, source, is_calculated
        self.is_hidden = sheet.sheet_state != "visible"
        self.rows: dict[int, dict[int, str]] = {}
        self.zeros: list[tuple[int, int, str]] = []
        self.with_results: set[int] = set()
        with sheet._get_source() as stream:
            parser = _parser(sheet, stream)
            for line, cells in parser.parse():
                for cell in cells:
                    if (text := self.text(line, cell)).strip():
                        self.rows.setdefault(line, {})[cell["column"]] = text
        self.lines = sorted(self.rows)
        styles = ((line, parser.row_dimensions.get(str(line), {})) for line in self.lines)
        self.hidden = [line for line, style in styles if style.get("hidden") in ("1", "true")]
        self.width, line = max(((max(r), n) for n, r in self.rows.items()), default=(0, 0))
        self.room = _FREE_CELLS + _CELLS_A_VALUE * sum(map(len, self.rows.values()))
        if self.width * len(self.rows) > self.room:
            raise InputError(f"{self.place(line, self.width)} is far from the table; delete it")
        for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
            self.cover(merged)

    def place(self, line: int, column: int) -> str:
        from openpyxl.utils import get_column_letter

        return f"cell {get_column_letter(column)}{line} of the sheet {self.title!r}"

    def text(self, line: int, cell: dict[str, Any]) -> str:
        value, column = cell["value"], cell["column"]
        if cell["formula"] is not None:
            formula = f"={cell['formula'].strip() or '…'}"
            if value is None and cell["kind"] != "str":  # Which is how "" is stored.
                return self.uncalculated(line, column, formula)
            if value:
                self.with_results.add(column)
            elif not self.is_calculated:
                self.zeros.append((line, column, formula))
        if isinstance(value, int | float) and not isinstance(value, bool):
            # 15 digits are all that a spreadsheet keeps; the rest is binary noise.
            return Stored(f"{value:.15g}" if isinstance(value, float) else value)
        text = "" if value is None else unicodedata.normalize("NFC", str(value)).strip()
        if isinstance(value, timedelta):
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            text = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
        if isinstance(value, date | time | timedelta):
            remedy = "give it as a plain number (a time × 1440 is its minutes)"
            fault = f"{self.place(line, column)} holds the time or date {text}; {remedy}"
            return flawed(text, fault, Time)
        if text and (cell["data_type"] == "e" or _ERROR.fullmatch(text)):
            return flawed(text, f"{self.place(line, column)} holds the error {text}; mend it")
        return text

    def uncalculated(self, line: int, column: int, formula: str) -> str:
        fault = f"holds the formula {brief(formula)}, which was never calculated; {_CALCULATE}"
        return flawed(formula, f"{self.place(line, column)} {fault}")

    def cover(self, merged: Any) -> None:
        """A row under a merged cell shows its value, but does not hold it. It may be a share."""
        left, top, right, bottom = merged.bounds
        if not (shown := self.rows.get(top, {}).get(left)):
            return
        first, last = bisect_left(self.lines, top), bisect_right(self.lines, bottom)
        columns = range(left, min(right, self.width) + 1)
        self.room -= (last - first) * max(1, len(columns))
        if self.room < 0:
            raise InputError(f"merged cells overlap in the sheet {self.title!r}; unmerge them")
        # Headers and titles are merged for their looks.
        is_data = any(isinstance(cell, Stored) for cell in self.rows[top].values()) or any(
            len(self.rows[line]) > 1 for line in self.lines[max(0, first - 30) : first]
        )
        for line in self.lines[first:last] if is_data else ():
            for column in columns:
                if (line, column) != (top, left) and (column == left or column in self.rows[line]):
                    fault = f"is merged into {merged.coord}; unmerge it and fill in each cell"
                    self.rows[line][column] = flawed(shown, f"{self.place(line, column)} {fault}")

    def sheet(self) -> Sheet:
        for line, column, formula in self.zeros:
            if column not in self.with_results:
                self.rows.setdefault(line, {})[column] = self.uncalculated(line, column, formula)
        rows = [
            row_of(line, [cells.get(column, "") for column in range(1, max(cells) + 1)])
            for line, cells in sorted(self.rows.items())
        ]
        widest = max((row.width for row in rows), default=0)
        rows = [row._replace(width=widest) for row in rows]
        doubts = list(self.doubts())
        return Sheet(rows, ",", self.source.decimal, self.title, self.is_hidden, doubts=doubts)

    def doubts(self) -> Iterator[Doubt]:
        whole, sheet = f"{self.source.name}:{self.title}", f"the sheet {self.title!r}"
        if self.is_hidden and not self.source.part:
            text = f"{sheet} was read, but it is hidden and may be out of date; name it as {whole}"
            yield Doubt(text, kind="sheet")
        if self.hidden:
            text = f"row {listing(self.hidden, 6)} of {sheet} is hidden or filtered out"
            yield Doubt(f"{text}, but was read; delete or show it", f"{whole}:hidden")
        # Where the writer stored results for the rest of the column, a 0 may well be one too.
        zeros = (z[:2] for z in self.zeros if z[1] in self.with_results)
        if zero := next((z for z in zeros if z[1] in self.rows.get(z[0], ())), None):
            text = f"{self.place(*zero)} was read as 0, but no spreadsheet calculated its formula"
            yield Doubt(f"{text}; {_CALCULATE}", f"{whole}:formulas")
