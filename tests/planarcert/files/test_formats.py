"""Readers and writers: the right graph from good files, and our own error from bad ones."""

import bz2
import gzip
import json
import lzma
import random
import re
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planarcert as pc
from planarcert.files.formats import read_networks
from planarcert.files.loading import prepare
from planarcert.files.options import ReadOptions
from planarcert.files.source import Source
from planarcert.testing import instances, planar_graphs
from planarmodel import limits
from planarmodel.export import weight_text
from planarmodel.weights import to_weight

# Each is a triangle 1 2 3 with a tail 3 4, and where the format allows, a lone node 5.
SAMPLES = {
    "json": '{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": 4}, {"id": 5}],\n'
    '"links": [{"source": 1, "target": 2},\n'
    '{"source": 2, "target": 3}, {"source": 1, "target": 3}, {"source": 3, "target": 4}]}\n',
    "stp": "33D32945 STP File\nSECTION Graph\nNodes 5\nEdges 4\n"
    "E 1 2 7\nE 2 3 1\nE 1 3 1\nE 3 4 2\nEND\n\n"
    "Section Terminals\nTerminals 2\nT 1\nT 4\nEnd\n"
    "SECTION Tree Decomposition\ns td 1 2 3\n1 2\nEND\nEOF\n",
    "dimacs": "c a comment\np edge 5 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n",
    "metis": "% a comment\n5 4\n2 3\n1 3\n1 2 4\n3\n\n",
    "gal": "0 5 layer id\n1 2\n2 3\n2 2\n1 3\n3 3\n1 2 4\n4 1\n3\n5 0\n\n",
    "edge-list": "# a comment\n1 2\n2 3\n1 3\n3 4\n",
    "csv": "from,to,note\n1,2,Köln\n2,3,b\n1,3,c\n3,4,d\n",
    "gml": "graph [\n"
    + "".join(f"node [ id {v} x 0.5 ]\n" for v in range(1, 6))
    + "".join(f"edge [ source {u} target {v} ]\n" for u, v in ("12", "23", "13", "34"))
    + "]\n",
    "graphml": '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<graph edgedefault="undirected">\n'
    + "".join(f'<node id="{v}"/>\n' for v in range(1, 6))
    + "".join(f'<edge id="0" source="{u}" target="{v}"/>\n' for u, v in ("12", "23", "13", "34"))
    + "</graph>\n</graphml>\n",
    "graph6": ">>graph6<<Dx?\n",
    "planar-code": b">>planar_code<<\5\2\3\0\1\3\0\1\2\4\0\3\0\0",
}
SAVINGS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "stray spaces": lambda text: ("\n" + text.replace("\n", "  \n ")).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.fixture
def read(tmp_path):
    def from_content(content, name="graph.dat", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return pc.read(tmp_path / name, **options)

    return from_content


def as_bytes(sample):
    return sample if isinstance(sample, bytes) else sample.encode()


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_is_told_by_its_content(name):
    assert read_networks(Source(as_bytes(SAMPLES[name])))[0] == name


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", SAMPLES)
def test_the_same_graph_however_it_is_saved(name, saving, read):
    sample = SAMPLES[name]
    problem = read(sample if isinstance(sample, bytes) else SAVINGS[saving](sample), problem="fvs")
    assert problem.edges == [(0, 1), (0, 2), (1, 2), (2, 3)]
    assert len(problem.labels) == (4 if name in ("edge-list", "csv") else 5)


@pytest.mark.parametrize(
    "table",
    [
        "source,target,cost\na,b,1.5\nb,c,2000.25\n",
        "Source;Target;Cost\na;b;1,5\nb;c;2.000,25\n",
        'source,target,cost\na,b,"1,5"\nb,c,"2 000,25"\n',
        'source,target,cost\na,b,1.5\nb,c,"2,000.25"\n',
        "sep=;\nRoads of 2024;;\n;;\n FROM ; TO ; COST ;\n a ; b ; 1,5 ;\n;;\nb;c;2000,25;\n\n",
        "Roads, all of them\n\ncost\tto\tfrom\n1.5\tb\ta\n2000.25\tc\tb\n",
        "Stadt;Nachbar;cost\na;b;1,5\nb;c;2000,25\n",
        "a,b,1.5\nb,c,2000.25\n",
        "source target length\na b 1.5\nb c 2000.25\n",
        "3 2\na b 1.5\nb c 2000.25\n",
    ],
)
def test_tables_as_spreadsheets_save_them(table, read):
    problem = read(table, terminals="a,c")
    assert (problem.labels, problem.edge_costs) == (
        ["a", "b", "c"],
        [Fraction(3, 2), Fraction(8001, 4)],
    )


def test_an_ambiguous_number_is_not_guessed(read):
    table = "u;v;cost\na;b;1.234\n"
    with pytest.raises(pc.InputError, match=r"line 2.*--decimal"):
        read(table, terminals="a,b")
    costs = [read(table, terminals="a,b", decimal=mark).edge_costs for mark in ("point", "comma")]
    assert costs == [[Fraction(1234, 1000)], [1234]]


def test_lists_and_weights_from_flags_attributes_and_second_files(read, tmp_path):
    (nodes := tmp_path / "nodes.csv").write_text(
        "ID;Price;Terminal;Kind\n1;4;yes;x\n2;0,5;;y\n3;1;no;y\n4;2;X;x\n9;1;;\n"
    )
    (pairs := tmp_path / "pairs.csv").write_text("Pairs\nfrom,to\n1,4\n")
    (costs := tmp_path / "costs.csv").write_text("u,v,weight\n2,1,1\n2,3,2\n1,3,3\n3,4,4\n")
    marked = read(SAMPLES["csv"], nodes=nodes)
    assert (marked.name, marked.terminals, marked.node_weights) == (
        "steiner-tree",
        (0, 3),
        [4, Fraction(1, 2), 1, 2, 1],
    )
    assert read(SAMPLES["csv"], nodes=nodes, special="attr:kind=y").special == (1, 2)
    assert read(SAMPLES["csv"], nodes=nodes, pairs="attr:kind").pairs == (
        (0, 0),
        (0, 3),
        (1, 1),
        (1, 2),
    )
    for given_pairs in (pairs, "1:4", [(1, 4)]):
        forest = read(SAMPLES["graphml"], pairs=given_pairs, edges=costs)
        assert (forest.name, forest.pairs, forest.edge_costs) == (
            "steiner-forest",
            ((0, 3),),
            [1, 3, 2, 4],
        )
    with pytest.raises(pc.InputError, match=r"nodes.csv: line 6: node '9'"):
        read(SAMPLES["dimacs"], nodes=nodes)


def test_one_name_is_one_node(read, tmp_path):
    assert read("u,v\nK\u00f6ln,a\nKo\u0308ln,b\n", problem="fvs").labels == ["Köln", "a", "b"]
    assert read("u,v\n1.0,2\n2.0,1\n", problem="fvs").labels == [1, 2]
    assert read("u,v\na,A\n", problem="fvs", exact_labels=True).labels == ["a", "A"]
    assert (
        read("u,v\nОмск,a\n".encode("cp1251"), problem="fvs", encoding="cp1251").labels[0] == "Омск"
    )
    (nodes := tmp_path / "nodes.csv").write_text("terminal,name,id\nyes,x,2\nno,y,1\n")
    assert read(SAMPLES["dimacs"], nodes=nodes).terminals == (1,)


def test_the_graphs_labels_tell_a_header_from_a_row(read, tmp_path):
    (listed := tmp_path / "list.csv").write_text("Paare\n\nVon;Nach\nx;y\n")
    assert read("x y\n", pairs=listed).pairs == ((0, 1),)
    listed.write_text("x\n1\n2\n")
    assert read("x 1\n1 2\n", terminals=listed).terminals == (0, 1, 2)


def test_the_dialects(read):
    forest = read(
        "SECTION Graph \nNodes 3\nEdges 1\nE 1 2 5\nEND \n"
        "SECTION Terminals \nTerminals 2\nTP 1 2\nEND \n"
    )
    assert (forest.name, forest.pairs) == ("steiner-forest", ((0, 1),))
    weighted = read(
        "SECTION Graph\nNodes 2\nE 1 2 0\nEND\nSECTION Terminals\nT 1\nEND\n"
        "SECTION NodeWeights\nNW 3\nNW .5\nEND\n"
    )
    assert (weighted.node_weights, weighted.edge_costs) == ([3, Fraction(1, 2)], None)
    pace = read("4 3 0\n2\n\n1 4\n\n")
    assert (pace.name, pace.edges) == ("directed-fvs", [(0, 1), (2, 0), (2, 3)])
    assert read("3 2 11\n7 2 9\n8 1 9 3 4\n6 2 4\n", problem="fvs").node_weights == [7, 8, 6]
    assert read("a b\nb b\n", "x.graph").edges == [(0, 1), (1, 1)]
    assert read("%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n2 1\n").edges == [
        (0, 1),
        (1, 0),
    ]
    repeats = "p tw 2 3\n1 2\n2 1\n1 2\n"
    assert [
        len(read(repeats, problem="fvs", keep_repeats=keep).edges) for keep in (False, True)
    ] == [1, 3]
    assert read("p sp 2 2\na 1 2 5\na 2 1 5\n", terminals="1,2").edge_costs == [5]
    assert read("007 8\n8 7\n", problem="fvs").labels == ["007", "8", "7"]
    adjacency = (
        '{"graph": [], "nodes": [{"id": 0, "P": 0.1}, {"id": 1, "P": 0}], '
        '"adjacency": [[{"id": 1}], [{"id": 0}]]}'
    )
    census = read(adjacency, problem="fvs", weight="P")
    assert (census.edges, census.node_weights) == ([(0, 1)], [Fraction(1, 10), 0])


def test_two_way_streets_become_single_edges(read):
    G = nx.MultiDiGraph()
    for tail, head, length in [
        (1, 2, "5.1"),
        (2, 1, "5.100000000000001"),
        (1, 2, "9"),
        (2, 3, "4"),
    ]:
        G.add_edge(tail, head, osmid="[1, 2]", length=length)
    text = "\n".join(nx.generate_graphml(G))
    assert read(text, terminals="1,3", weight="length").edge_costs == [Fraction(51, 10), 9, 4]
    assert len(read(text, problem="directed-fvs").edges) == 4


STP = SAMPLES["stp"]
BAD_FILES = {
    "empty": ("", "empty"),
    "truncated stp": (STP[:60], "line 6.*cut short"),
    "truncated json": (SAMPLES["json"][:90], "line 2.*cut short"),
    "truncated graphml": (SAMPLES["graphml"][:150], "line .*cut short"),
    "truncated metis": ("6 5\n2 3\n1 3\n1 2 4\n3\n", "line 1: 6 nodes"),
    "truncated gzip": (gzip.compress(STP.encode())[:-20], "damaged"),
    "edge count": (STP.replace("Edges 4", "Edges 5"), "line 4: 5 edges"),
    "unknown terminal": (STP.replace("T 4", "T 9"), "line 14: node '9'"),
    "negative cost": (STP.replace("1 2 7", "1 2 -7"), "line 5.*negative"),
    "a prize twice": (
        'SECTION Comments\nProblem "Prize-Collecting Steiner"\nEND\n'
        + STP[18:].replace("T 1\nT 4", "TP 1 3\nTP 1 2"),
        "node 1 has a prize already",
    ),
    "a budget problem": ('SECTION Comments\nProblem "Budget Steiner"\nEND\n' + STP[18:], "Budget"),
    "huge header": ("p tw 1000000000000 1\n1 2\n", "line 1.*limit"),
    "huge weight": (STP.replace("1 2 7", "1 2 1e999999999"), "line 5.*400 digits"),
    "huge json weight": (
        '{"nodes": [{"id": 1, "weight": 1e999999999}], "edges": []}',
        "400 digits",
    ),
    "huge json integer": ('{"nodes": [{"id": ' + "9" * 5000 + '}], "edges": []}', "digits"),
    "deep json": ('{"nodes": ' + "[" * 100_000, "nests deeper"),
    "deep gml": ("graph [" + " a [" * 5000, "nests deeper"),
    "deep xml": ("<graphml>" + "<a>" * 5000, "nests deeper"),
    "entities": ('<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml>&a;</graphml>', "entities"),
    "bomb": (gzip.compress(bytes(limits.EXPANSION_FREE_BYTES + 2**23)), "grows past"),
    "binary": (b"PK\3\4\0\0" + bytes(range(256)), "binary"),
    "a key twice": ('{"nodes": [], "nodes": []}', "twice"),
    "stray end": ('{"nodes": [], "edges": [{"source": 1, "target": 2}]}', "not a node"),
    "ragged table": ("u,v,cost\n1,2,3\n2,3,1,5\n3,4,1\n", "line 3"),
    "two spellings": ("u,v\nKöln,Bonn\nBONN,Trier\n", "line 3: 'BONN' looks like 'Bonn'"),
    "two encodings": ("u,v\nKöln,Bonn\n".encode() + b"D\xfcren,Bonn\n", "line 2.*--encoding"),
    "another code page": ("u,v\nОмск,Тверь\n".encode("cp1251"), "line 2.*--encoding"),
    "one end missing": ("target,length\nBonn,2.5\nTrier,4\n", "line 1.*missing"),
    "ragged list": ("a b\nb c\nc\n", "line 3"),
    "wrong direction": ("3 2 0\n2\n3\n\n", "--undirected"),
}


@pytest.mark.parametrize("name", BAD_FILES)
def test_a_bad_file_gets_one_line_and_status_2(name, cli, tmp_path):
    content, says = BAD_FILES[name]
    (tmp_path / "bad.dat").write_bytes(as_bytes(content))
    ran = cli("solve", "bad.dat", "--problem", "fvs")
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert re.search(f"bad.dat: .*{says}", ran.err), ran.err


PIECES = [
    b"\n",
    b" ",
    b"0",
    b"-1",
    b"9" * 30,
    b"1e999",
    b"\xff",
    b'"',
    b",",
    b";",
    b"[",
    b"]",
    b"{}",
    b"null",
    b"<a>",
    b"\xc2\xb2",
    b"END",
]


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=40)
@given(seed=st.integers())
def test_a_damaged_file_raises_only_our_error(name, seed):
    rng = random.Random(seed)
    for _ in range(25):
        data = bytearray(as_bytes(SAMPLES[name]))
        for _ in range(rng.randint(1, 4)):
            at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 1, 5, 999])] = rng.choice(
                [*PIECES, b"", data[other : other + 12]]
            )
        options = ReadOptions(problem=rng.choice([None, "fvs", "directed-fvs", "steiner-tree"]))
        try:
            networks = read_networks(Source(bytes(data)), rng.choice([None, name]))[1]
            problem = prepare("damaged", networks[0], options).problem()
        except pc.InputError as error:
            assert str(error)
        else:
            assert all(0 <= end < len(problem.labels) for edge in problem.edges for end in edge)


