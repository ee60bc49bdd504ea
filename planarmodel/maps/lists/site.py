"""A place from one of the user's lists, once it has been found on the map."""

from typing import Any, NamedTuple

EXISTING, AVOIDED, PRIZE = "existing place", "place to avoid", "prize"
"""The roles beside those of a problem's own lists, such as `terminal`."""
ROOT = "root"


class Site(NamedTuple):
    role: str
    name: str
    """Empty if its feature or row has none."""
    point: Any
    """Its x and y in the map's system."""
    shape: Any
    """Its shapely line or polygon in the map's system, if it has one."""
    nodes: list[int]
    """The numbers of all the nodes that it covers."""
    service: float | None = None
    """On streets, the length of the straight line from `point` to its node."""
    title: str = ""
    """How a message names its place."""
