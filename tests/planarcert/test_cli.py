"""solve, check, compare, generate and convert, as a script would use them."""

import csv
import json
import subprocess
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import planarcert as pc
from tests.conftest import FIXTURES, start

FIELDS = {
    "problem",
    "method",
    "planar",
    "status",
    "nodes",
    "edges",
    "cost",
    "lower_bound",
    "guarantee",
    "worst_step",
    "verified",
}


def test_solve_then_check(cli):
    instance = FIXTURES / "fvs-delaunay.json"
    solved = cli("solve", instance, "--method", "pocket", "--json", "--certificate", "c.json")
    assert solved.status == 0 and solved.json.keys() >= FIELDS
    assert (solved.json["guarantee"], solved.json["status"], solved.json["verified"]) == (
        "18/7",
        "approximate",
        True,
    )
    assert "40 nodes" in solved.err and "node weights from 'weight'" in solved.err
    checked = cli("check", instance, "c.json", "--json")
    assert checked.status == 0 and checked.json["lower_bound"] == solved.json["lower_bound"]

    data = json.loads(Path("c.json").read_text())
    Path("c.json").write_text(json.dumps(data | {"lower_bound": data["cost"]}))
    rejected = cli("check", instance, "c.json")
    assert rejected.status == 1 and "REJECTED (bound)" in rejected.out
    assert cli("check", FIXTURES / "fvs-grid.json", "c.json").status == 1
    for content in (json.dumps(data)[:100], solved.out, "{}"):
        Path("c.json").write_text(content)
        assert cli("check", instance, "c.json").status == 2


def test_an_infeasible_instance_has_status_3_and_a_certificate(cli):
    Path("g.txt").write_text("a b\nc d\n")
    ran = cli("solve", "g.txt", "--pairs", "a:c", "--json", "--certificate", "c.json")
    assert (ran.status, ran.json["status"], ran.json["witness"], ran.json["verified"]) == (
        3,
        "infeasible",
        ["a", "b"],
        True,
    )
    assert "no solution" in cli("check", "g.txt", "c.json", "--pairs", "a:c").out
    assert cli("compare", "g.txt", "--pairs", "a:c", "--method", "faces").status == 3


def test_a_graph_that_is_not_planar(cli):
    refused = cli("solve", FIXTURES / "not-planar.json", "--method", "faces")
    assert refused.status == 2 and "Kuratowski" in refused.err and "auto or exact" in refused.err
    solved = cli("solve", FIXTURES / "not-planar.json")
    assert solved.status == 0 and "planar guarantee does not apply" in solved.out


@pytest.mark.parametrize("suffix", ["sol", "csv"])
@pytest.mark.parametrize(
    "name", ["fvs-grid", "fvs-edge-costs", "steiner-forest", "steiner-tree-edge-costs"]
)
def test_a_written_solution_checks_as_a_bare_one(name, suffix, cli):
    solved = cli(
        "solve", FIXTURES / f"{name}.json", "--method", "faces", "--json", "-o", f"s.{suffix}"
    )
    checked = cli("check", FIXTURES / f"{name}.json", f"s.{suffix}", "--json")
    assert (checked.status, checked.json["cost"]) == (0, solved.json["cost"])
    assert Fraction(checked.json["certified_ratio"]) >= 1


def test_a_bare_list_that_is_not_feasible(cli):
    Path("nodes.txt").write_text("0, 1\n")
    ran = cli("check", FIXTURES / "fvs-grid.json", "nodes.txt")
    assert ran.status == 1 and "leaves a cycle through node" in ran.out


def test_labels_stay_text_in_csv_and_graphml(cli):
    labels = ["=cmd()", '<b>&"', "-5"]
    pc.write(pc.SteinerTree(nx.path_graph(labels), labels), "g.json")
    for name in ("s.csv", "s.graphml"):
        assert cli("solve", "g.json", "-o", name).status == 0
    assert [row["node"] for row in csv.DictReader(Path("s.csv").read_text().splitlines())] == [
        "'=cmd()",
        *labels[1:],
    ]
    assert dict(nx.read_graphml("s.graphml").nodes(data="chosen")) == dict.fromkeys(labels, True)
    assert cli("check", "g.json", "s.csv").status == 0


