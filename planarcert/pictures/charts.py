"""The two charts, as SVG."""

from collections.abc import Sequence
from fractions import Fraction

from planarcert.pictures.colours import CHOSEN, FAINT, INK, PALE, TERMINAL
from planarcert.pictures.svg import escaped
from planarcert.suites.comparison import Row, number_in

_WIDTH, _LEFT, _RIGHT = 900, 46, 70
_MOST_BARS = 700


def _text(
    x: float, y: float, words: object, anchor: str = "middle", colour: str = "#52606d"
) -> str:
    style = f'text-anchor="{anchor}" font-size="13" fill="{colour}"'
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escaped(words)}</text>'


def _rule(
    x1: float, y1: float, x2: float, y2: float, colour: str = PALE, dashed: bool = False
) -> str:
    dashes = ' stroke-dasharray="6 4" stroke-width="1.5"' if dashed else ""
    return f'<path d="M{x1:.1f} {y1:.1f} {x2:.1f} {y2:.1f}" stroke="{colour}"{dashes}/>'


def step_chart(ratios: Sequence[Fraction], factor: Fraction | None) -> str:
    """c_M(H)/|M| by iteration. Where iterations share a bar, it shows the largest."""
    group = -(-len(ratios) // _MOST_BARS)
    bars = [float(max(ratios[at : at + group])) for at in range(0, len(ratios), group)]
    top = max(*bars, float(factor or 1)) * 1.12
    span, floor = _WIDTH - _LEFT - _RIGHT, 150
    width = span / len(bars)

    def y(value: float) -> float:
        return floor - value / top * (floor - 8)

    parts = [
        f'<svg class="steps" viewBox="0 0 {_WIDTH} 178" role="img" aria-label="ratio by iteration">'
    ]
    for tick in range(0, int(top) + 1, max(1, int(top) // 4)):
        parts += [
            _rule(_LEFT, y(tick), _LEFT + span, y(tick)),
            _text(_LEFT - 8, y(tick) + 4, tick, "end"),
        ]
    for at, value in enumerate(bars):
        place = f'x="{_LEFT + (at + 0.1) * width:.2f}" y="{y(value):.1f}" width="{0.8 * width:.2f}"'
        parts.append(f'<rect class="bar" {place} height="{floor - y(value):.1f}" fill="#74a9d8"/>')
    if factor:
        level = y(float(factor))
        parts += [_rule(_LEFT, level, _LEFT + span, level, CHOSEN, True)]
        parts += [_text(_LEFT + span + 8, level + 4, f"γ = {factor}", "start", CHOSEN)]
    parts += [_text(_LEFT, 170, 0, "start"), _text(_LEFT + span, 170, len(ratios) - 1, "end")]
    return "".join([*parts, _text(_LEFT + span / 2, 170, "iteration"), "</svg>"])


def ratio_chart(rows: Sequence[Row]) -> str:
    """For each method, a dot for each instance's true ratio and a ring for its certified one."""
    methods = list(dict.fromkeys(row["method"] for row in rows if row["certified_ratio"]))
    keys = ("true_ratio", "certified_ratio")
    values = [number_in(row, key) or 1 for row in rows for key in (*keys, "guarantee")]
    top = float(min(max([*values, Fraction(3, 2)]), Fraction(6)))
    left, lane = 170, 46
    floor = 36 + lane * len(methods)

    def x(value: Fraction | float) -> float:
        return left + (float(min(value, top)) - 1) / (top - 1) * (_WIDTH - left - 30)

    parts = [
        f'<svg class="ratios" viewBox="0 0 {_WIDTH} {floor + 44}" '
        'role="img" aria-label="ratios by method">'
    ]
    legend = [
        ("● cost ÷ optimum", TERMINAL),
        ("○ cost ÷ checked bound", CHOSEN),
        ("| guarantee", INK),
    ]
    parts += [
        _text(left + 190 * at, 16, words, "start", colour)
        for at, (words, colour) in enumerate(legend)
    ]
    for tick in (1 + half / 2 for half in range(int(2 * (top - 1)) + 1)):
        parts += [_rule(x(tick), 30, x(tick), floor), _text(x(tick), floor + 18, f"{tick:g}")]
    for at, method in enumerate(methods):
        middle = 36 + lane * (at + 0.5)
        parts += [_text(left - 16, middle + 4, method[:22], "end", INK)]
        own = [row for row in rows if row["method"] == method]
        for factor in sorted({factor for row in own if (factor := number_in(row, "guarantee"))}):
            parts.append(
                f'<path d="M{x(factor):.1f} {middle - 16}v32" stroke="{INK}" stroke-width="2"/>'
            )
        styles = (
            f'fill="{TERMINAL}" fill-opacity=".55"',
            f'fill="none" stroke="{CHOSEN}" stroke-opacity=".8"',
        )
        for key, shift, style in zip(keys, (-8, 8), styles, strict=True):
            spots = {f"{x(value):.0f}": row for row in own if (value := number_in(row, key))}
            parts += [
                f'<circle cx="{spot}" cy="{middle + shift}" r="4.5" {style}>'
                f"<title>{escaped(row['instance'])}</title></circle>"
                for spot, row in spots.items()
            ]
    return "".join(
        [*parts, _text((left + _WIDTH) / 2, floor + 38, "ratio", colour=FAINT), "</svg>"]
    )
