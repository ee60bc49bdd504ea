"""The graph with an answer on it, as SVG or PNG."""

import base64
import html
import io
import re
from collections.abc import Collection, Iterable
from importlib.util import find_spec
from typing import Any

from planarcert.pictures import backdrop
from planarcert.pictures.marks import CHOSEN, DETAILED, INK, TERMINAL, Dots, Lines, marks_of
from planarcert.pictures.sheet import Sheet, path_data
from planarcert.result import Result
from planarmodel.errors import InputError
from planarmodel.numbers import ratio, readable, upward
from planarmodel.storage.reading import FilePath
from planarmodel.storage.writing import format_for, write_file
from planarmodel.weights import weight_text

_CAPTION, _LEGEND_ROW = 62, 26
_Key = tuple[str, str, str, str]
"""In the legend: the meaning, the fill, the stroke, and the shape as o, s or a line's _."""


def escaped(value: object) -> str:
    return html.escape(
        re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", str(value))
    )


class Picture:
    """A drawing that a notebook shows by itself. `svg` is its text."""

    def __init__(
        self,
        sheet: Sheet,
        solution: Collection[int],
        caption: tuple[str, str] | None = None,
        halo: Lines | None = None,
    ):
        self._sheet, self._caption = sheet, caption
        self._lines, self._dots = marks_of(sheet, set(solution))
        if halo:
            self._lines.insert(len(self._lines) - 1 - bool(sheet.raster), halo)
        self._labelled = sheet.radius >= 8 and all(len(str(v)) <= 3 for v in sheet.problem.labels)
        # Without a caption it is one of a pair on a page, at half the size.
        self._top, self._font = (_CAPTION, 14) if caption else (0, 22)
        self._legend = self._placed_keys()
        self._bottom = max((y for _, y, _ in self._legend), default=sheet.height) + 20

    def _placed_keys(self) -> list[tuple[float, float, _Key]]:
        keys = [(d.meaning, d.fill, d.stroke, "os"[d.square]) for d in self._dots[::-1] if d.nodes]
        for layer in (layer for layer in self._lines[::-1] if layer.lines):
            is_line = layer.fill == "none"
            fill = layer.colour if is_line else layer.fill
            keys.append((layer.meaning, fill, layer.colour, "_" if is_line else "s"))
        if raster := self._sheet.raster:
            shades = {"low cost": backdrop.CHEAP, "high cost": backdrop.COSTLY}
            shades |= {} if raster.has_data.all() else {"no data": backdrop.NO_DATA}
            keys += [(meaning, fill, backdrop.COSTLY, "s") for meaning, fill in shades.items()]
        placed, x, y = [], 32.0, self._sheet.height + 4
        for key in keys:
            if x + (width := 44 + 0.52 * self._font * len(key[0])) > self._sheet.width:
                x, y = 32, y + _LEGEND_ROW
            placed.append((round(x, 1), y, key))
            x += width
        return placed

    @property
    def svg(self) -> str:
        sheet, top, height = self._sheet, self._top, self._top + self._bottom
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 {-top} {sheet.width} {height}" '
            'font-family="Helvetica, Arial, sans-serif" '
            'stroke-linecap="round" stroke-linejoin="round">',
            f'<rect y="{-top}" width="{sheet.width}" height="{height}" fill="#fff"/>',
        ]
        for text, y, size, colour in zip(
            self._caption or (), (-34, -12), (19, 14), (INK, "#52606d"), strict=False
        ):
            parts.append(
                f'<text x="24" y="{y}" font-size="{size}" fill="{colour}">{escaped(text)}</text>'
            )
        if sheet.raster:
            (x, top_y), (far_x, far_y) = sheet.frame
            image = base64.b64encode(backdrop.png_of(backdrop.pixels_of(sheet))).decode()
            parts.append(
                f'<image x="{x}" y="{top_y}" width="{far_x - x:.1f}" height="{far_y - top_y:.1f}" '
                'preserveAspectRatio="none" style="image-rendering:pixelated" '
                f'href="data:image/png;base64,{image}"/>'
            )
        for layer in self._lines:
            coarse = len(sheet.points) > 10 * DETAILED and not sheet.map
            parts.append(
                f'<path d="{path_data(layer.lines, coarse=coarse)}" fill="{layer.fill}" '
                f'stroke="{layer.colour}" stroke-width="{layer.width:.2g}"/>'
            )
        for dots in self._dots:
            parts += self._svg_dots(dots)
        return "\n".join([*parts, *self._svg_legend(), "</svg>", ""])

    def _svg_legend(self) -> Iterable[str]:
        yield f'<g class="key" font-size="{self._font}">'
        for x, y, (meaning, fill, stroke, shape) in self._legend:
            outline = {"o": "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0", "s": "m-6-6h12v12h-12z"}
            path = f"M{x} {y}{outline.get(shape, 'm-8-1h16v2h-16z')}"
            yield f'<path d="{path}" fill="{fill}" stroke="{stroke}"/>'
            yield (
                f'<text x="{x + 14:.1f}" y="{y}" dy=".35em" fill="{INK}">{escaped(meaning)}</text>'
            )
        yield "</g>"

    def _svg_dots(self, dots: Dots) -> Iterable[str]:
        sheet, problem, r = self._sheet, self._sheet.problem, round(dots.radius, 1)
        if len(problem.labels) > DETAILED:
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
                tag = "rect"
                place = f'x="{x - r:.1f}" y="{y - r:.1f}" width="{2 * r}" height="{2 * r}"'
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
        from matplotlib.figure import Figure

        sheet, top = self._sheet, self._top
        figure = Figure((sheet.width / 72, (self._bottom + top) / 72))  # So that a unit is a point.
        axes = figure.add_axes((0, 0, 1, 1))
        axes.set_axis_off()
        for text, y, size in zip(self._caption or (), (-34, -12), (18, 13), strict=False):
            axes.text(24, y, text, size=size, color=INK, parse_math=False)
        if sheet.raster:
            (left, upper), (right, lower) = sheet.frame
            pixels, extent = backdrop.pixels_of(sheet), (left, right, lower, upper)
            axes.imshow(pixels, extent=extent, aspect="auto", interpolation="nearest")
        for layer in (layer for layer in self._lines if layer.lines):
            _plot_lines(axes, layer)
        for dots in (dots for dots in self._dots if dots.nodes):
            self._plot_dots(axes, dots)
        for x, row, (meaning, fill, stroke, shape) in self._legend:
            axes.plot(x, row, shape, ms=12, mfc=fill, mec=stroke, mew=3 if shape == "_" else 1)
            axes.text(x + 14, row, meaning, size=0.9 * self._font, color=INK, va="center_baseline")
        axes.set(xlim=(0, sheet.width), ylim=(self._bottom, -top))
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=144, metadata={"Software": None})
        return image.getvalue()

    def _plot_dots(self, axes: Any, dots: Dots) -> None:
        sheet, edge = self._sheet, {"edgecolors": dots.stroke, "linewidths": dots.radius / 7}
        xs, ys = zip(*(sheet.points[node] for node in dots.nodes), strict=True)
        area = (2 * dots.radius) ** 2
        axes.scatter(xs, ys, area, dots.fill, marker="os"[dots.square], zorder=3, **edge)
        style = {"size": sheet.radius, "ha": "center", "va": "center_baseline", "parse_math": False}
        for node in dots.nodes if self._labelled else ():
            label = str(sheet.problem.labels[node])
            axes.text(*sheet.points[node], label, color=_ink_on(dots), **style)


