"""Compile kernels in two processes, which meet in numba's cache. One numba uses one core."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from planarsearch.runtime.child_process import ChildProcess

_LOOK_SECONDS = 0.05


def compile_together(kernels: Sequence[Any], look: Callable[[], object]) -> None:
    """The child starts at the first, which should be the slowest, and this process at the last.

    `look` is called during the wait. What the child fails to save is compiled when it is needed.
    """
    with closing(ChildProcess()) as child:
        process = None
        # In a program that embeds Python, `sys.executable` is that program.
        if len(kernels) > 1 and Path(sys.executable or "").name.lower().startswith("python"):
            names = [f"{k.function.__module__}:{k.function.__name__}" for k in kernels]
            with suppress(OSError):
                process = child.start(
                    [sys.executable, "-P", "-m", __name__, str(child.folder), *names],
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
        _compile_unclaimed(kernels[::-1], child.folder)
        while process and process.poll() is None:
            look()
            time.sleep(_LOOK_SECONDS)


def _compile_unclaimed(kernels: Sequence[Any], claims: Path) -> None:
    for kernel in kernels:
        try:
            (claims / kernel.function.__name__).mkdir()
        except FileExistsError:
            return
        kernel.compile()


if __name__ == "__main__":
    import gc

    gc.disable()
    places = (name.split(":") for name in sys.argv[2:])
    _compile_unclaimed([getattr(import_module(m), name) for m, name in places], Path(sys.argv[1]))
    os._exit(0)  # Freeing all that numba has made would keep the parent waiting.
