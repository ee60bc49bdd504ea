"""The chart of each method's ratios to the optimum."""

import math
from collections.abc import Sequence
from fractions import Fraction
from statistics import mean

from planarcert.pictures.colours import CHOSEN, MUTED, PALE, TERMINAL
from planarcert.pictures.drawing import Picture
from planarcert.pictures.layout import MARGIN, Point
from planarcert.pictures.legend import round_length
from planarcert.pictures.scene import Scene, heading_of
from planarcert.pictures.shapes import Lines, Text, width_of, wrapped
from planarcert.suites.comparison import Row
from planarcert.suites.tables import mean_and_worst, methods_in, ratios_of
from planarmodel.errors import InputError

_WIDTH, _TOP, _LANE, _SIZE, _COLUMN = 900, 30, 44, 14, 70
_MOST_NAME, _LEAST_SPAN, _MOST_RATIO = 220, 0.01, Fraction(10**6)
_GOLDEN = 0.618
"""Each dot is shifted up or down by this much more of its lane, so that equal ones can be told."""


def ratios_picture(rows: Sequence[Row], title: str | None) -> Picture:
    lanes = {m: found for m in methods_in(rows) if (found := ratios_of(rows, m, "true_ratio"))}
    if not lanes:
        raise InputError("there is no ratio to plot, since no answer has an optimum beside it")
    worst = max(max(ratios) for ratios in lanes.values())
    span = max(_LEAST_SPAN, float(min(worst, _MOST_RATIO)) - 1)
    step = round_length(span / 4)
    ticks = [1 + step * count for count in range(math.ceil(span / step) + 1)]
    names = {method: wrapped(method, _SIZE, _MOST_NAME, 2) for method in lanes}
    left = MARGIN + max(width_of(line, _SIZE) for name in names.values() for line in name) + 16
    right, floor = _WIDTH - MARGIN - 3 * _COLUMN - 10, _TOP + _LANE * len(lanes)

    def x(ratio: Fraction | float) -> float:
        return round(
            left + (float(min(ratio, ticks[-1])) - 1) / (ticks[-1] - 1) * (right - left), 1
        )

    def beside(figures: Sequence[str], y: float, colour: str) -> list[Text]:
        places = (right + 10 + (at + 0.6) * _COLUMN for at in range(3))
        return [Text(f, at, y, _SIZE, colour, True) for f, at in zip(figures, places, strict=True)]

    title = " ".join(str(title or "").split())
    texts, top = heading_of(title, _caption(rows), _WIDTH - 2 * MARGIN)
    texts += beside(["instances", "mean", "worst"], _TOP - 8, MUTED)
    texts += [Text(f"{tick:.10g}", x(tick), floor + 20, _SIZE, MUTED, True) for tick in ticks]
    texts.append(Text("cost ÷ optimum", (left + right) / 2, floor + 44, _SIZE, centred=True))
    dots, means = [], []
    for lane, (method, ratios) in enumerate(lanes.items()):
        y = _TOP + _LANE * (lane + 0.5)
        for at, line in enumerate(names[method]):
            texts.append(Text(line, MARGIN, y + 13 + 16 * at - 8 * len(names[method]), _SIZE))
        figures = [str(len(ratios)), *mean_and_worst(rows, method, "true_ratio")]
        texts += beside(figures, y + 5, MUTED)
        shifts = ((0.5 + at * _GOLDEN) % 1 - 0.5 for at in range(len(ratios)))
        dots += [_ring(x(r), y + 24 * shift) for r, shift in zip(ratios, shifts, strict=True)]
        means.append([(x(mean(ratios)), y - 17), (x(mean(ratios)), y + 17)])
    grid = [[(x(tick), float(_TOP)), (x(tick), float(floor))] for tick in ticks]
    lines = [Lines(grid, 1, PALE), Lines(dots, 1.5, TERMINAL), Lines(means, 2.5, CHOSEN)]
    return Picture(Scene(None, _WIDTH, title, top, floor + 60, None, lines, [], texts, [], []))


def _caption(rows: Sequence[Row]) -> tuple[str, str]:
    unknown = {row["instance"] for row in rows if row["cost"] and not row["true_ratio"]}
    left_out = f" Left out for want of a finite ratio: {len(unknown)} of the instances." * bool(
        unknown
    )
    key = "A ring is an instance, and a bar is the mean."
    return "How far each method is from the optimum", key + left_out


def _ring(x: float, y: float) -> list[Point]:
    angles = (math.pi * corner / 8 for corner in range(17))
    return [(round(x + 4 * math.cos(a), 1), round(y + 4 * math.sin(a), 1)) for a in angles]
