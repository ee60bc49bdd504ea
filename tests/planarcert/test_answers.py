"""The answer comes back in a form that its user can use, and the terminal says what goes on."""

import json
from pathlib import Path

import networkx as nx
import pytest

import planarcert as pc
from planarmodel.generators import generate
from tests.conftest import FIXTURES, shown_on_a_terminal


def test_the_subgraph_of_node_costs_is_a_tree_with_the_users_attributes():
    G = nx.grid_2d_graph(2, 2)
    nx.set_node_attributes(G, "x", "kind")
    nx.set_edge_attributes(G, "lane", "road")
    tree = pc.steiner_tree(G, list(G)).subgraph()
    assert type(tree) is nx.Graph and nx.is_tree(tree) and set(tree) == set(G)
    assert tree.nodes[0, 0] == {"kind": "x"} and {r for *_, r in tree.edges(data="road")} == {
        "lane"
    }


def test_the_subgraph_keeps_multigraph_keys():
    G = nx.MultiGraph()
    G.add_edge("a", "b", "dear", weight=9)
    G.add_edge("a", "b", "cheap", weight=2, name="Mill Lane")
    (edge,) = pc.steiner_tree(G, ["a", "b"]).subgraph().edges(keys=True, data=True)
    assert edge == ("a", "b", "cheap", {"weight": 2, "name": "Mill Lane"})
    assert list(pc.feedback_vertex_set(G, remove="edges").subgraph().edges) == [("a", "b", "dear")]


def test_a_feedback_arc_set_counts_arcs_unless_they_are_weighted(cli):
    G = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "a"), ("b", "a")])
    nx.set_node_attributes(G, 0, "weight")
    result = pc.feedback_arc_set(G)
    assert (result.cost, result.nodes, result.edges) == (1, [], [("a", "b")])
    assert nx.is_directed_acyclic_graph(result.subgraph()) and len(result.subgraph()) == 3
    assert "a->b" in str(result) and result.to_json()["problem"] == "feedback-arc-set"
    nx.set_edge_attributes(G, {edge: 5 if edge == ("a", "b") else 2 for edge in G.edges}, "weight")
    assert pc.feedback_arc_set(G).cost == 4
    Path("k4.txt").write_text("a b\nb c\nc a\nd a\nd b\nd c\n")
    flags = ["k4.txt", "--problem", "bipartization", "--remove", "edges"]
    assert cli("solve", *flags, "--json", "--certificate", "c.json").json["cost"] == "2"
    assert cli("check", *flags[:1], "c.json", *flags[1:]).status == 0
    assert cli("solve", "k4.txt", "--terminals", "a", "--remove", "edges").status == 2


def test_streets_are_written_back_as_osmnx_has_them(cli):
    G = nx.MultiDiGraph(crs="epsg:4326")
    G.add_nodes_from((v, {"x": str(v), "y": "0"}) for v in (1, 2, 3))
    for tail, head, key, length in [(1, 2, 0, "5"), (2, 1, 0, "5"), (1, 2, 1, "9"), (3, 2, 0, "4")]:
        G.add_edge(tail, head, key, osmid="[1, 2]", length=length, reversed=str(tail > head))
    nx.write_graphml(G, "s.graphml")
    flags = ["--terminals", "1,3", "--weight", "length"]
    assert cli("solve", "s.graphml", *flags, "-o", "out.graphml").status == 0
    back = nx.read_graphml("out.graphml", node_type=int, force_multigraph=True)
    assert back.is_directed() and back.graph["crs"] == "epsg:4326"
    assert {edge: (data["reversed"], data["chosen"]) for edge, data in back.edges.items()} == {
        (1, 2, 0): ("False", "True"),
        (2, 1, 0): ("True", "True"),
        (1, 2, 1): ("False", "False"),
        (3, 2, 0): ("True", "True"),
    }
    assert cli("solve", "out.graphml", "--json").json["cost"] == "9"


def test_all_stranded_terminals_are_listed_by_component(cli):
    Path("g.txt").write_text("a b\nb g\nc d\ne f\n")
    assert cli("solve", "g.txt", "--terminals", "a,b,c,e", "--json").json["stranded"] == [
        ["c"],
        ["e"],
        ["a", "b"],
    ]
    assert "component 3: 'a', 'b'" in cli("solve", "g.txt", "--terminals", "a,b,c,e").out


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ("--problem directed-fvs", "'a' -> 'b' -> 'c' -> 'a'"),
        ("--pairs a:e", "'a' and 'e' are not joined"),
    ],
)
def test_a_bad_solution_is_shown_what_it_leaves(flags, says, cli):
    Path("g.txt").write_text("a b\nb c\nc a\nc d\nd e\n")
    Path("s.txt").write_text("e\n")
    ran = cli("check", "g.txt", "s.txt", *flags.split())
    assert ran.status == 1 and ran.out.startswith("not feasible") and says in ran.out


def test_an_answer_that_meets_its_bound_is_called_optimal_and_keeps_its_status(cli):
    Path("g.txt").write_text("a b\nb c\nc a\n")
    assert (
        "optimal: the cost equals" in cli("solve", "g.txt", "--problem", "fvs", "-o", "x.json").out
    )
    saved = json.loads(Path("x.json").read_text())
    assert (saved["status"], saved["gap"], saved["proved_optimal"]) == ("approximate", "1", True)
    assert not cli("solve", FIXTURES / "fvs-delaunay.json", "--method", "faces", "--json").json[
        "proved_optimal"
    ]


@pytest.mark.parametrize(
    ("flags", "meant"),
    [
        ("--time-limt 3", "--time-limit"),
        ("--method exakt", "exact"),
        ("--problem bipartisation", "bipartization"),
        ("--weight wieght", "weight"),
    ],
)
def test_a_slip_gets_a_suggestion(flags, meant, cli):
    assert f"did you mean '{meant}'" in cli("solve", FIXTURES / "fvs-grid.json", *flags.split()).err


def test_control_characters_never_reach_the_terminal(cli):
    label = "\x1b[2J\n\x9b"
    pc.write(pc.SteinerTree(nx.path_graph([label, "b"]), [label, "b"]), "\x1b.json")
    for ran in (cli("solve", "\x1b.json"), cli("compare", "\x1b.json", "--method", "faces")):
        assert (
            ran.status == 0 and "\\x1b" in ran.out and not {"\x1b", "\x9b"} & set(ran.out + ran.err)
        )


def test_a_callback_follows_the_phases():
    seen = []
    result = pc.solve(generate("delaunay", 60), progress=seen.append)
    assert len(seen) > 2 and (seen[0].cost, seen[-1].phase) == (None, "checking")
    assert (seen[-1].cost, seen[-1].lower_bound) == (result.cost, result.lower_bound)


def test_a_terminal_shows_a_live_line():
    shown = shown_on_a_terminal("solve", FIXTURES / "fvs-delaunay.json")
    assert b"checking, cost" in shown and b"bound" in shown
