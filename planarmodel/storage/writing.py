"""Files out: whole or not at all, and compressed if the name asks for it."""

import bz2
import gzip
import json
import lzma
import os
import secrets
import sys
import tempfile
from collections.abc import Callable, Collection
from pathlib import Path

from planarmodel.errors import InputError, brief, printable
from planarmodel.storage.reading import FilePath

COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": lambda data: gzip.compress(data, 6, mtime=0),
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
}
_SUFFIXES = {"gr": "stp", "sol": "pace", "txt": "pace", "ost": "pace", "tiff": "tif"}


def plain_name(path: FilePath) -> Path:
    """The path without a compression suffix."""
    name = Path(path)
    return name.with_suffix("") if name.suffix.lower() in COMPRESSORS else name


def format_for(path: FilePath, given: str | None, choices: Collection[str]) -> str:
    suffix = plain_name(path).suffix.lower().removeprefix(".")
    name = given or (next(iter(choices)) if str(path) == "-" else _SUFFIXES.get(suffix, suffix))
    if name not in choices:
        raise InputError(
            f"{path}: cannot write {brief(name)}; end the name in .{', .'.join(choices)}"
        )
    return name


def require_writable(path: FilePath) -> None:
    """Try what `write_file` will do: it replaces a file by a new one in the same folder."""
    target = Path(path)
    try:
        if str(path) == "-":
            return
        if target.is_dir():
            raise OSError(0, "it is a folder")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(0, "it is read-only")
        if target.is_file() or not target.exists():
            tempfile.TemporaryFile(dir=target.resolve().parent).close()
    except OSError as error:
        raise InputError(
            f"{os.fspath(path)}: cannot write there ({error.strerror}); "
            "name a file in a folder that exists and that you may write to"
        ) from None


def write_file(path: FilePath, content: str | bytes) -> None:
    """Write all or nothing, compressed if the name asks for it. `-` means standard output."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    if compress := COMPRESSORS.get(Path(path).suffix.lower()):
        data = compress(data)
    try:
        if str(path) == "-":
            _write_standard_output(data)
        elif Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # A pipe or a device must not be replaced.
        else:
            _replace(Path(path).resolve(), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        name = "standard output" if str(path) == "-" else os.fspath(path)
        raise InputError(f"{name}: cannot write it: {error.strerror}") from None


def _write_standard_output(data: bytes) -> None:
    """Past Python's buffer, which after a failure would try again at exit."""
    sys.stdout.flush()
    if sys.stdout.isatty():
        data = "\n".join(map(printable, data.decode(errors="replace").split("\n"))).encode()
    stream, rest = getattr(sys.stdout.buffer, "raw", sys.stdout.buffer), memoryview(data)
    while rest:
        rest = rest[stream.write(rest) or 0 :]


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: FilePath, data: object, *, compact: bool = False) -> None:
    text = json.dumps(data, separators=(",", ":")) if compact else json.dumps(data, indent=2)
    write_file(path, text + "\n")
