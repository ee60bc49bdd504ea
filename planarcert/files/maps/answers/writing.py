"""An answer to a map file."""

from pathlib import Path

from planarcert.files.maps.answers.features import features_of, service_features
from planarcert.files.maps.answers.routes import chosen_cells, has_routes
from planarcert.files.maps.geojson import geojson_of
from planarcert.files.maps.package_update import require_package, write_package
from planarcert.files.maps.rasters import ascii_grid_of, geotiff_of
from planarcert.files.sidecars import renew_sidecars, require_own_system_file
from planarmodel.errors import InputError
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.geography import Geography, geography_of
from planarmodel.maps.systems import LONGITUDE_LATITUDE, require_geo
from planarmodel.problem import Problem
from planarmodel.storage.reading import FilePath, naming
from planarmodel.storage.writing import write_file

_NEEDS = {"gpkg": ("pyogrio", "shapely", "pyproj"), "tif": ("rasterio", "pyproj")}


def map_to_write(path: FilePath, format: str, problem: Problem) -> Geography:
    """Raises if the answer could not be written, so that this is known before solving."""
    if (geography := geography_of(problem.source)) is None:
        raise InputError("a map needs coordinates, and the nodes have none; give each an x and a y")
    if format in ("tif", "asc") and not isinstance(geography, Raster):
        raise InputError(f"only the answer on a raster can be a .{format}; write .geojson or .gpkg")
    if format in ("tif", "asc") and problem.graph.subdivided and not has_routes(problem):
        raise InputError(f"a .{format} has cells and no edges; write .geojson or .gpkg")
    require_geo(f".{format}", *_NEEDS.get(format, ()))
    if format == "geojson" and geography.system not in (None, LONGITUDE_LATITUDE):
        require_geo("reprojecting for GeoJSON", "pyproj")
    if format == "gpkg":
        require_package(path)
    if format == "asc" and not _is_stream(path):
        require_own_system_file(path, geography.system)
    return geography


def _is_stream(path: FilePath) -> bool:
    return Path(path).exists() and not Path(path).is_file()


def write_map(path: FilePath, format: str, problem: Problem, solution: list[int]) -> None:
    with naming(path):
        geography = map_to_write(path, format, problem)
        system = geography.system
        if format in ("gpkg", "geojson"):
            features = features_of(problem, geography, solution)
            service = service_features(problem, geography, solution)
            if format == "gpkg":
                return write_package(path, features, service, geography.column_types, system)
            return write_file(path, geojson_of(features + service, system))
        assert isinstance(geography, Raster)
        cells = chosen_cells(problem, solution)
        write_file(path, (geotiff_of if format == "tif" else ascii_grid_of)(geography, cells))
        if not _is_stream(path):
            renew_sidecars(path, system if format == "asc" else None)
