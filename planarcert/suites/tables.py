"""A comparison's rows as text that fits 80 columns."""

import io
import math
import textwrap
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby
from statistics import mean
from typing import Any

from planarcert.suites.comparison import FAILED, Row, number_in
from planarcert.tracebacks import apart
from planarmodel.errors import printable
from planarmodel.numbers import readable

WIDTH = 80
HEADINGS = [
    "method", "cost", "bound", "optimum", "true ratio", "certified ratio", "worst iteration",
    "guarantee", "seconds", "verdict",
]  # fmt: skip
_NARROW = {
    0: "method",
    1: "cost",
    2: "bound",
    4: "cost ÷\noptimum",
    5: "cost ÷\nbound",
    6: "worst\nstep",
    7: "pro-\nmised",
    8: "time\n(s)",
    9: "verdict",
}


def _three_decimals(number: Fraction | None) -> str:
    """Rounded up, so that only a ratio of 1 shows as 1.000."""
    if number is None:
        return "-"
    return (
        f"{math.ceil(1000 * number) / 1000:.3f}" if number < 10**6 else readable(number, 3, up=True)
    )


def cells(row: Row) -> list[str]:
    """Under `HEADINGS`."""
    return [
        row["method"] or "-",
        *(
            readable(row[key], 7, down=key == "lower_bound")
            for key in ("cost", "lower_bound", "optimum")
        ),
        *(
            _three_decimals(number_in(row, key))
            for key in ("true_ratio", "certified_ratio", "worst_step")
        ),
        row["guarantee"] or "-",
        "-" if row["seconds"] is None else f"{row['seconds']:.2f}",
        row["verdict"],
    ]


def aligned(table: Sequence[Sequence[str]], gap: int = 2) -> list[str]:
    """The first row is the heading.

    The first and last columns are flush left. No cell is broken.
    """
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    heading, *rows = table
    grid = Table(box=None, padding=(0, gap, 0, 0), pad_edge=False, header_style=None)
    for at, name in enumerate(heading):
        grid.add_column(
            name, justify="right" if 0 < at < len(heading) - 1 else "left", no_wrap=True
        )
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    Console(
        file=(text := io.StringIO()), width=100_000, color_system=None, force_jupyter=False
    ).print(grid)
    return [line.rstrip() for line in text.getvalue().splitlines()]


def _fitted(rows: Sequence[Row]) -> list[str]:
    """One table, or two if long numbers make one too wide."""
    table = [[_NARROW.get(at, "") for at in range(len(HEADINGS))], *map(cells, rows)]
    for gap in (2, 1):
        lines = aligned([[line[at] for at in _NARROW] for line in table], gap)
        if max(map(len, lines)) <= WIDTH:
            return lines
    parts = (0, 1, 2, 9), (0, 4, 5, 6, 7, 8)
    return [
        line for part in parts for line in aligned([[line[at] for at in part] for line in table])
    ]


def _wrapped(text: str) -> list[str]:
    message, traceback = apart(text)
    options: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
    lines = textwrap.wrap(printable(message), WIDTH, subsequent_indent="  ", **options)
    return lines + [f"  {printable(line)}" for line in traceback]


def _facts(members: Sequence[Row]) -> list[str]:
    first = members[0]
    facts = [first["problem"], f"{first['nodes']} nodes"]
    if first["planar"] is not None:
        facts.append(
            "planar" if first["planar"] else "not planar, so the planar guarantee does not apply"
        )
    if first["optimum"] is not None:
        facts.append(f"optimum {readable(first['optimum'])}")
    elif any(row["cost"] for row in members):
        facts.append("optimum not reached (--time-limit)")
    if (value := first["relaxation"]) is not None:
        facts.append(f"LP relaxation {value:.8g}")
        if first["optimum"] is not None and value > 0:
            facts.append(f"integrality gap {float(number_in(first, 'optimum') or 0) / value:.3f}")
    return facts


def comparison_text(rows: Sequence[Row]) -> str:
    blocks = []
    for name, group in groupby(rows, key=lambda row: row["instance"]):
        members = list(group)
        if members[0]["verdict"] == "unreadable":
            blocks.append(_wrapped(f"{name}: unreadable"))
            continue
        explained = (row for row in members if row["verdict"] not in ("verified", "not-planar"))
        remarks = [
            f"{method}: {reason}"
            for reason, method in {r["reason"]: r["method"] for r in explained}.items()
        ]
        remarks += {f"assuming that {row['assumption']}" for row in members if row["assumption"]}
        remarks += [f"doubt: {doubt}" for doubt in members[0].get("doubts", ())]
        heading = _wrapped(f"{name and name + ': '}{', '.join(_facts(members))}")
        blocks.append(
            [*heading, *_fitted(members), *(line for text in remarks for line in _wrapped(text))]
        )
    return "\n\n".join(map("\n".join, [*blocks, _summary(rows)]))


def ratios_of(rows: Sequence[Row], method: str, key: str) -> list[Fraction]:
    return [Fraction(row[key]) for row in _solutions(rows, method) if row[key]]


def _solutions(rows: Sequence[Row], method: str) -> list[Row]:
    """An answer with no bound was rejected, and may be no solution at all."""
    return [row for row in rows if row["method"] == method and row["lower_bound"]]


def methods_in(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(row["method"] for row in rows if row["method"]))


def mean_and_worst(rows: Sequence[Row], method: str, key: str) -> list[str]:
    """Of a ratio. It is infinite where an answer costs something, and its base is 0."""
    base = "optimum" if key == "true_ratio" else "lower_bound"
    if any(row[base] == "0" != row["cost"] for row in _solutions(rows, method)):
        return ["inf", "inf"]
    ratios = ratios_of(rows, method, key)
    return list(map(_three_decimals, (mean(ratios), max(ratios)) if ratios else (None, None)))


def summary_cells(rows: Sequence[Row], method: str) -> list[str]:
    """Its name; verified; failed; the mean and the worst of both ratios; and seconds."""
    own = [row for row in rows if row["method"] == method]
    failed = sum(row["verdict"] in FAILED for row in own)
    found = [method, f"{sum(row['verified'] for row in own)} of {len(own)}", str(failed)]
    for key in ("true_ratio", "certified_ratio"):
        found += mean_and_worst(own, method, key)
    return [*found, f"{sum(row['seconds'] or 0 for row in own):.1f}"]


def _summary(rows: Sequence[Row]) -> list[str]:
    spans = [f"cost ÷ {base}\nmean  worst" for base in ("optimum", "bound")]
    table = [["method", "verified", "failed", *spans, "time\n(s)"]]
    for method in methods_in(rows):
        line = summary_cells(rows, method)
        spans = ["-" if line[at] == "-" else "  ".join(line[at : at + 2]) for at in (3, 5)]
        table.append([*line[:3], *spans, line[-1]])
    return [
        "Summary. No solution costs less than the bound, so 1.000 means optimal.",
        *aligned(table),
    ]
