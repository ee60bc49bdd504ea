"""How large a raster may be. docs/maps.md lists the limits, with the memory that they take."""

from planarmodel.errors import InputError
from planarmodel.limits import MAX_NODES

MAX_CELLS = 12_000_000
"""With data, and four neighbours each. With eight, it is `MAX_NODES`."""
MAX_FRAME = 200_000_000
"""Rows × columns × bands. A cell with no data takes a few bytes."""

_ADVICE = "coarsen it, crop it, or mark what no route can need as no data"


def require_small_frame(cells: int) -> None:
    if cells > MAX_FRAME:
        raise InputError(
            f"{cells} cells are past the limit of {MAX_FRAME}, with or without data; "
            "crop or coarsen it"
        )


def require_few_cells(with_data: int, neighbours: int = 4) -> None:
    if with_data > (most := MAX_CELLS if neighbours == 4 else MAX_NODES):
        model = "" if neighbours == 4 else " for eight neighbours or --distance"
        raise InputError(
            f"{with_data} cells with data are past the limit of {most}{model}; {_ADVICE}"
        )
