"""Parse the arguments, run a command, and turn whatever ends it into an exit status."""

import argparse
import io
import re
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import planarcert
from planarcert.cli import audit, check, compare, convert, generate, hunt, regress, solve, warm_up
from planarcert.cli.common import BAD_INPUT, FAILED, INFEASIBLE, INTERRUPTED, UNEXPECTED
from planarcert.cli.output import give_up_standard_output, note
from planarcert.solving.optional_steps import Terminated, is_strict
from planarcert.tracebacks import apart, described
from planarmodel.errors import InputError, PlanarcertError, printable, suggestion
from planarmodel.failures import InfeasibleError
from planarmodel.gc_threshold import rare_garbage_collection

_COMMANDS = (solve, check, compare, regress, audit, hunt, generate, convert, warm_up)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if chosen := re.search(r"invalid choice: '(.*?)' \(choose from (.*)\)", message):
            message += suggestion(chosen[1], re.findall(r"[\w-]+", chosen[2]))
        self.exit(BAD_INPUT, f"{self.prog}: {printable(message)}; see {self.prog} --help\n")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """A command's own parser knows its flags, so it is the one to refuse a stray one."""
        arguments, stray = super().parse_known_args(args, namespace)
        if stray:
            flags = [flag for action in self._actions for flag in action.option_strings]
            hint = suggestion(stray[0].partition("=")[0], flags)
            self.error(f"unrecognized arguments: {' '.join(stray)}{hint}")
        return arguments, stray


def build_parser() -> argparse.ArgumentParser:
    # An abbreviated flag in a user's script would break as soon as a similar flag is added.
    parser = _Parser(
        prog="planarcert", description=(planarcert.__doc__ or "").split("\n")[0], allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=planarcert.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _COMMANDS:
        name = module.__name__.rpartition(".")[2].replace("_", "-")
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if argv is None and threading.current_thread() is threading.main_thread():
        for name in ("SIGTERM", "SIGHUP"):
            # Under nohup, a hang-up stays ignored.
            if (number := getattr(signal, name, None)) and signal.getsignal(
                number
            ) == signal.SIG_DFL:
                signal.signal(number, Terminated.handle)
    arguments = argparse.Namespace()
    try:
        arguments = build_parser().parse_args(argv)
        with rare_garbage_collection(), warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: note(f"planarcert: {message}")
            try:
                status: int = arguments.run(arguments)
            finally:
                Terminated.raise_if_signalled()
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        note("planarcert: interrupted")
        return INTERRUPTED
    except Terminated:
        return 128 + (Terminated.signal_number or 0)
    except Exception as error:
        return _explained(error, any(map(vars(arguments).get, ("family", "function"))))


def _explained(error: Exception, has_function: bool) -> int:
    """Say what went wrong in one line, and choose the exit status."""
    if isinstance(error, PlanarcertError):
        note(f"planarcert: {error}")
        if isinstance(error, InputError):
            return BAD_INPUT
        return INFEASIBLE if isinstance(error, InfeasibleError) else FAILED
    if isinstance(error, BrokenPipeError):
        give_up_standard_output(error)
        return 128 + 13
    if is_strict():
        raise error
    if has_function and apart(text := described(error))[1]:
        note(f"planarcert: your function raised {text}")
        return UNEXPECTED
    cause = (
        "out of memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {error}"
    )
    note(
        f"planarcert: stopped by an unexpected error ({cause}), which is no verdict on your input; "
        "set PLANARCERT_STRICT=1 to see where it arose"
    )
    return UNEXPECTED
