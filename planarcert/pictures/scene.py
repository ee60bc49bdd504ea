"""A whole picture, laid out once so that every format shows the same."""

from dataclasses import dataclass, replace
from typing import Any

from planarcert.pictures.backdrop import pixels_of
from planarcert.pictures.colours import CHOSEN, INK, MUTED, ROOT, SERVED, TERMINAL, WHITE
from planarcert.pictures.layout import MARGIN
from planarcert.pictures.legend import Legend
from planarcert.pictures.marks import marks_of
from planarcert.pictures.names import names_on
from planarcert.pictures.shading import Shading
from planarcert.pictures.shapes import Dots, Lines, Text, wrapped
from planarcert.pictures.sheet import Sheet


@dataclass(frozen=True)
class Scene:
    """The sheet starts at y = 0, so the heading has a negative y. What comes later lies on top."""

    sheet: Sheet | None
    """A chart has none, and so no dots or pixels."""
    width: float
    title: str
    top: float
    bottom: float
    pixels: Any
    """A raster's image, which fills the sheet's frame, or None."""
    lines: list[Lines]
    dots: list[Dots]
    texts: list[Text]
    key_lines: list[Lines]
    key_texts: list[Text]


def scene_of(
    sheet: Sheet,
    chosen: set[int],
    caption: tuple[str, str] | None,
    halo: Lines | None,
    title: str | None,
) -> Scene:
    shading = Shading(sheet) if sheet.has_areas else None
    marks = marks_of(sheet, chosen, shading)
    lines = [*marks.ground, *([halo] if halo else []), *marks.answer, *marks.places]
    # Without a caption it is one of a pair on a page, at half the size.
    size = 14 if caption else 22
    legend = Legend(sheet, lines, marks.dots, shading, size)
    title = " ".join(str(title or "").split())
    heading, top = heading_of(title, caption, sheet.width - 2 * MARGIN)
    texts = [*heading, *_labels(sheet, marks.dots), *names_on(sheet, marks, chosen, size - 1)]
    pixels = pixels_of(sheet.raster, shading) if sheet.raster and shading else None
    lines = [layer for layer in lines if layer.lines]
    dots = [some for some in marks.dots if some.nodes]
    return Scene(
        sheet,
        sheet.width,
        title,
        top,
        legend.bottom,
        pixels,
        lines,
        dots,
        texts,
        legend.lines,
        legend.texts,
    )


def heading_of(
    title: str, caption: tuple[str, str] | None, width: float
) -> tuple[list[Text], float]:
    """Its lines, and the y at which the picture starts."""
    if caption is None:
        return [], 0
    styles = [
        Text(title, MARGIN, 0, 23, weight="bold"),
        Text(caption[0], MARGIN, 0, 14, MUTED) if title else Text(caption[0], MARGIN, 0, 19),
        Text(caption[1], MARGIN, 0, 14, MUTED),
    ]
    texts, y = list[Text](), -12
    for style in styles[::-1]:
        room = width / (1.06 if style.weight == "bold" else 1)
        for line in wrapped(style.text, style.size, room, 3)[::-1]:
            texts.insert(0, replace(style, text=line, y=y))
            y -= round(style.size) + 8
    return texts, y - 2


def _labels(sheet: Sheet, all_dots: list[Dots]) -> list[Text]:
    """Short labels, inside their dots."""
    texts = []
    for dots in all_dots if sheet.has_labelled_dots else ():
        colour = WHITE if dots.fill in (CHOSEN, TERMINAL, SERVED, ROOT) else INK
        for node in dots.nodes:
            (x, y), label = sheet.points[node], str(sheet.problem.labels[node])
            texts.append(Text(label, x, y + 0.35 * sheet.radius, sheet.radius, colour, True))
    return texts
