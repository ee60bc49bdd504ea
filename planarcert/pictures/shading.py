"""The shade of each cell or polygon, by its cost."""

import sys
from collections.abc import Sequence
from decimal import Context
from fractions import Fraction
from typing import Any

import numpy as np

from planarcert.pictures.colours import CHEAP, COSTLY, UNUSABLE
from planarcert.pictures.sheet import Sheet
from planarmodel.weights import Weight

_LEVELS = 64
"""Polygons of one shade make one path, so there are only as many shades as an eye can tell."""
_MOST_SAMPLES = 7


class Shading:
    """Shades go by rank, so that one huge cost flattens nothing.

    The rank is half among the nodes and half among the distinct costs. By nodes alone, a cost that
    covers most of the map would leave the others no shades to differ in.
    """

    def __init__(self, sheet: Sheet) -> None:
        costs = _costs(sheet)
        values = np.array([_as_float(cost) for cost in costs])
        usable = np.flatnonzero(np.isfinite(values))
        _, first, kind, counts = np.unique(
            values[usable], return_index=True, return_inverse=True, return_counts=True
        )
        cheaper = np.cumsum(counts) - counts
        rank = cheaper / cheaper.max(initial=1) + np.linspace(0, 1, len(counts))
        levels = np.rint(rank / 2 * (_LEVELS - 1)).astype(int)

        self.palette = [*map(_colour, range(_LEVELS)), UNUSABLE]
        self.shades: Any = np.full(len(costs), _LEVELS)
        """For each node, its place in `palette`."""
        self.shades[usable] = levels[kind]
        self.has_unusable = len(usable) < len(costs)

        shown: Any = range(len(counts))
        if len(counts) > _MOST_SAMPLES:
            shown = np.unique([abs(rank - at).argmin() for at in np.linspace(0, 2, _MOST_SAMPLES)])
        self.samples = [
            (text, self.palette[levels[at]])
            for at, text in zip(
                shown, _texts([costs[usable[first[at]]] for at in shown]), strict=True
            )
        ]
        """Costs that occur, from the lowest to the highest, each with its shade."""


def _costs(sheet: Sheet) -> Sequence[Weight]:
    weights = sheet.problem.node_weights
    if sheet.problem.is_edge_version:
        return [0] * len(weights)
    if sheet.raster is None or not sheet.raster.by_distance:
        return weights
    return [None if w is None else sheet.raster.weights[node] for node, w in enumerate(weights)]


def _as_float(cost: Weight) -> float:
    try:
        return np.inf if cost is None else float(cost)
    except OverflowError:
        return sys.float_info.max


def _colour(level: int) -> str:
    share = (level / (_LEVELS - 1)) ** 1.25
    ends = zip(bytes.fromhex(CHEAP[1:]), bytes.fromhex(COSTLY[1:]), strict=True)
    return "#" + bytes(round(low + share * (high - low)) for low, high in ends).hex()


def _texts(costs: list[Any]) -> list[str]:
    """With three digits, or as many more as it takes to tell them apart."""
    for digits in range(3, 10):
        texts = [_text(cost, digits) for cost in costs]
        if len(set(texts)) == len(texts):
            break
    return texts


def _text(cost: Any, digits: int) -> str:
    top, bottom = Fraction(cost).as_integer_ratio()
    if 100 <= cost < 10**7:
        digits = max(digits, len(str(top // bottom)))
    rounded = Context(prec=digits).divide(top, bottom).normalize()
    return f"{rounded:,f}" if -5 < rounded.adjusted() < 7 else f"{rounded:e}"
