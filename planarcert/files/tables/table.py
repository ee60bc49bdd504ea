"""From rows of cells to a table: its header, its data, and the rows that are neither."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from planarcert.files.source import at, is_whole
from planarcert.files.tables import words
from planarcert.files.tables.cells import Row, Sheet, names_ends
from planarcert.files.tables.numbers import is_number, number_reader
from planarmodel.errors import InputError, brief, listing, unknown
from planarmodel.network import Located

_MOST_TITLE_ROWS = 30


def label_in(cell: str) -> str:
    """A column with a gap in it makes pandas and spreadsheets write the id 12 as 12.0."""
    return re.sub(r"^([0-9]+)[.,]0{1,2}$", r"\1", cell) if cell[-1:] == "0" else cell


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Row | None
    body: list[Row]
    width: int

    @classmethod
    def of(
        cls, sheet: Sheet, keys: int, labels: Collection[str] = (), named: Sequence[str] = ()
    ) -> "Table":
        """`keys` columns name nodes. `labels` are the graph's, and `named` the user's columns."""
        rows = sheet.rows
        widths = Counter(len(row.cells) for row in rows)
        usual = max(widths, key=lambda width: (widths[width], width))
        first_full = next(number for number, row in enumerate(rows) if len(row.cells) >= usual)
        for number, row in enumerate(rows[:_MOST_TITLE_ROWS]):
            if _is_header(
                row.cells, rows[number + 1 :], keys, labels, named, is_first=number == first_full
            ):
                return cls(sheet, row, rows[number + 1 :], len(row.cells))
            if number >= first_full and (any(map(is_number, row.cells)) or row.cells[0] in labels):
                break
        return cls(sheet, None, rows, max(usual, keys))

    @cached_property
    def names(self) -> list[str]:
        return self.header.cells if self.header else [""] * self.width

    @cached_property
    def columns(self) -> list[list[str]]:
        """To judge by: without rows that are far from full, or totals."""
        rows = [
            r.cells
            for r in self.body
            if 2 * len(r.cells) > min(self.width, 3) and not words.is_a_total(r.cells[0])
        ]
        return [
            [label_in(cells[at]) if at < len(cells) else "" for cells in rows]
            for at in range(self.width)
        ]

    def title(self, column: int) -> str:
        return brief(self.names[column]) if self.names[column] else f"column {column + 1}"

    def spec(self, columns: Sequence[int]) -> str:
        """As the user would name them."""
        return ",".join(self.names[column] or str(column + 1) for column in columns)

    def column_named(self, name: str) -> int:
        """By its header, or by its number from 1."""
        for column, header in enumerate(self.names):
            if header.casefold() == name.strip().casefold():
                return column
        if is_whole(name) and len(name) < 6 and 1 <= int(name) <= self.width:
            return int(name) - 1
        raise unknown(
            "column", name, [header or str(at + 1) for at, header in enumerate(self.names)]
        )

    def records(
        self, keys: Sequence[int], notes: list[str], owner: str = ""
    ) -> list[tuple[list[str], Located]]:
        """The cells that name each row's nodes, and its other cells by column name."""
        body = self._data_rows(keys, notes)
        data = self._values(body, keys, owner)
        return [
            ([label_in(row.cells[key]) for key in keys], values)
            for row, values in zip(body, data, strict=True)
        ]

    def rows(self, needed: Sequence[int], notes: list[str]) -> list[Located]:
        """Of a table that names no nodes. Each row must fill the `needed` columns."""
        return self._values(self._data_rows(needed, notes, "a coordinate"), (), "")

    def _values(self, body: list[Row], keys: Sequence[int], owner: str) -> list[Located]:
        names = self._attribute_names(keys)
        data = [Located(f"{owner}line {row.line}") for row in body]
        for column, name in enumerate(names):
            if name and column not in keys:
                cells = [row.cells[column] if column < len(row.cells) else "" for row in body]
                convert = number_reader(cells, self.sheet.delimiter, self.sheet.decimal)
                for attributes, cell in zip(data, cells, strict=True):
                    if cell:
                        attributes[name] = convert(cell)
        return data

    def _attribute_names(self, keys: Sequence[int]) -> list[str]:
        if self.header:
            counts = Counter(name.lower() for name in self.names if name)
            for name in (name for name, count in counts.items() if count > 1):
                raise at(self.header.line, f"two columns are named {brief(name)}; rename one")
            return self.names
        # By custom, a weight follows the names.
        return [
            "weight" if at == max(keys, default=-2) + 1 else f"column{at + 1}"
            for at in range(self.width)
        ]

    def _data_rows(
        self, keys: Sequence[int], notes: list[str], what: str = "a node's name"
    ) -> list[Row]:
        def named(row: Row) -> list[str]:
            return [row.cells[key] for key in keys if key < len(row.cells) and row.cells[key]]

        uses = Counter(cell for row in self.body for cell in named(row))
        last = max((row.line for row in self.body if len(named(row)) == len(keys)), default=0)
        kept, skipped, margins = [], [], []
        for row in self.body:
            given, first = named(row), next(filter(None, row.cells))
            is_total = words.is_a_total(first) and (
                len(given) < len(keys)
                or (
                    row.line == last
                    and all(uses[c] == given.count(c) for c in given)
                    and len(self.body) > 2
                )
            )
            is_prose = (
                len(given) < len(keys)
                and row.line > last
                and (not given or (uses[first] == 1 and re.search(r":|\s\S+\s", first)))
            )
            if is_total or is_prose:
                skipped.append(row.line)
                continue
            if len(row.cells) > self.width:
                if not self.header or (row.cells[self.width] and row.width > self.header.width):
                    remedy = "put quotation marks round any cell with a delimiter in it"
                    raise at(
                        row.line,
                        f"{len(row.cells)} cells, but the table has {self.width} columns; {remedy}",
                    )
                margins.append(row.line)
            if len(given) < len(keys):
                raise at(row.line, f"{what} is missing; fill it in or remove the row")
            kept.append(row)
        if self.header:
            titles = (
                " (the lines above it skipped)" if self.header is not self.sheet.rows[0] else ""
            )
            notes.append(f"line {self.header.line} taken as the header{titles}")
        else:
            notes.append(f"no header found, so line {self.body[0].line} taken as data")
        if skipped:
            notes.append(f"skipped as a total or a footer: line {listing(skipped)}")
        if margins:
            notes.append(f"cells with no header left unread: line {listing(margins)}")
        return kept


