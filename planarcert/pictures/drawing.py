"""The graph with an answer on it, as SVG or PNG."""

import html
import io
import math
import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from importlib.util import find_spec
from statistics import median

from planarcert.numbers import ratio, readable, upward
from planarcert.pictures.layout import Point, layout
from planarcert.result import Result
from planarmodel.errors import InputError
from planarmodel.io.files import FilePath, write_file
from planarmodel.io.writing import format_for
from planarmodel.problem import Problem
from planarmodel.weights import weight_text

INK, FAINT, PALE, CHOSEN, TERMINAL = "#1f2933", "#8794a1", "#d3d9df", "#d9480f", "#1864ab"
_DETAILED = 3000
"""Up to this many nodes, each is drawn and has a tooltip."""
_CAPTION = 62


def escaped(value: object) -> str:
    return html.escape(
        re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", str(value))
    )


class Sheet:
    """A problem's graph on paper. An edge is a polyline, bent if it is a loop or has a twin."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.points, self.width, self.height = layout(problem)
        lengths = [math.dist(self.points[u], self.points[v]) for u, v in problem.edges if u != v]
        self.radius = round(min(11, max(1.3, median(lengths or [60]) / 5.5)), 1)
        twins = Counter(frozenset(edge) for edge in problem.edges)
        seen: Counter[frozenset[int]] = Counter()
        self.lines: list[list[Point]] = []
        for edge in problem.edges:
            seen[key := frozenset(edge)] += 1
            self.lines.append(self._line(*edge, seen[key], twins[key]))

    def _line(self, tail: int, head: int, rank: int, twins: int) -> list[Point]:
        (x, y), (far_x, far_y) = self.points[tail], self.points[head]
        if tail == head:
            size = self.radius * (0.9 + 0.5 * rank)
            turns = [step * math.pi / 6 for step in range(13)]
            return [
                (round(x + size * math.sin(t), 1), round(y - size + size * math.cos(t), 1))
                for t in turns
            ]
        bend = (rank - (twins + 1) / 2) * 0.5 / twins * (1 if tail < head else -1)
        middle = (x + far_x) / 2 + bend * (far_y - y), (y + far_y) / 2 - bend * (far_x - x)
        return [(x, y), (round(middle[0], 1), round(middle[1], 1)), (far_x, far_y)]

    def point(self, node: int) -> Point:
        """Of a node of `problem.graph`, which may stand for an edge."""
        if node < len(self.points):
            return self.points[node]
        line = self.lines[node - len(self.points)]
        return line[len(line) // 2]

    def arrow(self, line: list[Point]) -> list[Point]:
        (x, y), (tip_x, tip_y) = line[-2:]
        length, size = math.dist(line[-2], line[-1]) or 1, self.radius * 0.8
        dx, dy = (tip_x - x) / length * size, (tip_y - y) / length * size
        tip_x, tip_y = tip_x - 1.6 * dx, tip_y - 1.6 * dy
        corners = [(-dx + dy / 2, -dy - dx / 2), (0, 0), (-dx - dy / 2, -dy + dx / 2)]
        return [(round(tip_x + a, 1), round(tip_y + b, 1)) for a, b in corners]


@dataclass(frozen=True)
class _Dots:
    nodes: list[int]
    radius: float
    fill: str
    stroke: str
    square: bool = False


@dataclass(frozen=True)
class _Lines:
    lines: list[list[Point]]
    width: float
    colour: str


class Picture:
    """A drawing that a notebook shows by itself. `svg` is its text."""

    def __init__(
        self, sheet: Sheet, solution: Collection[int], caption: tuple[str, str] | None = None
    ):
        self._sheet, self._caption = sheet, caption
        self._lines, self._dots = _layers(sheet, set(solution))
        self._labelled = sheet.radius >= 8 and all(len(str(v)) <= 3 for v in sheet.problem.labels)

    @property
    def svg(self) -> str:
        sheet, problem = self._sheet, self._sheet.problem
        top = _CAPTION if self._caption else 0
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" '
            f'viewBox="0 {-top} {sheet.width} {sheet.height + top}" '
            'font-family="Helvetica, Arial, sans-serif" '
            'stroke-linecap="round" stroke-linejoin="round">',
            f'<rect y="{-top}" width="{sheet.width}" height="{sheet.height + top}" fill="#fff"/>',
        ]
        for text, y, size, colour in zip(
            self._caption or (), (-34, -12), (19, 14), (INK, "#52606d"), strict=False
        ):
            parts.append(
                f'<text x="24" y="{y}" font-size="{size}" fill="{colour}">{escaped(text)}</text>'
            )
        for layer in self._lines:
            path = path_data(layer.lines, coarse=len(problem.labels) > 10 * _DETAILED)
            parts.append(
                f'<path d="{path}" fill="none" stroke="{layer.colour}" '
                f'stroke-width="{layer.width:.2g}"/>'
            )
        for dots in self._dots:
            parts += self._svg_dots(dots)
        return "\n".join([*parts, "</svg>", ""])

    def _svg_dots(self, dots: _Dots) -> Iterable[str]:
        sheet, problem, r = self._sheet, self._sheet.problem, round(dots.radius, 1)
        if len(problem.labels) > _DETAILED:
            spots = dict.fromkeys(
                f"M{sheet.points[v][0]:.0f} {sheet.points[v][1]:.0f}h0" for v in dots.nodes
            )
            cap = "square" if dots.square else "round"
            style = f'stroke="{dots.stroke}" stroke-width="{2 * r}" stroke-linecap="{cap}"'
            yield f'<path d="{"".join(spots)}" {style}/>'
            return
        yield f'<g fill="{dots.fill}" stroke="{dots.stroke}" stroke-width="{max(0.5, r / 7):.2g}">'
        for node in dots.nodes:
            (x, y), label = sheet.points[node], escaped(problem.labels[node])
            tag, place = ("circle", f'cx="{x}" cy="{y}" r="{r}"')
            if dots.square:
                tag, place = (
                    "rect",
                    f'x="{x - r:.1f}" y="{y - r:.1f}" width="{2 * r}" height="{2 * r}"',
                )
            weight = weight_text(problem.node_weights[node])
            yield f"<{tag} {place}><title>{label}: {weight}</title></{tag}>"
            if self._labelled:
                style = f'font-size="{sheet.radius}" text-anchor="middle" stroke="none" '
                style += f'fill="{_ink_on(dots)}" pointer-events="none"'
                yield f'<text x="{x}" y="{y}" dy=".35em" {style}>{label}</text>'
        yield "</g>"

    def _repr_svg_(self) -> str:
        return self.svg

    def save(self, path: FilePath) -> None:
        """As .svg, or as .png with the `png` extra."""
        write_file(path, self.svg if picture_format(path) == "svg" else self._png())

    def _png(self) -> bytes:
        from matplotlib.collections import LineCollection
        from matplotlib.figure import Figure

        sheet, top = self._sheet, _CAPTION if self._caption else 0
        figure = Figure((sheet.width / 72, (sheet.height + top) / 72))  # So that a unit is a point.
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, sheet.width), ylim=(sheet.height, -top))
        axes.set_axis_off()
        for text, y, size in zip(self._caption or (), (-34, -12), (18, 13), strict=False):
            axes.text(24, y, text, size=size, color=INK, parse_math=False)
        for layer in self._lines:
            axes.add_collection(
                LineCollection(
                    layer.lines, colors=layer.colour, linewidths=layer.width, capstyle="round"
                )
            )
        for dots in (dots for dots in self._dots if dots.nodes):
            xs, ys = zip(*(sheet.points[node] for node in dots.nodes), strict=True)
            marker, area = "s" if dots.square else "o", (2 * dots.radius) ** 2
            axes.scatter(
                xs,
                ys,
                area,
                dots.fill,
                marker=marker,
                edgecolors=dots.stroke,
                linewidths=dots.radius / 7,
                zorder=3,
            )
            for node in dots.nodes if self._labelled else ():
                label = str(sheet.problem.labels[node])
                axes.text(
                    *sheet.points[node],
                    label,
                    size=sheet.radius,
                    color=_ink_on(dots),
                    ha="center",
                    va="center_baseline",
                    parse_math=False,
                )
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=144, metadata={"Software": None})
        return image.getvalue()


def _ink_on(dots: _Dots) -> str:
    return "#fff" if dots.fill in (CHOSEN, TERMINAL) else INK


def _layers(sheet: Sheet, chosen: set[int]) -> tuple[list[_Lines], list[_Dots]]:
    problem, r, size = sheet.problem, sheet.radius, len(sheet.points)
    kinds: dict[str, list[list[Point]]] = {PALE: [], FAINT: [], CHOSEN: []}
    for number, (ends, line) in enumerate(zip(problem.edges, sheet.lines, strict=True), start=size):
        if number in chosen or (
            problem.connects and not problem.edge_costs and chosen.issuperset(ends)
        ):
            colour = CHOSEN
        else:
            colour = PALE if not problem.connects and not chosen.isdisjoint(ends) else FAINT
        kinds[colour] += (
            [line, sheet.arrow(line)] if problem.needs_arcs and size <= _DETAILED else [line]
        )
    thin = min(1.6, max(0.4, r / 4))
    lines = [
        _Lines(kinds[PALE], thin, PALE),
        _Lines(kinds[FAINT], thin, "#b8c1ca" if problem.connects else "#52606d"),
        _Lines(kinds[CHOSEN], max(2.6 * thin, 3 if size <= _DETAILED else 1), CHOSEN),
    ]
    marked = {*problem.terminals, *problem.special}
    paid = [
        v
        for v in range(size)
        if v in chosen and (problem.node_weights[v] or r > 3 or not problem.connects)
    ]
    plain = [
        v
        for v in range(size)
        if v not in chosen and v not in marked and r > 2 and size <= _DETAILED
    ]
    mark = max(1.1 * r, 5.5 if len(marked) <= 50 else 0)
    return lines, [
        _Dots(plain, r * (1 if r >= 8 else 0.6), "#fff", FAINT),
        _Dots(
            [v for v in paid if v not in marked],
            r * (1 if size <= _DETAILED else 0.7),
            CHOSEN,
            CHOSEN,
        ),
        _Dots(sorted(marked - chosen), mark, "#fff", TERMINAL, square=True),
        _Dots(
            sorted(marked & chosen),
            mark,
            TERMINAL if problem.connects else CHOSEN,
            TERMINAL,
            square=True,
        ),
    ]


def path_data(lines: Iterable[list[Point]], *, coarse: bool = False) -> str:
    """`coarse` snaps to whole units and drops repeats, so that a huge graph stays drawable."""
    if coarse:
        ends = dict.fromkeys(f"M{a[0]:.0f} {a[1]:.0f} {b[0]:.0f} {b[1]:.0f}" for a, *_, b in lines)
        return "".join(ends)
    return "".join("M" + " ".join(f"{x:g} {y:g}" for x, y in line) for line in lines)


def picture_format(path: FilePath) -> str:
    name = format_for(path, None, ("svg", "png"))
    if name == "png" and not find_spec("matplotlib"):
        raise InputError(f"{path}: PNG needs matplotlib; run pip install matplotlib, or write .svg")
    return name


def caption_of(result: Result) -> tuple[str, str]:
    counts = [(len(result.edges), "edge")] if result.edges else []
    if not counts or (result.nodes and not result.problem.connects):
        counts.insert(0, (len(result.nodes), "node"))
    chosen = " and ".join(f"{count} {noun}{'' if count == 1 else 's'}" for count, noun in counts)
    certified, claim = ratio(result.cost, result.lower_bound), "The certificate was rejected"
    if result.verified:
        claim = f"Checked lower bound {readable(result.lower_bound, 7, down=True)}"
    if certified:
        claim += (
            ", so it is optimal"
            if certified == 1
            else f", so at most {upward(certified)} × the optimum"
        )
    if result.verdict.assumption:
        claim += f", assuming that {result.verdict.assumption}"
    return (
        f"{result.problem.name} by {result.method}: {chosen}, cost {readable(result.cost, 7)}",
        claim,
    )


def picture_of(result: Result) -> Picture:
    return Picture(Sheet(result.problem), result.certificate.solution or (), caption_of(result))
