"""The line that shows a solve's progress on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from planarcert.solving.progress import Progress
from planarmodel.numbers import readable


@contextmanager
def live_line() -> Iterator[Callable[[Progress], None] | None]:
    """Yields the callback for `solve`, or None where standard error is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    started, latest = time.monotonic(), [Progress("starting", None, None, 0)]

    def line() -> Text:
        state, parts = latest[-1], [latest[-1].phase]
        if state.cost is not None:
            parts += [
                f"cost {readable(state.cost, 7)}",
                f"bound {readable(state.lower_bound, 7, down=True)}",
            ]
        return Text(
            ", ".join([*parts, f"{time.monotonic() - started:.0f} s"]),
            no_wrap=True,
            overflow="ellipsis",
        )

    with Live(
        console=Console(stderr=True), get_renderable=line, transient=True, redirect_stdout=False
    ) as live:

        def show(progress: Progress) -> None:
            latest[:] = [progress]
            live.refresh()

        yield show
