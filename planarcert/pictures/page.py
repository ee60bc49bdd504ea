"""Self-contained pages for one run and for a suite."""

import base64
import hashlib
import json
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from planarcert.api import solve
from planarcert.numbers import ratio, readable, upward
from planarcert.pictures.charts import ratio_chart, step_chart
from planarcert.pictures.drawing import Picture, Sheet, caption_of, escaped
from planarcert.pictures.story import MOST_NODES, story_of
from planarcert.result import Result
from planarcert.solving.plugins import Plugin
from planarcert.suites.comparison import Row, number_in
from planarcert.suites.instances import Instance
from planarcert.suites.tables import HEADINGS, cells
from planarmodel.io.files import FilePath, write_file

_OPTIMUM_SECONDS = 10
_MOST_RUNS = 6
"""On a suite's page, those with the worst ratios."""
_SORT_KEYS = (
    None,
    "cost",
    "lower_bound",
    "optimum",
    "true_ratio",
    "certified_ratio",
    "worst_step",
    "guarantee",
    "seconds",
    None,
)


def write_run_page(path: FilePath, name: str, result: Result, *, seek_optimum: bool) -> None:
    rival = None
    if result.status == "approximate" and result.cost != result.lower_bound:
        if seek_optimum and len(result.problem.labels) <= 2 * MOST_NODES:
            rival = solve(result.problem, "exact", time_limit=_OPTIMUM_SECONDS)
    else:
        rival = result
    title = Path(name).name if name != "-" else result.problem.name
    _write(path, title, f"<h1>{escaped(title)}</h1>{_run_section(result, rival)}")


def write_suite_page(
    path: FilePath,
    instances: Sequence[Instance],
    rows: Sequence[Row],
    methods: Sequence[str | Plugin],
) -> None:
    verified = sum(row["verified"] for row in rows)
    title = instances[0].name if len(instances) == 1 else f"{len(instances)} instances"
    body = [
        f"<h1>{escaped(title)}</h1><p class=lead>{verified} of {len(rows)} answers verified.</p>",
        f"<h2>True and certified ratios</h2><div class=card>{ratio_chart(rows)}</div>",
        "<h2>All results</h2><p>Click a heading to sort.</p>",
        f"<div class='card scroll'>{_table(rows)}</div>",
    ]
    problems = {instance.name: instance.problem for instance in instances}
    plugins = {method.name: method for method in methods if isinstance(method, Plugin)}
    shown: dict[str, Row] = {}
    for row in (row for row in rows if row["verdict"] == "verified" and row["worst_step"]):
        if row["instance"] not in shown or row["method"] == "three-pocket":
            shown[row["instance"]] = row
    worst = sorted(shown.values(), key=lambda row: -(number_in(row, "certified_ratio") or 0))
    small = [
        (row, p) for row in worst if (p := problems[row["instance"]]) and p.graph.size <= MOST_NODES
    ]
    for row, problem in small[:_MOST_RUNS]:
        result = solve(problem, plugins.get(row["method"]) or row["method"])
        rival = solve(problem, "exact", time_limit=_OPTIMUM_SECONDS) if row["optimum"] else None
        summary = escaped(f"Step through {row['instance']} with {row['method']}")
        body.append(
            f"<details{' open' if len(small) == 1 else ''}><summary>{summary}</summary>"
            f"{_run_section(result, rival)}</details>"
        )
    _write(path, title, "".join(body))


def _table(rows: Sequence[Row]) -> str:
    head = "".join(f"<th><button>{name}</button></th>" for name in ("instance", *HEADINGS))
    lines = []
    for row in rows:
        line = [f"<td>{escaped(row['instance'])}</td>"]
        for key, text in zip(_SORT_KEYS, cells(row), strict=True):
            value = f' data-value="{readable(number_in(row, key), 15)}"' if key else ""
            line.append(f"<td{value}>{escaped(text)}</td>")
        tip = f' title="{escaped(row["reason"])}"' if row["reason"] else ""
        lines.append(f'<tr class="{row["verdict"]}"{tip}>{"".join(line)}</tr>')
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(lines)}</tbody></table>"


def _run_section(result: Result, rival: Result | None) -> str:
    sheet, run = Sheet(result.problem), result.certificate.run
    certified = ratio(result.cost, result.lower_bound)
    tiles = {
        "cost": readable(result.cost, 8),
        "checked lower bound": readable(result.lower_bound, 8, down=True),
        "at most × the optimum": upward(certified) if certified else "-",
        "guarantee": result.guarantee or ("none" if result.planar else "none (not planar)"),
        "certificate": "verified",
    }
    parts = [f"<section><p class=lead>{escaped(caption_of(result)[0])}</p><div class=tiles>"]
    parts += [f"<div><b>{escaped(value)}</b>{name}</div>" for name, value in tiles.items()]
    answers = [(result, f"By {result.method}")]
    if rival is result:
        answers = [(result, f"By {result.method}, and optimal")]
    elif rival is not None and rival.verified:
        answers.append(
            (
                rival,
                "Optimal"
                if rival.status == "optimal"
                else f"The best that exact found in {_OPTIMUM_SECONDS} s",
            )
        )
    parts.append("</div><h2>The answer</h2><div class=pair>")
    for shown, label in answers:
        picture = Picture(sheet, shown.certificate.solution or ()).svg
        parts.append(
            f"<figure class=card><figcaption>{escaped(label)}: "
            f"<b>{readable(shown.cost, 8)}</b></figcaption>{picture}</figure>"
        )
    parts.append("</div>")
    if run is not None and (story := story_of(result, sheet)):
        is_improved = run.solution != result.certificate.solution
        improved = " The answer above improves on it." if is_improved else ""
        # With "<" escaped, no label can end the script element.
        data = json.dumps(story, separators=(",", ":")).replace("<", "\\u003c")
        parts.append(
            f"<h2>The run of {escaped(run.oracle)}</h2>"
            f"<p>Algorithm 1, then reverse deletion, then the witnesses.{improved}</p>"
        )
        parts.append(f'{_asset("player.html")}<script type="application/json">{data}</script>')
    elif run is not None:
        parts.append(
            f"<p>Past {MOST_NODES} nodes and priced edges, the run is not shown step by step.</p>"
        )
    if run is not None and result.verdict.step_ratios:
        chart = step_chart(result.verdict.step_ratios, run.factor)
        parts.append(f"<h2>c<sub>M</sub>(H) / |M| by iteration</h2><div class=card>{chart}</div>")
    return "".join([*parts, "</section>"])


def _asset(name: str) -> str:
    return files("planarcert.pictures").joinpath(name).read_text(encoding="utf-8")


def _write(path: FilePath, title: str, body: str) -> None:
    script = _asset("page.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    write_file(
        path,
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escaped(title)} · planarcert</title><style>{_asset('page.css')}</style></head>\n"
        f"<body><main>{body}</main><script>{script}</script></body></html>\n",
    )
