"""Which rows of a table are data, and which a rule sets aside. Any other is left to be doubted."""

import re
from collections import Counter
from collections.abc import Collection, Container, Sequence

from planarcert.files.sheets import Row, Sheet
from planarcert.files.source import at
from planarcert.files.tables import words
from planarcert.files.tables.numbers import is_number
from planarmodel.errors import brief, listing

_SENTENCE = re.compile(r"[^\W\d][^:]*:\s+\S.*|(\S+\s+){4,}\S+|\S+\s.*[.!]|[*©(].*\s.*")


def is_prose(row: Row) -> bool:
    """One cell of free text, such as `Source: a survey`."""
    return len(filled := [*filter(None, row.cells)]) == 1 and bool(_SENTENCE.fullmatch(filled[0]))


def is_units(row: Row, keys: Sequence[int]) -> bool:
    names = (row.cells[key] for key in keys if key < len(row.cells))
    are_blank = all(re.fullmatch(r"|-|[(\[].*[)\]]", name) for name in names)
    return are_blank and not any(map(is_number, row.cells)) and any(row.cells[1:])


def is_header_again(row: Row, header: Row | None) -> bool:
    return bool(header and [*map(str.casefold, row.cells)] == [*map(str.casefold, header.cells)])


class RowSorter:
    """`keys` are the columns that every row of data fills: with names, or with coordinates."""

    def __init__(
        self, sheet: Sheet, header: Row | None, body: list[Row], keys: Sequence[int], width: int
    ) -> None:
        self.sheet, self.header, self.body, self.keys, self.width = sheet, header, body, keys, width
        self.uses = Counter(cell for row in body for cell in self._named(row))
        self.last = max((row.line for row in body if self._is_full(row)), default=0)

    def data(self, labels: Collection[str], notes: list[str], what: str) -> list[Row]:
        """`labels` are the graph's, if it is known."""
        kept, aside, accounted = [], [], self.sheet.accounted
        own = {cell for row in self.body if self._is_full(row) for cell in self._named(row)}
        names = _Either(labels, own)
        for row in self.sheet.rows if self.header else ():
            if row.line <= (self.header or row).line and self._is_title(row, names):
                accounted.add(row.line)
        for row in self.body:
            if self._is_no_data(row, labels, names):
                aside.append(row.line)
            elif self._is_full(row):
                self._require_width(row)
                kept.append(row)
            elif not self._may_be_a_note(row, names):
                raise at(row.line, f"{what} is missing; fill it in or remove the row")
        if not kept and len(aside) < len(self.body):
            first = self.body[0]
            raise at(first.line, f"{what} is missing in {brief(','.join(first.cells))}, as in all")
        accounted.update(aside, (row.line for row in kept))
        if self.header:
            notes.append(f"line {self.header.line} taken as the header")
        elif kept:
            notes.append(f"no header found, so line {kept[0].line} taken as data")
        if aside:
            notes.append(f"set aside as a total, units, a note or a header: line {listing(aside)}")
        return kept

    def _named(self, row: Row) -> list[str]:
        return [row.cells[key] for key in self.keys if key < len(row.cells) and row.cells[key]]

    def _is_full(self, row: Row) -> bool:
        return len(self._named(row)) == len(self.keys)

    def _is_title(self, row: Row, names: Container[str]) -> bool:
        is_like_data = self._is_full(row) and all(map(is_number, self._named(row)))
        return row is self.header or not (is_like_data or any(c in names for c in row.cells))

    def _is_no_data(self, row: Row, labels: Collection[str], names: Container[str]) -> bool:
        first, named = next(filter(None, row.cells)), self._named(row)
        if self.header and (
            is_header_again(row, self.header) or (row is self.body[0] and is_units(row, self.keys))
        ):
            return True
        if self._is_full(row) and (first in labels or row.line < self.last):
            return False
        if words.is_a_total(first) and not self._is_full(row):
            return True
        if self._is_full(row):
            # In a list, every cell is a name. A total there says so in full, and touches nothing.
            is_alone = all(self.uses[cell] == named.count(cell) for cell in named)
            is_total = words.is_a_total(first, wholly=True) and first in named
            return (
                is_alone and len(self.body) > 2 and (is_total or (bool(labels) and is_prose(row)))
            )
        return row.line > self.last and is_prose(row) and not self._mentions(row, names)

    def _may_be_a_note(self, row: Row, names: Container[str]) -> bool:
        """Text under the table that no rule covers. A row made of names and numbers is data."""
        first = next(filter(None, row.cells))
        is_data = all(word in names or is_number(word) for word in _words(row))
        is_text = re.search(r":|\s\S+\s", first) and self.uses[first] <= 1
        is_stray = not self._named(row) and (is_data or len(self.keys) == 1 or self.keys[0] == 0)
        return row.line > self.last and bool(is_stray or (is_text and not is_data))

    def _mentions(self, row: Row, names: Container[str]) -> bool:
        """Two names could be a pair, and one with a last number an edge to a new node."""
        found = _words(row)
        runs = (
            " ".join(found[at : at + size])
            for at in range(len(found))
            for size in range(1, 6)
            if at + size <= len(found)
        )
        return sum(run in names for run in runs) + (len(found) > 4 and is_number(found[-1])) > 1

    def _require_width(self, row: Row) -> None:
        if len(row.cells) > self.width and (
            not self.header or (row.cells[self.width] and row.width > self.header.width)
        ):
            remedy = "put quotation marks round any cell with a delimiter in it"
            fault = f"{len(row.cells)} cells, but the table has {self.width} columns; {remedy}"
            raise at(row.line, fault)


class _Either(Container[str]):
    """A union that copies nothing, since a raster has millions of labels."""

    def __init__(self, one: Container[str], other: Container[str]) -> None:
        self.one, self.other = one, other

    def __contains__(self, name: object) -> bool:
        return name in self.one or name in self.other


def _words(row: Row) -> list[str]:
    return [word for cell in row.cells for word in re.split(r"[\s:;,|>]+", cell) if word.strip("-")]
