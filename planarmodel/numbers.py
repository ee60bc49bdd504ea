"""Exact numbers as text, rounded so that no claim gets stronger."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction


def exact_text(number: Fraction | None) -> str | None:
    return None if number is None else str(number)


def readable(
    number: Fraction | str | None, digits: int = 10, *, down: bool = False, up: bool = False
) -> str:
    """For people: a whole number in full, anything else to a few digits. Round a bound outwards."""
    if number is None:
        return "-"
    top, bottom = Fraction(number).as_integer_ratio()
    if bottom == 1:
        return str(top)
    rounding = ROUND_FLOOR if down else ROUND_CEILING if up else None
    context = Context(prec=max(digits, len(str(top // bottom))), rounding=rounding)
    rounded = context.normalize(context.divide(top, bottom))
    return f"{rounded:f}" if rounded.adjusted() > -7 else f"{rounded:g}"


def ratio(cost: Fraction | None, base: Fraction | None) -> Fraction | None:
    """None where it is unknown or unbounded."""
    if cost is None or base is None:
        return None
    return Fraction(1) if cost == base else cost / base if base else None


def upward(number: Fraction, decimals: int = 4) -> str:
    """Never below the true value."""
    return readable(Fraction(-(-number * 10**decimals // 1), 10**decimals), 30)
