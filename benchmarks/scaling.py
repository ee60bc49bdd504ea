"""How time and certificate size grow with the graph, for every problem."""

import json
import math
from collections.abc import Sequence
from functools import partial
from itertools import product

import approx
import certify
from benchmarks.catalogue import Catalogue, Line, timed
from planarcert.suites.batch.worker import Outcome
from planarmodel.generators import generate
from planarmodel.problems import PROBLEMS

CASES = list(product(("delaunay", "grid"), PROBLEMS))
TIMEOUT = 240
ROUNDS = 3
"""A shared machine's speed can halve for seconds on end, so the least of several times counts."""
_REPEATS = 10
"""The quicker side is a mean of this many runs. A short run alone would dodge the slow spells."""


def solve_and_check(family: str, name: str, nodes: int, oracle: str, repeats: int) -> Outcome:
    solving = checking = 0.0
    for _ in range(repeats):
        problem = generate(family, nodes, problem=name)
        certificate, seconds = timed(partial(approx.solve, problem, oracle))
        solving += seconds / repeats
        verdict, seconds = timed(partial(certify.check, problem, certificate))
        checking += seconds / repeats
        if not verdict:
            raise AssertionError(verdict.reason)
    return {"time": solving, "check": checking, "size": len(json.dumps(certificate.to_json()))}


def _least(outcomes: Sequence[Outcome]) -> Outcome:
    keys = ("time", "check", "size")
    return {key: min(outcome.get(key, math.inf) for outcome in outcomes) for key in keys}


def _ratios(catalogue: Catalogue, top: tuple[int, str], bottom: tuple[int, str]) -> list[Outcome]:
    """Each size has its own processes, since a heap that held a large graph slows a small one."""
    rounds = [
        [
            catalogue.run(solve_and_check, [(*case, *setting) for case in CASES], TIMEOUT)
            for setting in ((*top, 1), (*bottom, _REPEATS))
        ]
        for _ in range(ROUNDS)
    ]
    above, below = (map(_least, zip(*side, strict=True)) for side in zip(*rounds, strict=True))
    return [
        {key: high[key] / low[key] for key in high if low[key] < math.inf}
        for high, low in zip(above, below, strict=True)
    ]


def _line(what: str, outcomes: list[Outcome], key: str) -> Line:
    figures = [outcome.get(key, math.inf) for outcome in outcomes]
    family, name = CASES[figures.index(max(figures))]
    return what, f"{min(figures):.1f} to {max(figures):.1f} ({name} on {family})"


def measure(catalogue: Catalogue) -> list[Line]:
    growth = _ratios(catalogue, (100_000, "faces"), (10_000, "faces"))
    return [
        _line(f"{what} at 100,000 nodes ÷ at 10,000", growth, key)
        for key, what in (
            ("time", "`faces` time"),
            ("check", "checker time"),
            ("size", "certificate size"),
        )
    ]


def measure_pockets(catalogue: Catalogue) -> list[Line]:
    return [
        _line(
            "`three-pocket` time ÷ `faces` at 10,000 nodes",
            _ratios(catalogue, (10_000, "three-pocket"), (10_000, "faces")),
            "time",
        ),
        _line(
            "`three-pocket` time at 30,000 nodes ÷ at 3,000",
            _ratios(catalogue, (30_000, "three-pocket"), (3_000, "three-pocket")),
            "time",
        ),
    ]
