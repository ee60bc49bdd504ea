"""When something goes wrong round a solve, the user is told, and nothing is lost or left behind."""

import errno
import gc
import os
import signal
import subprocess
import sys
import textwrap
import threading
import time
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

import exact
import planarcert as pc
from exact import solvers
from exact.effort import Tables, TableWork
from planarcert.solving.steps import programs
from planarmodel.gc_threshold import rare_garbage_collection
from planarmodel.generators import generate
from tests.conftest import FIXTURES, ROOT, start, wait_until

HARD = ["generate", "delaunay", "--size", 700, "--max-weight", 1, "-o", "hard.json"]


def fail(*_, **__):
    raise ZeroDivisionError("by accident")


@pytest.fixture
def lenient(monkeypatch):
    monkeypatch.delenv("PLANARCERT_STRICT")


def script(text, folder):
    (folder / "mine.py").write_text(textwrap.dedent(text))
    done = subprocess.run(
        [sys.executable, "mine.py"], cwd=folder, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize(
    "step",
    [
        "planarcert.solving.steps.removal.improve",
        "planarcert.solving.steps.programs.prove_within",
        "exact.optimum.optimise",
    ],
)
def test_a_failed_improvement_leaves_a_checked_answer(step, monkeypatch):
    problem = generate("delaunay", 70, max_weight=3)
    monkeypatch.setattr(Tables, "BRIEF", TableWork(0, 0))  # Or `auto` would leave nothing to do.
    monkeypatch.setattr(step, fail)
    with pytest.raises(ZeroDivisionError):
        pc.solve(problem, "exact", time_limit=3)
    monkeypatch.delenv("PLANARCERT_STRICT")
    with pytest.warns(RuntimeWarning, match="by accident"):
        result = pc.solve(problem, "exact", time_limit=3)
    assert result.verified and (step != "exact.optimum.optimise" or result.status == "approximate")


def test_a_bound_that_the_checker_refuses_is_dropped(lenient, monkeypatch):
    prove = programs.prove_within

    def boastful(*arguments, **options):
        bound = prove(*arguments, **options)
        return replace(bound, value=bound.value + 1)

    monkeypatch.setattr(programs, "prove_within", boastful)
    with pytest.warns(RuntimeWarning, match="refused an improvement"):
        assert pc.solve(generate("delaunay", 70)).verified


def test_an_unexpected_error_is_one_line_and_no_rejection(lenient, cli, monkeypatch):
    monkeypatch.setattr("approx.solve", fail)
    ran = cli("solve", FIXTURES / "fvs-grid.json")
    assert ran.status == 4 and "by accident" in ran.err and "Traceback" not in ran.err


def test_a_plug_in_cannot_end_the_command_in_silence():
    with pytest.raises(pc.SolverError, match="SystemExit"):
        pc.solve(generate("grid", 9), lambda _: sys.exit(1))


def test_exact_solves_node_weighted_trees_that_reach_the_reductions():
    town = generate("random-planar", 300, problem="steiner-tree")
    proved = pc.solve(town, "exact", prove=True)
    assert proved.status == "proved-optimal" and exact.solve(town).cost == proved.cost


@pytest.mark.parametrize("solver", solvers.installed())
def test_costs_from_3_to_4e15_are_solved(solver):
    result = pc.solve(pc.read(ROOT / "tests/cases/wide-costs.json"), "exact", solver=solver)
    assert (result.status, round(result.cost)) == ("optimal", 3000000000000011)


@pytest.mark.parametrize(
    "answer",
    [
        "Integer infeasible - objective value 9",
        "Optimal - objective value 0",
        "",
        "Stopped on time\n0 x0 0.5 0",
    ],
)
def test_what_cbc_says_at_its_time_limit_loses_nothing_and_proves_nothing(answer, monkeypatch):
    def wait(task, command, child):
        (child.folder / "answer").write_text(answer)
        time.sleep(task.deadline.remaining() if task.deadline.is_set() else 0)
        return True

    monkeypatch.setattr("exact.solvers.cbc._wait", wait)
    monkeypatch.setattr("exact.solvers.cbc.relax", lambda _: None)
    problem, options = generate("delaunay", 30), {"solver": "cbc", "formulation": "plain"}
    result = pc.solve(problem, "exact", time_limit=0.4, **options)
    assert (result.verified, result.status) == (True, "approximate")
    if "Stopped" not in answer:
        with pytest.raises(pc.SolverError):
            pc.solve(problem, "exact", **options)


def test_a_chain_of_triangles_is_drawn_with_its_nodes_apart():
    from planarcert.pictures.layout import layout

    chain = nx.Graph()
    for at in range(20):
        nx.add_cycle(chain, [at, 20 + 2 * at, 21 + 2 * at])
    nx.add_path(chain, range(20))
    assert len(set(layout(pc.FeedbackVertexSet(chain))[0])) == len(chain)


def test_an_old_pyscipopt_is_not_used(monkeypatch):
    pytest.importorskip("pyscipopt")
    monkeypatch.setattr(solvers, "_release", lambda _: (5, 5))
    assert "scip" not in solvers.installed()
    with pytest.raises(pc.InputError, match=r"6\.2"):
        solvers.require_installed("scip")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_every_output_is_tried_after_the_result_is_printed(cli):
    os.symlink("/dev/full", "full.csv")
    os.symlink("/dev/full", "full.lp")
    outputs = ["--certificate", "/dev/full", "-o", "full.csv", "--write-model", "full.lp"]
    ran = cli("solve", FIXTURES / "fvs-grid.json", "--method", "exact", *outputs, "--plot", "p.svg")
    assert ran.status == 2 and "verified" in ran.out and Path("p.svg").exists()
    assert ran.err.count("No space left") == 3


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(
    "command",
    [["solve", FIXTURES / "fvs-grid.json", "--certificate", "c.json"], ["generate", "grid"]],
)
def test_a_full_standard_output_is_reported_plainly(command, tmp_path):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "planarcert", *command],
            cwd=tmp_path,
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
        )
    assert done.returncode == 2 and "standard output" in done.stderr
    assert "Exception" not in done.stderr and "Traceback" not in done.stderr
    assert (tmp_path / "c.json").exists() == (command[0] == "solve")


