"""The instance folder, as its index.csv describes it, and what the parts share."""

import csv
import gc
import json
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import planarcert
from planarcert.suites.batch.runner import Batch, Job
from planarcert.suites.batch.worker import Outcome
from planarmodel.gc_threshold import rare_garbage_collection

T = TypeVar("T")
Line = tuple[str, str]
"""What was measured, and the figure."""
_ROUNDING = Fraction(1, 10**4)


@dataclass(frozen=True)
class Entry:
    path: Path
    problem: str
    weight: str | None
    nodes: int
    planar: bool
    optimum: Fraction | None

    def read(self, **options: Any) -> planarcert.Problem:
        return planarcert.read(
            self.path, **{"problem": self.problem, "weight": self.weight} | options
        )

    def could_be_optimum(self, low: Fraction, high: Fraction) -> bool:
        """One that is listed with decimals is rounded."""
        slack = 0 if self.optimum is None or self.optimum.denominator == 1 else _ROUNDING
        return self.optimum is None or low - slack <= self.optimum <= high + slack

    @property
    def name(self) -> str:
        return self.path.name.removesuffix(".gz").rsplit(".", 1)[0]

    def __str__(self) -> str:
        return f"{self.path.name} as {self.problem}"


@dataclass(frozen=True)
class Catalogue:
    folder: Path
    jobs: int

    def entries(self, *folders: str) -> list[Entry]:
        with open(self.folder / "index.csv", newline="") as index:
            rows = [row for row in csv.DictReader(index) if row["file"].split("/")[0] in folders]
        return [
            Entry(
                self.folder / row["file"],
                row["problem"],
                row["weight"] or None,
                int(row["nodes"]),
                row["planar"] == "yes",
                Fraction(row["optimum"]) if row["optimum"] else None,
            )
            for row in rows
        ]

    def feedback_sets(self) -> list[Entry]:
        """The FVS and directed FVS instances with a listed optimum."""
        entries = self.entries("fvs", "directed-fvs", "census")
        return [e for e in entries if e.optimum is not None and e.problem.endswith("fvs")]

    def run(
        self, function: Callable[..., Outcome], cases: Iterable[Sequence[Any]], timeout: float = 900
    ) -> list[Outcome]:
        """Each case in a worker process, with its outcome logged to standard error."""
        listed = list(cases)
        outcomes = Batch(self.jobs, timeout).run(
            [Job("", partial(function, *case)) for case in listed]
        )
        for case, outcome in zip(listed, outcomes, strict=True):
            print(function.__name__, *case, json.dumps(outcome), file=sys.stderr, flush=True)
        return outcomes

    def run_alone(self, function: Callable[..., Outcome], *case: Any) -> Outcome:
        """In a new process that has both cores, so that the time and peak memory are its own."""
        (outcome,) = self.run(function, [case], timeout=3600)
        if "failure" in outcome:
            raise AssertionError(f"{case}: {outcome}")
        return outcome


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """Processor seconds. Peers get the same setting of the garbage collector as we do."""
    gc.collect()
    with rare_garbage_collection():
        started = time.process_time()
        return work(), time.process_time() - started


def verified(
    problem: planarcert.Problem, method: str = "auto", **options: Any
) -> planarcert.Result:
    result = planarcert.solve(problem, method, **options)
    if not result.verified:
        raise AssertionError(result.verdict.reason)
    return result
