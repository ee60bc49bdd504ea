"""A comparison's rows as text."""

from collections.abc import Sequence
from itertools import groupby

from planarcert.numbers import readable
from planarcert.suites.comparison import Row, number_in

HEADINGS = [
    "method", "cost", "bound", "optimum", "true ratio", "certified ratio", "worst iteration",
    "guarantee", "seconds", "verdict",
]  # fmt: skip


def cells(row: Row) -> list[str]:
    """Under `HEADINGS`."""

    def three_decimals(key: str) -> str:
        number = number_in(row, key)
        return (
            "-"
            if number is None
            else f"{float(number):.3f}"
            if number < 10**6
            else readable(number, 3)
        )

    return [
        row["method"] or "-",
        *(
            readable(row[key], down=key == "lower_bound")
            for key in ("cost", "lower_bound", "optimum")
        ),
        *map(three_decimals, ("true_ratio", "certified_ratio", "worst_step")),
        row["guarantee"] or "-",
        "-" if row["seconds"] is None else f"{row['seconds']:.2f}",
        row["verdict"],
    ]


def aligned(table: Sequence[Sequence[str]]) -> list[str]:
    """The first and last columns flush left, the others flush right."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [
        "  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:-1], widths[1:]), line[-1]])
        for line in table
    ]


def comparison_text(rows: Sequence[Row]) -> str:
    blocks = []
    for name, group in groupby(rows, key=lambda row: row["instance"]):
        first, *_ = members = list(group)
        if first["verdict"] == "unreadable":
            blocks.append(f"{name}: unreadable")
            continue
        facts = [first["problem"], f"{first['nodes']} nodes"]
        if first["planar"] is not None:
            facts.append(
                "planar"
                if first["planar"]
                else "not planar, so the planar guarantee does not apply"
            )
        if first["optimum"] is None and any(row["cost"] for row in members):
            facts.append("optimum not reached (--time-limit)")
        if (value := first["relaxation"]) is not None:
            facts.append(f"LP relaxation {value:.8g}")
            if first["optimum"] is not None and value > 0:
                facts.append(
                    f"integrality gap {float(number_in(first, 'optimum') or 0) / value:.3f}"
                )
        lines = aligned([HEADINGS, *map(cells, members)])
        explained = (row for row in members if row["verdict"] not in ("verified", "not-planar"))
        reasons = {row["reason"]: row["method"] for row in explained}
        lines += [f"{method}: {reason}" for reason, method in reasons.items()]
        lines += {f"assuming that {row['assumption']}" for row in members if row["assumption"]}
        blocks.append("\n  ".join([f"{name}: {', '.join(facts)}", *lines]))
    return "\n\n".join(blocks)
