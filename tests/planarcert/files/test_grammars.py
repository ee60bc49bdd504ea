"""DOT and the small formats, and the parts of any format that are not read."""

import pytest

from planarcert.files.accounts import unaccounted
from planarcert.files.formats import read_networks
from planarcert.files.source import Source
from planarmodel.errors import InputError


def read(text):
    name, (network, *_) = read_networks(source := Source(text.encode()))
    return name, network, " ".join(map(str, [*network.doubts, *unaccounted(source)]))


READ = {
    "dot": {
        "strict graph { a -- b [weight=1]; b -- a [weight=2] }": "a-b=2",
        "digraph { a -> {b -> c [weight=2]} -> d [weight=9] }": "b>c=2 a>b=9 a>c=9 b>d=9 c>d=9",
        "digraph { subgraph s {a} subgraph s {b} c -> subgraph s {} }": "c>a c>b",
        "graph { subgraph s {edge [weight=2]} a--b subgraph s {b--c} }": "a-b b-c=2",
        'graph { edge [weight=2] {a--b} b--c [weight=""] }': "a-b=2 b-c",
        "GRAPH { a:p:n -- -1.5 [x=1; y=2,] [weight=1e3] }": "a--1.5=1e3",
        'graph { "a" + "b" -- "c\\\nd" /* x -- y */ // z\n# w\n}': "ab-cd",
        'graph { <<b>x</b>> -- "node"; rankdir=LR; a, b -- c }': "<<b>x</b>>-node a-c b-c",
        "digraph { a -> b [key=k]; a -> b [key=k weight=2]; a -> b }": "a>b=2 a>b",
        "digraph { main.py->util.py } graph { x }": "main.py>util.py",
    },
    "arrows": {
        "a->b\nb → c -> d\ne <- d\n": "a>b b>c c>d d>e",
        "a -- b 2\nb--c: 3\nc -- d (4)\n": "a-b=2 b-c=3 c-d=4",
        "Room 1 -> Room 2\nRoom 2 -> Room 3\n": "Room 1>Room 2 Room 2>Room 3",
        "New York -> Boston, 5\n": "New York>Boston=5",
    },
    "tuples": {
        "(1, 2)\n(2, 3)\n": "1-2 2-3",
        "[('a', 'b', {'weight': 2}),\n ('b', 'c, d', 3)]": "a-b=2 b-c, d=3",
        "EdgeView([((0, 0), (0, 1))])": "(0, 0)-(0, 1)",
    },
    "json-neighbours": {
        '{"1": [2], "2": [3], "3": []}': "1-2 2-3",
        '{"nodes": ["edges"], "edges": ["nodes"]}': "nodes-edges edges-nodes",
        '{"a": {"b": 1.5}, "b": {"c": {"weight": 2}, "d": {}}}': "a-b=1.5 b-c=2 b-d",
    },
    "csv": {"link,from,to\na -> b,a,b\nb -> c,b,c\n": "a-b b-c"},
    "edge-list": {"a--1 b--2\nb--2 c\n": "a--1-b--2 b--2-c"},
}


@pytest.mark.parametrize(("name", "text"), [(name, text) for name in READ for text in READ[name]])
def test_edges_as_they_were_meant(name, text):
    found, network, doubts = read(text)
    edges = " ".join(
        f"{u}{'>' if network.directed else '-'}{v}" + (f"={d['weight']}" if "weight" in d else "")
        for u, v, d in network.edges
    )
    assert (found, edges, doubts) == (name, READ[name][text], "")


def test_a_default_holds_for_the_nodes_made_after_it():
    _, network, _ = read("graph { a; node [w=2]; {node [w=3] b a} c; {c} [w=9] }")
    assert network.nodes == {"a": {}, "b": {"w": "3"}, "c": {"w": "2"}}


STP = "SECTION Graph\nNodes 2\nE 1 2 1\nEND\n"
XML = '<graphml><key id="w"/><graph><node id="a">{}</node>{}</graph></graphml>'
REFUSED = {
    "graph { a -> b }": "a digraph has",
    "graph { a -- b }\nb -- c }": "line 2.*too many",
    "graph { a -- b": "cut short",
    'graph { a -- "b }': "never closed",
    "graph { n-1 -- n-2 }": "quotation marks",
    "graph " + "{" * 65 + "}" * 65: "limit of 64",
    "a -> b\nb -- c\n": "mixes",
    "a -> b, c\nb -> c\n": "one edge a line",
    "a -> b 2\nb -> c\n": "only some",
    "(1, 2)\n(2, 3, 4, 5)\n": "line 2",
    '{"from": ["a"], "to": ["b"]}': "columns",
    "p edge 2 0\nn 1 2\nn 1 3\n": "two weights",
    "%%MatrixMarket matrix array real general\n1 1\n0 5\n": "line 3",
    XML.format("<locator/>", ""): "another file",
}
DOUBTED = {
    STP + "SECTION Prizes\nP 1 2\nEND\n": "'prizes'",
    STP + "EOF\nE 1 2 3\n": "line 6",
    "E 1 2 3\n" + STP: "line 1",
    STP + "SECTION Presolve\nFixed 7\nEND\n": "fixed part",
    "e 1 2\np edge 2 0\n": "above the p line",
    "p edge 2 0\nv 1 5\n": "v line",
    "2 1 100\n5 2\n7 1\n": "sizes",
    XML.format('<graph><node id="b"/></graph>', ""): "nested",
    XML.format('<port name="p"><data key="w">1</data></port>', ""): "port",
    XML.format('<data key="w">1</data><data key="w">2</data>', ""): "two values",
    XML.format("", '<edge source="a" target="a" weight="3"/>'): "'weight'",
    XML.format("", "<Edge/>"): "'Edge'",
    "graph [ node [ id 1 ] ]\nnode [ id 2 ]": "line 2",
    '{"nodes": [{"id": 1}], "edges": [], "links": [{"source": 1, "target": 1}]}': "'links'",
    '{"nodes": [{"id": 1}], "edges": [], "terminals": [1]}': "'terminals'",
    "[(1, 2, 0), (1, 2, 1)]": "keys",
    "1 -> 2 3\n2 -> 3 1\n3 -> 1 2\n": "neighbour",
}


@pytest.mark.parametrize("text", REFUSED)
def test_refusals(text):
    with pytest.raises(InputError, match=REFUSED[text]):
        read(text)


@pytest.mark.parametrize("text", DOUBTED)
def test_what_is_passed_over_is_doubted(text):
    assert DOUBTED[text] in read(text)[2]
