"""What a flag's value names: a file and a part of it, or what an attribute marks."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from planarcert.files.source import Source
from planarcert.files.tables.cells import sheets_of
from planarcert.files.tables.words import truth_of
from planarcert.files.tables.workbook import is_workbook
from planarmodel.errors import InputError, brief
from planarmodel.storage.reading import FilePath, naming
from planarmodel.storage.writing import plain_name

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".geojson", ".gpkg", ".shp", ".tif", ".asc")
_Key = TypeVar("_Key")


class Several(tuple[str, ...]):
    """The values of a flag that was given more than once."""


def file_and_part(given: FilePath) -> tuple[FilePath, str]:
    """`FILE`, or `FILE:` and whatever follows."""
    text = str(given)
    if len(text) < 250 and not Path(text).exists():
        for colon in re.finditer(":", text):
            if "." in (path := text[: colon.start()]) and Path(path).is_file():
                return path, text[colon.end() :]
    return given, ""


def file_part_and_columns(
    text: str, read: Callable[[FilePath], bytes]
) -> tuple[FilePath, str, list[str]]:
    """`FILE:A,B` names columns. A workbook may have `FILE:SHEET` or `FILE:SHEET:A,B` too."""
    path, rest = file_and_part(text)
    with naming(path):
        if rest and is_workbook(source := Source(read(path))):
            sheet, _, columns = rest.partition(":")
            if columns or sheet.casefold() in (one.name.casefold() for one in sheets_of(source)):
                return path, sheet, columns.split(",") if columns else []
    return path, "", rest.split(",") if rest else []


def is_file(text: str) -> bool:
    if len(text) > 250 or not Path(text).name:
        return False
    text = str(file_and_part(text)[0])
    named = plain_name(text).suffix.lower() in _SUFFIXES
    return named or (not text.isalnum() and Path(text).is_file())


def marked(cells: Mapping[_Key, Any], text: str, owner: str) -> list[_Key]:
    """Those that `attr:NAME` or `attr:NAME=VALUE` picks by their values of that attribute."""
    name, equals, wanted = text.removeprefix("attr:").partition("=")
    found = []
    for key, cell in cells.items():
        value = "" if cell is None else str(cell).strip().lower()
        if not equals and truth_of(value) is None:
            raise InputError(
                f"{owner} {brief(key)} has {name} = {brief(value)}, which is neither yes nor no; "
                f"say which value counts, as in attr:{name}=VALUE"
            )
        if value == wanted.strip().lower() if equals else truth_of(value):
            found.append(key)
    if not found:
        raise InputError(f"no {owner} matches {text}; check the value")
    return found
