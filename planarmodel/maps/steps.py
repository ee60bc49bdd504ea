"""A raster whose values are costs for each metre: the steps between cells are what is paid for."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from planarmodel.errors import InputError
from planarmodel.maps.model import Model
from planarmodel.maps.raster import Raster
from planarmodel.network import Attributes, Network

_LENGTH_DIGITS = 9
"""So few that every machine computes the same ones."""
_COST_DIGITS = 6
_CHEAP = 0.01
"""All steps but this share of the cheapest keep `_COST_DIGITS` digits."""


def network_of_raster(raster: Raster, model: Model) -> Network:
    model.require_fit("a raster", "rasters")
    return _by_distance(raster) if model.distance else raster.network(model)


def _by_distance(raster: Raster) -> Network:
    labels, tails, heads = raster.labels(), *raster.sides(8)
    weights = [data["weight"] for data in raster.weighed(labels).values()]
    try:
        values = np.array(weights, dtype=float)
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
    grain = Fraction(10) ** exponent
    priced: list[Attributes] = [{"weight": int(count) * grain} for count in distinct.tolist()]
    steps = zip(tails.tolist(), heads.tolist(), kinds.tolist(), strict=True)
    edges = [(labels[tail], labels[head], priced[kind]) for tail, head, kind in steps]
    raster.by_distance, unit = True, raster.ruler.unit
    notes, none = raster.notes(8), dict[str, Any]()
    notes.append(
        f"a step costs the mean of its cells × its {'geodesic ' * raster.ruler.is_geodesic}"
        f"length in {unit}, rounded to {10.0**exponent:g}"
    )
    return Network(False, dict.fromkeys(labels, none), edges, geography=raster, notes=notes)


def _lengths(raster: Raster, tails: Any, heads: Any) -> Any:
    """Steps that must be equally long are measured once."""
    cells, (_, shear, _, tilt, _, _) = raster.cells, raster.transform
    kinds = (cells[heads] - cells[tails]) @ (3, 1)
    if raster.ruler.is_geodesic:
        kinds = kinds + 5 * (tails if shear or tilt else cells[tails, 0])
    _, first, kind = np.unique(kinds, return_index=True, return_inverse=True)
    lengths = raster.ruler.between(raster.points[tails[first]], raster.points[heads[first]])
    return np.array([float(f"{length:.{_LENGTH_DIGITS}g}") for length in lengths])[kind]
