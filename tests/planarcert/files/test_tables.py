"""A table gives the graph that its author meant, or a refusal; never another graph."""

import random
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

import planarcert as pc
from planarmodel.generators.random_graphs import random_planar

ENDS = [
    "from to",
    "source target",
    "u v",
    "bus0 bus1",
    "from_bus to_bus",
    "FNODE_ TNODE_",
    "node1 node2",
    "from_node_id to_node_id",
    "StartNode EndNode",
    "Von Nach",
    "origin destination",
    "i j",
    "f_bus t_bus",
    "NodeA NodeB",
    "upstream downstream",
    "zone1 zone2",
    "alku loppu",
    "Ort Nachbarort",
    "A B",
    "src_id dst_id",
]
IDS = ["id", "name", "link_id", "OBJECTID", "Nr", "", "#", "tunnus", "line"]
COSTS = ["cost", "weight", "Length (m)", "length_km", "Cost [EUR]", "SHAPE_Length", "dist"]
EXTRAS = {
    "lanes": lambda rng: rng.randint(1, 3),
    "oneway": lambda rng: rng.choice(["yes", "no"]),
    "active": lambda rng: rng.randint(0, 1),
    "start_year": lambda rng: rng.randint(1990, 1999),
    "end_year": lambda rng: rng.randint(1995, 2005),
    "x1": lambda rng: round(rng.random(), 3),
    "x2": lambda rng: round(rng.random(), 3),
    "street": lambda rng: rng.choice(["High St", "Low Rd", "Mill Lane"]),
    "kapasiteetti": lambda rng: rng.randint(1, 40),
}


def written(seed):
    """The text of a table, its edges, and whether its header names the ends in a known way."""
    rng = random.Random(seed)
    graph = random_planar(rng.randint(6, 40), rng, rng.choice([0.2, 0.8]))
    label = rng.choice([lambda v: v + 1, lambda v: 1000 + 7 * v, lambda v: f"N{v}"])
    edges = [(*map(label, rng.sample(e, 2)), rng.randint(1, 30)) for e in graph.edges]
    rng.shuffle(edges)
    (tail, head), cost = rng.choice(ENDS).split(), rng.choice(COSTS)
    columns = {name: [edge[at] for edge in edges] for at, name in enumerate((tail, head, cost))}
    for name in rng.sample(list(EXTRAS), rng.randint(0, 4)):
        columns[name] = [EXTRAS[name](rng) for _ in edges]
    order = list(columns)
    if rng.random() < 0.5:
        rng.shuffle(order)
    if rng.random() < 0.7:
        order.insert(0, name := rng.choice(IDS))
        columns[name] = [at + 1 if seed % 2 else f"L{at}" for at in range(len(edges))]
    rows = [order, *zip(*(columns[name] for name in order), strict=True)]
    return (
        "".join(f"{','.join(map(str, row))}\n" for row in rows),
        edges,
        tail not in ("alku", "Ort", "zone1", "A", "i"),
    )


def test_one_graph_under_many_headers_is_read_the_same_or_refused(tmp_path):
    outcomes = Counter()
    for seed in range(1500):
        text, edges, is_plain = written(seed)
        (tmp_path / "t.csv").write_text(text)
        try:
            problem = pc.read(tmp_path / "t.csv", terminals=[])
        except pc.InputError as error:
            assert "--ends" in str(error) and not is_plain, (seed, str(error))
            outcomes["refused"] += 1
            continue
        assert problem.edge_costs, (seed, text[:200])
        found = [
            ({*problem.node_labels(e)}, c)
            for e, c in zip(problem.edges, problem.edge_costs, strict=True)
        ]
        assert Counter((frozenset(e), c) for e, c in found) == Counter(
            (frozenset(e[:2]), e[2]) for e in edges
        ), (seed, text[:200])
        outcomes["read"] += 1
    assert outcomes["read"] > 10 * outcomes["refused"] > 0


