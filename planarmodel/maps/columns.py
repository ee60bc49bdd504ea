"""The types of a layer's columns, under GeoPackage's names for them."""

import re
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

_OF_DTYPE = {"b": "BOOLEAN", "i": "INTEGER", "u": "INTEGER", "f": "REAL", "M": "DATETIME"}
_SYNONYMS = {
    **dict.fromkeys(("TINYINT", "SMALLINT", "MEDIUMINT", "INT"), "INTEGER"),
    **dict.fromkeys(("FLOAT", "DOUBLE"), "REAL"),
}
_DAY = r"[0-9]{4}-[0-9]{2}-[0-9]{2}"
_TIME = r"T[0-9]{2}:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,6}0*)?)?(Z|[+-][0-9]{2}(:[0-9]{2}){0,2})?"
"""One that is finer than a microsecond stays text, which loses nothing."""


def type_of_dtype(dtype: Any) -> str | None:
    """Of numpy or pandas. None where only the values can tell."""
    return "DATE" if str(dtype) == "datetime64[D]" else _OF_DTYPE.get(dtype.kind)


def _types_holding(value: Any) -> tuple[str, ...]:
    """Those that keep the value as it is, the most natural first."""
    if isinstance(value, bool):
        return ("BOOLEAN",)
    if isinstance(value, int):
        if not -(2**63) <= value < 2**63:
            return ()
        return ("INTEGER", "REAL") if float(value) == value else ("INTEGER",)
    if isinstance(value, float | Decimal):
        return ("REAL",)
    if isinstance(value, date):
        return ("DATETIME",) if isinstance(value, datetime) else ("DATE",)
    if isinstance(value, str):
        return ("TEXT", *_moment_in(value))
    return ("BLOB",) if isinstance(value, bytes) else ()


def _moment_in(text: str) -> tuple[str, ...]:
    if not (found := re.fullmatch(f"{_DAY}({_TIME})?", text)):
        return ()
    try:
        datetime.fromisoformat(text)
    except ValueError:
        return ()
    return ("DATETIME",) if found[1] else ("DATE",)


def column_type(cells: Iterable[Any], *preferred: str | None) -> str:
    """The first type that holds all the cells. Anything can be spelled as TEXT.

    A declared type is only preferred, since `--nodes` may have put other values in its column.
    """
    choices = {_types_holding(cell) for cell in cells if cell is not None}
    for name in (*filter(None, preferred), *sorted(types[0] for types in choices if types)):
        plain = re.sub(r"^(TEXT|BLOB)\([0-9]+\)$", r"\1", _SYNONYMS.get(name, name))
        is_standard = plain in (*_OF_DTYPE.values(), "DATE", "TEXT", "BLOB")
        if is_standard and all(plain in types for types in choices):
            return name
    return "TEXT"