WEIGHTS = st.one_of(
    st.fractions(0, 50, max_denominator=40), st.sampled_from([0, "inf", "1e-30", 10**40])
)


@pytest.mark.parametrize("suffix", ["json", "stp", "graphml", "json.xz"])
@settings(max_examples=60)
@given(
    problem=st.booleans().flatmap(
        lambda priced: instances(weights=WEIGHTS, edge_costs=priced, simple=False)
    )
)
def test_instances_survive_a_round_trip(suffix, problem, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / f"round.{suffix}"
    if suffix == "stp" and problem.edge_costs and not any(cost != 0 for cost in problem.edge_costs):
        return  # STP writes "no costs" in the same way.
    pc.write(problem, path)
    assert pc.read(path).digest == problem.digest


def written(name, G):
    size, edges = len(G), [(u + 1, v + 1) for u, v in G.edges()]
    around = [" ".join(str(other + 1) for other in G[node]) for node in G]
    return {
        "dimacs": f"p tw {size} {len(edges)}\n" + "".join(f"{u} {v}\n" for u, v in edges),
        "metis": f"{size} {len(edges)}\n" + "".join(f"{line}\n" for line in around),
        "gal": f"{size}\n" + "".join(f"{v + 1} {len(G[v])}\n{around[v]}\n" for v in G),
        "edge-list": "".join(f"n{u} n{v}\n" for u, v in edges),
        "csv": "source;target\n" + "".join(f"{u};{v}\n" for u, v in edges),
        "gml": "\n".join(nx.generate_gml(G)),
        "graph6": nx.to_graph6_bytes(G),
        "planar-code": b">>planar_code<<"
        + bytes([size, *(x for v in G for x in [*(u + 1 for u in G[v]), 0])]),
    }[name]


@pytest.mark.parametrize(
    "name", ["dimacs", "metis", "gal", "edge-list", "csv", "gml", "graph6", "planar-code"]
)
@settings(max_examples=40)
@given(G=planar_graphs().filter(lambda G: G.edges).map(nx.Graph))
def test_formats_that_we_only_read_survive_a_round_trip(name, G):
    found, (network,) = read_networks(Source(as_bytes(written(name, G))))
    H = nx.Graph([edge[:2] for edge in network.edges])
    assert found == name and nx.is_isomorphic(H, nx.Graph(G.edges))


@given(st.fractions(min_value=0))
def test_a_weight_survives_its_text(weight):
    assert to_weight(weight_text(weight)) == weight


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    (target := tmp_path / "kept.json").write_text("old")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(pc.InputError, match="No space"):
        pc.write(pc.FeedbackVertexSet(nx.path_graph(2)), target)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept.json", "old")]


def test_adjacency_json_keeps_attributes_that_are_named_like_ends(tmp_path):
    lists = [[{"id": 1, "source": "survey", "target": 3}], [{"id": 0}]]
    (tmp_path / "g.json").write_text(
        json.dumps({"nodes": [{"id": 0}, {"id": 1}], "adjacency": lists})
    )
    edges = pc.read(tmp_path / "g.json", problem="fvs").source.edges
    assert edges == [(0, 1, {"source": "survey", "target": 3})]
