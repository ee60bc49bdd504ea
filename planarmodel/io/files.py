"""Bytes and text in and out of files: compression, encodings, limits and atomic writes."""

import bz2
import codecs
import gzip
import io
import json
import lzma
import os
import re
import secrets
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from itertools import accumulate
from pathlib import Path
from typing import Any

from planarmodel import limits
from planarmodel.errors import InputError, brief, printable

FilePath = str | os.PathLike[str]

_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": lambda data: gzip.compress(data, 6, mtime=0),
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
}
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CHUNK = 2**20


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name before any input error raised inside."""
    try:
        yield
    except InputError as error:
        name = "standard input" if str(path) == "-" else os.fspath(path)
        if not str(error).startswith(f"{name}: "):
            error.args = (f"{name}: {error}",)
        raise


def read_bytes(path: FilePath) -> bytes:
    """The file's content, decompressed. The name `-` means standard input."""
    return read_with_size(path)[0]


def read_with_size(path: FilePath) -> tuple[bytes, int]:
    """The same, with its size as stored."""
    try:
        if str(path) == "-":
            data = _bounded(sys.stdin.buffer, limits.MAX_BYTES)
        else:
            with open(path, "rb") as stream:
                data = _bounded(stream, limits.MAX_BYTES)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}; check the path") from None
    for magic, opener in _OPENERS.items():
        if data.startswith(magic):
            try:
                return _bounded(opener(io.BytesIO(data)), limits.most_bytes(len(data))), len(data)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(
                    f"the compressed data is damaged ({error}); copy it again"
                ) from None
    return data, len(data)


def _bounded(stream: Any, most: int) -> bytes:
    chunks: list[bytes] = []
    size = 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        if size > most:
            raise InputError(
                f"it grows past {most // 2**20} MiB; the limits are {limits.MAX_BYTES // 2**20} "
                f"MiB and {limits.MAX_EXPANSION} times the compressed size"
            )
    return b"".join(chunks)


def decode_text(data: bytes, encoding: str | None = None, notes: list[str] | None = None) -> str:
    """Text with `\\n` line ends. A guessed code page is reported in `notes`."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_encoding(data)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {brief(chosen)}; try utf-8 or cp1252") from None
    except UnicodeError as error:
        if chosen:
            raise InputError(f"it is not valid {chosen} ({error}); save it as UTF-8") from None
        if b"\0" not in data:
            _require_western_text(data)
        text = data.decode("cp1252", errors="backslashreplace")
        if notes is not None:
            notes.append("not UTF-8, so read as Windows-1252 (--encoding overrides)")
    if "\0" in text:
        raise InputError("it is a binary file; save it as CSV or another text format")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _require_western_text(data: bytes) -> None:
    """Windows-1252 decodes anything, so it is assumed only where accents stand apart."""
    if found := re.search(
        rb"[\xc2-\xc5][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x80-\xff]{4}", data
    ):
        line = data.count(b"\n", 0, found.start()) + 1
        raise InputError(
            f"line {line}: the file is neither UTF-8 throughout nor Windows-1252; "
            "save it as UTF-8, or name its code page with --encoding"
        )


def _unmarked_encoding(data: bytes) -> str | None:
    start = data[:400]
    if start[1::2].count(0) > len(start) // 4:
        return "utf-16-le"
    if start[0::2].count(0) > len(start) // 4:
        return "utf-16-be"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", start)
    name = declared[1].decode() if declared else "utf"
    return None if name.lower().startswith("utf") else name


def parse_json(text: str) -> Any:
    """JSON in which a decimal stays the decimal that it spells, and no key repeats."""
    brackets = re.sub(r"[^\[\]{}]+", "", re.sub(r'"[^"\\]*(?:\\.[^"\\]*)*"?', "", text))
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > limits.MAX_NESTING for depth in depths):
        raise InputError(f"the JSON nests deeper than the limit of {limits.MAX_NESTING}")
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: not valid JSON ({error.msg}); is the file cut short or edited?"
        ) from None
    except InputError:
        raise
    except (ValueError, InvalidOperation):
        raise InputError("a number has too many digits; round or rescale it") from None


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {brief(key)} appears twice in one object; keep one")
        found[key] = value
    return found


def read_json(path: FilePath) -> Any:
    with naming(path):
        return parse_json(decode_text(read_bytes(path)))


def plain_name(path: FilePath) -> Path:
    """The path without a compression suffix."""
    name = Path(path)
    return name.with_suffix("") if name.suffix.lower() in COMPRESSORS else name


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
