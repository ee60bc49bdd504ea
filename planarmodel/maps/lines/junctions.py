"""Where streets meet. A join is a pair of ticks that are one node."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from networkx.utils import UnionFind
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from planarmodel.errors import InputError
from planarmodel.limits import MAX_EDGES
from planarmodel.maps.geography import ON_METRES
from planarmodel.maps.lines.chainage import Chainage

_ON_SHARE = 1e-4
"""Of a typical line's length, where the map's units are unknown."""
_NEARBY = 3
"""Times the reach: points that are joined by so short a way need no second join."""
_PARALLEL = 0.01
"""The sine of the widest angle at which two lines run together, and do not cross."""
_BATCH = 4096


def touching_distance(chain: Chainage) -> float:
    return ON_METRES if chain.ruler.unit == "m" else _ON_SHARE * chain.typical


def touches(chain: Chainage) -> Any:
    """The joins of shared vertices, and of ends that lie on a line."""
    reach = touching_distance(chain)
    tree = KDTree(chain.ruler.in_space(chain.vertices))
    _require_few(int(tree.count_neighbors(tree, reach)) // 2)
    shared = chain.ticks[tree.query_pairs(reach, output_type="ndarray")]
    joins, _ = _ends_near(chain, reach)
    # An end that is at a vertex has been joined to it, and needs no cut right beside that.
    after = np.searchsorted(chain.ticks, joins[:, 1])
    to_vertex = abs(chain.ticks[[after, np.maximum(after - 1, 0)]] - joins[:, 1]).min(axis=0)
    return _distinct(chain, np.concatenate([shared, joins[to_vertex > 0]]), reach)


def nodes_of(chain: Chainage, joins: Any) -> tuple[Any, Any]:
    """The ticks at which lines end or are cut, in order, and the node at each."""
    cuts = np.unique(np.concatenate([chain.starts, chain.stops, joins.ravel()]))
    one, other = np.searchsorted(cuts, joins).T
    links = coo_array((np.ones(len(one)), (one, other)), shape=(len(cuts), len(cuts)))
    groups = connected_components(links, directed=False)[1]
    first = np.unique(groups, return_index=True)[1]
    return cuts, np.argsort(np.argsort(first))[groups]


def gaps(chain: Chainage, joins: Any, reach: float) -> Iterator[tuple[int, int, float]]:
    """More joins, of ends that stop within `reach` of a line, and their widths: narrowest first."""
    cuts, nodes = nodes_of(chain, joins)
    nearby, spot = _NEARBY * reach / chain.tick, UnionFind()  # type: ignore[var-annotated]
    for at in np.flatnonzero((np.diff(cuts) <= nearby) & (np.diff(chain.part_of(cuts)) == 0)):
        spot.union(int(nodes[at]), int(nodes[at + 1]))
    found, widths = _ends_near(chain, reach)
    before, after, nearer = _around(cuts, found[:, 1])
    own, apart = nodes[np.searchsorted(cuts, found[:, 0])], abs(cuts[nearer] - found[:, 1])
    order = np.lexsort((*found.T, widths.round(9)))
    fresh: dict[int, list[tuple[int, int]]] = {}
    for at in order[((own != nodes[nearer]) | (apart > nearby))[order]].tolist():
        (end, tick), node = found[at].tolist(), int(own[at])
        known = [(int(cuts[cut]), int(nodes[cut])) for cut in (before[at], after[at])]
        known += fresh.get(int(before[at]), [])
        if not any(abs(t - tick) <= nearby and spot[n] == spot[node] for t, n in known):
            spot.union(node, *(n for t, n in known if abs(t - tick) <= nearby))
            fresh.setdefault(int(before[at]), []).append((tick, node))
            yield end, tick, float(widths[at])


def crossings(chain: Chainage, joins: Any, reach: float) -> Any:
    """The joins at which lines cross, unless they meet within `reach` of there anyway."""
    one, other = _pairs(chain.tree, chain.tree.geometries, "crosses")
    one, other = one[one < other], other[one < other]
    flat = chain.flat @ (1, 1j)
    (a, b), (c, d) = (flat[[chain.sides[side], chain.sides[side] + 1]] for side in (one, other))

    def area(u: Any, v: Any) -> Any:
        return (u.conjugate() * v).imag

    turn = np.where(area(b - a, d - c) == 0, np.inf, area(b - a, d - c))
    shares = (area(c - a, d - c) / turn).clip(0, 1), (area(c - a, b - a) / turn).clip(0, 1)
    found = np.column_stack([chain.on_side(one, shares[0]), chain.on_side(other, shares[1])])
    return unjoined(chain, found, joins, reach)


def unjoined(chain: Chainage, found: Any, joins: Any, reach: float) -> Any:
    """Those of the joins `found` that the others do not make already, there or close by."""
    cuts, nodes = nodes_of(chain, joins)
    *_, nearer = _around(cuts, found)
    is_near = (abs(cuts[nearer] - found) <= _NEARBY * reach / chain.tick).all(axis=1)
    found = found[~(is_near & (nodes[nearer[:, 0]] == nodes[nearer[:, 1]]))]
    return np.unique(np.sort(_distinct(chain, found, reach), axis=1), axis=0)


def twins(chain: Chainage, ticks: Any) -> Any:
    """The joins of these ticks with the same spot on the lines that are drawn over theirs."""
    reach, points = touching_distance(chain), chain.points(ticks)
    at, side = _pairs(chain.tree, shapely.points(points * chain.ruler.scale), "dwithin", reach)
    feet, ways = chain.feet(points[at], side)[0], np.diff(chain.flat @ (1, 1j))
    turn = ways[np.searchsorted(chain.ticks, ticks[at]) - 1].conjugate() * ways[chain.sides[side]]
    part = chain.part_of(feet)
    is_twin = abs(turn.imag) < _PARALLEL * abs(turn)
    is_twin &= (chain.starts[part] < feet) & (feet < chain.stops[part])
    return _distinct(chain, np.column_stack([ticks[at], feet])[is_twin], reach)


def _around(cuts: Any, ticks: Any) -> tuple[Any, Any, Any]:
    """The places in `cuts` of the one before each tick, the one after, and the nearer of those."""
    after = np.searchsorted(cuts, ticks)
    before = after - (cuts[after] > ticks)
    return before, after, np.where(cuts[after] - ticks < ticks - cuts[before], after, before)


def _ends_near(chain: Chainage, reach: float) -> tuple[Any, Any]:
    """Each end with the nearest tick of each side within reach, and the distances."""
    ends = np.concatenate([chain.starts, chain.stops])
    points = chain.points(ends)
    end, side = _pairs(chain.tree, shapely.points(points * chain.ruler.scale), "dwithin", reach)
    ticks, widths = chain.feet(points[end], side)
    return np.column_stack([ends[end], ticks]), widths


def _distinct(chain: Chainage, joins: Any, reach: float) -> Any:
    """Without those of a line with its own immediate continuation."""
    is_own = chain.part_of(joins[:, 0]) == chain.part_of(joins[:, 1])
    return joins[~is_own | (abs(joins[:, 0] - joins[:, 1]) > _NEARBY * reach / chain.tick)]


def _pairs(tree: Any, shapes: Any, relation: str, distance: float | None = None) -> Any:
    found, count = [], 0
    for start in range(0, len(shapes), _BATCH):
        found.append(tree.query(shapes[start : start + _BATCH], relation, distance=distance))
        found[-1][0] += start
        _require_few(count := count + found[-1].shape[1])
    return np.concatenate(found, axis=1)


def _require_few(count: int) -> None:
    if count > MAX_EDGES:
        raise InputError(f"the lines meet over {MAX_EDGES} times; remove repeats, or lower --snap")
