"""Exact weights: non-negative rationals, or None for infinity."""

import math
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from planarmodel.errors import InputError, brief
from planarmodel.limits import MAX_SCALE_DIGITS, MAX_WEIGHT_DIGITS

Exact = int | Fraction
Weight = Exact | None

_DECIMAL = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_INFINITY = {"inf", "+inf", "infinity", "+infinity", "∞"}
_TOO_LARGE = 10**MAX_WEIGHT_DIGITS
_TOO_LONG = f"has more than {MAX_WEIGHT_DIGITS} digits; round or rescale the weights"


class Unclear(str):
    """A table's cell such as 1,234. It is an error only if it is needed as a weight."""


def to_weight(value: object) -> Weight:
    """Read a number or its text exactly. A float counts as the decimal that it prints as."""
    if type(value) is int and 0 <= value < _TOO_LARGE:
        return value
    if isinstance(value, Unclear):
        raise InputError(
            f"in {brief(value)} it is unclear what marks decimals; write the column in one style, "
            "or pass --decimal point or --decimal comma"
        )
    if isinstance(value, bool) or not isinstance(value, str | Decimal | numbers.Real):
        raise InputError(f"{brief(value)} is not a number")
    if isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif (text := str(value).strip()).lower() in _INFINITY:
        return None
    else:
        number = _parse(text)
    if max(abs(number.numerator), number.denominator) >= _TOO_LARGE:
        raise InputError(f"{brief(value, 20)} {_TOO_LONG}")
    if number < 0:
        raise InputError(f"{brief(str(value))} is negative; weights must be 0 or more")
    return number.numerator if number.denominator == 1 else number


def amount(value: object, what: str) -> Exact:
    """As `to_weight`, for a number that must be finite."""
    try:
        if (number := to_weight(value)) is None:
            raise InputError("it must be finite")
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    return number


def _parse(text: str) -> Fraction:
    if len(text) > 2 * MAX_WEIGHT_DIGITS + 1:
        raise InputError(f"{brief(text, 20)} {_TOO_LONG}")
    if decimal := _DECIMAL.fullmatch(text):
        if abs(int(decimal[1] or 0)) > MAX_WEIGHT_DIGITS:
            raise InputError(f"{brief(text, 20)} {_TOO_LONG}")
        return Fraction(Decimal(text))
    if (ratio := _RATIO.fullmatch(text)) and int(ratio[2]):
        return Fraction(int(ratio[1]), int(ratio[2]))
    raise InputError(f"{brief(text)} is not a number; write it like 12, 0.5, 1/3 or inf")


def common_denominator(denominators: Iterable[int]) -> int:
    scale = 1
    for denominator in denominators:
        if (scale := math.lcm(scale, denominator)) >= 10**MAX_SCALE_DIGITS:
            raise InputError(
                f"the weights' common denominator has more than {MAX_SCALE_DIGITS} digits; "
                "round the weights to decimals"
            )
    return scale
