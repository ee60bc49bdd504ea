"""A workbook's cells that do not hold what they seem to. Each is refused only where it is used."""

from collections.abc import Iterable

from planarmodel.errors import InputError


class Flawed(str):
    """An error value, a formula that was never calculated, or a cell under a merged one."""

    fault: str
    """Names the cell and the remedy."""


class Time(Flawed):
    """It can name a node, but it is no cost until it has a unit."""


def flawed(text: str, fault: str, kind: type[Flawed] = Flawed) -> Flawed:
    (cell := kind(text)).fault = fault
    return cell


def require_sound(cells: Iterable[object], *, as_numbers: bool = False) -> None:
    for cell in cells:
        if isinstance(cell, Flawed) and (as_numbers or not isinstance(cell, Time)):
            raise InputError(cell.fault)
