"""What stands under the drawing: the key to its marks, the cost scale and the scale bar."""

import math
from dataclasses import replace

import numpy as np

from planarcert.pictures.colours import FAINT, INK, NO_DATA, UNUSABLE, WHITE
from planarcert.pictures.layout import MARGIN, on_paper
from planarcert.pictures.marks import unusable_meaning
from planarcert.pictures.shading import Shading
from planarcert.pictures.shapes import Dots, Lines, Text, rectangle, width_of
from planarcert.pictures.sheet import Sheet

_LONGEST_BAR = 180
_FAR_METRES = 500_000
"""On a map in degrees that is this tall, the scale differs visibly from top to bottom."""


class Legend:
    """Its items flow like words, from left to right and then into a new row."""

    def __init__(
        self,
        sheet: Sheet,
        layers: list[Lines],
        dots: list[Dots],
        shading: Shading | None,
        size: float,
    ) -> None:
        self.lines: list[Lines] = []
        self.texts: list[Text] = []
        self._sheet, self._size = sheet, size
        self._x, self._y = float(MARGIN), sheet.height + 4.0
        keys = [_key_for(some) for some in dots[::-1] if some.nodes]
        keys += [_key_for(layer) for layer in layers[::-1] if layer.lines and layer.meaning]
        if shading and sheet.raster:
            if shading.has_unusable:
                keys.append(_swatch(unusable_meaning(sheet), UNUSABLE))
            if len(sheet.raster.cells) < np.diff(sheet.raster.window, axis=0).prod():
                keys.append(_swatch("no data", NO_DATA))
        for key in keys:
            self._add_key(key)
        # Polygons that all cost the same have a key instead.
        if shading and len(shading.samples) > (0 if sheet.raster else 1):
            self._add_cost_scale(shading.samples)
        if sheet.map and sheet.scale:
            self._add_scale_bar()
        self.bottom = round(self._y + (1.4 + bool(sheet.map)) * size)

    def _new_row(self, *, tall: bool = False) -> None:
        if self._x > MARGIN:
            self._x, self._y = MARGIN, self._y + (2 + tall) * self._size

    def _room(self, width: float, *, tall: bool = False) -> tuple[float, float]:
        if self._x + width > self._sheet.width - MARGIN:
            self._new_row(tall=tall)
        x, self._x = self._x, self._x + width + 20
        return x, self._y

    def _add_key(self, key: Lines) -> None:
        x, y = self._room(24 + width_of(key.meaning, self._size))
        lines = [on_paper(np.add(line, (x + 8, y))) for line in key.lines]
        self.lines.append(replace(key, lines=lines))
        self.texts.append(Text(key.meaning, x + 24, y + 0.35 * self._size, self._size))

    def _add_cost_scale(self, samples: list[tuple[str, str]]) -> None:
        sheet, size = self._sheet, self._size
        heading = f"cost of a {sheet.map.node_word}"
        if sheet.raster and sheet.raster.by_distance:
            heading = f"cost per {'metre' if sheet.map.ruler.unit == 'm' else 'map unit'}"
        elif sheet.problem.is_edge_version:
            return
        self._new_row()
        indent = width_of(heading, size) + 6
        step = max(3 * size, *(width_of(text, 0.86 * size) + 8 for text, _ in samples))
        step = min(step, (sheet.width - 2 * MARGIN - indent) / len(samples))
        x, y = self._room(indent + step * len(samples))
        self.texts.append(Text(heading, x, y + 0.35 * size, size))
        for at, (text, shade) in enumerate(samples):
            left = x + indent + at * step
            box = rectangle(left, y - 6, left + step, y + 6)
            self.lines.append(Lines([box], 0.6, FAINT, fill=shade))
            small = round(min(0.86 * size, (step - 4) / width_of(text, 1)), 1)
            self.texts.append(Text(text, left + step / 2, y + 7 + size, small, centred=True))

    def _add_scale_bar(self) -> None:
        sheet, size, ruler = self._sheet, self._size, self._sheet.map.ruler
        length = round_length(_LONGEST_BAR / sheet.scale)
        in_km = ruler.unit == "m" and length >= 1000
        text = f"{length / 1000:,.10g} km" if in_km else f"{length:,.10g} {ruler.unit}"
        text = text.removesuffix("s") if length == 1 else text
        if ruler.is_geodesic and sheet.height / sheet.scale > _FAR_METRES:
            text += " at the middle latitude"
        width = length * sheet.scale
        room = max(width, width_of(text, 0.86 * size))
        _, y = self._room(room, tall=True)
        middle = sheet.width - MARGIN - room / 2
        for left, fill in ((middle - width / 2, INK), (middle, WHITE)):
            box = rectangle(left, y - 3, left + width / 2, y + 3)
            self.lines.append(Lines([box], 1, INK, fill=fill))
        self.texts.append(Text(text, middle, y + 7 + size, round(0.86 * size, 1), centred=True))


def round_length(most: float) -> float:
    """The largest of 1, 2, 5, 10, 20 and so on that is at most this."""
    power = 10.0 ** math.floor(math.log10(most))
    return power * next((first for first in (5, 2) if first * power <= most), 1)


def _swatch(meaning: str, fill: str, stroke: str = FAINT) -> Lines:
    return Lines([rectangle(-6, -6, 6, 6)], 1, stroke, meaning, fill)


def _key_for(mark: Dots | Lines) -> Lines:
    """A small sample of it, about the origin."""
    if isinstance(mark, Dots):
        key = _swatch(mark.meaning, mark.fill, mark.stroke)
        turns = [step * math.tau / 24 for step in range(25)]
        circle = [(6 * math.cos(turn), 6 * math.sin(turn)) for turn in turns]
        return key if mark.square else replace(key, lines=[circle])
    if mark.fill == "none":
        return replace(mark, lines=[[(-7, 0), (7, 0)]], width=min(8, max(1.5, mark.width)))
    return replace(mark, lines=[rectangle(-7, -7, 7, 7)], width=1)
