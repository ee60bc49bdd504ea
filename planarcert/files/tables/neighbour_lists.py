"""A row for each node, with its neighbours in one cell or in the cells that follow."""

import re
from collections.abc import Container, Mapping

from planarcert.files.sheets import Row, Sheet
from planarcert.files.source import NO_ATTRIBUTES, at, labeller
from planarcert.files.tables.cells import names_ends
from planarcert.files.tables.flaws import require_sound
from planarcert.files.tables.numbers import is_number
from planarcert.files.tables.table import Table
from planarmodel.errors import brief
from planarmodel.network import Attributes, Network

_HEADER = re.compile(r"(?i)neighbo|adjacen|border|nachbar|voisin")


def network_of_lists(lists: Mapping[str, list[str]], data: Mapping[str, Attributes]) -> Network:
    names = dict.fromkeys([*lists, *(other for others in lists.values() for other in others)])
    label = labeller(names)
    nodes = {label(name): data.get(name, NO_ATTRIBUTES) for name in names}
    edges = [
        (label(v), label(other), NO_ATTRIBUTES) for v, others in lists.items() for other in others
    ]
    return Network(None, nodes, edges, repeats_are_parallel=False, is_table=True)


def lists_in(sheet: Sheet, notes: list[str]) -> Network | None:
    """None unless the first column has the nodes, and the rest of some row has several of them."""
    top, *rest = sheet.rows
    if not rest or names_ends(top.cells):
        return None
    later = {row.cells[0] for row in rest}
    has_header = len(top.cells) > 1 and not any(
        name in later for cell in top.cells for name in _split(cell, later)
    )
    rows = rest if has_header else sheet.rows
    nodes = {row.cells[0] for row in rows}
    named = [at for at, cell in enumerate(top.cells) if has_header and at and _HEADER.search(cell)]
    for column in [*named, 1]:
        lists = [_split("".join(row.cells[column : column + 1]), nodes) for row in rows]
        are_nodes = all(name in nodes for names in lists for name in names)
        if any(len(names) > 1 for names in lists) and (
            are_nodes or (column in named and len(nodes) == len(rows))
        ):
            _require_distinct(rows)
            require_sound(cell for row in rows for cell in row.cells[column : column + 1])
            table = Table(sheet, top if has_header else None, rows, len(top.cells))
            records = {key: values for (key,), values in table.records([0], notes)}
            for values in records.values():
                values.pop(table.names[column] or "weight", None)
            notes.append(f"each row is a node, with its neighbours in {table.title(column)}")
            listed = zip(rows, lists, strict=True)
            return network_of_lists(
                {r.cells[0]: names for r, names in listed if r.cells[0] in records}, records
            )
    others = [cell for row in rows for cell in row.cells[1:] if cell]
    widths = {len(row.cells) for row in rows}
    is_no_edge_table = max(widths) > 2 and (
        len(widths) > 1 or named or not any(map(is_number, others))
    )
    # Headers such as `neighbour` and `cost` say that the columns hold different things.
    kinds = {re.sub(r"[\W\d_]", "", c) for c in top.cells[1:] if has_header and c}
    is_no_edge_table = is_no_edge_table and (len(kinds) < 2 or len(named) == len(top.cells) - 1)
    if is_no_edge_table and len(nodes) == len(rows) and nodes.issuperset(others):
        require_sound(cell for row in rows for cell in row.cells)
        sheet.accounted.update(row.line for row in sheet.rows)
        notes.append("each row is a node, followed by its neighbours")
        return network_of_lists(
            {row.cells[0]: list(filter(None, row.cells[1:])) for row in rows}, {}
        )
    return None


def _require_distinct(rows: list[Row]) -> None:
    first: dict[str, Row] = {}
    for row in rows:
        if first.setdefault(row.cells[0], row) is not row:
            raise at(row.line, f"{brief(row.cells[0])} has two lists of neighbours; keep one")


def _split(cell: str, nodes: Container[str]) -> list[str]:
    if cell in nodes:
        return [cell]
    parts = re.split("[,;|]", cell.strip("[](){}"))
    if len(parts) == 1 and all(word in nodes for word in parts[0].split()):
        parts = parts[0].split()
    return [name for part in parts if (name := part.strip(" '\""))]
