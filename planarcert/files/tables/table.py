"""From rows of cells to a table: its header, its data, and the rows that are neither."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from planarcert.files.sheets import Row, Sheet
from planarcert.files.source import at, is_whole
from planarcert.files.tables import words
from planarcert.files.tables.cells import names_ends
from planarcert.files.tables.flaws import require_sound
from planarcert.files.tables.numbers import is_number, number_reader
from planarcert.files.tables.rows import RowSorter, is_header_again, is_units
from planarmodel.choices import unknown
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief, listing, suggestion
from planarmodel.network import Located

_MOST_TITLE_ROWS = 30


def label_in(cell: str) -> str:
    """A column with a gap in it makes pandas and spreadsheets write the id 12 as 12.0."""
    return re.sub(r"^([0-9]+)[.,]0{1,2}$", r"\1", cell) if cell[-1:] == "0" else cell


def is_a_numbering(cells: Sequence[str]) -> bool:
    """1, 2, 3 and so on, from any start."""
    if len(cells) < 2 or not all(is_whole(cell) and len(cell) < 19 for cell in cells):
        return False
    return all(int(cell) == int(cells[0]) + at for at, cell in enumerate(cells))


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Row | None
    body: list[Row]
    width: int
    labels: Collection[str] = ()
    """Of the graph, if this is a table beside it."""
    is_header_a_guess: bool = False

    @classmethod
    def of(
        cls, sheet: Sheet, keys: int, labels: Collection[str] = (), named: Sequence[str] = ()
    ) -> "Table":
        """`keys` columns name nodes. `labels` are the graph's, and `named` the user's columns."""
        rows = sheet.rows
        widths = Counter(len(row.cells) for row in rows)
        usual = max(widths, key=lambda width: (widths[width], width))
        first_full = next(number for number, row in enumerate(rows) if len(row.cells) >= usual)
        if usual == 1 and len(rows) > 2 and all(row.cells[0] not in labels for row in rows[:2]):
            first_full = int(words.is_a_header_word(rows[1].cells[0]))  # It may be under a title.
        for number, row in enumerate(rows[:_MOST_TITLE_ROWS]):
            below, is_first = rows[number + 1 :], number == first_full
            if _is_header(row.cells, below, keys, labels, named, is_first=is_first):
                return cls(sheet, row, below, len(row.cells), labels)
            if is_first and _may_head_a_list(row.cells, below, keys, labels):
                return cls(sheet, row, below, len(row.cells), labels, is_header_a_guess=True)
            if number >= first_full and (any(map(is_number, row.cells)) or row.cells[0] in labels):
                break
        return cls(sheet, None, rows, max(usual, keys), labels)

    @cached_property
    def names(self) -> list[str]:
        return self.header.cells if self.header else [""] * self.width

    @cached_property
    def columns(self) -> list[list[str]]:
        """To judge by: without rows that are far from full, or totals."""
        rows = [
            r.cells
            for r in self.body
            if 2 * len(r.cells) > min(self.width, 3)
            and not words.is_a_total(r.cells[0], wholly=all(r.cells[:2]))
            and not is_header_again(r, self.header)
        ]
        if rows and self.header and is_units(self.body[0], [0]) and rows[0] is self.body[0].cells:
            del rows[0]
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
        sorter = RowSorter(self.sheet, self.header, self.body, keys, self.width)
        rows = sorter.data(self.labels, notes, what)
        require_sound(row.cells[key] for row in rows for key in keys)
        for column in range(max((len(row.cells) for row in rows), default=0) if self.header else 0):
            if column not in keys and not any(self.names[column : column + 1]):
                cells = [cell for row in rows for cell in row.cells[column : column + 1] if cell]
                if any(map(is_number, cells)) and not is_a_numbering(cells):
                    text = f"column {column + 1} has no header, so its numbers were not read"
                    remedy = "give it one if they are the cost"
                    self.sheet.doubts.append(
                        Doubt(f"{text}; {remedy}", f"column{column + 1}", "cost")
                    )
        return rows


def _may_head_a_list(
    cells: list[str], below: list[Row], keys: int, labels: Collection[str]
) -> bool:
    """A first row that names no node of the graph, unless it looks like a slip."""
    later = {cell for row in below for cell in row.cells[:3]}
    if not labels or not below or len(cells) < keys or any(map(is_number, cells[:3])):
        return False
    if any(label_in(cell) in labels or cell in later for cell in cells[:keys]):
        return False
    return len(cells) > 1 or not suggestion(cells[0], islice(labels, 50_000))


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
    is_named = keys == 2 and names_ends(cells)
    others = (row for row in below if not (is_named and row.cells == cells))
    later = {cell for row in others for cell in row.cells[:3]}
    known = [cell for cell in cells[:keys] if cell in later or cell in labels]
    if is_named and len(known) < 2:
        return True
    if not is_first or len(cells) < keys or known or any(map(is_number, cells[:3])):
        return False
    if _stands_above_numbers(cells, below) or any(map(words.is_a_header_word, cells)):
        return True
    if keys == 2 and not named and not labels and _stands_alone(below):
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
