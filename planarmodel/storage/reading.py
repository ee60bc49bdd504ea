"""Files in: compression, JSON, and the limits on each."""

import bz2
import gzip
import io
import json
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from itertools import accumulate
from typing import Any

from planarmodel import limits
from planarmodel.errors import InputError, brief

FilePath = str | os.PathLike[str]

_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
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


def json_in(data: bytes) -> Any:
    """In UTF-8, or in UTF-16 as Windows may save it."""
    try:
        return parse_json(data.decode(json.detect_encoding(data)))
    except UnicodeError as error:
        raise InputError(f"it is not JSON in Unicode ({error}); save it as UTF-8") from None
