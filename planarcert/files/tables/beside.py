"""A second table, typed beside the edges, whose rows have nothing to do with theirs."""

from collections.abc import Collection, Iterator
from itertools import groupby

from planarcert.files.tables import words
from planarcert.files.tables.numbers import is_number
from planarcert.files.tables.table import Table
from planarmodel.doubt import Doubt


def doubt_a_second_table(table: Table, ends: tuple[int, int]) -> None:
    """It gives itself away by a column of nodes. Its costs would pass for those of the edges."""
    if not table.header or table.width < 4:
        return
    nodes = {cell for end in ends for cell in table.columns[end]}
    for column in _possible_keys(table, ends):
        if _lists_nodes(table, column, nodes):
            text = (
                f"each row is read as one edge, but {table.title(column)} names nodes, and may "
                "belong to a second table; give that a file or sheet of its own, as for --nodes"
            )
            table.sheet.doubts.append(Doubt(text, table.spec([column])))
            return


def _possible_keys(table: Table, ends: tuple[int, int]) -> Iterator[int]:
    """Past an empty column, any. With no gap, one that has no repeats and has numbers after it."""
    names, columns = table.names, table.columns
    for is_filled, run in groupby(range(table.width), lambda at: any([names[at], *columns[at]])):
        block = [*run] if is_filled else []
        is_apart = len(block) > 1 and not {*ends} & {*block}
        for at in block:
            cells = [*filter(None, columns[at])]
            if at in ends or not cells or words.is_a_measure(names[at]):
                continue
            # Numbers can equal the nodes' by chance, as the edges' own ids do.
            is_named = "node" in words.words_of(names[at])
            is_telling = is_named or not all(map(is_number, cells))
            has_values = any(any(map(is_number, columns[c][:20])) for c in block if c > at)
            if is_apart or (is_telling and has_values and len({*cells}) == len(cells)):
                yield at


def _lists_nodes(table: Table, column: int, nodes: Collection[str]) -> bool:
    cells = [*filter(None, table.columns[column])]
    return len(cells) > 1 and 2 * sum(cell in nodes for cell in cells) > len(cells)
