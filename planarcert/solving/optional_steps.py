"""Steps that only improve an answer, whose failure must not lose it."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from planarmodel.errors import SolverError


def is_strict() -> bool:
    """Under test, or to see a traceback, every unexpected failure is raised."""
    return os.environ.get("PLANARCERT_STRICT", "0") not in ("", "0")


@contextmanager
def optional(step: str) -> Iterator[None]:
    """A solver's own failure is still raised, since the user can choose another."""
    try:
        yield
    except Exception as error:
        if is_strict() or isinstance(error, SolverError):
            raise
        warn_of(f"{step} failed ({type(error).__name__}: {error})")


def warn_of(failure: str) -> None:
    message = f"{failure}; the answer is the best checked one without it"
    warnings.warn(message, RuntimeWarning, stacklevel=2)