def test_a_writable_file_in_a_read_only_folder_is_refused_before_the_work(cli, monkeypatch):
    def refuse(**_):
        raise PermissionError(errno.EACCES, "Permission denied")  # Root may write anywhere.

    Path("c.json").touch()
    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    ran = cli("solve", FIXTURES / "fvs-grid.json", "--certificate", "c.json")
    assert (ran.status, ran.out) == (2, "") and "Permission denied" in ran.err


def test_a_rounded_model_says_so(tmp_path):
    ring = nx.cycle_graph(3)
    nx.set_node_attributes(ring, {0: "1/3", 1: 10**13 + 1, 2: "0.25"}, "weight")
    with pytest.warns(RuntimeWarning, match="2 of its weights"):
        pc.solve(pc.FeedbackVertexSet(ring), "exact", model_file=tmp_path / "m.lp")


def test_overlapping_solves_put_the_collector_back():
    before, first, second = gc.get_threshold(), rare_garbage_collection(), rare_garbage_collection()
    first.__enter__(), second.__enter__(), first.__exit__(None, None, None)
    assert gc.get_threshold() != before
    second.__exit__(None, None, None)
    assert gc.get_threshold() == before


def test_functions_of_the_users_own_script_reach_the_workers(tmp_path):
    text = """
        import networkx as nx, planarcert as pc
        def everything(problem):
            return problem.labels
        methods = [everything, lambda p: [0], lambda p: [0, 1]]
        for row in pc.compare(pc.FeedbackVertexSet(nx.cycle_graph(4)), methods, jobs=1):
            print(row["cost"])
    """
    assert script(text, tmp_path) == ["4", "1", "2"]


def test_highs_leaves_no_pool_for_the_users_model_or_a_forked_child(tmp_path):
    text = """
        import os, highspy, exact
        from planarmodel.generators import generate
        def ours():
            return exact.solve(generate("delaunay", 40, max_weight=2), solver="highs").optimal
        def theirs(threads):
            highs = highspy.Highs()
            highs.silent()
            highs.setOptionValue("threads", threads)
            highs.minimize(highs.addIntegral(1, 2))
            return highs.getModelStatus().name
        print(ours(), theirs(3), ours(), flush=True)
        if not os.fork():
            print(ours(), flush=True)
            os._exit(0)
        os.wait()
    """
    assert script(text, tmp_path) == ["True", "kOptimal", "True", "True"]


@pytest.mark.parametrize("solver", [name for name in solvers.installed() if name != "cbc"])
def test_ctrl_c_inside_a_solver_is_no_solver_failure(solver, monkeypatch):
    module = sys.modules[solvers.searcher(solver).__module__]
    on_own_thread = module.on_own_thread

    def interrupted_soon(work, deadline):
        main = threading.main_thread().ident
        threading.Timer(0.05, signal.pthread_kill, [main, signal.SIGINT]).start()
        return on_own_thread(work, deadline)

    monkeypatch.setattr(module, "on_own_thread", interrupted_soon)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            exact.solve(generate("delaunay", 150, max_weight=1), solver=solver, formulation="plain")
    finally:
        signal.signal(signal.SIGINT, before)


def processes_in(folder):
    found = []
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            if f"TMPDIR={folder}".encode() in (entry / "environ").read_bytes():
                found.append((entry / "comm").read_text().strip())
        except OSError:
            continue
    return found


@pytest.mark.skipif(not Path("/proc/self").exists(), reason="needs /proc")
@pytest.mark.parametrize("sent", [signal.SIGHUP, signal.SIGKILL])
@pytest.mark.parametrize("command", ["solve --method exact --formulation plain", "compare"])
def test_nothing_outlives_the_command(command, sent, cli, tmp_path):
    cli(*HARD)
    (scratch := tmp_path / "scratch").mkdir()
    process = start(*command.split(), "hard.json", "--solver", "cbc", TMPDIR=str(scratch))
    wait_until(lambda: "cbc" in processes_in(scratch) or len(processes_in(scratch)) > 3, process)
    process.send_signal(sent)
    process.communicate()
    for _ in range(1000):
        if not (left := processes_in(scratch) + list(scratch.iterdir())):
            break
        time.sleep(0.02)
    assert left == []


def cluster(workers):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )


def test_dask_runs_a_plug_in_as_it_is_now(cli, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    verdicts = []
    with cluster(1) as running:
        for answer in ("problem.labels", "[]"):
            Path("edited.py").write_text(f"def f(problem):\n    return {answer}\n")
            flags = ["--method", "edited:f", "--no-cache", "--json", "--scheduler"]
            ran = cli("compare", FIXTURES / "fvs-grid.json", *flags, running.scheduler_address)
            verdicts.append(ran.json["rows"][0]["verdict"])
    assert verdicts == ["verified", "rejected"]


def test_a_cluster_without_workers_is_reported(cli):
    with cluster(0) as idle:
        flags = ["--timeout", 1, "--scheduler", idle.scheduler_address]
        ran = cli("compare", FIXTURES / "fvs-grid.json", *flags)
    assert ran.status == 2 and "no Dask workers" in ran.err