ROADS = "from,to,cost\n1,2,2\n2,3,3\n1,3,10\n3,4,1\n4,5,7\n"
TOWNS = "A,B,2\nB,C,3\nA,C,10\nC,D,1\n"
CASES = {
    "id first": (
        "name,bus0,bus1,length\nL1,a,b,1\nL2,b,c,2\nL3,c,a,3\n",
        "--problem fvs",
        1,
        "'bus0' and 'bus1'",
    ),
    "named columns": ("Foo,Bar\nA,B\nB,C\nA,C\n", "--problem fvs --ends Foo,Bar", 1, "3 nodes"),
    "numbered columns": ("1,1,2\n2,2,3\n3,1,3\n4,3,4\n", "--problem fvs --ends 2,3", 1, "column 2"),
    "total": (f"from,to,cost\n{TOWNS}Total,,16\n", "--terminals A,D", 6, "header: line 6"),
    "full total": (f"from,to,cost\n{TOWNS}Total,all,16\n", "--terminals A,D", 6, "header: line 6"),
    "footer": (
        f"from,to,cost\n{TOWNS}\nSource: a survey\n",
        "--terminals A,D",
        6,
        "header: line 7",
    ),
    "margin": ("from,to,cost,,\nA,B,2,,\nB,C,3,,check\n", "--terminals A,C", 5, "2 edges"),
    "unused": (f"from,to,capacity\n{TOWNS}", "--terminals A,D", 3, "'capacity' could be"),
    "units": (f"From,To,Cost (EUR)\n{TOWNS}", "--terminals A --terminals D", 6, "'Cost (EUR)'"),
    "two ways": ("u,v,osmid,rev\n1,2,7,no\n2,1,7,yes\n", "--problem fvs", 0, "undirected"),
    "spaces": ("New York\tBoston\t2\nBoston\tAlbany\t3\n", "--pairs Boston:Albany", 3, "3 nodes"),
    "matrix": ("0,1,1,1\n1,0,1,1\n1,1,0,1\n1,1,1,0\n", "--problem fvs", 2, "matrix"),
    "spaced matrix": ("0 2.5 0\n2.5 0 1\n0 1 0\n", "--terminals 1,3", "7/2", "matrix"),
    "labelled matrix": ("City,A,B,C\nA,0,2,9\nB,2,0,3\nC,9,3,0\n", "--terminals A,C", 5, "matrix"),
    "numbered matrix": (
        ",0,1,2\n0,0,1,0\n1,0,0,1\n2,1,0,0\n",
        "--problem directed-fvs",
        1,
        "3 edges",
    ),
    "neighbours": (
        'region,pop,neighbours\nA,5,"B,C"\nB,2,"A,C"\nC,9,"A,B"\n',
        "--problem fvs --weight pop",
        2,
        "neighbours",
    ),
    "ragged": ("A,B,C\nB,A,C\nC,A,B,D\nD,C\n", "--problem fvs", 1, "4 nodes"),
    "colons": ("a: b c\nb: c\nc:\nd:\n", "--problem fvs", 1, "4 nodes"),
    "networkx": (
        "A B {'weight': 2}\nB C {'weight': np.float64(0.1)}\n",
        "--terminals A,C",
        "21/10",
        "networkx",
    ),
    "counted": ("5 3\n1 2\n2 3\n2 4\n", "--terminals 5 --format counted-list", 1, "line 1"),
    "dot": (
        'digraph { edge [weight=2]; a:n -> {b "c d"}; b -> a [weight=1]; "c d" -> a }',
        "--problem feedback-arc-set",
        3,
        "4 edges",
    ),
    "sparse6": (">>sparse6<<:Ea@_gM@R\n", "--problem fvs", 2, "6 nodes"),
    "symmetric": (
        "%%MatrixMarket matrix coordinate pattern symmetric\n5 5 1\n2 1\n",
        "--problem directed-fvs",
        1,
        "5 nodes",
    ),
    "array": (
        "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n1\n0\n1\n0\n",
        "--problem fvs",
        1,
        "3 edges",
    ),
    "metis sizes": ("3 3 110\n9 4 2 3\n9 5 1 3\n9 6 1 2\n", "--problem fvs", 4, "metis"),
    "dimacs": ("p edge 3 3\nd 2 L2\nn 1 5\ne 1 2\ne 2 3\ne 1 3\n", "--problem fvs", 1, "weighs 1"),
    "gml name": (
        'Creator "x" graph [ node [ id 0 name "p" ] node [ id 1 name "q" ] '
        "edge [ source 0 target 1 ] ]",
        "--terminals p,q",
        2,
        "go by 'name'",
    ),
    "yEd": (
        '<graphml xmlns:y="y"><key id="g"/><graph><node id="n0">'
        '<data key="g"><y:NodeLabel>Ulm</y:NodeLabel></data></node></graph></graphml>',
        "--terminals Ulm",
        1,
        "go by 'label'",
    ),
    "presolve": (
        "SECTION Graph\nNodes 1\nEND\nSECTION Presolve\nFIXED 7\nEND\n",
        "--terminals 1",
        1,
        "Presolve",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_what_people_have_is_read_and_described(name, cli):
    text, flags, cost, says = CASES[name]
    Path("g.dat").write_text(text)
    ran = cli("solve", "g.dat", *flags.split(), "--json")
    assert ran.status == 0 and ran.json["cost"] == str(cost) and says in ran.err, ran


REFUSALS = {
    "header or edge": ("Foo,Bar\nA,B\nB,C\n", "--ends Foo,Bar .* --ends 1,2"),
    "id or end": ("1 1 2\n2 2 3\n3 1 3\n4 3 4\n5 4 1\n", "--ends"),
    "two pairs": (
        "from,to,bus0,bus1\na,b,p,q\nb,c,q,r\nc,a,r,s\n",
        "--ends from,to or --ends bus0,bus1|--ends bus0,bus1 or",
    ),
    "counts or edge": ("4 3\n1 2\n2 3\n2 4\n", "line 1.*counted-list"),
    "both directions": ("id,from,to\n1,a,b\n2,b,a\n", "--undirected.*--keep-repeats"),
    "not square": ("%%MatrixMarket matrix coordinate real general\n3 2 1\n1 2 1.5\n", "square"),
    "epanet": ("[TITLE]\nx\n[PIPES]\np1 a b 10\n", "EPANET"),
    "matpower": ("function mpc = case9\nmpc.version = '2';\n", "MATPOWER"),
    "pajek": ('*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n', "Pajek"),
    "directed stp": ("SECTION Graph\nNodes 2\nArcs 1\nA 1 2 1\nEND\n", "directed STP"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_a_doubtful_or_foreign_file_is_refused_by_name(name, tmp_path):
    (tmp_path / "g.dat").write_text(REFUSALS[name][0])
    with pytest.raises(pc.InputError, match=REFUSALS[name][1]):
        pc.read(tmp_path / "g.dat", problem="fvs")


@pytest.mark.parametrize(
    ("flag", "text", "cost"),
    [
        ("--terminals s.csv", "id,node\n1,4\n2,5\n", 7),
        ("--terminals s.csv", "id,is_terminal\n1,0\n2,no\n4,1\n5,yes\n", 7),
        ("--terminals s.csv", "name,junction\nMill,4\nDock,5\n", 7),
        ("--terminals s.csv", "id,open\n1,no\n4,yes\n5,yes\n", "attr:open"),
        ("--terminals s.csv", "id,kind\n1,plain\n4,terminal\n5,terminal\n", "attr:kind=terminal"),
        ("--terminals s.csv", "alt,neu\n1,4\n3,5\n", "s.csv:alt or s.csv:neu"),
        ("--terminals s.csv:neu", "alt,neu\n1,4\n3,5\n", 7),
        ("--pairs s.csv", "id,s,t\n1,4,5\n2,3,4\n", 8),
        ("--pairs s.csv", "nro,eka,toka\n1,4,5\n2,3,4\n", "s.csv:eka,toka"),
        (
            "--terminals 1,4 --nodes s.csv",
            "Nr,node,Price (EUR)\n1,2,100\n2,1,0\n3,3,0\n4,5,0\n5,4,0\n",
            11,
        ),
    ],
)
def test_side_files_get_the_same_care(flag, text, cost, cli):
    Path("roads.csv").write_text(ROADS)
    Path("s.csv").write_text(text)
    ran = cli("solve", "roads.csv", *flag.split(), "--json")
    assert (
        (ran.status == 2 and cost in ran.err)
        if isinstance(cost, str)
        else ran.json["cost"] == str(cost)
    ), ran


def test_a_workbook_is_read_and_one_of_several_sheets_must_be_picked(cli):
    from openpyxl import Workbook

    book = Workbook()
    for row in [["Road costs"], [], ["From", "To", "Cost"], ["A", "B", 0.1 + 0.2], ["B", "C", 3]]:
        book.active.append(row)
    book.save("w.xlsx")
    assert cli("solve", "w.xlsx", "--terminals", "A,C", "--json").json["cost"] == "33/10"
    book.copy_worksheet(book.active)["C5"] = 4
    book.save("w.xlsx")
    assert "--index" in cli("solve", "w.xlsx", "--terminals", "A,C").err
    assert (
        cli("solve", "w.xlsx", "--terminals", "A,C", "--index", 2, "--json").json["cost"] == "43/10"
    )


def test_networkx_files_keep_their_graph(tmp_path):
    G = nx.relabel_nodes(nx.wheel_graph(7), lambda v: f"v{v}")
    G.add_node("alone")
    nx.write_adjlist(G, tmp_path / "g.adjlist")
    assert nx.is_isomorphic(
        nx.Graph(pc.read(tmp_path / "g.adjlist", problem="fvs").to_networkx()), G
    )


def test_an_id_does_not_stand_in_for_a_missing_end(tmp_path):
    (tmp_path / "t.csv").write_text("route,to,cost\nR1,a,1\nR2,b,2\nR3,a,3\n")
    with pytest.raises(pc.InputError, match="a column of node names is missing"):
        pc.read(tmp_path / "t.csv", problem="fvs")
