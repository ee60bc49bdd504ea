"""What a picture of an answer is made of, from the bottom up, and what each mark means."""

from collections.abc import Collection
from dataclasses import dataclass

from planarcert.pictures.layout import Point
from planarcert.pictures.sheet import Sheet

INK, FAINT, PALE, CHOSEN, TERMINAL = "#1f2933", "#8794a1", "#d3d9df", "#d9480f", "#1864ab"
DIFFERENT, _LAND, _CHOSEN_LAND = "#9c36b5", "#f1f3f5", "#f7a981"
DETAILED = 3000
"""Up to this many nodes, each is drawn and has a tooltip."""


@dataclass(frozen=True)
class Dots:
    nodes: list[int]
    radius: float
    fill: str
    stroke: str
    square: bool = False
    meaning: str = ""


@dataclass(frozen=True)
class Lines:
    lines: list[list[Point]]
    width: float
    colour: str
    meaning: str = ""
    fill: str = "none"


def marks_of(sheet: Sheet, chosen: set[int]) -> tuple[list[Lines], list[Dots]]:
    problem, r, size = sheet.problem, sheet.radius, len(sheet.points)
    verb = "chosen" if problem.connects else "removed"
    marked = {*problem.terminals, *problem.special}
    role = "terminal" if problem.connects else "special node"
    mark = max(1.1 * r, 5.5 if len(marked) <= 50 else 0)
    fill, taken = (TERMINAL, role) if problem.connects else (CHOSEN, f"removed {role}")
    squares = [
        Dots(sorted(marked - chosen), mark, "#fff", TERMINAL, True, role),
        Dots(sorted(marked & chosen), mark, fill, TERMINAL, True, taken),
    ]
    if sheet.has_areas:
        return _areas(sheet, chosen, verb), squares
    paid = [
        v
        for v in sorted(chosen - marked)
        if v < size
        and (problem.node_weights[v] or (r > 3 and not sheet.map) or not problem.connects)
    ]
    shows_all = r > 2 and size <= DETAILED and not sheet.map
    plain = [v for v in range(size) if v not in chosen and v not in marked] if shows_all else []
    return _edges(sheet, chosen, verb), [
        Dots(plain, r * (1 if r >= 8 else 0.6), "#fff", FAINT, meaning="other node"),
        Dots(paid, r * (1 if size <= DETAILED else 0.7), CHOSEN, CHOSEN, meaning=f"{verb} node"),
        *squares,
    ]


def _areas(sheet: Sheet, chosen: set[int], verb: str) -> list[Lines]:
    size = len(sheet.points)
    rings = sheet.rings(sorted(node for node in chosen if node < size))
    links = [sheet.lines[node - size] for node in sorted(chosen) if node >= size]
    borders = Lines(links, 2.5, CHOSEN, f"{verb} link")
    if sheet.raster:
        return [Lines(rings, 1.5, CHOSEN, f"{verb} cell", CHOSEN), borders]
    others = sheet.rings(node for node in range(size) if node not in chosen)
    return [
        Lines(others, 0.6, FAINT, "other polygon", _LAND),
        Lines(rings, 0.9, CHOSEN, f"{verb} polygon", _CHOSEN_LAND),
        borders,
    ]


def _edges(sheet: Sheet, chosen: set[int], verb: str) -> list[Lines]:
    problem, size = sheet.problem, len(sheet.points)
    kinds: dict[str, list[list[Point]]] = {PALE: [], FAINT: [], CHOSEN: []}
    are_free = problem.connects and not problem.edge_costs
    for number, (ends, line) in enumerate(zip(problem.edges, sheet.lines, strict=True), start=size):
        if number in chosen or (are_free and chosen.issuperset(ends)):
            colour = CHOSEN
        else:
            colour = PALE if not problem.connects and not chosen.isdisjoint(ends) else FAINT
        has_arrow = problem.needs_arcs and size <= DETAILED
        kinds[colour] += [line, sheet.arrow(line)] if has_arrow else [line]
    thin = min(1.6, max(0.8 if sheet.map else 0.4, sheet.radius / 4))
    other = ("#b8c1ca", "other edge") if problem.connects else ("#52606d", "edge that is left")
    return [
        Lines(kinds[PALE], thin, PALE, "edge of a removed node"),
        Lines(kinds[FAINT], thin, *other),
        Lines(kinds[CHOSEN], max(2.6 * thin, 3 if size <= DETAILED else 1), CHOSEN, f"{verb} edge"),
    ]


def halo(sheet: Sheet, nodes: Collection[int], meaning: str) -> Lines:
    """Round some nodes of `problem.graph`. It goes under the answer's own lines and dots."""
    size = len(sheet.points)
    lines = [sheet.lines[v - size] if v >= size else [sheet.points[v]] * 2 for v in sorted(nodes)]
    return Lines(lines, 2 * sheet.radius + 7, DIFFERENT, meaning)
