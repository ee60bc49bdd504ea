"""The parts of a file that no reader has accounted for.

Every reader gets its rows, sheets and sidecars from a `Source`, and marks each that it uses or sets
aside by a rule. Whatever is left unmarked becomes a doubt here, so a reader cannot forget one.
`costs.py` does the same for columns.
"""

import os
from collections.abc import Collection, Iterator

from planarcert.files.sheets import Sheet
from planarcert.files.sidecars import holds_data, own_sidecars
from planarcert.files.source import Source
from planarcert.files.tables.rows import is_prose
from planarmodel.doubt import Doubt
from planarmodel.errors import brief, listing


def unaccounted(source: Source, picked: str = "", others: Collection[str] = ()) -> list[Doubt]:
    """For what was read from the sheet `picked`. The sheets `others` are read in their turn."""
    doubts = [*source.doubts, *_unread_sidecars(source)]
    for sheet in source.sheets or ():
        if sheet.name == picked or len(source.sheets or ()) == 1:
            doubts += [*sheet.doubts, *_unread_rows(source, sheet)]
        elif sheet.name not in others and not all(map(is_prose, sheet.rows)):
            what = f"the {'hidden ' * sheet.is_hidden}sheet {sheet.name!r} of {source.name}"
            whole = f"{source.name}:{sheet.name}"
            text = f"{what} was not read, and may hold data; name a sheet as FILE:SHEET to use it"
            doubts.append(Doubt(text, whole, "sheet"))
    return doubts


def _unread_rows(source: Source, sheet: Sheet) -> Iterator[Doubt]:
    if rows := [row for row in sheet.rows if row.line not in sheet.accounted]:
        lines, example = [row.line for row in rows], brief(",".join(rows[0].cells), 40)
        numbers = ",".join(map(str, lines)) if len(lines) < 7 else f"{lines[0]}-{lines[-1]}"
        yield Doubt(
            f"line {listing(lines, 6)} of {source.name} ({example}) was left out, and may be data; "
            "mend it",
            f"{source.name}:{numbers}",
        )


def _unread_sidecars(source: Source) -> Iterator[Doubt]:
    for file in own_sidecars(source.path) if str(source.path) != "-" else ():
        if holds_data(file) and not any(os.path.samefile(file, f) for f in source.sidecars_read):
            text = f"{file.name} was not read, and may change {source.name}; save the two as one"
            yield Doubt(text, file.name)
