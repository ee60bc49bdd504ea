"""Rows of cells, wherever they came from."""

from dataclasses import dataclass, field
from typing import NamedTuple

from planarmodel.doubt import Doubt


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
    is_hidden: bool = False
    accounted: set[int] = field(default_factory=set)
    """The lines that a reader has used, or set aside by a rule."""
    doubts: list[Doubt] = field(default_factory=list)


def row_of(line: int, raw: list[str]) -> Row:
    cells = [cell if cell == cell.strip() else cell.strip() for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells, len(raw))
