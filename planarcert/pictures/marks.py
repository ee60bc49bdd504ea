"""What a picture of an answer is made of, from the bottom up, and what each mark means."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from planarcert.pictures import places
from planarcert.pictures.colours import (
    BARRIER,
    CHOSEN,
    DIFFERENT,
    FAINT,
    INK,
    PALE,
    ROOT,
    SERVED,
    TERMINAL,
    UNUSABLE,
    WHITE,
)
from planarcert.pictures.layout import Point
from planarcert.pictures.patches import rings_of_cells
from planarcert.pictures.shading import Shading
from planarcert.pictures.shapes import Dots, Lines
from planarcert.pictures.sheet import Sheet
from planarmodel.problem import Problem

DETAILED = 3000
"""Up to this many nodes, each is drawn and has a tooltip."""
_MOST_PRIZES = 200


@dataclass(frozen=True)
class Marks:
    ground: list[Lines]
    """The map or the graph, and what the user has laid over it."""
    answer: list[Lines]
    places: list[Lines]
    dots: list[Dots]


def marks_of(sheet: Sheet, chosen: set[int], shading: Shading | None) -> Marks:
    verb = "chosen" if sheet.problem.connects else "removed"
    if shading:
        ground, answer = _land(sheet, shading), _areas(sheet, chosen, verb)
    else:
        *ground, edges = _edges(sheet, chosen, verb)
        answer = [edges]
    return Marks(
        ground + places.under_answer(sheet),
        answer,
        places.over_answer(sheet, chosen),
        _dots(sheet, chosen, verb),
    )


def unusable_meaning(sheet: Sheet) -> str:
    return f"cannot be {'used' if sheet.problem.connects else 'removed'}"


def _dots(sheet: Sheet, chosen: set[int], verb: str) -> list[Dots]:
    problem, r, size = sheet.problem, sheet.radius, len(sheet.points)
    marked = {*problem.terminals, *problem.special}
    shown = marked - places.nodes_drawn(sheet)
    role = "terminal" if problem.connects else "special node"
    mark = max(1.1 * r, 5.5 if len(shown) <= 50 else 0)
    fill, taken = (TERMINAL, role) if problem.connects else (CHOSEN, f"removed {role}")
    squares = [
        Dots(sorted(shown - chosen), mark, WHITE, TERMINAL, True, role),
        Dots(sorted(shown & chosen), mark, fill, TERMINAL, True, taken),
    ]
    if problem.has_prizes:
        squares = _prizes_and_roots(sheet, chosen, marked) + squares
        marked.update(node for dots in squares for node in dots.nodes)
    if sheet.has_areas:
        return squares
    paid = [
        v
        for v in sorted(chosen - marked)
        if v < size
        and (problem.node_weights[v] or (r > 3 and not sheet.map) or not problem.connects)
    ]
    shows_all = r > 2 and size <= DETAILED and not sheet.map
    plain = [v for v in range(size) if v not in chosen and v not in marked] if shows_all else []
    return [
        Dots(plain, r * (1 if r >= 8 else 0.6), WHITE, FAINT, meaning="other node"),
        Dots(paid, r * (1 if size <= DETAILED else 0.7), CHOSEN, CHOSEN, meaning=f"{verb} node"),
        *squares,
    ]


def _prizes_and_roots(sheet: Sheet, chosen: set[int], terminals: set[int]) -> list[Dots]:
    problem, drawn = sheet.problem, places.nodes_drawn(sheet)
    roots = set(problem.roots) - drawn - terminals
    prizes = problem.objective.prizes.keys() - drawn - terminals - roots
    if len(prizes) > _MOST_PRIZES and 3 * len(prizes) > len(sheet.points):
        prizes = set()  # They would hide the map, and whatever is chosen is served.
    r, big = max(sheet.radius, 4.5 if len(prizes) <= 100 else 2), max(1.2 * sheet.radius, 6)
    big = big if len(roots) <= 50 else sheet.radius
    return [
        Dots(sorted(prizes - chosen), r, WHITE, INK, meaning="not served"),
        Dots(sorted(prizes & chosen), r, SERVED, SERVED, meaning="served"),
        Dots(sorted(roots - chosen), big, WHITE, ROOT, True, "unused root"),
        Dots(sorted(roots & chosen), big, ROOT, ROOT, True, "root"),
    ]


def _land(sheet: Sheet, shading: Shading) -> list[Lines]:
    """The polygons, each in the shade of its cost. A raster is an image instead."""
    if sheet.raster:
        return []
    nodes = defaultdict(list)
    for node, shade in enumerate(shading.shades.tolist()):
        nodes[shade].append(node)
    width = 0.6 if len(sheet.points) <= DETAILED else 0.15
    meanings = {UNUSABLE: unusable_meaning(sheet)}
    if len(shading.samples) == 1:
        meanings[shading.samples[0][1]] = "other polygon"
    fills = {shade: shading.palette[shade] for shade in sorted(nodes)}
    return [
        Lines(sheet.rings(nodes[shade]), width, FAINT, meanings.get(fill, ""), fill)
        for shade, fill in fills.items()
    ]


def _areas(sheet: Sheet, chosen: set[int], verb: str) -> list[Lines]:
    problem, size = sheet.problem, len(sheet.points)
    inside = places.nodes_drawn(sheet) if problem.connects else set()
    costs, links = problem.edge_costs or [], []
    for edge in sorted(node - size for node in chosen if node >= size):
        # Crossing a terminal area is free, so the way that the answer takes there means nothing.
        if costs[edge] or not inside.issuperset(problem.edges[edge]):
            links.append([sheet.points[end] for end in problem.edges[edge]])
    if sheet.raster and sheet.raster.by_distance:
        return [Lines(links, 5, WHITE), Lines(links, 3, CHOSEN, f"{verb} route")]
    borders = Lines(links, 2.5, CHOSEN, f"{verb} link")
    nodes = sorted(node for node in chosen - inside if node < size)
    if sheet.raster:
        return [Lines(rings_of_cells(sheet, nodes), 1.5, CHOSEN, f"{verb} cell", CHOSEN), borders]
    # The shade of its cost shows through.
    return [
        Lines(sheet.rings(nodes), 1.4, CHOSEN, f"{verb} polygon", "#ff7a33", opacity=0.6),
        borders,
    ]


def _edges(sheet: Sheet, chosen: set[int], verb: str) -> list[Lines]:
    problem, size = sheet.problem, len(sheet.points)
    kinds: dict[str, list[list[Point]]] = defaultdict(list)
    are_free = problem.connects and not problem.edge_costs
    for number, (ends, line) in enumerate(zip(problem.edges, sheet.lines, strict=True), start=size):
        if number in chosen or (are_free and chosen.issuperset(ends)):
            colour = CHOSEN
        elif problem.connects and _is_closed(problem, number - size):
            colour = BARRIER
        else:
            colour = PALE if not problem.connects and not chosen.isdisjoint(ends) else FAINT
        has_arrow = problem.needs_arcs and size <= DETAILED
        kinds[colour] += [line, sheet.arrow(line)] if has_arrow else [line]
    thin = min(1.6, max(0.8 if sheet.map else 0.4, sheet.radius / 4))
    other = ("#b8c1ca", "other edge") if problem.connects else ("#52606d", "edge that is left")
    return [
        Lines(kinds[PALE], thin, PALE, "edge of a removed node"),
        Lines(kinds[FAINT], thin, *other),
        Lines(kinds[BARRIER], thin, BARRIER, "edge that cannot be used", dashed=True),
        Lines(kinds[CHOSEN], max(2.6 * thin, 3 if size <= DETAILED else 1), CHOSEN, f"{verb} edge"),
    ]


def _is_closed(problem: Problem, edge: int) -> bool:
    if problem.edge_costs and problem.edge_costs[edge] is None:
        return True
    return any(problem.node_weights[end] is None for end in problem.edges[edge])


def halo(sheet: Sheet, nodes: Collection[int], meaning: str) -> Lines:
    """Round some nodes of `problem.graph`. It goes under the answer's own lines and dots."""
    size = len(sheet.points)
    lines = [sheet.lines[v - size] if v >= size else [sheet.points[v]] * 2 for v in sorted(nodes)]
    return Lines(lines, 2 * sheet.radius + 7, DIFFERENT, meaning)
