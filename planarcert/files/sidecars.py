"""Sidecars: the files beside a map that are parts of it, such as a shapefile's `.prj`."""

import os
from contextlib import suppress
from pathlib import Path

from planarmodel.errors import InputError
from planarmodel.storage.reading import FilePath, read_bytes
from planarmodel.storage.writing import plain_name, require_writable, write_file

SQLITE_LOGS = ("-wal", "-shm", "-journal")
_OF_ANY_RASTER = (".ovr", ".aux.xml", ".msk", ".msk.ovr", ".ovr.aux.xml", ".vat.dbf", ".vat.cpg")
_NO_MAPS = (".json", ".geojson", ".graphml", ".sol", ".svg", ".html", ".lp", ".mps", ".md", ".py")
_SIDECARS = {
    # By a map's suffix: the endings that take its place, and those that follow it.
    ".shp": ((".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx"), (".xml",)),
    ".gpkg": ((), (*SQLITE_LOGS, ".aux.xml")),
    ".asc": ((".prj",), _OF_ANY_RASTER),
    **dict.fromkeys((".tif", ".tiff"), ((".tfw", ".tifw", ".tiffw", ".wld"), _OF_ANY_RASTER)),
    **dict.fromkeys((".bil", ".bip", ".bsq", ".flt"), ((".hdr", ".prj"), _OF_ANY_RASTER)),
    ".png": ((".pgw", ".wld"), _OF_ANY_RASTER),
    **dict.fromkeys((".jpg", ".jpeg"), ((".jgw", ".wld"), _OF_ANY_RASTER)),
}


def holds_data(sidecar: Path) -> bool:
    """Indexes, overviews, legends and metadata hold nothing that the map itself does not."""
    name = sidecar.name.lower()
    idle = (".ovr", ".ovr.aux.xml", ".vat.dbf", ".vat.cpg", ".shp.xml", ".gpkg.aux.xml", "-shm")
    return sidecar.stat().st_size > 0 and not name.endswith((*idle, ".qpj", ".qix", ".sbn", ".sbx"))


def _kind(path: Path) -> str:
    """A map's usual suffix. An ASCII grid is often called .txt or .grd."""
    if (suffix := plain_name(path).suffix.lower()) not in _SIDECARS and os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as stream:
            if stream.read(64).lower().lstrip().startswith((b"ncols", b"nrows", b"xllc")):
                return ".asc"
    return suffix


def _names(path: FilePath) -> list[Path]:
    """A map behind a link has sidecars under either name."""
    return [Path(path), Path(os.path.realpath(path))] if os.path.islink(path) else [Path(path)]


def _beside(path: Path) -> list[Path]:
    replacing, following = _SIDECARS.get(_kind(path), ((), ()))
    stems = [(plain_name(path).stem, replacing), (path.name, following)]
    return [
        path.with_name(stem + spelling)
        for stem, endings in stems
        for ending in endings
        for spelling in (ending, ending.upper())
    ]


def sidecars_of(path: FilePath) -> list[Path]:
    """Every name that one could have, whether or not the file is there."""
    return [sidecar for name in _names(path) for sidecar in _beside(name)]


def _namesakes(path: Path) -> list[Path]:
    """The other files in its folder whose names start alike, up to the first dot."""
    start = path.name.partition(".")[0] + "."
    try:
        names = sorted(os.listdir(path.parent))
    except OSError:
        return []
    return [path.with_name(name) for name in names if name.startswith(start) and name != path.name]


def _owners(part: FilePath, besides: FilePath) -> list[Path]:
    """The maps of which this file is a part, or would be."""
    return [
        other
        for name in _names(part)
        for other in _namesakes(name)
        if name in _beside(other) and os.path.realpath(other) != os.path.realpath(besides)
    ]


def _strangers(part: Path, besides: FilePath) -> list[Path]:
    """Files in formats that we do not know, which may own a `.prj` or `.wld` of their name."""

    def may_be_a_map(other: Path) -> bool:
        if (suffix := other.suffix.lower()) == ".csv":  # GDAL gives a table a `.prj` too.
            with suppress(OSError), open(other, "rb") as stream:
                return not stream.read(64).startswith(b"kind,node,other_end")
        return suffix not in _NO_MAPS and _kind(other) not in _SIDECARS

    if part.suffix.lower() not in (".prj", ".wld"):
        return []
    alike = [other for other in _namesakes(part) if other.stem == part.stem]
    known = {Path(besides), *(name for owner in (besides, *alike) for name in sidecars_of(owner))}
    return [other for other in alike if other not in known and may_be_a_map(other)]


def _refusal(part: FilePath, owner: Path) -> InputError:
    return InputError(
        f"that would overwrite {os.fspath(part)}, which is a part of {owner}; choose another name"
    )


def require_no_part(path: FilePath) -> None:
    """That writing this file damages no map of several files."""
    for owner in _owners(path, path):
        raise _refusal(path, owner)
    for name in _names(path):
        if _kind(name) == ".shp" and name.exists() and any(map(os.path.exists, _beside(name))):
            raise InputError("that would overwrite a part of a shapefile; choose another name")


def own_sidecars(path: FilePath) -> list[Path]:
    """Those that are there, and that no other map shares."""
    parts = filter(Path.is_file, sidecars_of(path))
    return [part for part in parts if not _owners(part, path) and not _strangers(part, path)]


def _system_files(path: FilePath) -> list[Path]:
    return [part for part in sidecars_of(path) if part.suffix.lower() == ".prj"]


def require_own_system_file(path: FilePath, system: str | None) -> None:
    """That an ASCII grid may write its `.prj`, or remove one that would mislead its readers."""
    for part in _system_files(path):
        if not part.exists() and (not system or part.suffix.isupper()):
            continue
        require_writable(part)
        is_right = part.is_file() and read_bytes(part).strip() == (system or "").encode()
        for owner in _owners(part, path):
            if not (is_right and plain_name(owner) == plain_name(path)):
                raise _refusal(part, owner)
        for owner in _strangers(part, path) if part.exists() and not is_right else ():
            raise _refusal(part, owner)


def renew_sidecars(path: FilePath, system: str | None) -> None:
    """After a raster is written: the old one's overviews, statistics and position are false."""
    wanted = [part for part in _system_files(path) if system and part.suffix.islower()]
    remove_stale([part for part in own_sidecars(path) if part not in wanted])
    for part in wanted:
        write_file(part, system or "")


def remove_stale(parts: list[Path]) -> None:
    for part in parts:
        try:
            part.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"cannot remove the outdated {part}: {error.strerror}") from None
