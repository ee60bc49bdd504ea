"""Terminals and the other lists, given as places on the map."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from planarmodel.doubt import Doubt
from planarmodel.errors import InputError
from planarmodel.maps.geography import Geography, Unplaced, geography_of
from planarmodel.maps.layer import Layer, name_of
from planarmodel.maps.lists.overrides import out_of_bounds, reached_anywhere
from planarmodel.maps.lists.site import AVOIDED, EXISTING, PRIZE, ROOT, Site
from planarmodel.maps.systems import reprojection
from planarmodel.network import Network

_LONGEST_SERVICE = 500
"""Metres. Beyond, a street is more likely to be missing from the map."""


@dataclass(frozen=True)
class Place:
    title: str
    points: Any
    """An array of one or more. A shape or a region falls back on them if it covers no node."""
    shape: Any = None
    name: Any = None
    covers: Any = None
    """The nodes under a raster's region."""
    outline: Callable[[], Any] | None = None
    """Makes that region's polygon."""


class Locator:
    """Finds nodes for places in the given system. On streets, it makes them."""

    def __init__(self, network: Network, role: str, system: str | None) -> None:
        if (geography := geography_of(network)) is None:
            raise InputError(f"a {role} is given as a place, but the nodes have no coordinates")
        self._network, self._role = network, role
        self._map: Geography = geography
        self._change = reprojection(system, geography.system)
        self._is_extent = role in (EXISTING, AVOIDED)
        """Whether a shape stands for whatever it covers, which may be nothing."""
        self._notes = ["reprojected"] if self._change else []

    def labels(self, places: Sequence[Place]) -> list[list[Hashable]]:
        """Of each place. The network keeps their sites."""
        network, shapes = self._network, list(map(self._shape, places))
        if self._map.is_cut_for_places and self._is_extent:
            from planarmodel.maps.lines.serving import cut_at_rims

            cut_at_rims(network, [shape for shape in shapes if shape is not None])
            self._map = network.geography
        covers = list(map(self._covered, places, shapes))
        if self._role in (PRIZE, ROOT):
            self._doubt_shapes(places, shapes)
        pinned = [
            (at, self._point(places[at].title, point))
            for at, nodes in enumerate(covers)
            if nodes is None
            for point in places[at].points
        ]
        if self._map.is_cut_for_places:
            pinned = [(at, _middle(shapes[at], point)) for at, point in pinned]
        nodes, moves = self._pin([places[at].title for at, _ in pinned], [p for _, p in pinned])
        found, sites = [some or [] for some in covers], []
        for (at, point), node, move in zip(pinned, nodes, moves, strict=True):
            found[at].append(node)
            service = move if self._map.is_cut_for_places and not self._is_extent else None
            sites.append((at, point, [node], service))
        if wide := [at for at, some in enumerate(covers) if some is not None]:
            count = len({node for at in wide for node in found[at]})
            self._notes.append(f"its {len(wide)} lines and areas cover {count} nodes")
            sites += [(at, self.on_map(places[at].points[0]), found[at], None) for at in wide]
        network.sites += tuple(
            Site(
                self._role,
                _text(places[at].name),
                point,
                shapes[at],
                some,
                service,
                places[at].title,
            )
            for at, point, some, service in sites
        )
        labels = network.labels()
        groups = [[labels[node] for node in some] for some in found]
        # Were an area with a prize free to cross, plans would pass through it to save money.
        is_needed = not (self._is_extent or self._role == PRIZE)
        if wide and is_needed and getattr(self._map, "by_distance", False):
            pieces = reached_anywhere(network, [groups[at] for at in wide])
            for at, cells in zip(wide, pieces, strict=True):
                groups[at] = cells
            self._notes.append(f"in {sum(map(len, pieces))} pieces, each reached at any cell")
        elif wide and not self._is_extent:
            self._notes.append(
                "which share its prize" if self._role == PRIZE else f"each a {self._role}"
            )
        # A prize that is out of bounds is simply lost.
        if is_needed and (barred := out_of_bounds(network)):
            for place, group in zip(places, groups, strict=True):
                if not barred.isdisjoint(group):
                    raise InputError(
                        f"{self._role} {place.title} needs a part of the map "
                        "that --avoid forbids; move or trim one of them"
                    )
        return groups

    def summary(self) -> str:
        return ", ".join(self._notes) or "no places"

    def _doubt_shapes(self, places: Sequence[Place], shapes: list[Any]) -> None:
        shaped = [(p.title, shape) for p, shape in zip(places, shapes, strict=True) if shape]
        if not shaped:
            return
        import shapely

        doubts, frame = self._network.doubts, shapely.box(*self._map.box.ravel())
        if self._map.node_word not in ("cell", "polygon"):
            free = {site.shape for site in self._network.sites if site.role == EXISTING}
            free = free if self._role == ROOT else set()
            for title in [title for title, s in shaped if not (s.area or s in free)][:1]:
                text = f"{self._role} {title} is a line, and counts only at the nodes on it"
                remedy = "pass it to --existing too" if self._role == ROOT else "make it points"
                doubts.append(Doubt(f"{text}; {remedy}", "lines"))
        elif self._role == PRIZE:
            for title in [title for title, s in shaped if 2 * (s & frame).area < s.area][:1]:
                text = f"most of {title} lies off the map, but the rest gets all of its prize"
                doubts.append(Doubt(f"{text}; trim both to the map", "prizes"))

    def _shape(self, place: Place) -> Any:
        """On the map, unless it cannot be reprojected."""
        shape = place.shape
        if place.outline and self._is_extent and self._map.node_word != "cell":
            shape = place.outline()
        if shape is None:
            return None
        import shapely

        shape = shapely.transform(shape, self._change) if self._change else shape
        if not np.isfinite(shapely.get_coordinates(shape)).all():
            return None
        if shape.is_valid:
            return shape
        parts = shapely.get_parts(mended := shapely.make_valid(shape))
        return shapely.union_all(parts[shapely.area(parts) > 0]) if mended.area else mended

    def _covered(self, place: Place, shape: Any) -> list[int] | None:
        """None if it goes by its points."""
        if (nodes := place.covers) is None and shape is None:
            return None
        is_building = nodes is not None or shape.area > 0
        if is_building and self._map.is_cut_for_places and not self._is_extent:
            return None
        if shape is not None:
            from planarmodel.maps.lists.cover import nodes_under

            nodes = nodes_under(self._map, shape, is_barrier=self._role == AVOIDED)
        return nodes.tolist() if len(nodes) or self._is_extent else None

    def _pin(self, titles: list[str], points: list[Any]) -> tuple[list[int], list[float]]:
        """The node for each point, and the distance to it."""
        if not points:
            return [], []
        if self._map.is_cut_for_places:
            from planarmodel.maps.lines.serving import serve

            nodes, moves = serve(self._network, np.array(points))
        else:
            nodes, moves = map(list, zip(*map(self._node, titles, points), strict=True))
        if getattr(self._map, "may_be_streets", False):
            from planarmodel.maps.lines.serving import doubt_junctions

            doubt_junctions(self._network, np.array(points), nodes, titles, self._role)
        far, unit = int(np.argmax(moves)), self._map.ruler.unit
        if self._map.is_cut_for_places and unit == "m" and moves[far] > _LONGEST_SERVICE:
            text = (
                f"{titles[far]} is served from {self._map.ruler.text(moves[far])} away, at no cost"
            )
            self._network.doubts.append(
                Doubt(f"{text}; add the street that leads to it", "service")
            )
        self._notes.append(
            f"each of {len(points)} points goes to its {self._map.node_word}, "
            f"the largest distance moved being {self._map.ruler.text(moves[far])} for {titles[far]}"
        )
        return nodes, moves

    def on_map(self, point: Any) -> Any | None:
        point = self._change(point[None])[0] if self._change else point
        turn = self._map.ruler.turn  # A map of the Pacific may count longitudes past 180.
        shifts = (0, turn, -turn) if turn and abs(point[0]) <= turn else (0,)
        spellings = (np.add(point, (shift, 0)) for shift in shifts if np.isfinite(point).all())
        return next((one for one in spellings if not self._map.is_far(one)), None)

    def is_at(self, given: Any, node: int) -> bool:
        """Whether the point goes to that node, or to one that is hardly nearer."""
        if (point := self.on_map(given)) is None:
            return False
        try:
            found, distance = self._map.node_at(point)
        except Unplaced:
            return False
        own = self._map.ruler.between(point[None], self._map.points[node][None])[0]
        return bool(found == node or (own <= 1.001 * distance and self._map.node_word != "cell"))

    def _point(self, title: str, given: Any) -> Any:
        if (point := self.on_map(given)) is None:
            (left, bottom), (right, top) = self._map.box
            hint = "is it in another coordinate system, or are x and y swapped?"
            if self.on_map(given[::-1]) is not None:
                hint = "x and y seem to be swapped: the coordinate system has east first"
            raise InputError(
                f"{self._subject(title, given)} far outside the map, where x is from {left:.10g} "
                f"to {right:.10g} and y from {bottom:.10g} to {top:.10g}; {hint}"
            )
        return point

    def _node(self, title: str, point: Any) -> tuple[int, float]:
        try:
            return self._map.node_at(point)
        except Unplaced as error:
            raise InputError(f"{self._subject(title, point)} {error}") from None

    def _subject(self, title: str, point: Any) -> str:
        return f"{self._role} {title}, at {point[0]:.10g} {point[1]:.10g}, lies"


def _middle(shape: Any, point: Any) -> Any:
    """A building goes by its centroid."""
    return np.array(shape.centroid.coords[0][:2]) if shape is not None and shape.area else point


def _text(name: Any) -> str:
    return "" if name is None else str(name)


def places_in(layer: Layer, *, lines_are_pairs: bool = False) -> list[Place]:
    import shapely

    places = []
    for at, shape in enumerate(layer.shapes):
        title, rank = layer.title(at), shapely.get_dimensions(shape)
        if rank < 0:
            raise InputError(f"{title} is not a point, a line or a polygon; mend or remove it")
        if rank == 1 and lines_are_pairs:
            points, shape = shapely.get_coordinates(shape)[[0, -1]], None
        elif rank == 1:
            points = shapely.get_coordinates(shape.interpolate(0.5, normalized=True))
        else:
            points = shapely.get_coordinates(shape.point_on_surface() if rank else shape)
        places.append(Place(title, points, shape if rank else None, name_of(layer.rows[at])))
    return places
