"""Coordinate systems: naming them, measuring in them, and going from one to another.

A system is held as text, as WKT, a PROJ string or a code like EPSG:4326. None is unknown.
Coordinates are always east first, then north.
"""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from planarmodel.errors import InputError, brief

LONGITUDE_LATITUDE = "EPSG:4326"
_METRES_A_DEGREE = 111_195
_COMPOUND = (
    r"(?i)urn:ogc:def:crs,[\w:,.]+|EPSG:\d+\+(EPSG:)?\d+"
    r"|https?://www\.opengis\.net/def/crs-compound\?[\w:/.=&]+"
)
_NAMES_A_FILE = re.compile(r"(?i)PARAMETERFILE|\binit\s*=|\bfile\s*=|grids\s*=\s*(?!@null\b)")


def require_geo(what: str, *modules: str) -> None:
    if not all(map(find_spec, modules)):
        raise InputError(f"{what} needs the geo extra; run pip install 'planarcert[geo]'")


def system_named(name: object) -> str:
    """As GeoJSON and OSMnx spell it. A link to a definition is never followed."""
    text = str(name).strip()
    if re.fullmatch(_COMPOUND, text):
        return str(_parsed(text, "from_user_input").to_wkt())
    if re.search(r"(?i)\bCRS:?84$", text):
        return LONGITUDE_LATITUDE
    if found := re.search(
        r"(?i)\b(EPSG|ESRI)[:/](?:[0-9.]*[:/])?([0-9]{4,6})(?:'}| \+no_defs)?$", text
    ):
        return f"{found[1].upper()}:{found[2]}"
    if re.match(r"\+proj=|[A-Z]+\[", text):
        return text
    if re.fullmatch(r"(?i)urn:ogc:def:crs:[\w:.]+|[A-Z]+:\w+", text):
        return str(_parsed(text, "from_user_input").to_wkt())
    raise InputError(f"the coordinate system {brief(text)} is unknown; name one such as EPSG:4326")


@lru_cache(16)
def crs_of(system: str) -> Any:
    is_code = re.fullmatch(r"[A-Z]+:[0-9]+|\+proj=.*", system)
    return _parsed(system, "from_user_input" if is_code else "from_wkt")


def _parsed(system: str, method: str) -> Any:
    require_geo("a coordinate system", "pyproj")
    import pyproj

    if _NAMES_A_FILE.search(system):
        raise InputError("the coordinate system names another file; save the map in a standard one")
    try:
        return getattr(pyproj.CRS, method)(system)
    except pyproj.exceptions.CRSError:
        raise InputError(f"the coordinate system {brief(system)} is unknown; set another") from None


def _horizontal(system: str) -> Any:
    """Without the heights or the shift to WGS 84, either of which hides the projection."""
    crs = crs_of(system)
    while crs.is_bound or crs.is_compound:
        crs = crs.source_crs if crs.is_bound else crs.sub_crs_list[0]
    return crs


def is_undefined(system: str | None) -> bool:
    """GDAL spells a GeoPackage's `srs_id` 0, which says nothing, as a system in degrees."""
    return not system or bool(re.match(r'(?i)\w+\["(GCS_)?Undefined.geographic.SRS"', system))


def is_on_earth(system: str | None) -> bool:
    """A drawing's local grid is a system too, but nothing can be reprojected from it."""
    if not system or system == LONGITUDE_LATITUDE or is_undefined(system):
        return system == LONGITUDE_LATITUDE
    return bool((crs := _horizontal(system)).is_geographic or crs.is_projected)


def reprojection(source: str | None, target: str | None) -> Callable[[Any], Any] | None:
    """A function on an array of points, or None if they stay as they are."""
    if source == target or not (source and target and is_on_earth(source) and is_on_earth(target)):
        return None
    if crs_of(source).equals(crs_of(target), ignore_axis_order=True):
        return None
    import pyproj

    def offline(work: Callable[[], Any]) -> Any:
        """PROJ can be set up to fetch grids."""
        was_enabled = pyproj.network.is_network_enabled()
        pyproj.network.set_network_enabled(False)
        try:
            return work()
        except pyproj.exceptions.ProjError as error:
            raise InputError(f"cannot reproject ({error}); save all layers in one system") from None
        finally:
            pyproj.network.set_network_enabled(was_enabled)

    change = offline(
        lambda: pyproj.Transformer.from_crs(crs_of(source), crs_of(target), always_xy=True)
    )
    return lambda points: np.column_stack(offline(lambda: change.transform(*points.T.tolist())))


class Ruler:
    """Distances in metres, or in the map's own units if its system is unknown."""

    def __init__(self, system: str | None, middle: Any) -> None:
        self.unit, self.is_geodesic, self._system = "map units", False, system
        self.scale = np.ones(2)
        """What takes coordinates near `middle` to a plane in those units."""
        self.turn = 0.0
        """What x gains once round the globe, if it is a longitude."""
        if not system or not find_spec("pyproj") or not is_on_earth(system):
            return
        crs, self.unit = _horizontal(system), "m"
        if crs.is_geographic:
            self.turn = round(math.tau / crs.axis_info[0].unit_conversion_factor, 6)
            self.scale = np.array([math.cos(math.radians(middle[1])), 1]) * _METRES_A_DEGREE
        else:
            self.scale *= crs.axis_info[0].unit_conversion_factor
        # A metre on a Mercator map is half a metre on the ground in Oslo.
        method = getattr(crs.coordinate_operation, "method_name", "")
        is_mercator = crs.is_projected and bool(re.match("Mercator|.*Pseudo.Mercator", method))
        if is_mercator:
            self.scale *= math.cos(math.radians(self._degrees(np.array([middle]))[0, 1]))
        self.is_geodesic = crs.is_geographic or is_mercator

    def _degrees(self, points: Any) -> Any:
        change = reprojection(self._system, LONGITUDE_LATITUDE)
        return change(points) if change else points

    def between(self, starts: Any, ends: Any) -> Any:
        if not self.is_geodesic:
            return np.hypot(*((ends - starts) * self.scale).T)
        places = [*self._degrees(starts).T.tolist(), *self._degrees(ends).T.tolist()]
        return np.array(crs_of(LONGITUDE_LATITUDE).get_geod().inv(*places)[2])

    def in_space(self, points: Any) -> Any:
        """Points between which short distances are right wherever on the map they are."""
        if not self.is_geodesic:
            return points * self.scale
        east, north = np.radians(self._degrees(points)).T
        around = np.column_stack([np.cos(east), np.sin(east)]) * np.cos(north)[:, None]
        return np.column_stack([around, np.sin(north)]) * math.degrees(_METRES_A_DEGREE)

    def rounded(self, distance: float) -> Decimal:
        """So that the same file gives the same number on every machine."""
        return Decimal(format(distance, ".3f" if self.unit == "m" else ".9g"))

    def text(self, distance: float) -> str:
        return f"{distance:.{0 if distance >= 100 else 2}f} {self.unit}"
