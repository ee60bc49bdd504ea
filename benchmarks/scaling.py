"""How time and certificate size grow with the graph, for every problem."""

import json
import math
from itertools import product

import approx
import certify
from benchmarks.catalogue import Catalogue, Line, timed
from planarcert.batch.worker import Outcome
from planarmodel.generators import generate
from planarmodel.problems import PROBLEMS

CASES = list(product(("delaunay", "grid"), PROBLEMS))
TIMEOUT = 120


def _run(family: str, name: str, nodes: int, oracle: str) -> dict[str, float]:
    problem = generate(family, nodes, problem=name)
    certificate, solving = timed(lambda: approx.solve(problem, oracle))
    verdict, checking = timed(lambda: certify.check(problem, certificate))
    if not verdict:
        raise AssertionError(verdict.reason)
    return {"time": solving, "check": checking, "size": len(json.dumps(certificate.to_json()))}


def faces_growth(family: str, name: str) -> Outcome:
    small, large = (_run(family, name, nodes, "faces") for nodes in (10_000, 100_000))
    return {key: large[key] / small[key] for key in small}


def over_faces(family: str, name: str) -> Outcome:
    slow, fast = (
        _run(family, name, 10_000, oracle)["time"] for oracle in ("three-pocket", "faces")
    )
    return {"time": slow / fast}


def pocket_growth(family: str, name: str) -> Outcome:
    small, large = (_run(family, name, nodes, "three-pocket")["time"] for nodes in (3_000, 30_000))
    return {"time": large / small}


def _line(what: str, outcomes: list[Outcome], key: str, most: int) -> Line:
    figures = {
        case: outcome.get(key, math.inf) for case, outcome in zip(CASES, outcomes, strict=True)
    }
    met = [figure for figure in figures.values() if figure <= most]
    misses = [
        f"{name} on {family} {figure:.0f}"
        if figure < math.inf
        else f"{name} on {family} not done in {TIMEOUT} s"
        for (family, name), figure in figures.items()
        if figure > most
    ]
    within = (
        f"{min(met):.1f} to {max(met):.1f} in {len(met)} of {len(CASES)} cases" if met else "none"
    )
    return what, "; ".join([within, *misses]), f"≤ {most}", not misses


def measure(catalogue: Catalogue) -> list[Line]:
    growth = catalogue.run(faces_growth, CASES, TIMEOUT)
    return [
        _line(f"{what} at 100,000 nodes ÷ at 10,000", growth, key, 15)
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
            catalogue.run(over_faces, CASES, TIMEOUT),
            "time",
            20,
        ),
        _line(
            "`three-pocket` time at 30,000 nodes ÷ at 3,000",
            catalogue.run(pocket_growth, CASES, TIMEOUT),
            "time",
            30,
        ),
    ]
