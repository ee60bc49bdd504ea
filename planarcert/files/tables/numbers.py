"""Numbers in a table's cells, with decimal commas and thousands separators."""

import re
from collections.abc import Callable

from planarmodel.weights import Unclear

_SPACES = "[ '\u2019\u00a0\u202f]"
_STYLES = {
    "point": re.compile(r"[+-]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d+)?([eE][+-]?\d+)?", re.ASCII),
    "comma": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d+)?([eE][+-]?\d+)?", re.ASCII),
}


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(rf"(?i)[+-]?[.,]?\d([\d.,/e+-]|{_SPACES})*|inf", cell))


def number_reader(cells: list[str], delimiter: str, decimal: str | None) -> Callable[[str], str]:
    """Rewrite a column's numbers with a decimal point, judging by the whole column."""

    def bare(cell: str) -> str:
        return re.sub(rf"(?<=\d){_SPACES}(?=\d{{3}}(?!\d))", "", cell)

    numbers = {bare(cell) for cell in cells if is_number(cell) and re.search("[.,]", cell)}
    styles = (
        [decimal] if decimal else [s for s in _STYLES if all(map(_STYLES[s].fullmatch, numbers))]
    )
    if len(styles) == 2 and delimiter != ";" and not any("," in number for number in numbers):
        styles = ["point"]

    def convert(cell: str) -> str:
        if not is_number(cell):
            return cell
        if not re.search("[.,]", number := bare(cell)):
            return number
        if len(styles) == 1 and _STYLES[styles[0]].fullmatch(number):
            grouping, mark = ",." if styles[0] == "point" else ".,"
            return number.replace(grouping, "").replace(mark, ".")
        return Unclear(cell)

    return convert
