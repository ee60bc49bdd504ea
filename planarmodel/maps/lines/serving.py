"""How places meet a map of lines: at a street's nearest point, or at the nearest junction."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from planarmodel.doubt import Doubt
from planarmodel.maps.lines.by_ends import Lines
from planarmodel.maps.lines.streets import Streets
from planarmodel.network import Network

_FAR_IN_NEARS = 20
"""Times `LineMap.near`, so 20 m: a place that is moved further along its street is doubted."""


def serve(network: Network, points: Any) -> tuple[list[int], list[float]]:
    """Cut the streets where they are nearest. Returns those nodes, and the distances to them."""
    streets: Streets = network.geography
    nodes = streets.cut(network, streets.chain.nearest(points))
    return nodes, streets.ruler.between(points, network.geography.points[nodes]).tolist()


def cut_at_rims(network: Network, given: Sequence[Any]) -> None:
    """Cut the streets where the shapes begin and end, so that each piece is in or out."""
    streets: Streets = network.geography
    chain, shapes = streets.chain, shapely.get_parts(np.array(given, dtype=object))
    is_area = shapely.get_dimensions(shapes) == 2
    rims = np.where(is_area, shapely.boundary(shapes), shapes)
    rim, part = shapely.STRtree(streets.parts).query(rims, "intersects")
    met = shapely.get_parts(shapely.intersection(rims[rim], streets.parts[part]))
    ends = shapely.boundary(shapes[~is_area])
    points = shapely.get_coordinates(np.append(met[shapely.get_dimensions(met) == 0], ends))
    if len(points):
        flat = shapely.points(points * streets.ruler.scale)
        point, side = chain.tree.query(flat, "dwithin", distance=streets.reach)
        streets.cut(network, chain.feet(points[point], side)[0])
    if not is_area.all():
        network.geography.cut(network, _partings(streets, shapes[~is_area]))


def _partings(streets: Streets, lines: Any) -> Any:
    """The ticks at which the lines join a street to follow it, or leave it again."""
    chain, scale, reach = streets.chain, streets.ruler.scale, streets.reach
    corners, flat = shapely.get_coordinates(lines), shapely.transform(lines, lambda p: p * scale)
    corner, side = chain.tree.query(shapely.points(corners * scale), "dwithin", distance=reach)
    sides = chain.sides[chain.tree.query(flat, "dwithin", distance=reach)[1]]
    feet = chain.feet(corners[corner], side)[0]
    ticks = np.unique(np.concatenate([feet, chain.ticks[sides], chain.ticks[sides + 1]]))
    points, tree = chain.points(ticks) * scale, shapely.STRtree(flat)

    def are_on(spots: Any) -> Any:
        found = tree.query(shapely.points(spots), "dwithin", distance=reach)[0]
        return np.isin(np.arange(len(spots)), found)

    is_on, is_followed = are_on(points), are_on((points[:-1] + points[1:]) / 2)
    is_followed &= is_on[:-1] & is_on[1:] & (np.diff(chain.part_of(ticks)) == 0)
    runs = ticks[np.flatnonzero(np.diff(is_followed, prepend=False, append=False))].reshape(-1, 2)
    return runs[(runs[:, 1] - runs[:, 0]) * chain.tick > 3 * reach].ravel()


def doubt_junctions(
    network: Network, points: Any, nodes: list[int], titles: list[str], role: str
) -> None:
    """Without `--streets`, a place goes to a junction, which may lie far from its own door."""
    lines: Lines = network.geography
    doors = lines.chain.points(lines.chain.nearest(points))
    along = lines.ruler.between(doors, lines.points[nodes])
    remedy = "pass --streets to serve each from its street, or --no-streets"
    first: dict[int, int] = {}
    for at, node in enumerate(nodes):
        other = first.setdefault(node, at)
        if other != at and lines.ruler.between(doors[[at]], doors[[other]])[0] > 3 * lines.near:
            text = (
                f"{role}s {titles[other]} and {titles[at]} go to one junction, with no line between"
            )
            return network.doubts.append(Doubt(f"{text}; {remedy}"))
    if count := int((along > _FAR_IN_NEARS * lines.near).sum()):
        worst = f"{titles[along.argmax()]} by {lines.ruler.text(along.max())}"
        text = f"{count} {role}s are moved along their street to a junction, {worst}"
        network.doubts.append(Doubt(f"{text}; {remedy}"))
