"""Numbers in a table's cells, with decimal commas, thousands separators and units."""

import re
import unicodedata
from collections.abc import Callable

from planarcert.files.tables.flaws import Flawed
from planarmodel.weights import Unclear

_SPACES = "[ '\u2019\u00a0\u202f]"
_STYLES = {
    "point": re.compile(r"[+-]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d+)?([eE][+-]?\d+)?", re.ASCII),
    "comma": re.compile(r"[+-]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d+)?([eE][+-]?\d+)?", re.ASCII),
}
_WITH_UNIT = re.compile(r"([^\d.,+-]{0,4}?)\s*([+-]?[.,]?\d(?:.*\d)?)\s*([^\d.,\s][^\d]{0,9}|)")


class Stored(str):
    """A workbook's numeric cell. It has a decimal point, whatever the text cells beside it have."""


class WithUnit(str):
    """A cell such as `$2,000` or `3 km`. It stays as it was typed unless it is used as a cost."""

    number: str


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(rf"(?i)[+-]?[.,]?\d([\d.,/e+-]|{_SPACES})*|inf", cell))


def unit_of(cell: str) -> tuple[str, str] | None:
    """Its currency or unit, and its number."""
    if not (found := _WITH_UNIT.fullmatch(cell)) or not is_number(found[2]) or is_number(cell):
        return None
    before = found[1].strip()
    is_money = any(unicodedata.category(sign) == "Sc" for sign in before)
    is_code = re.fullmatch("[A-Z]{3}", before) and not cell[3].isdigit()
    return (before + found[3], found[2]) if is_money or is_code or not before else None


def number_reader(cells: list[str], delimiter: str, decimal: str | None) -> Callable[[str], str]:
    """Rewrite a column's numbers with a decimal point, judging by the whole column."""
    typed = {cell for cell in cells if cell and not isinstance(cell, Stored)}
    sample = next(iter(sorted(typed - {"0", "inf"})[:1]), "")
    parts = {cell: unit_of(cell) for cell in typed - {"0", "inf"}} if unit_of(sample) else {}
    if None in parts.values() or len({part[0] for part in parts.values() if part}) > 1:
        parts = {}
    plain = {cell: part[1] for cell, part in parts.items() if part}

    def bare(cell: str) -> str:
        return re.sub(rf"(?<=\d){_SPACES}(?=\d{{3}}(?!\d))", "", plain.get(cell, cell))

    numbers = {n for n in map(bare, typed) if re.search("[.,]", n) and is_number(n)}
    styles = (
        [decimal] if decimal else [s for s in _STYLES if all(map(_STYLES[s].fullmatch, numbers))]
    )
    if len(styles) == 2 and delimiter != ";" and not any("," in number for number in numbers):
        styles = ["point"]

    def number_in(cell: str) -> str:
        if not re.search("[.,]", number := bare(cell)):
            return number
        if len(styles) == 1 and _STYLES[styles[0]].fullmatch(number):
            grouping, mark = ",." if styles[0] == "point" else ".,"
            return number.replace(grouping, "").replace(mark, ".")
        return Unclear(cell)

    def convert(cell: str) -> str:
        if isinstance(cell, Flawed):
            return cell
        if cell in plain and not isinstance(cell, Stored):
            (measure := WithUnit(cell)).number = number_in(cell)
            return measure
        return number_in(cell) if is_number(cell) and not isinstance(cell, Stored) else str(cell)

    return convert
