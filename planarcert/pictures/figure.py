"""A scene as PNG or PDF, by matplotlib."""

import io
import warnings
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import Stroke

from planarcert.pictures.colours import WHITE
from planarcert.pictures.scene import Scene
from planarcert.pictures.shapes import Lines, Text, legible
from planarmodel.errors import brief

_NARROWER = 0.9
"""The font that comes with matplotlib is wider than those for which the scene is laid out."""
_LINES_A_PATH = 5000
"""Agg refuses a path that touches too many pixels."""


def file_of(scene: Scene, format: str) -> bytes:
    # No date, and none of the user's own settings, so that the same scene gives the same bytes.
    metadata: dict[str, Any] = {"Software": None}
    if format == "pdf":
        metadata = {"CreationDate": None, "Creator": None, "Producer": None}
    if scene.title:
        metadata["Title"] = legible(scene.title)
    file = io.BytesIO()
    # Publishers refuse the Type 3 fonts that are the default.
    with matplotlib.style.context(["default", {"pdf.fonttype": 42}]):
        _warn_of_missing_letters(scene.texts)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            _figure(scene).savefig(file, format=format, dpi=144, metadata=metadata)
    return file.getvalue()


def _warn_of_missing_letters(texts: list[Text]) -> None:
    """Once, where matplotlib would do so for each letter."""
    known = get_font(findfont(FontProperties())).get_charmap()
    for text in texts:
        if any(ord(letter) not in known for letter in legible(text.text)):
            message = f"the font for PNG and PDF lacks letters of {brief(text.text)}; write .svg"
            warnings.warn(message, stacklevel=2)
            return


def _figure(scene: Scene) -> Figure:
    sheet = scene.sheet
    figure = Figure((scene.width / 72, (scene.bottom - scene.top) / 72))  # A unit is a point.
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    if sheet and scene.pixels is not None:
        (left, upper), (right, lower) = sheet.frame
        extent = (left, right, lower, upper)
        axes.imshow(scene.pixels, extent=extent, aspect="auto", interpolation="none")
    for layer in (*scene.lines, *scene.key_lines):
        _add_lines(axes, layer)
    for dots in scene.dots:
        assert sheet is not None
        xs, ys = zip(*(sheet.points[node] for node in dots.nodes), strict=True)
        edge: Any = {"edgecolors": dots.stroke, "linewidths": dots.radius / 7, "zorder": 2}
        axes.scatter(xs, ys, (2 * dots.radius) ** 2, dots.fill, marker="os"[dots.square], **edge)
    for text in (*scene.texts, *scene.key_texts):
        _add_text(axes, text)
    axes.set(xlim=(0, scene.width), ylim=(scene.bottom, scene.top))
    return figure


def _add_lines(axes: Any, layer: Lines) -> None:
    is_filled = layer.fill != "none"
    style: Any = {
        "facecolor": to_rgba(layer.fill, layer.opacity) if is_filled else "none",
        "edgecolor": layer.colour,
        "linewidth": layer.width,
        "linestyle": (0, (3 / layer.width, 4 / layer.width)) if layer.dashed else "solid",
        "hatch": "///" if layer.hatched else None,
        "capstyle": "round",
        "joinstyle": "round",
        "snap": False,
    }
    # A hole must be in the same path as its shell.
    step = len(layer.lines) if is_filled else _LINES_A_PATH
    for start in range(0, len(layer.lines), step):
        lines = layer.lines[start : start + step]
        points = np.array([point for line in lines for point in line])
        codes = np.full(len(points), Path.LINETO)
        codes[np.cumsum([0, *map(len, lines[:-1])])] = Path.MOVETO
        # Agg draws nothing for a line of no length, where SVG draws a dot.
        points[codes == Path.MOVETO] += 0.01
        axes.add_artist(PathPatch(Path(points, codes), **style))


def _add_text(axes: Any, text: Text) -> None:
    place = text.x, text.y, legible(text.text)
    style = {
        "size": _NARROWER * text.size,
        "ha": "center" if text.centred else "left",
        "weight": text.weight,
        "parse_math": False,
    }
    if text.outlined:
        # A copy, since text with an effect becomes curves, which cannot be searched in a PDF.
        axes.text(*place, path_effects=[Stroke(linewidth=3.5, foreground=WHITE)], **style)
    axes.text(*place, color=text.colour, **style)
