"""What a solve costs when nothing has been compiled yet, as in a new CI job."""

import os
import subprocess
import sys
import time
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.catalogue import Catalogue, Line

ROUNDS = 3


def first_and_second(*arguments: object) -> tuple[float, float]:
    """Seconds on the clock, of two whole processes that start from an empty cache."""
    command, seconds = [sys.executable, "-m", "planarcert", *map(str, arguments)], []
    with TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PLANARCERT_CACHE": cache}
        for _ in range(2):
            started = time.perf_counter()
            subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
            seconds.append(time.perf_counter() - started)
    return seconds[0], seconds[1]


def measure(catalogue: Catalogue) -> list[Line]:
    path, lines = catalogue.folder / "node-weighted" / "terrain60-tree-10.json.gz", []
    for what, arguments in {
        "`solve`, 3,600 nodes": ["solve", path],
        "the same with `--gap 3%`": ["solve", path, "--gap", "3%"],
        "`warm-up`": ["warm-up"],
    }.items():
        rounds = [first_and_second(*arguments) for _ in range(ROUNDS)]
        first, second = map(median, zip(*rounds, strict=True))
        lines.append(
            (what, f"first ÷ second {first / second:.1f}; {first:.1f} s and {second:.1f} s")
        )
    return lines
