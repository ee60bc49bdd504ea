"""Tables as spreadsheets save them: any delimiter, titles, empty rows and local number forms."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from planarmodel.errors import InputError, brief
from planarmodel.io.formats.source import Format, Source, at, from_edges
from planarmodel.network import Located, Network
from planarmodel.weights import Unclear

Row = tuple[int, list[str]]

_END = r"(?:[ _-]?(?:id|node|name|vertex))?"
TAIL = re.compile(
    rf"(?i)(source|from|u|tail|start|src|origin|first|(node|terminal)[ _]?[1a]){_END}"
)
HEAD = re.compile(
    rf"(?i)(target|to|v|head|end|dst|dest|destination|sink|second|(node|terminal)[ _]?[2b]){_END}"
)
NODE = re.compile(
    rf"(?i)(id|nodes?|vertex|name|label|osmid|terminals?|special|sources?|destinations?){_END}"
)
COST_COLUMNS = ("cost", "length", "distance", "price")
_DELIMITERS = ";\t,| "
_SPACES = "[ '\u2019\u00a0\u202f]"
_STYLES = {
    "point": re.compile(r"[+-]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d+)?([eE][+-]?\d+)?", re.ASCII),
    "comma": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d+)?([eE][+-]?\d+)?", re.ASCII),
}


@dataclass(frozen=True)
class Table:
    keys: list[tuple[str, ...]]
    """The cells that name each row's node or nodes."""
    rows: list[Located]
    """Each row's other cells, by column name."""


def read_table(
    source: Source,
    key_names: Sequence[re.Pattern[str]],
    owner: str = "",
    labels: Collection[str] = (),
) -> Table:
    """A table whose rows are named by one column for each pattern, or else by its first columns.

    `labels` are the graph's nodes, if they are known. They tell a header from a row.
    """
    try:
        delimiter = _delimiter(source)
        rows = list(_rows(source, delimiter))
    except csv.Error as error:
        raise InputError(f"not a valid table ({error}); check the quotation marks") from None
    first, names, key_columns = _header(rows, key_names, labels, source.notes)
    body = rows[first:]
    for line, cells in body:
        if len(cells) > len(names):
            remedy = "put quotation marks round any cell with a delimiter in it"
            raise at(line, f"{len(cells)} cells, but the table has {len(names)} columns; {remedy}")
        cells += [""] * (len(names) - len(cells))
        if not all(cells[column] for column in key_columns):
            raise at(line, "a node's name is missing; fill it in or remove the row")
    data = [Located(f"{owner}line {line}") for line, _ in body]
    for column, name in enumerate(names):
        if name and column not in key_columns:
            convert = _number_reader(
                [cells[column] for _, cells in body], delimiter, source.decimal
            )
            for attributes, (_, cells) in zip(data, body, strict=True):
                if cells[column]:
                    attributes[name] = convert(cells[column])
    # A column with a gap in it makes pandas and spreadsheets write the id 12 as 12.0.
    keys = [
        [re.sub(r"^([0-9]+)[.,]0{1,2}$", r"\1", cells[c]) for c in key_columns] for _, cells in body
    ]
    return Table(list(map(tuple, keys)), data)


def _rows(source: Source, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(
        io.StringIO(unicodedata.normalize("NFC", source.text)),
        delimiter=delimiter,
        skipinitialspace=True,
    )
    for raw in reader:
        if len(raw) == 1 and raw[0].count("\n") > 1:
            raise at(reader.line_num, "a quotation mark above is never closed; close it")
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not re.match(r"(?i)#(\s|$)|sep=", cells[0]):
            yield reader.line_num, cells


def _delimiter(source: Source) -> str:
    """The one that cuts the most rows, and most evenly."""
    if hint := re.match(r'(?i)"?sep=([^"\n])', source.start):
        return hint[1]

    def evenness(delimiter: str) -> tuple[bool, int]:
        rows = islice(csv.reader(io.StringIO(source.start), delimiter=delimiter), 200)
        widths = [len(cells) for cells in rows if cells]
        return 2 * sum(width > 1 for width in widths) > len(widths), sum(w > 1 for w in widths)

    best = max(_DELIMITERS[:-1], key=evenness)
    if evenness(best)[1]:
        return best
    spaced = [words for _, words in islice(source.lines("#"), 1) if len(words) > 1]
    return " " if spaced and (_names_ends(spaced[0]) or _is_number(spaced[0][-1])) else ","


def _names_ends(words: list[str]) -> bool:
    return any(map(TAIL.fullmatch, words)) and any(map(HEAD.fullmatch, words))


def _rank(name: str) -> int:
    """Of several columns that could name the nodes, an id beats a name, and a name a role."""
    kinds = ("id$", "node|vertex", "name|label", "")
    return next(rank for rank, kind in enumerate(kinds) if re.search(kind, name.lower()))


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(rf"(?i)[+-]?[.,]?\d([\d.,/e+-]|{_SPACES})*|inf", cell))


