"""What the user can say about how a map becomes a graph."""

from typing import NamedTuple

from planarmodel.errors import InputError

_KINDS = {
    "neighbours": ("rasters",),
    "snap": ("lines", "polygons"),
    "streets": ("lines",),
    "crossings": ("lines",),
    "distance": ("rasters",),
}


class Model(NamedTuple):
    """None leaves a choice open. False makes the same graph, and settles the doubt about it."""

    neighbours: int | None = None
    snap: float | None = None
    streets: bool | None = None
    crossings: bool | None = None
    distance: bool | None = None

    def require_fit(self, what: str, *kinds: str) -> None:
        """`what` is the input, which is one of these kinds of map, or none."""
        for name, value in self._asdict().items():
            if value is not None and value is not False and not {*kinds} & {*_KINDS[name]}:
                meant_for = " and ".join(_KINDS[name])
                raise InputError(f"--{name} is for {meant_for}, and this is {what}; drop it")
        if self.crossings and not self.streets:
            raise InputError("--crossings joins streets that cross; pass --streets with it")
        if self.distance and self.neighbours not in (None, 8):
            raise InputError("--distance steps to all 8 neighbours; drop --neighbours")
