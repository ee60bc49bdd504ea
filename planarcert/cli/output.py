"""Results out: every output is tried, so that one failed write loses nothing else."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress

from planarcert.solving.optional_steps import is_strict
from planarmodel.errors import InputError, printable


def note(text: str) -> None:
    """One line on standard error."""
    with suppress(OSError):
        print(printable(" ".join(text.splitlines())), file=sys.stderr)


def deliver(text: str | None, *files: tuple[Sequence[str], Callable[[str], object]]) -> bool:
    """Print the text, then give each writer its files. False if any of that failed."""
    delivered, closed_pipe = True, None
    try:
        if text is not None:
            print("\n".join(map(printable, text.split("\n"))), flush=True)
    except BrokenPipeError as error:
        closed_pipe = error
    except OSError as error:
        delivered = False
        give_up_standard_output(error)
    for path, write in [(p, write) for paths, write in files for p in dict.fromkeys(paths) if p]:
        try:
            write(path)
        except InputError as error:
            delivered = False
            note(f"planarcert: {error}")
        except Exception as error:
            if is_strict() or isinstance(error, BrokenPipeError):
                raise
            delivered = False
            note(f"planarcert: {path} was not written ({type(error).__name__}: {error})")
    if closed_pipe:
        raise closed_pipe
    return delivered


def give_up_standard_output(error: OSError) -> None:
    """Python would otherwise try the buffered text again at exit, and print a traceback."""
    if not isinstance(error, BrokenPipeError):
        note(f"planarcert: cannot write to standard output: {error.strerror}")
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
