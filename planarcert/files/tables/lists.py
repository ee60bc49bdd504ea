"""A file that lists nodes or pairs as the flag itself would: `a,b,c`, or `a:b,c:d`."""

import re
from collections.abc import Collection

from planarcert.files.source import Source
from planarcert.files.tables.workbook import is_workbook
from planarmodel.network import Located

_Records = list[tuple[list[str], Located]]
_LINKS = (r"\s*:\s*", r"\s*(?:->|--|→)\s*", r"\s+-\s+", r"\s+")


def in_flag_syntax(source: Source, keys: int, labels: Collection[str]) -> _Records | None:
    """None if it is a table. One unknown name among known ones is left for the caller to refuse."""
    if is_workbook(source):
        return None
    numbered = enumerate(map(str.strip, source.text.split("\n")), start=1)
    lines = [(number, text) for number, text in numbered if text and not re.match(r"#\s", text)]
    items = [
        (item.strip(), Located(f"{source.path}: line {number}"))
        for number, text in lines
        for item in re.split("[,;]", text)
        if item.strip()
    ]
    if keys == 1:
        if len(lines) != 1 or lines[0][1] in labels:
            return None
        names = [
            (n, place)
            for item, place in items
            for n in ([item] if item in labels else item.split())
        ]
        readings = [[([name], place) for name, place in names]]
    elif any(item in labels for item, _ in items):
        return None
    else:
        readings = [[(re.split(link, item), place) for item, place in items] for link in _LINKS]
    for records in readings:
        known = [name in labels for names, _ in records for name in names]
        if all(len(names) == keys for names, _ in records) and 2 * sum(known) > len(known):
            source.notes.append("a list, as the flag would have it")
            return records
    return None
