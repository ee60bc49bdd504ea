"""Text from bytes, in whatever encoding people save it."""

import codecs
import re
from typing import Any

from planarmodel.errors import InputError, brief
from planarmodel.storage.reading import FilePath, json_in, naming, read_bytes

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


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


def read_json(path: FilePath) -> Any:
    with naming(path):
        return json_in(read_bytes(path))
