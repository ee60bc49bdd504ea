"""Adjacency and distance matrices, with labels or without."""

import re
from collections.abc import Hashable
from dataclasses import dataclass

from planarcert.files.sheets import Row, Sheet
from planarcert.files.source import NO_ATTRIBUTES, labeller
from planarcert.files.tables.cells import names_ends
from planarcert.files.tables.flaws import Flawed, require_sound
from planarcert.files.tables.numbers import is_number, number_reader
from planarcert.files.tables.table import label_in
from planarmodel.errors import InputError
from planarmodel.network import Located, Network

_NO_EDGE = {"", "-", "inf", "nan", "na", "n/a", "∞", "false"}


@dataclass(frozen=True)
class Matrix:
    labels: list[str] | None
    rows: list[Row]
    """Each is as long as there are rows, and has "" for no edge."""

    @property
    def is_symmetric(self) -> bool:
        grid = [row.cells for row in self.rows]
        return all(grid[a][b] == grid[b][a] for a in range(len(grid)) for b in range(a))

    @property
    def is_evident(self) -> bool:
        """Whether no edge table would look like it."""
        hollow = not any(row.cells[at] for at, row in enumerate(self.rows))
        binary = {cell for row in self.rows for cell in row.cells} <= {"", "1"}
        if self.labels is not None:
            return True
        if len(self.rows) == 3:
            return hollow and (self.is_symmetric or binary)
        return len(self.rows) > 3 and (hollow or binary or self.is_symmetric)


def matrix_in(sheet: Sheet) -> Matrix | None:
    """It may stand under a title."""
    for skipped in range(min(4, len(sheet.rows))):
        top, *rest = rows = sheet.rows[skipped:]
        size, names = len(rest), list(map(label_in, top.cells[-len(rest) :]))
        if size > 1 and len(top.cells) in (size, size + 1) and len(set(names)) == size:
            firsts = [label_in(row.cells[0]) for row in rest]
            is_numbers = (
                len(top.cells) > size
                and all(map(is_number, top.cells))
                and _square(rows) is not None
            )
            if (
                set(firsts) == set(names)
                and not is_numbers
                and max(row.width for row in rest) > size
            ):
                order = [firsts.index(name) for name in names]
                if grid := _square([rest[at]._replace(cells=rest[at].cells[1:]) for at in order]):
                    return Matrix(names, grid)
            grid = _square(rest) if len(top.cells) == size and not names_ends(names) else None
            if grid and Matrix(None, grid).is_evident:
                return Matrix(names, grid)
        if max(row.width for row in rows) >= len(rows) and (grid := _square(rows)):
            return Matrix(None, grid)
        if len(top.cells) > 1:
            break
    return None


def _square(rows: list[Row]) -> list[Row] | None:
    grid = []
    for row in rows:
        cells = list(map(_entry, row.cells))
        if len(cells) > len(rows) or not all(
            is_number(c) or isinstance(c, Flawed) for c in cells if c
        ):
            return None
        grid.append(row._replace(cells=cells + [""] * (len(rows) - len(cells))))
    return grid


def _entry(cell: str) -> str:
    """Empty for no edge, and 1 for 1 however it is spelled."""
    if cell.lower() in _NO_EDGE or re.fullmatch(r"[+-]?0*[.,]?0+([eE][+-]?[0-9]+)?|0\.", cell):
        return ""
    return "1" if re.fullmatch(r"(?i)true|1[.,]0{0,2}|1\.0{4,}(e\+?0+)?", cell) else cell


def read_matrix(sheet: Sheet, notes: list[str]) -> Network:
    if (matrix := matrix_in(sheet)) is None:
        raise InputError(
            "this is no square matrix of numbers; give each row and column the same label"
        )
    sheet.accounted.update(row.line for row in sheet.rows)  # All but a title are in the matrix.
    names = matrix.labels or [str(at + 1) for at in range(len(matrix.rows))]
    labels: list[Hashable] = list(map(labeller(names), names))
    entries = [
        (a, b, cell)
        for a, row in enumerate(matrix.rows)
        for b, cell in enumerate(row.cells)
        if cell
    ]
    require_sound(names)
    require_sound((cell for *_, cell in entries), as_numbers=True)
    convert = number_reader([cell for *_, cell in entries], sheet.delimiter, sheet.decimal)
    is_weighted, is_symmetric = any(cell != "1" for *_, cell in entries), matrix.is_symmetric
    has_both_ways = any(a != b and matrix.rows[b].cells[a] for a, b, _ in entries)
    network = Network(
        True if has_both_ways and not is_symmetric else None,
        dict.fromkeys(labels, NO_ATTRIBUTES),
        is_symmetric=is_symmetric,
    )
    for a, b, cell in entries:
        if a <= b or not is_symmetric:
            data = Located(
                f"line {matrix.rows[a].line}", {"weight": convert(cell)} if is_weighted else {}
            )
            network.edges.append((labels[a], labels[b], data))
    naming = "" if matrix.labels else ", its nodes numbered from 1"
    notes.append(
        f"a {'symmetric ' if is_symmetric else ''}matrix{naming}, "
        "in which 0 or an empty cell is no edge"
    )
    return network
