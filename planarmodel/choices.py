"""The error for a name that is none of those on offer."""

from collections.abc import Iterable

from planarmodel.errors import InputError, brief, suggestion


def unknown(what: str, given: object, known: Iterable[str]) -> InputError:
    names = list(known)
    return InputError(
        f"unknown {what} {brief(given)}{suggestion(given, names)}; "
        f"choose from {', '.join(names[:60])}"
    )
