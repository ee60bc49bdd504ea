"""The verification suite from Python, and what it writes for a paper."""

import csv
import json
import re
from fractions import Fraction
from functools import partial
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import planarcert as pc
from planarcert.hunting import report as hunting
from planarcert.suites.batch.cache import function_version
from tests import plugins

ODD_NAME = "=a_b|c & 100%"


@pytest.fixture(scope="module")
def rows():
    suite = {ODD_NAME: pc.generate("delaunay", 40), "grid": pc.generate("grid", 16, seed=2)}
    return pc.compare(suite, ["faces", "auto"])


def test_generate_makes_what_the_command_does(cli):
    cli("generate", "grid", "--size", 20, "--problem", "t-join", "--seed", 3, "--output", "g.json")
    assert pc.generate("grid", 20, problem="t-join", seed=3).digest == pc.read("g.json").digest
    with pytest.raises(pc.InputError, match="size must be a whole number"):
        pc.generate("grid", "20")


def test_a_result_has_every_field_of_its_json():
    result = pc.solve(pc.generate("grid", 9))
    assert [key for key in result.to_json() if not hasattr(result, key)] == []
    refused = pc.solve(result.problem, lambda _: [])
    assert (refused.failed_check, refused.reason) == ("feasible", refused.to_json()["reason"])


def test_rows_are_a_plain_list_and_go_into_a_frame(rows):
    assert json.loads(json.dumps(rows)) == rows == rows.to_json()["rows"]
    assert pd.DataFrame(rows)["cost"].tolist() == [row["cost"] for row in rows]
    frame = rows.to_dataframe()
    assert (frame["cost"] / frame["optimum"]).tolist() == pytest.approx(frame["true_ratio"])
    assert frame["true_ratio"].max() > 1


def test_a_csv_has_numbers_and_no_formula(rows, cli):
    rows.save("t.csv")
    saved = list(csv.DictReader(Path("t.csv").read_text().splitlines()))
    assert saved[0]["instance"] == f"'{ODD_NAME}" and saved[0]["guarantee"] == "3"
    for line, row in zip(saved, rows, strict=True):
        assert 0 <= Fraction(line["certified_ratio"]) - Fraction(row["certified_ratio"]) < 1e-15
        assert 0 <= Fraction(row["lower_bound"]) - Fraction(line["lower_bound"]) < 1e-12


@pytest.mark.parametrize(
    ("suffix", "name", "divider", "widths"),
    [
        ("md", r"=a_b\|c &amp; 100%", r"(?<!\\)\|", {9, 12}),
        ("tex", r"=a\_b\textbar{}c \& 100\%", r"(?<!\\)&", {7, 10}),
    ],
)
def test_a_name_cannot_break_a_table(rows, cli, suffix, name, divider, widths):
    rows.save(path := Path(f"t.{suffix}"))
    lines = path.read_text().splitlines()
    assert sum(name in line for line in lines) == 2
    assert {len(re.findall(divider, line)) for line in lines} == {0, *widths}


def test_a_ratio_shows_as_one_only_if_it_is(cli):
    graph = nx.cycle_graph(3)
    nx.set_node_attributes(graph, {0: 100_000, 1: 100_001, 2: 200_000}, "weight")
    text = str(pc.compare(pc.FeedbackVertexSet(graph), lambda _: [1]))
    assert re.search(r"100001 +100000 +1\.001 +1\.001 ", text)


def test_the_plot_has_each_methods_figures(rows):
    worst = max(Fraction(row["true_ratio"]) for row in rows)
    texts = re.findall(">([^<]*)</text>", rows.plot(title="Ours").svg)
    assert {"Ours", "faces", "auto", f"{-(-1000 * worst // 1) / 1000:.3f}"} <= set(texts)
    with pytest.raises(pc.InputError, match="no ratio to plot"):
        pc.Comparison([rows[0] | {"true_ratio": None}]).plot()


def test_compare_writes_each_output_and_refuses_a_wrong_one_first(cli):
    pc.write(pc.generate("grid", 9), "g.json")
    flags = ["-o", "t.csv", "-o", "t.md", "-o", "t.tex", "--plot", "p.png", "--plot", "p.pdf"]
    assert cli("compare", "g.json", "--method", "faces", *flags).status == 0
    assert all(Path(name).stat().st_size for name in flags[1::2])
    ran = cli("compare", "g.json", "-o", "t.docx")
    assert (ran.status, ran.out) == (2, "") and "cannot write" in ran.err


def test_a_baseline_is_the_same_from_python_and_from_the_command(cli):
    Path("suite").mkdir()
    pc.write(pc.generate("delaunay", 15), "suite/one.json")
    with pytest.raises(pc.InputError, match="no such baseline"):
        pc.regress("suite", "b.json")
    assert pc.regress("suite", "b.json", "faces", update=True, tolerance="1%")
    assert cli("regress", "suite", "--baseline", "b.json", "--method", "faces").status == 0
    pc.write(pc.generate("delaunay", 16), "suite/one.json")
    report = pc.regress("suite", "b.json", "faces")
    assert not report and [finding.cause for finding in report.findings] == ["altered"]
    report.save("r.xml")
    assert 'failures="1"' in Path("r.xml").read_text()
    before = Path("b.json").read_text()
    assert not pc.regress("suite", "b.json", lambda _: [], update=True)
    assert Path("b.json").read_text() == before and '"tolerance": "1/100"' in before


@pytest.mark.parametrize(
    ("problems", "says"),
    [([], "no instance"), ("nowhere.json", "nowhere.json"), ([nx.path_graph(2)], "expected a")],
)
def test_a_suite_of_nothing_cannot_pass(problems, says, cli):
    with pytest.raises(pc.InputError, match=says):
        pc.regress(problems, "b.json", update=True)


