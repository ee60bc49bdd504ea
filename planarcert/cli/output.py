"""Results out: every output is tried, so that one failed write loses nothing else."""

import os
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from planarcert.solving.optional_steps import is_strict
from planarcert.tracebacks import apart
from planarmodel.errors import InputError, printable

_WIDTH = 100


def note(text: str) -> None:
    """One line on standard error, and then any traceback that it has."""
    message, lines = apart(text)
    with suppress(OSError):
        for line in (" ".join(message.splitlines()), *lines):
            print(printable(line), file=sys.stderr)


def note_reading(name: str, notes: Sequence[str]) -> None:
    """A few short lines, which break between notes where they can, and else between words."""
    width, lines = min(_WIDTH, shutil.get_terminal_size((_WIDTH, 0)).columns), [f"read {name}:"]
    for at, text in enumerate(notes):
        if len(joined := f"{lines[-1]}{';' * bool(at)} {text}") <= width:
            lines[-1] = joined
        else:
            lines += wrapped(text, width, "  ", "    ")
    for line in lines:
        note(line)


def note_doubts(doubts: Iterable[object], name: str = "") -> None:
    """For a command that prints no verdict to put them beside."""
    for doubt in doubts:
        note(f"doubt{name and f' about {name}'}: {doubt}")


def wrapped(text: str, width: int, first: str, later: str) -> list[str]:
    options: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.wrap(
        text, max(width, 20), initial_indent=first, subsequent_indent=later, **options
    )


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
