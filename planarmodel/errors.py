"""The exceptions that every package raises, and the parts of their messages."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class PlanarcertError(Exception):
    """The root of all our exceptions."""


class InputError(PlanarcertError, ValueError):
    """A file, graph or argument cannot be used. The message names the cause."""


def brief(value: object, width: int = 60) -> str:
    """`repr(value)`, cut so that a hostile value cannot flood a message."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):
        text = f"<a huge {type(value).__name__}>"
    return text if len(text) <= width else text[: width - 3] + "..."


def listing(values: Sequence[object], most: int = 12) -> str:
    """The first values, joined by commas."""
    shown = ", ".join(brief(value) for value in values[:most])
    return shown if len(values) <= most else f"{shown} and {len(values) - most} more"


def printable(text: str) -> str:
    """With control characters spelled out, since a terminal would obey them."""
    controls = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]"
    return re.sub(controls, lambda match: ascii(match[0])[1:-1], text)


def suggestion(given: object, known: Iterable[object]) -> str:
    """The end of a message: the known name that is most like the given one, if any is close."""
    spelled = {str(name).casefold(): name for name in known}
    close = get_close_matches(str(given)[:100].casefold(), spelled, 1, 0.7)
    return f" (did you mean {brief(spelled[close[0]])}?)" if close else ""
