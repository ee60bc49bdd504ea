"""The gap that a user asks for."""

from contextlib import suppress
from fractions import Fraction

from planarmodel.errors import InputError, brief
from planarmodel.numbers import readable
from planarmodel.weights import to_weight


def goal_of(gap: object) -> Fraction:
    """The cost ÷ bound that is meant by a share such as 0.02, or by text such as "2%"."""
    is_percent = isinstance(gap, str) and gap.rstrip().endswith("%")
    number = None
    with suppress(InputError):
        number = to_weight(str(gap).rstrip()[:-1] if is_percent else gap)
    if number is None:
        raise InputError(f"the gap must be a percentage such as 2%, or 0.02, not {brief(gap)}")
    if is_percent or number < 1:
        return 1 + Fraction(number, 100 if is_percent else 1)
    shown = readable(Fraction(number))
    meant = Fraction(100 * (number - 1) if 1 < number < Fraction(3, 2) else number)
    raise InputError(
        f"a gap of {shown} would allow {readable(Fraction(100 * number))}% above the optimum: "
        "it is the share by which the cost may exceed the bound, not their ratio as in a result; "
        f"for {readable(meant)}%, pass {readable(meant / 100)} or '{readable(meant)}%'"
    )
