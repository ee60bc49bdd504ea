"""regress, and what all batches share: workers, timeouts, resuming and Dask."""

import json
import os
import shutil
import signal
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import planarcert as pc
from planarcert.suites import comparison
from planarcert.suites.batch.runner import Batch
from planarcert.suites.instances import Instance
from tests.conftest import FIXTURES, shown_on_a_terminal, start, wait_until

REGRESS = ["regress", "suite", "--baseline", "baseline.json", "--method", "faces"]


@pytest.fixture
def suite(cli):
    Path("suite").mkdir()
    for name in ("awkward", "fvs-grid", "not-planar"):
        shutil.copy(FIXTURES / f"{name}.json", "suite")
    assert cli(*REGRESS, "--update").status == 0


def rings(*sizes):
    Path("suite").mkdir()
    for size in sizes:
        pc.write(pc.FeedbackVertexSet(nx.cycle_graph(size)), f"suite/{size}.json")


def edit_baseline(change):
    data = json.loads(Path("baseline.json").read_text())
    change(data["instances"]["fvs-grid.json"])
    Path("baseline.json").write_text(json.dumps(data))


def causes(ran):
    return {(found["instance"], found["cause"]) for found in ran.json["findings"] if found["fails"]}


def without_times(rows):
    return [row | {"seconds": None} for row in rows]


def test_an_unchanged_suite_passes_and_reports(suite, cli):
    before = Path("baseline.json").read_text()
    assert cli(*REGRESS, "--junit", "r.xml", "--markdown", "r.md").status == 0
    assert (
        ElementTree.parse("r.xml").find("testsuite").attrib.items()
        >= {"tests": "3", "failures": "0"}.items()
    )
    assert "3 passed, 0 failed" in Path("r.md").read_text()
    assert cli(*REGRESS, "--update").status == 0 and Path("baseline.json").read_text() == before


@pytest.mark.parametrize(
    ("key", "factor", "cause"),
    [("cost", "0.97", "cost got worse"), ("lower_bound", "1.03", "bound got worse")],
)
def test_a_worse_figure_fails_only_past_the_tolerance(key, factor, cause, suite, cli):
    def flatter(entry):
        figures = entry["methods"]["faces"]
        figures[key] = str(Fraction(figures[key]) * Fraction(factor))

    edit_baseline(flatter)
    ran = cli(*REGRESS, "--json", "--junit", "r.xml", "--tolerance", "2%")
    assert ran.status == 1 and causes(ran) == {("fvs-grid.json", cause)}
    assert ElementTree.parse("r.xml").find(".//failure").get("message") == cause
    assert cli(*REGRESS, "--tolerance", "0.04").status == 0


def test_changed_optima_and_missing_new_altered_and_unreadable_instances(suite, cli):
    edit_baseline(lambda entry: entry.update(optimum="9"))
    Path("suite/not-planar.json").rename("suite/renamed.json")
    Path("suite/awkward.json").write_text(
        (FIXTURES / "awkward.json").read_text().replace("1/3", "1/4")
    )
    Path("suite/cut.json").write_text("{")
    ran = cli(*REGRESS, "--json")
    assert ran.status == 1 and causes(ran) == {
        ("fvs-grid.json", "optimum changed"),
        ("not-planar.json", "missing"),
        ("renamed.json", "new"),
        ("awkward.json", "altered"),
        ("cut.json", "unreadable"),
    }


@pytest.mark.parametrize(
    ("function", "cause"), [("nothing", "certificate rejected"), ("everything", "guarantee broken")]
)
def test_a_failure_cannot_be_recorded(function, cause, cli):
    rings(4)
    ran = cli(*REGRESS, "--method", f"tests.plugins:{function}", "--claim", 2, "--update", "--json")
    assert (
        ran.status == 1
        and causes(ran) == {("4.json", cause)}
        and not Path("baseline.json").exists()
    )


def test_a_missing_or_damaged_baseline_is_bad_input(suite, cli):
    edit_baseline(lambda entry: entry.update(optimum=9.5))
    assert cli(*REGRESS).status == 2
    Path("baseline.json").unlink()
    assert "--update" in cli(*REGRESS).err


def test_optima_are_cached_by_content_and_a_false_entry_is_ignored(tmp_path, monkeypatch):
    calls, solve = [], comparison._optimum
    monkeypatch.setattr(comparison, "_optimum", lambda *given: calls.append(1) or solve(*given))

    def optimum(labels):
        instance = Instance(labels, pc.FeedbackVertexSet(nx.complete_graph(labels)))
        return comparison.Comparer(["faces"], batch=Batch(cache=tmp_path)).rows([instance])[0][
            "optimum"
        ]

    assert (optimum("abcd"), optimum("wxyz"), len(calls)) == ("2", "2", 1)
    (entry,) = (tmp_path / "optima").iterdir()
    entry.write_text(entry.read_text().replace('"2"', '"1"'))
    assert (optimum("abcd"), len(calls)) == ("2", 2)


def test_a_batch_survives_a_crash_a_hang_and_an_exception(cli):
    rings(4, 5, 6, 7, 8)
    ran = cli(
        "compare", "suite", "--method", "tests.plugins:moody", "--timeout", 4, "--jobs", 2, "--json"
    )
    assert ran.status == 1
    assert [row["verdict"] for row in ran.json["rows"]] == [
        "verified",
        "crashed",
        "timeout",
        "crashed",
        "verified",
    ]


def test_an_interrupted_batch_resumes(cli):
    rings(4, 5, 6, 7)
    Path("hold").touch()
    Path("calls").touch()
    command = ["compare", "suite", "--method", "tests.plugins:logged", "--jobs", 1, "--json"]
    process = start(*command)
    wait_until(lambda: "6" in Path("calls").read_text(), process)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1] and process.returncode == 130
    Path("hold").unlink()
    ran = cli(*command)
    assert ran.status == 0 and "resumed" in ran.err
    assert Path("calls").read_text().split() == ["4", "5", "6", "6", "7"]
    assert not list(Path(os.environ["PLANARCERT_CACHE"], "unfinished").iterdir())


def test_progress_shows_on_a_terminal():
    shown = shown_on_a_terminal("compare", FIXTURES / "awkward.json", "--method", "faces")
    assert b"2 of 2 jobs done" in shown


def test_dask_gives_the_same_results_as_any_number_of_jobs(suite, cli):
    distributed = pytest.importorskip("distributed")
    commands = [
        ["compare", "suite"],
        REGRESS,
        ["audit", "--atlas", 3],
        [
            "hunt",
            "--method",
            "faces",
            "--claim",
            3,
            "--rounds",
            2,
            "--max-nodes",
            6,
            "--random-only",
        ],
    ]

    def results(*flags):
        printed = [cli(*command, "--json", "--no-cache", *flags).json for command in commands]
        return [data | {"rows": without_times(data.get("rows", []))} for data in printed]

    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        assert results("--scheduler", cluster.scheduler_address) == results("--jobs", 1)