def test_compare_prints_every_column(cli):
    ran = cli("compare", FIXTURES / "steiner-tree.json", "--relaxation")
    table, summary = ran.out.split("\n\n")
    assert ran.status == 0 and "integrality gap" in " ".join(table.split()) and "871" in table
    methods = ["cycle", "faces", "pocket", "three-pocket", "klein-ravi", "auto"]
    rows = [row.split() for row in table.splitlines() if row.endswith("verified")]
    assert [row[0] for row in rows] == methods and {len(row) for row in rows} == {9}
    assert [row.split()[:4] for row in summary.splitlines()[3:]] == [
        [m, "1", "of", "1"] for m in methods
    ]


def test_compare_fits_80_columns_with_every_digit(cli):
    G = nx.wheel_graph(6)
    nx.set_node_attributes(G, 10**17 + 1, "weight")
    pc.write(pc.FeedbackVertexSet(G), "g.json")
    for name in ("g.json", FIXTURES / "fvs-delaunay.json"):
        assert max(map(len, (out := cli("compare", name).out).splitlines())) <= 80
        assert name != "g.json" or out.count(f" {2 * 10**17 + 2} ") >= 6


@pytest.mark.parametrize(
    "family",
    [
        "grid",
        "delaunay",
        "random-planar",
        "random-digraph",
        "tight-faces",
        "tight-pocket",
        "tight-three-pocket",
    ],
)
def test_generate_is_seeded_planar_and_read_by_networkx(family, cli):
    first, second = (cli("generate", family, "--size", 200, "--seed", 5) for _ in range(2))
    G = nx.node_link_graph(first.json, edges="edges")
    assert first.out == second.out and nx.is_planar(G) and 140 <= len(G) <= 260


def test_convert_keeps_the_instance_and_other_attributes(cli):
    Path("roads.csv").write_text("from;to;km;name\na;b;1,5;High St\nb;c;2;Low St\n")
    assert (
        cli("convert", "roads.csv", "a.graphml", "--terminals", "a,c", "--weight", "km").status == 0
    )
    assert (
        cli("convert", "a.graphml", "b.json").status
        == cli("convert", "b.json", "c.stp").status
        == 0
    )
    assert "High St" in Path("b.json").read_text()
    assert cli("solve", "c.stp", "--json").json["cost"] == "7/2"


def test_standard_input():
    process = start("solve", "-", "--problem", "fvs", "--json", stdin=subprocess.PIPE)
    assert json.loads(process.communicate("a b\nb c\nc a\n")[0])["cost"] == "1"


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ("--method best", "unknown method"),
        ("--meth faces", "unrecognized"),
        ("--time-limit soon", "invalid"),
        ("--weight cots", "nodes have 'weight'"),
        ("--problem steiner-tree", "--terminals"),
        ("--terminals 1,999", "'999' is not a node"),
        ("--problem fvs --pairs 1:2", "takes no pairs"),
        ("--certificate nowhere/c.json", "cannot write"),
        ("--output s.xyz", ".csv"),
        ("--plot p.gif", ".svg"),
        ("--method nowhere:f", "cannot load"),
        ("--method faces --prove", "exact"),
    ],
)
def test_bad_usage_has_status_2(flags, says, cli):
    ran = cli("solve", FIXTURES / "fvs-grid.json", *flags.split())
    assert (ran.status, ran.out) == (2, "") and says in ran.err.splitlines()[-1]


def test_the_instance_is_never_overwritten(cli):
    cli("generate", "grid", "-o", "g.json")
    before = Path("g.json").read_text()
    for command in (
        "solve g.json --certificate g.json",
        "convert g.json g.json",
        "compare g.json --html g.json",
    ):
        assert cli(*command.split()).status == 2
    assert Path("g.json").read_text() == before


def test_a_users_family_and_function_on_the_command_line(cli):
    cli("generate", "delaunay", "--size", 8, "-o", "g.json")
    own = cli("solve", "g.json", "--family", "tests.plugins:odd", "--method", "exact", "--json")
    built_in = cli("solve", "g.json", "--problem", "bipartization", "--method", "exact", "--json")
    assert (own.json["problem"], own.json["cost"]) == ("cycle-family", built_in.json["cost"])
    own = cli("solve", "g.json", "--function", "tests.plugins:splits_0_from_1", "--json")
    assert own.json["cost"] == cli("solve", "g.json", "--pairs", "0:1", "--json").json["cost"]
