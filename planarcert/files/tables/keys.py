"""In a side table, which column names each row's node, and which rows a list of nodes means."""

import shlex
from collections.abc import Collection, Sequence

from planarcert.files.tables import words
from planarcert.files.tables.flaws import Flawed, Time, require_sound
from planarcert.files.tables.table import Table, is_a_numbering
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError

_ROLES = ("terminal", "special", "source", "destination")


def choose_key(table: Table, labels: Collection[str], hint: str) -> int:
    """The column that has most of the graph's labels. `hint` spells the way to settle a tie."""
    names, columns = table.names, table.columns
    able = [
        at
        for at in range(table.width)
        if not words.is_a_measure(names[at]) and not _is_flag(table, at)
    ]
    if not table.header or not able:
        if table.header and words.is_a_measure(names[0]):
            raise InputError(
                f"line {table.header.line}: a column of node names is missing; name it id"
            )
        return 0
    found = {at: len({cell for cell in columns[at] if cell in labels}) for at in able}
    named = [
        at
        for at in able
        if words.names_a_node(names[at])
        or words.is_an_id(names[at])
        or {*words.words_of(names[at])} & {"name", "label", *_ROLES}
    ]
    able = [at for at in named if found[at]] or [at for at in able if found[at]] or named or able
    # A row number beside a column that is called a node is only a row number.
    if any(words.names_a_node(names[at]) for at in able):
        able = [
            at for at in able if words.names_a_node(names[at]) or not is_a_numbering(columns[at])
        ]
    best, *others = sorted(able, key=lambda at: -found[at])
    for other in others:
        if found[other] == found[best] > 0 and columns[other] != columns[best]:
            first, second = (hint.format(table.spec([at])) for at in (best, other))
            raise InputError(
                f"the nodes could be in {table.title(best)} or in "
                f"{table.title(other)}; say which with {first} or {second}"
            )
    return best


def _is_flag(table: Table, column: int) -> bool:
    """Two nodes called 0 and 1 look like a flag too, but their header tells them apart."""
    cells, name = table.columns[column], table.names[column]
    if not cells or any(words.truth_of(cell) is None for cell in cells) or words.is_an_id(name):
        return False
    is_named = column == 0 or (words.names_a_node(name) and "terminal" not in name.lower())
    return len(set(cells)) < len(cells) or not is_named


def choose_flag(table: Table, keys: Sequence[int], role: str, hint: str) -> int | None:
    """The yes/no column that says which rows are meant, if not all are."""
    word, doubtful = role.split()[0], []
    for column in range(table.width if table.header else 0):
        name, cells = table.names[column], {cell.lower() for cell in table.columns[column]}
        if column in keys or (words.is_a_measure(name) and word not in cells):
            continue
        flaws = [c for c in table.columns[column] if isinstance(c, Flawed) and type(c) is not Time]
        sound = cells.difference(map(str.lower, flaws))
        if flaws and all(words.truth_of(cell) is not None for cell in sound):
            require_sound(flaws if word in name.lower() else ())
            text = f"{table.title(column)} may mark the {role}s, but {flaws[0].fault}"
            table.sheet.doubts.append(Doubt(text, table.spec([column])))
        if all(words.truth_of(cell) is not None for cell in cells):
            if any(part.startswith(word) for part in words.words_of(name)):
                return column
            if len({words.truth_of(cell) for cell in cells}) == 2:
                doubtful.append((column, f"attr:{name}"))
        elif word in cells and len(cells) > 1:
            doubtful.append((column, f"attr:{name}={word}"))
    for column, spec in doubtful:
        raise InputError(
            f"every row could be a {role}, or only those that {table.title(column)} marks; pass "
            f"{hint.format(table.spec(keys))} for all, "
            f"or the file as --nodes and the list as {spec}"
        )
    doubt_marks(table, keys, role, hint)
    return None


def doubt_marks(table: Table, keys: Sequence[int], role: str, hint: str) -> None:
    """A further column with just two values, or with one and gaps, may say which rows count."""
    rows = [row.cells for row in table.body if row.line in table.sheet.accounted]
    rows = [cells for cells in rows if all(key < len(cells) and cells[key] for key in keys)]
    for column in set(range(table.width)).difference(keys):
        values = {"".join(cells[column : column + 1]).casefold() for cells in rows}
        are_marks = all(words.truth_of(value) is not None for value in values)
        is_short = all(len(value.split()) < 3 for value in values)
        has_repeats = len(rows) > 2 and not words.is_a_measure(table.names[column])
        if len(values) == 2 and is_short and (are_marks or has_repeats or "" in values):
            text = (
                f"every row is taken for a {role}, but {table.title(column)} may mark those meant"
            )
            remedy = f"keep just those rows, or pass {shlex.quote(hint.format(table.spec(keys)))}"
            table.sheet.doubts.append(Doubt(f"{text}; {remedy}", table.spec([column])))