def test_an_audit_is_the_commands_and_gives_the_failing_problem(cli):
    wrong = pc.Oracle(plugins.all_faces, "3/2", name="tests.plugins:all_faces")
    report = pc.audit(oracles=[wrong], atlas=5, problem="fvs", statements="claim")
    flags = "--oracle tests.plugins:all_faces --claim 3/2 --problem fvs --statement claim --json"
    assert (
        json.loads(json.dumps(report.to_json())) == cli("audit", "--atlas", 5, *flags.split()).json
    )
    assert not report and not pc.audit(report.failures[0].problem, wrong)


def test_an_audit_poses_a_bare_graph_and_passes_only_if_it_tested():
    assert pc.audit(nx.wheel_graph(5), samples=2).statements["theorem-b.1"].instances > 8
    assert not pc.audit(pc.generate("grid", 100))


def test_a_hunt_gives_an_instance_that_breaks_the_claim(cli):
    report = pc.hunt("faces", 2, rounds=40)
    assert not report and report.broken == "factor"
    report.save("found.json")
    found = pc.read("found.json")
    assert found.digest == report.counterexample.digest
    assert pc.solve(found, "faces").cost == report.ratio * pc.check(found, report.rival).cost
    with pytest.raises(pc.InputError, match="no counterexample"):
        pc.hunt("faces", 3, rounds=1).save("none.json")


def test_a_hunt_says_how_long_it_should_take(monkeypatch):
    said, now = [], iter([0, 10, 12, 14, 16])
    monkeypatch.setattr(hunting, "time", type("Clock", (), {"monotonic": now.__next__}))
    on_round = hunting._forecaster(301, said.append)
    for _ in range(4):
        on_round()
    assert said[1:] == ["301 rounds should take about 10 min, unless a case is found"]
    pc.hunt("faces", 2, time_limit=30, progress=said.append)
    assert "at most 30 s" in said[2]


@pytest.mark.parametrize(
    "command",
    [
        "solve g.json --oracle faulty:outer",
        "solve g.json --family faulty:outer",
        "compare g.json --method faulty:outer",
        "audit g.json --oracle faulty:outer --claim 3",
        "hunt --method faulty:outer --claim 3 --rounds 1",
    ],
)
def test_a_plug_in_that_raises_is_shown_with_its_traceback(command, cli, monkeypatch):
    monkeypatch.delenv("PLANARCERT_STRICT")
    monkeypatch.syspath_prepend(Path.cwd())
    Path("faulty.py").write_text("def outer(_):\n    return inner()\ndef inner():\n    1 / 0\n")
    pc.write(pc.generate("grid", 9), "g.json")
    ran = cli(*command.split())
    text = ran.out + ran.err
    assert ran.status and re.search(r"faulty\.py,\s+line\s+4\)", text)
    assert re.search(r'\n +File ".*faulty.py", line 2, in outer\n', text)
    assert "methods.py" not in text


def test_the_benchmarks_instances_can_be_made(cli):
    from benchmarks.catalogue import Catalogue
    from benchmarks.make_instances import main

    main(["made", "--sides", "10"])
    entries = Catalogue(Path("made"), 1).entries("node-weighted", "prizes")
    assert len(entries) == 12 and entries[0].read().node_weights[:3] == [19, 34, 41]


def triangle(*weights):
    graph = nx.cycle_graph(3)
    nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    return pc.FeedbackVertexSet(graph)


def choosing(nodes, _=None):
    return nodes if _ else lambda _: nodes


def test_functions_with_one_name_keep_their_own_results(cli):
    methods = [choosing([0]), choosing([]), partial(choosing, [1]), partial(choosing, [2])]
    rows = pc.compare(triangle(1, 5, 9), methods, jobs=1, cache="cache")
    assert [row["true_ratio"] for row in rows] == ["1", "0", "5", "9"]
    assert len({row["method"] for row in rows}) == 4
    assert len(set(map(function_version, methods))) == 4
    pc.regress(triangle(1, 5, 9), "b.json", [choosing([0]), choosing([1])], update=True)
    assert not pc.regress(triangle(1, 5, 9), "b.json", [choosing([2]), choosing([1])])


def test_a_method_that_never_ran_has_not_passed(cli):
    never, k5 = pc.Oracle(lambda _: 1 / 0, 1), nx.complete_graph(5)
    for methods in ([never, "auto"], ["faces"]):
        report = pc.regress(pc.FeedbackVertexSet(k5), "b.json", methods, update=True)
        assert [finding.cause for finding in report.findings] == ["not tested"] and not report
    assert "the claim had no case" in str(report := pc.audit(pc.SteinerTree(k5, [0, 1]), never))
    assert not report
    with pytest.raises(pc.SolverError, match="not tested"):
        pc.hunt(never, rounds=1, family=lambda _: False)


def test_a_cost_beside_a_free_optimum_is_infinitely_far():
    rows = pc.compare([triangle(1, 5, 9), triangle(0, 5, 9)], choosing([2]))
    assert re.search(r"2 of 2 +0 +inf +inf ", str(rows))


def test_an_answer_that_is_no_solution_counts_in_no_summary():
    rows = pc.compare([triangle(1, 5, 9), pc.generate("grid", 9)], choosing([2]))
    assert re.search(r"1 of 2 +1 +9\.000 +9\.000 ", str(rows))
    assert ">1</text>" in rows.plot().svg and ">9.000</text>" in rows.plot().svg
