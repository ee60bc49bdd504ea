"""Where a graph's own attributes say that its nodes lie."""

from operator import itemgetter

from planarmodel.network import Network

_COORDINATE_NAMES = [
    ("pos",),
    ("x", "y"),
    ("lon", "lat"),
    ("longitude", "latitude"),
    ("INTPTLON10", "INTPTLAT10"),
    ("INTPTLON20", "INTPTLAT20"),
]


def positions_of(network: Network) -> list[tuple[float, float]] | None:
    """Coordinates, if every node has usable ones."""
    if network.geography:
        return list(zip(*network.geography.points.T.tolist(), strict=True))
    for names in _COORDINATE_NAMES:
        try:
            given = map(itemgetter(*names), network.nodes.values())
            points = [(float(x), float(y)) for x, y in given]
        except (KeyError, TypeError, ValueError, OverflowError):
            continue
        if points and all(abs(x) < 1e100 and abs(y) < 1e100 for x, y in points):
            return points
    return None