def _plot_lines(axes: Any, layer: Lines) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    if layer.fill == "none":
        style: Any = {"colors": layer.colour, "linewidths": layer.width, "capstyle": "round"}
        axes.add_collection(LineCollection(layer.lines, **style))
    else:
        path = Path.make_compound_path(*map(Path, layer.lines))
        axes.add_artist(PathPatch(path, fc=layer.fill, ec=layer.colour, lw=layer.width))


def _ink_on(dots: Dots) -> str:
    return "#fff" if dots.fill in (CHOSEN, TERMINAL) else INK


def picture_format(path: FilePath) -> str:
    name = format_for(path, None, ("svg", "png"))
    if name == "png" and not find_spec("matplotlib"):
        raise InputError(f"{path}: PNG needs matplotlib; run pip install matplotlib, or write .svg")
    return name


def caption_of(result: Result) -> tuple[str, str]:
    counts = [(len(result.edges), "edge")] if result.edges else []
    if not counts or (result.nodes and not result.problem.connects):
        counts.insert(0, (len(result.nodes), _noun(result)))
    chosen = " and ".join(f"{count} {noun}{'' if count == 1 else 's'}" for count, noun in counts)
    certified, claim = ratio(result.cost, result.lower_bound), "The certificate was rejected"
    if result.verified:
        claim = f"Checked lower bound {readable(result.lower_bound, 7, down=True)}"
    if certified:
        claim += (
            ", so it is optimal"
            if certified == 1
            else f", so the cost is at most {upward(certified)} × the optimum"
        )
    if result.verdict.assumption:
        claim += f", assuming that {result.verdict.assumption}"
    return (
        f"{result.problem.title} by {result.method}: {chosen}, cost {readable(result.cost, 7)}",
        claim,
    )


def _noun(result: Result) -> str:
    return str(getattr(result.problem.source.geography, "node_word", "node").split()[-1])


def picture_of(result: Result, title: str | None = None) -> Picture:
    return Picture(Sheet(result.problem), result.certificate.solution or (), caption_of(result))
