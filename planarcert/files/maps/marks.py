"""What gives away an ASCII grid, and KML, which is not read."""

import re

from planarcert.files.source import Source
from planarmodel.errors import InputError

GRID_KEY = "(ncols|nrows|[xy]ll(corner|cent(er|re))|cellsize|dx|dy|nodata(_value)?)"
_KML = rb"(?s)(\xef\xbb\xbf)?\s*(<\?[^>]*>\s*|<!--(?>.*?-->)\s*)*<(\w+:)?kml\b"
_ZIPPED = rb"(?is)PK\x01\x02.{42}[^\0]{0,200}?\.%b"


def refuse_kml(source: Source) -> None:
    """Apart from the rest, since it also comes as a list, which may start like anything."""
    index = source.data[-65536:] if source.data.startswith(b"PK\3\4") else b""
    is_kmz = re.search(_ZIPPED % b"kml", index) and not re.search(_ZIPPED % b"shp", index)
    if is_kmz or re.match(_KML, source.data[:65536]):
        raise InputError(
            f"this is {'KMZ (zipped KML)' if is_kmz else 'KML'}, which planarcert does not read; "
            "save it as GeoJSON or GeoPackage with QGIS or ogr2ogr"
        )
