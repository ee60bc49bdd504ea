"""Self-contained pages for one run and for a suite."""

import base64
import hashlib
import json
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from planarcert.api import solve
from planarcert.pictures.charts import ratio_chart, step_chart
from planarcert.pictures.drawing import Picture, caption_of
from planarcert.pictures.marks import halo
from planarcert.pictures.scene import scene_of
from planarcert.pictures.sheet import Sheet
from planarcert.pictures.story import MOST_NODES, story_of
from planarcert.pictures.svg import escaped
from planarcert.result import Result
from planarcert.solving.plugins import Plugin
from planarcert.suites.comparison import Row, number_in
from planarcert.suites.instances import Instance
from planarcert.suites.tables import HEADINGS, cells
from planarcert.tally import Tally
from planarmodel.numbers import readable, upward
from planarmodel.storage.reading import FilePath
from planarmodel.storage.writing import write_file

_OPTIMUM_SECONDS = 10
_MOST_RUNS = 6
"""On a suite's page, those with the worst ratios."""
_SEARCHES = ("auto", "exact")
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


def write_run_page(
    path: FilePath, name: str, result: Result, *, seek_optimum: bool, title: str | None = None
) -> None:
    rival = result if result.status != "approximate" or result.cost == result.lower_bound else None
    # The page of `auto` or `exact` is about the best answer, and that of any other about a method.
    is_small, is_best = result.problem.graph.own_size <= 2 * MOST_NODES, result.method in _SEARCHES
    if rival is None and seek_optimum and is_small and not is_best:
        rival = solve(result.problem, "exact", time_limit=_OPTIMUM_SECONDS)
    title = title or (Path(name).name if name != "-" else result.problem.name)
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
        _doubts([f"{row['instance']}: {doubt}" for row in rows for doubt in row["doubts"]]),
        f"<h2>Each cost over the optimum (true), and over its checked bound (certified)</h2>"
        f"<div class=card>{ratio_chart(rows)}</div>",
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


def _doubts(doubts: list[str]) -> str:
    items = "".join(f"<li>{escaped(doubt)}</li>" for doubt in dict.fromkeys(doubts))
    lead = "<b>The proof is for the input as we read it, and there are doubts about that:</b>"
    return f"<div class='card doubts'>{lead}<ul>{items}</ul></div>" if items else ""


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


def _tiles(result: Result, rival: Result | None) -> str:
    bound, promise = readable(result.lower_bound, 8, down=True), result.guarantee
    tiles = [
        (readable(result.cost, 8), "is the cost of this answer"),
        (bound, "is the checked lower bound: no solution costs less"),
    ]
    gap, meaning = result.gap, "is the most by which this cost can be above the optimum"
    if (tally := Tally.of(result)) and tally.collected_bound is not None:
        most = tally.bound_as_text(8)
        tiles = [
            (readable(result.collected, 8), "is what this plan collects"),
            (most, "is the checked bound: no plan within the budget collects more"),
        ]
        gap, meaning = tally.gap, "is the most that another plan could add"
    if rival is not None and rival.verified and (rival.cost or 0) < (result.cost or 0):
        tiles.insert(0, (readable(rival.cost, 8), "is the cost of the best answer known, by exact"))
        tiles[1] = tiles[1][0], f"is the cost of the answer of {result.method}"
    if result.proved_optimal:
        tiles.append(("optimal", "since the answer meets the bound"))
    elif gap:
        tiles.append((f"{upward(100 * (gap - 1), 2)}%", meaning))
    if result.gap_reached is False:
        tiles.append(("gap not reached", "since a closer answer was asked for"))
    if promise:
        tiles.append((f"{promise} ×", "the optimum is the most that this method can cost here"))
    elif not result.problem.has_prizes:
        tiles.append(("no guarantee", "in advance" + ("" if result.planar else " (not planar)")))
    tiles.append(("verified", "by a checker that trusts no solver"))
    return "".join(f"<div><b>{escaped(value)}</b>{words}</div>" for value, words in tiles)


def _answers(sheet: Sheet, result: Result, rival: Result | None) -> str:
    """Side by side, each with a mark on what the other does without."""
    word = " on the solver's word" * (not result.proved_optimal)
    verdict = f", which is optimal{word}" * (rival is result)
    answers = [(result, f"The answer of {result.method}{verdict}")]
    if rival is not None and rival is not result and rival.verified:
        best = f"The best solution that exact found in {_OPTIMUM_SECONDS} s"
        answers.append((rival, "An optimal solution" if rival.status == "optimal" else best))
    solutions = [set(shown.certificate.solution or ()) for shown, _ in answers]
    parts, weights = [], result.problem.graph.weights
    for (shown, label), own, other in zip(answers, solutions, solutions[::-1], strict=True):
        different = halo(sheet, [v for v in own - other if weights[v]], "only in this solution")
        parts.append(
            f"<figure class=card><figcaption>{escaped(label)}, at a cost of "
            f"<b>{readable(shown.cost, 8)}</b></figcaption>"
            f"{Picture(scene_of(sheet, own, None, different, None)).svg}</figure>"
        )
    return "".join(parts)


def _run_section(result: Result, rival: Result | None) -> str:
    sheet, run = Sheet(result.problem), result.certificate.run
    parts = [
        f"<section><p class=lead>{escaped(caption_of(result)[0])}</p>",
        f"<div class=tiles>{_tiles(result, rival)}</div>{_doubts(result.doubts)}",
        f"<h2>The answer</h2><div class=pair>{_answers(sheet, result, rival)}</div>",
    ]
    if run is not None and (story := story_of(result, sheet)):
        is_improved = run.solution != result.certificate.solution
        improved = " The answer above improves on it." if is_improved else ""
        # With "<" escaped, no label can end the script element.
        data = json.dumps(story, separators=(",", ":")).replace("<", "\\u003c")
        parts.append(
            "<h2>How a first solution was built, step by step</h2>"
            f"<p>In each iteration, a rule (the oracle <i>{escaped(run.oracle)}</i>) picks some "
            "faces or sets that are not yet served. "
            "They charge the nodes on them evenly, until one "
            "is paid in full, or <i>tight</i>, and is chosen. The charges add up to a lower bound. "
            f"Then nodes that are not needed are dropped, the latest first.{improved}</p>"
        )
        parts.append(f'{_asset("player.html")}<script type="application/json">{data}</script>')
    elif run is not None:
        parts.append(
            f"<p>Past {MOST_NODES} nodes and priced edges, the run is not shown step by step.</p>"
        )
    if run is not None and result.verdict.step_ratios:
        chart = step_chart(result.verdict.step_ratios, run.factor)
        parts.append(
            "<h2>How close each iteration came to the guarantee's limit</h2>"
            "<p>A bar is c<sub>M</sub>(H) / |M|: the mean number of nodes of the first solution on "
            "each face or set that the iteration picked. "
            "If no bar is above the limit, that solution "
            f"costs at most the limit times the optimum.</p><div class=card>{chart}</div>"
        )
    return "".join([*parts, "</section>"])


def _asset(name: str) -> str:
    return files("planarcert.pictures").joinpath(name).read_text(encoding="utf-8")


def _write(path: FilePath, title: str, body: str) -> None:
    script = _asset("page.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = (
        "default-src 'none'; img-src data:; "
        f"style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    )
    write_file(
        path,
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escaped(title)} · planarcert</title><style>{_asset('page.css')}</style></head>\n"
        f"<body><main>{body}</main><script>{script}</script></body></html>\n",
    )
