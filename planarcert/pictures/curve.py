"""The chart of what is collected against what is spent, under several budgets."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from planarcert.pictures.colours import CHOSEN, INK, MUTED, PALE, TERMINAL, WHITE
from planarcert.pictures.drawing import Picture
from planarcert.pictures.layout import MARGIN, Point
from planarcert.pictures.legend import round_length
from planarcert.pictures.scene import Scene, heading_of
from planarcert.pictures.shapes import Lines, Text, rectangle, width_of
from planarcert.result import Result

_WIDTH, _FLOOR, _CEILING, _SIZE = 900, 440, 34, 14
_CAPTION = (
    "What each budget collects",
    "No plan that spends at most a budget collects more than that budget's checked bound",
)


def curve_picture(results: Mapping[Fraction, Result | None], title: str | None) -> Picture:
    figures = [
        (budget, result.spent or 0, result.collected or 0, result.collected_bound)
        for budget, result in results.items()
        if result and result.collected_bound is not None
    ]
    across, up = _ticks(max(results)), _ticks(max((bound for *_, bound in figures), default=1))
    left = MARGIN + max(width_of(_number(tick), _SIZE) for tick in up) + 8
    right = _WIDTH - MARGIN - width_of(_number(across[-1]), _SIZE) / 2

    def at(x: Fraction | float, y: Fraction | float) -> Point:
        wide, high = float(x / Fraction(across[-1])), float(y / Fraction(up[-1]))
        return round(left + wide * (right - left), 1), round(_FLOOR - high * (_FLOOR - _CEILING), 1)

    plans = [at(spent, collected) for _, spent, collected, _ in figures]
    bounds = [at(budget, bound) for budget, _, _, bound in figures]
    hopeless = [at(b, 0) for b, result in results.items() if result and result.verdict.infeasible]
    marks = [
        (Lines([], 1.5, TERMINAL, "checked bound, at the budget", WHITE), bounds, 6.5),
        (Lines([], 1, CHOSEN, "plan, at what it spends", CHOSEN), plans, 3.5),
        (Lines([], 1, INK, "budget too small for the terminals", INK), hopeless, 3.5),
    ]
    grid = [[at(0, y), at(across[-1], y)] for y in up] + [[at(x, 0), at(x, up[-1])] for x in across]
    lines = [Lines(grid, 1, PALE), Lines([plans] * bool(plans), 2, CHOSEN)]
    title = " ".join(str(title or "").split())
    texts, top = heading_of(title, _CAPTION, _WIDTH - 2 * MARGIN)
    texts += [Text(_number(x), at(x, 0)[0], _FLOOR + 22, _SIZE, MUTED, True) for x in across]
    for y in up:
        texts.append(
            Text(_number(y), left - 8 - width_of(_number(y), _SIZE), at(0, y)[1] + 5, _SIZE, MUTED)
        )
    texts += [
        Text("collected", MARGIN, _CEILING - 16, _SIZE),
        Text("spent", (left + right) / 2, _FLOOR + 44, _SIZE, centred=True),
    ]
    x = float(left)
    for style, spots, r in (mark for mark in marks if mark[1]):
        squares = [rectangle(a - r, b - r, a + r, b + r) for a, b in [*spots, (x, _FLOOR + 68)]]
        lines.append(replace(style, lines=squares))
        texts.append(Text(style.meaning, x + 14, _FLOOR + 73, _SIZE))
        x += 40 + width_of(style.meaning, _SIZE)
    lines = [layer for layer in lines if layer.lines]
    return Picture(Scene(None, _WIDTH, title, top, _FLOOR + 92, None, lines, [], texts, [], []))


def _ticks(most: Fraction | int) -> list[float]:
    """From 0 to at least that."""
    step = round_length(float(min(max(most, Fraction(1, 10**300)) if most else 1, 10**300)) / 4)
    return [step * count for count in range(min(12, int(-(-most // Fraction(step)) or 1)) + 1)]


def _number(tick: float) -> str:
    return f"{tick:,.10g}"
