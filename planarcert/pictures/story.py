"""The course of a primal-dual run as data for the page's script."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise
from typing import Any

from approx.embedding.planarity import embed
from approx.growth import Growth
from approx.oracles import ORACLES
from planarcert.pictures.layout import Point
from planarcert.pictures.sheet import Sheet, path_data
from planarcert.raised_sets import Shape, nest_shapes, raised_in, raised_shapes
from planarcert.result import Result
from planarmodel.certificate import Run
from planarmodel.export import weight_text
from planarmodel.numbers import readable

MOST_NODES = 1500
"""Of `problem.graph`. Beyond, the page shows the answer but does not step through the run."""


def story_of(result: Result, sheet: Sheet) -> dict[str, Any] | None:
    problem, certificate, run = result.problem, result.certificate, result.certificate.run
    if run is None or problem.graph.size > MOST_NODES:
        return None
    graph, shapes = problem.graph, raised_shapes(problem, certificate, run)
    growth = Growth.start(problem)
    pockets = _pockets(result, run)
    slack = {node: graph.cost([node]) for node, weight in enumerate(graph.weights) if weight}
    bound, iterations, solid = graph.cost(problem.terminals), [], dict[int, bool]()
    points = [sheet.point(node) for node in range(graph.size)]
    for number, step in enumerate(run.steps):
        raised = raised_in(run, number)
        counts = Counter(node for at in raised for node in shapes[at].nodes if node in slack)
        for node, count in counts.items():
            slack[node] -= step * count
        bound += step * len(raised)
        pocket, contacts = (
            [v for v in some if v < graph.size] for some in pockets.get(number, ((), ()))
        )
        for at in (at for at in raised if at not in solid):
            others = {v for other in raised for v in shapes[other].nodes}.union(pocket)
            solid[at] = not problem.connects and _is_clear(sheet, shapes[at], others)
        tight = sorted(node for node in counts if not slack[node])
        figures = {"alpha": readable(step, 4), "bound": readable(bound, 7)}
        figures["met"] = (
            str(result.verdict.step_ratios[number] * len(raised))
            if result.verdict.step_ratios
            else "-"
        )
        iterations.append(
            {"raised": raised, "pocket": pocket, "contacts": contacts, "tight": tight} | figures
        )
    witnesses = run.witnesses
    rings = nest_shapes(problem, certificate, witnesses.nest) if witnesses else []
    lines = sheet.lines + [sheet.arrow(line) for line in sheet.lines if problem.needs_arcs]
    weights = (None if w is None else Fraction(w, graph.scale) for w in graph.weights)
    return {
        "oracle": run.oracle,
        "connects": problem.connects,
        "box": [sheet.width, sheet.height],
        "radius": sheet.radius,
        "points": points,
        "own": problem.graph.own_size,
        "tips": [f"{problem.describe(v)}, weight {weight_text(w)}" for v, w in enumerate(weights)],
        "marked": [*problem.terminals, *problem.special],
        "edges": problem.edges,
        "lines": [path_data([line]) for line in lines],
        "free": growth.free,
        "kept": run.solution,
        "iterations": iterations,
        "shapes": [
            _outline(sheet, s) | {"solid": solid.get(at, False)} for at, s in enumerate(shapes)
        ],
        "witnesses": [
            _outline(sheet, shape) | {"node": node}
            for shape, node in zip(rings, witnesses.nodes, strict=True)
        ]
        if witnesses
        else [],
    }


def _pockets(result: Result, run: Run) -> dict[int, tuple[list[int], list[int]]]:
    """A certificate does not need the pockets, so the run is repeated to see them."""
    if "pocket" not in run.oracle or run.oracle not in ORACLES:
        return {}
    growth = Growth.start(result.problem)
    growth.pockets = []
    ORACLES[run.oracle].grow(result.problem, embed(result.problem), growth)
    return dict(enumerate(growth.pockets))


def _walks(sheet: Sheet, shape: Shape) -> list[list[Point]]:
    """The shape's edges, chained into walks that are as long as they can be."""
    problem = sheet.problem
    edges = sorted({edge >> problem.graph.subdivided for edge in shape.edges})
    if problem.connects:
        origin = problem.graph.origin
        if not problem.graph.subdivided:
            return [sheet.lines[edge] for edge in edges]
        return [[sheet.point(origin[2 * edge + end]) for end in (0, 1)] for edge in shape.edges]
    at: dict[int, list[int]] = {}
    for edge in edges:
        for end in problem.edges[edge]:
            at.setdefault(end, []).append(edge)
    walks = []
    for node in at:
        walk: list[Point] = []
        while at[node]:
            tail, head = problem.edges[edge := at[node][-1]]
            at[tail].remove(edge)
            at[head].remove(edge)
            walk += sheet.lines[edge][:: 1 if node == tail else -1]
            node = tail + head - node
        walks += [walk] if walk else []
    return walks


def _outline(sheet: Sheet, shape: Shape) -> dict[str, Any]:
    return {
        "path": path_data(_walks(sheet, shape)),
        "nodes": shape.nodes if sheet.problem.connects else [],
    }


def _is_clear(sheet: Sheet, shape: Shape, others: set[int]) -> bool:
    """Whether the drawn inside is free of the other nodes. If not, this is the outer face."""
    sides = [side for walk in _walks(sheet, shape) for side in pairwise(walk)]
    samples = sorted(others.difference(shape.nodes))
    samples = samples[:: max(1, len(samples) // 9)]

    def is_inside(x: float, y: float) -> bool:
        crossed = (
            a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) > x
            for a, b in sides
            if (a[1] > y) != (b[1] > y)
        )
        return sum(crossed) % 2 == 1

    return 2 * sum(is_inside(*sheet.point(node)) for node in samples) <= len(samples)
