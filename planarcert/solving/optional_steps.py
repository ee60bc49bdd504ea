"""Steps that only improve an answer, whose failure must not lose it."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from planarmodel.failures import SolverError


class Terminated(BaseException):
    """SIGTERM or SIGHUP. It leaves by the usual way, so that children and temporary files go too.

    A library may swallow it, or raise its own error in its place. So the signal is remembered.
    """

    signal_number: int | None = None

    @classmethod
    def handle(cls, number: int, _: object) -> None:
        cls.signal_number = number
        raise cls

    @classmethod
    def raise_if_signalled(cls) -> None:
        if cls.signal_number is not None:
            raise cls


def is_strict() -> bool:
    """Under test, or to see a traceback, every unexpected failure is raised."""
    return os.environ.get("PLANARCERT_STRICT", "0") not in ("", "0")


@contextmanager
def optional(step: str) -> Iterator[None]:
    """A solver's own failure is still raised, since the user can choose another."""
    try:
        yield
    except Exception as error:
        Terminated.raise_if_signalled()
        if is_strict() or isinstance(error, SolverError):
            raise
        warn_of(f"{step} failed ({type(error).__name__}: {error})")
    Terminated.raise_if_signalled()


def warn_of(failure: str) -> None:
    message = f"{failure}; the answer is the best checked one without it"
    warnings.warn(message, RuntimeWarning, stacklevel=2)
