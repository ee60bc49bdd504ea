"""A comparison's rows as tables for a spreadsheet, a README or a paper."""

import csv
import html
import io
import re
from collections.abc import Sequence

from planarcert.files.writing import safe_cell
from planarcert.suites.comparison import EXACT_FIELDS, Row
from planarcert.suites.tables import HEADINGS, cells, methods_in, summary_cells
from planarmodel.errors import printable
from planarmodel.numbers import readable

_SUMMARY = [
    "method", "verified", "failed", "mean true ratio", "worst true ratio", "mean certified ratio",
    "worst certified ratio", "seconds",
]  # fmt: skip
_LATEX = {letter: f"\\{letter}" for letter in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
}
_CSV_DIGITS = 17


def as_csv(rows: Sequence[Row]) -> str:
    """Fractions become decimals, which no spreadsheet takes for dates."""

    def cell(key: str, value: object) -> object:
        if key in EXACT_FIELDS and isinstance(value, str):
            return readable(value, _CSV_DIGITS, down=key == "lower_bound", up="ratio" in key)
        value = "; ".join(value) if isinstance(value, list) else value
        return safe_cell(value) if isinstance(value, str) else value

    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerows(rows[:1])
    writer.writerows([cell(key, row[key]) for key in rows[0]] for row in rows)
    return text.getvalue()


def markdown_line(*texts: str) -> str:
    plain = (html.escape(" ".join(text.split()), False) for text in texts)
    escaped = (re.sub(r"([\\`*\[\]|]|\b_|_\b)", r"\\\1", text) for text in plain)
    return f"| {' | '.join(escaped)} |"


def as_markdown(rows: Sequence[Row]) -> str:
    blocks = []
    for sides, (heading, *body) in _tables(rows):
        rule = markdown_line(*("---" if side == "l" else "---:" for side in sides))
        blocks.append(
            "\n".join([markdown_line(*heading), rule, *(markdown_line(*r) for r in body)])
        )
    return "\n\n".join([*blocks, *(markdown_line(text)[2:-2] for text in _caveats(rows))]) + "\n"


def as_latex(rows: Sequence[Row]) -> str:
    def line(texts: Sequence[str]) -> str:
        return " & ".join(printable(text).translate(str.maketrans(_LATEX)) for text in texts)

    def stacked(title: str) -> str:
        """A word a line, so that the table fits a page."""
        return r"\shortstack{" + title.replace(" ", r"\\") + "}" if " " in title else title

    lines = [r"% It needs \usepackage{booktabs,longtable}, and a text width of about 15 cm."]
    lines += [f"% {printable(text)}" for text in _caveats(rows)]
    for sides, (heading, *body) in _tables(rows):
        lines += [
            "",
            r"{\scriptsize\setlength{\tabcolsep}{3pt}",
            rf"\begin{{longtable}}{{{sides}}}",
        ]
        lines += [r"\toprule", " & ".join(map(stacked, heading)) + r" \\", r"\midrule\endhead"]
        lines += [*(line(texts) + r" \\" for texts in body), r"\bottomrule", r"\end{longtable}}"]
    return "\n".join(lines) + "\n"


def _tables(rows: Sequence[Row]) -> list[tuple[str, list[list[str]]]]:
    """By method, and then by row. Each comes with the side to which its columns are flush."""
    summary = [summary_cells(rows, method) for method in methods_in(rows)]
    details = [[row["instance"], *cells(row)] for row in rows]
    return [
        ("l" + "r" * 7, [_SUMMARY, *summary]),
        ("ll" + "r" * 8 + "l", [["instance", *HEADINGS], *details]),
    ]


def _caveats(rows: Sequence[Row]) -> list[str]:
    """What a verdict rests on goes wherever the verdict does."""
    found = [f"Doubt about {row['instance']}: {doubt}" for row in rows for doubt in row["doubts"]]
    found += [f"{r['instance']}: assuming that {r['assumption']}" for r in rows if r["assumption"]]
    return list(dict.fromkeys(found))
