"""The formats that are tables: edge tables, workbooks and matrices."""

import re
from itertools import islice

from planarcert.files.sheets import Sheet
from planarcert.files.source import Format, Source, from_edges
from planarcert.files.tables.beside import doubt_a_second_table
from planarcert.files.tables.cells import names_ends, sheets_of
from planarcert.files.tables.ends import choose_ends
from planarcert.files.tables.matrices import matrix_in, read_matrix
from planarcert.files.tables.neighbour_lists import lists_in
from planarcert.files.tables.numbers import is_number
from planarcert.files.tables.rows import is_prose
from planarcert.files.tables.table import Table
from planarcert.files.tables.workbook import is_workbook
from planarmodel.errors import InputError
from planarmodel.network import Network


def read_sheet(sheet: Sheet, ends: tuple[str, ...], notes: list[str]) -> Network:
    if not ends:
        if (matrix := matrix_in(sheet)) and matrix.is_evident:
            return read_matrix(sheet, notes)
        if matrix and len(matrix.rows) > 3 and all(len(row.cells) > 3 for row in sheet.rows):
            raise InputError(
                "this could be a matrix or an edge table; pass --format matrix, or --ends 1,2"
            )
        if network := lists_in(sheet, notes):
            return network
    table = Table.of(sheet, 2, named=ends)
    tail, head = map(table.column_named, ends) if ends else choose_ends(table, "--ends {}")
    if tail == head:
        raise InputError("--ends names one column twice; name the two that hold an edge's ends")
    notes.append(f"ends from {table.title(tail)} and {table.title(head)}")
    edges = [(*names, data) for names, data in table.records([tail, head], notes)]
    doubt_a_second_table(table, (tail, head))
    return from_edges(edges, directed=None, is_table=True)  # type: ignore[arg-type]


def _read(source: Source) -> list[Network]:
    """Of a workbook, each sheet that holds a graph."""
    networks, faults = [], []
    sheets = sheets_of(source)
    for sheet in [sheet for sheet in sheets if not all(map(is_prose, sheet.rows))] or sheets:
        notes = [f"sheet {sheet.name!r}"] if sheet.name else []
        try:
            networks.append(network := read_sheet(sheet, source.ends, notes))
            network.notes, network.part, network.must_be_picked = notes, sheet.name, True
        except InputError as error:
            if len(sheets) == 1:
                raise
            faults.append(f"sheet {sheet.name!r} not read ({error})")
    if not networks:
        raise InputError("; ".join(faults))
    return networks


def _is_table(source: Source) -> bool:
    lines = [
        line
        for line in source.start.split("\n")[:50]
        if line.strip() and line.lstrip()[0] not in "#%"
    ]
    marked = sum(bool(re.search("[,;|]", line)) for line in lines)
    tabbed = [line.strip().split("\t") for line in lines if "\t" in line.strip()]
    has_spaced_names = 2 * len(tabbed) > len(lines) and any(
        " " in c.strip() and not is_number(c.split()[0]) and c[0] != "#"
        for cells in tabbed
        for c in cells
    )
    if source.ends or has_spaced_names or (tabbed and source.suffix in (".csv", ".tsv")):
        return True
    return 2 * marked >= len(lines) > 0 or any(names_ends(line.split()) for line in lines[:30])


def _is_matrix(source: Source) -> bool:
    """Of those divided by spaces. The others come as tables."""
    widths = [len(words) for _, words in islice(source.lines("#"), 5000)]
    if len(widths) < 3 or min(widths[1:]) < 3 or len(widths) > max(widths) + 1:
        return False
    try:
        matrix = matrix_in(sheets_of(source)[0])
    except InputError:
        return False
    return len(set(widths[1:])) == 1 and matrix is not None and matrix.is_evident


WORKBOOK = Format("xlsx", is_workbook, _read, is_binary=True)
TABLE = Format("csv", _is_table, _read)
MATRIX = Format(
    "matrix", _is_matrix, lambda source: [read_matrix(sheets_of(source)[0], source.notes)]
)