def _is_header(
    cells: list[str],
    below: list[Row],
    keys: int,
    labels: Collection[str],
    named: Sequence[str],
    *,
    is_first: bool,
) -> bool:
    """`is_first` says that it is the first row that is as wide as most."""
    wanted = {name.strip().casefold() for name in named if not is_whole(name)}
    if wanted and wanted <= {cell.casefold() for cell in cells}:
        return True
    later = {cell for row in below for cell in row.cells[:3]}
    known = [cell for cell in cells[:keys] if cell in later or cell in labels]
    if keys == 2 and names_ends(cells) and len(known) < 2:
        return True
    if not is_first or len(cells) < keys or known or any(map(is_number, cells[:3])):
        return False
    if _stands_above_numbers(cells, below) or any(map(words.is_a_header_word, cells)):
        return True
    # In a list, a first row that names no node of the graph is a header, unless it may be a slip.
    if labels and below and len(cells) > 1:
        return True
    if keys == 2 and not named and _stands_alone(below):
        raise InputError(
            f"the first row, {listing(cells[:2])}, could be a header, or an edge that touches no "
            f"other; pass --ends {','.join(cells[:2])} if it is a header, or --ends 1,2 if not"
        )
    return False


def _stands_above_numbers(cells: list[str], below: list[Row]) -> bool:
    full = (row.cells for row in below[:50] if len(row.cells) >= max(1, len(cells) - 1))
    columns = zip(cells, zip(*full, strict=False), strict=False)
    return any(
        cell and not is_number(cell) and all(map(is_number, under)) for cell, under in columns
    )


def _stands_alone(others: list[Row]) -> bool:
    """Whether a first row that touches no other edge is the only such one."""
    uses = Counter(cell for row in others for cell in row.cells[:2])
    return len(others) > 1 and all(any(uses[cell] > 1 for cell in row.cells[:2]) for row in others)
