"""`auto` on rasters of up to ten million cells, beside one run of Dijkstra's algorithm."""

import resource
import time
from itertools import product
from statistics import median
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import planarcert
from benchmarks.catalogue import Catalogue, Line, verified
from planarcert.suites.batch.worker import Outcome

LANDSCAPES = {"rolling": (12, 48), "rough": (2, 8, 32)}
"""The widths of their hills, in cells."""
FLAGS = {
    "`--gap 3%`": (0.03, False),
    "`--gap 3% --distance`": (0.03, True),
    "no flag": (None, False),
}
MILLION, TEN_MILLION = 1000, 3163
"""The sides of squares with that many cells."""


def landscape(name: str, side: int, places: int) -> tuple[Any, list[Any]]:
    """The slopes of random hills as whole costs with a mean of 51, and some random cells."""
    generator = np.random.default_rng(side)
    hills = (
        gaussian_filter(generator.normal(size=(side, side)), s) * s**1.5 for s in LANDSCAPES[name]
    )
    slope = np.hypot(*np.gradient(sum(hills)))
    cells = generator.integers(0, side, (max(places, 40), 2))[:places]
    return (1 + 50 * slope / slope.mean()).round().astype(int), list(map(tuple, cells.tolist()))


def dijkstra_seconds(costs: Any, *, has_diagonals: bool) -> list[float]:
    """Of three runs. Building its matrix is not counted."""
    node = np.arange(costs.size, dtype=np.int32).reshape(costs.shape)
    sides = [(node[:, :-1], node[:, 1:]), (node[:-1], node[1:])]
    sides += [(node[:-1, :-1], node[1:, 1:]), (node[:-1, 1:], node[1:, :-1])] * has_diagonals
    one, other = (np.concatenate([side[at].ravel() for side in sides]) for at in (0, 1))
    tails, heads = np.append(one, other), np.append(other, one)
    matrix, seconds = csr_array((costs.ravel()[heads].astype(float), (tails, heads))), []
    for _ in range(3):
        started = time.perf_counter()
        dijkstra(matrix, indices=0)
        seconds.append(time.perf_counter() - started)
    return seconds


def on_tree(name: str, side: int, terminals: int, gap: float | None, distance: bool) -> Outcome:
    costs, cells = landscape(name, side, terminals)
    peer = dijkstra_seconds(costs, has_diagonals=distance)
    started = time.perf_counter()
    result = verified(planarcert.SteinerTree(costs, cells, distance=distance), gap=gap)
    seconds, memory = time.perf_counter() - started, _peak_memory()
    found = {"time": seconds, "memory": memory, "gap": float(result.gap)}
    del result
    return found | {"peer": median(peer + dijkstra_seconds(costs, has_diagonals=distance))}


def on_forest(side: int) -> Outcome:
    costs, cells = landscape("rough", side, 40)
    started = time.perf_counter()
    result = verified(
        planarcert.SteinerForest(costs, list(zip(cells[::2], cells[1::2], strict=True)))
    )
    return {"time": time.perf_counter() - started, "gap": float(result.gap)}


def _peak_memory() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 10**9


def _figures(found: Outcome) -> str:
    form = "gap {gap:.4f}; {ratio:.0f} × Dijkstra; {time:.0f} s; {memory:.2f} GB"
    return form.format(ratio=found["time"] / found["peer"], **found)


def measure(catalogue: Catalogue) -> list[Line]:
    return [
        (
            f"{name}, {terminals} terminals, {flags}",
            _figures(catalogue.run_alone(on_tree, name, MILLION, terminals, *FLAGS[flags])),
        )
        for flags, name, terminals in product(FLAGS, LANDSCAPES, (10, 200))
    ]


def measure_growth(catalogue: Catalogue) -> list[Line]:
    lines = []
    for terminals in (10, 200):
        small, large = (
            catalogue.run_alone(on_tree, "rolling", side, terminals, 0.03, False)
            for side in (MILLION, TEN_MILLION)
        )
        what = f"rolling, {terminals} terminals, `--gap 3%`, 10,000,000 cells"
        lines.append((what, f"{_figures(large)}; time × {large['time'] / small['time']:.1f}"))
    small, large = (catalogue.run_alone(on_forest, side) for side in (100, 316))
    figures = (
        f"gap {large['gap']:.4f}; {large['time']:.0f} s; time × {large['time'] / small['time']:.1f}"
    )
    return [*lines, ("rough, 20 pairs, no flag, 100,000 cells", figures)]
