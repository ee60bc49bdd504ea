"""The steps between a raster's cells. With `--distance`, they are what is paid for."""

import math
from typing import Any

import numpy as np

from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.maps.cells.grid import Grid
from planarmodel.maps.cells.limits import require_few_cells
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.cells.weights import Weights
from planarmodel.maps.model import Model
from planarmodel.network import Network

_STEPS = {4: [(0, 1), (1, 0)], 8: [(0, 1), (1, -1), (1, 0), (1, 1)]}
_LENGTH_DIGITS = 9
"""So few that every machine computes the same ones."""
_COST_DIGITS = 6
_CHEAP = 0.01
"""All steps but this share of the cheapest keep `_COST_DIGITS` digits."""


def network_of_raster(raster: Raster, model: Model) -> Network:
    model.require_fit("a raster", "rasters")
    if model.distance:
        return _by_distance(raster)
    if (neighbours := 4 if model.neighbours is None else model.neighbours) not in (4, 8):
        raise InputError(f"a cell has 4 or 8 neighbours, not {brief(neighbours)}")
    tails, heads = _sides(raster, neighbours)
    network = Grid(raster, tails, heads, raster.weights, None).network(raster.notes(neighbours))
    if neighbours == 8 and model.distance is None:
        text = "a diagonal step costs no more than a straight one, so a route may zigzag"
        remedy = "pass --distance to pay by length, or --no-distance"
        network.doubts.append(Doubt(f"{text}; {remedy}", kind="route"))
    return network


def _sides(raster: Raster, neighbours: int) -> tuple[Any, Any]:
    """The two ends of each edge."""
    require_few_cells(len(raster.cells), neighbours)
    framed = np.pad(raster.node_of, 1, constant_values=-1)
    heads = np.column_stack([framed[*(raster.cells + 1 + step).T] for step in _STEPS[neighbours]])
    tails = np.arange(len(heads), dtype=np.int32).repeat((heads >= 0).sum(axis=1))
    return tails, heads[heads >= 0]


def _by_distance(raster: Raster) -> Network:
    tails, heads = _sides(raster, 8)
    try:
        values = raster.weights.as_floats()
    except OverflowError:
        raise InputError("some cells are too costly for --distance; make them no data") from None
    usable = np.zeros(raster.has_data.shape, dtype=bool)
    usable[raster.has_data] = np.isfinite(values)
    (row, column), (next_row, next_column) = raster.cells[tails].T, raster.cells[heads].T
    is_open = usable[row, column] & usable[next_row, next_column]
    is_open &= usable[row, next_column] | usable[next_row, column]
    tails, heads = tails[is_open], heads[is_open]
    with np.errstate(all="ignore"):
        costs = (values[tails] + values[heads]) / 2 * _lengths(raster, tails, heads)
        cheap = np.quantile(costs[costs > 0], _CHEAP, method="lower") if costs.any() else 1
        exponent = math.floor(math.log10(min(cheap, 1e300))) + 1 - _COST_DIGITS
        grains = np.maximum(np.rint(costs / 10.0**exponent), costs > 0)
    if not np.isfinite(grains).all():
        raise InputError("some steps have no usable cost; check the values and the system")
    distinct, kinds = np.unique(grains, return_inverse=True)
    factor, scale = 10 ** max(exponent, 0), 10 ** max(-exponent, 0)
    units: list[int | None] = [int(count) * factor for count in distinct.tolist()]
    raster.by_distance, unit, notes = True, raster.ruler.unit, raster.notes(8)
    notes.append(
        f"a step costs the mean of its cells × its {'geodesic ' * raster.ruler.is_geodesic}"
        f"length in {unit}, rounded to {10.0**exponent:g}"
    )
    priced = Weights(units, kinds.astype(np.int32), scale)
    return Grid(raster, tails, heads, None, priced).network(notes)


def _lengths(raster: Raster, tails: Any, heads: Any) -> Any:
    """Steps that must be equally long are measured once."""
    cells, (_, shear, _, tilt, _, _) = raster.cells, raster.transform
    kinds = (cells[heads] - cells[tails]) @ (3, 1)
    if raster.ruler.is_geodesic:
        kinds = kinds + 5 * (tails if shear or tilt else cells[tails, 0])
    _, first, kind = np.unique(kinds, return_index=True, return_inverse=True)
    lengths = raster.ruler.between(raster.points[tails[first]], raster.points[heads[first]])
    return np.array([float(f"{length:.{_LENGTH_DIGITS}g}") for length in lengths])[kind]
