"""A scene as SVG, which needs no library."""

import base64
import html
from collections.abc import Iterable
from fractions import Fraction

from planarcert.pictures.backdrop import png_of
from planarcert.pictures.colours import BARRIER, WHITE
from planarcert.pictures.marks import DETAILED
from planarcert.pictures.scene import Scene
from planarcert.pictures.shapes import Dots, Lines, Text, legible
from planarcert.pictures.sheet import Sheet, path_data
from planarmodel.export import weight_text

_HATCH = (
    '<defs><pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" '
    f'patternTransform="rotate(45)"><path d="M3 0v6" stroke="{BARRIER}"/></pattern></defs>'
)


def escaped(value: object) -> str:
    return html.escape(legible(value))


def svg_of(scene: Scene) -> str:
    sheet, top, height = scene.sheet, scene.top, scene.bottom - scene.top
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 {top} {scene.width} {height}" '
        'font-family="Helvetica, Arial, sans-serif" '
        'stroke-linecap="round" stroke-linejoin="round">'
    ]
    if scene.title:
        parts.append(f"<title>{escaped(scene.title)}</title>")
    if any(layer.hatched for layer in scene.lines):
        parts.append(_HATCH)
    parts.append(f'<rect y="{top}" width="{scene.width}" height="{height}" fill="{WHITE}"/>')
    if sheet and scene.pixels is not None:
        (x, y), (far_x, far_y) = sheet.frame
        parts.append(
            f'<image x="{x}" y="{y}" width="{far_x - x:.1f}" height="{far_y - y:.1f}" '
            'preserveAspectRatio="none" style="image-rendering:pixelated" '
            f'href="data:image/png;base64,{base64.b64encode(png_of(scene.pixels)).decode()}"/>'
        )
    coarse = sheet is not None and len(sheet.points) > 10 * DETAILED and not sheet.map
    parts += [_path(layer, coarse=coarse) for layer in scene.lines]
    parts += [part for dots in scene.dots if sheet for part in _dots(sheet, dots)]
    # The pointer passes through labels, to the tooltips of their dots.
    parts += ['<g pointer-events="none">', *map(_text, scene.texts), "</g>"]
    parts += ['<g class="key">', *map(_path, scene.key_lines), *map(_text, scene.key_texts)]
    return "\n".join([*parts, "</g>", "</svg>", ""])


def _path(layer: Lines, *, coarse: bool = False) -> str:
    start = f'<path d="{path_data(layer.lines, coarse=coarse)}"'
    style = f'fill="{layer.fill}" stroke="{layer.colour}" stroke-width="{layer.width:.2g}"'
    if layer.opacity < 1:
        style += f' fill-opacity="{layer.opacity}"'
    if layer.dashed:
        style += ' stroke-dasharray="3 4"'
    return f"{start} {style}/>" + (f'{start} fill="url(#hatch)"/>' if layer.hatched else "")


def _text(text: Text) -> str:
    start = f'<text x="{text.x:.1f}" y="{text.y:.1f}" font-size="{text.size:g}"'
    if text.centred:
        start += ' text-anchor="middle"'
    if text.weight != "normal":
        start += f' font-weight="{text.weight}"'
    end = f">{escaped(text.text)}</text>"
    # The outline is a copy underneath, since not every program knows `paint-order`.
    outline = f'{start} fill="{WHITE}" stroke="{WHITE}" stroke-width="3.5" aria-hidden="true"{end}'
    return f'{outline * text.outlined}{start} fill="{text.colour}"{end}'


def _dots(sheet: Sheet, dots: Dots) -> Iterable[str]:
    problem, r = sheet.problem, round(dots.radius, 1)
    if problem.graph.own_size > DETAILED:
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
        if prize := problem.objective.prizes.get(node):
            weight += f", prize {weight_text(Fraction(prize, problem.graph.scale))}"
        yield f"<{tag} {place}><title>{label}: {weight}</title></{tag}>"
    yield "</g>"