def _header(
    rows: list[Row], key_names: Sequence[re.Pattern[str]], labels: Collection[str], notes: list[str]
) -> tuple[int, list[str], list[int]]:
    """The first row of data, the column names, and the columns that name nodes."""
    widths = Counter(len(cells) for _, cells in rows)
    usual = max(widths, key=lambda width: (widths[width], width), default=len(key_names))
    first_full = next((at for at, (_, cells) in enumerate(rows) if len(cells) >= usual), 0)
    for number, (line, cells) in enumerate(rows[:30]):
        known = [cell in labels for cell in cells[: len(key_names)]]
        if (any(map(_is_number, cells)) or all(known)) and number >= first_full:
            break
        found = [[c for c, cell in enumerate(cells) if name.fullmatch(cell)] for name in key_names]
        keys = [min(columns, key=lambda c: _rank(cells[c])) for columns in found if columns]
        if len(keys) < len(key_names) or len(cells) < usual:
            # Under names that we do not know, a header shows by standing above numbers, or by
            # naming no node where two are due.
            below = zip(*(cells for _, cells in rows[number + 1 : number + 50]), strict=False)
            above_numbers = any(all(map(_is_number, column)) for column in below)
            foreign = labels and known == [False, False] and number + 1 < len(rows)
            if number != first_full or not (above_numbers or foreign):
                continue
            keys = [column for column, cell in enumerate(cells) if cell][: len(key_names)]
        named = {cells[column] for column in keys}
        if len(keys) < len(key_names) or named & {c for _, r in rows[number + 1 :] for c in r[:2]}:
            continue
        if any(cells[column].lower() in ("weight", *COST_COLUMNS) for column in keys):
            raise at(line, "a column of node names is missing; name them like source, target or id")
        repeated = [n for n, count in Counter(map(str.lower, cells)).items() if n and count > 1]
        if repeated:
            raise at(line, f"two columns are named {brief(repeated[0])}; rename one")
        if number or not all(found):
            notes.append(f"line {line} taken as the header")
        return number + 1, cells, keys
    if not rows:
        raise InputError("the table is empty")
    others = [f"column{column + 1}" for column in range(len(key_names) + 1, usual)]
    names = ([""] * len(key_names) + ["weight", *others])[: max(usual, len(key_names))]
    if len(key_names) > 1:
        notes.append("no header found, so every row taken as data")
    return 0, names, list(range(len(key_names)))


def _number_reader(cells: list[str], delimiter: str, decimal: str | None) -> Callable[[str], str]:
    """Rewrite a column's numbers with a decimal point, judging by the whole column."""

    def bare(cell: str) -> str:
        return re.sub(rf"(?<=\d){_SPACES}(?=\d{{3}}(?!\d))", "", cell)

    numbers = {bare(cell) for cell in cells if _is_number(cell) and re.search("[.,]", cell)}
    styles = (
        [decimal] if decimal else [s for s in _STYLES if all(map(_STYLES[s].fullmatch, numbers))]
    )
    if len(styles) == 2 and delimiter != ";" and not any("," in number for number in numbers):
        styles = ["point"]

    def convert(cell: str) -> str:
        if not _is_number(cell):
            return cell
        if not re.search("[.,]", number := bare(cell)):
            return number
        if len(styles) == 1 and _STYLES[styles[0]].fullmatch(number):
            grouping, mark = ",." if styles[0] == "point" else ".,"
            return number.replace(grouping, "").replace(mark, ".")
        return Unclear(cell)

    return convert


def _read(source: Source) -> list[Network]:
    table = read_table(source, [TAIL, HEAD])
    edges = [(key[0], key[1], data) for key, data in zip(table.keys, table.rows, strict=True)]
    return [from_edges(edges, directed=None, is_table=True)]


def _recognises(source: Source) -> bool:
    rows = [words for _, words in islice(source.lines("#%"), 50)]
    marked = sum(bool(re.search("[,;|]", "".join(words))) for words in rows)
    tabbed = "\t" in source.start and source.suffix in (".csv", ".tsv")
    return 2 * marked >= len(rows) > 0 or tabbed or any(map(_names_ends, rows[:30]))


TABLE = Format("csv", _recognises, _read)
