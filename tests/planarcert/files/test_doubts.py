"""Each part of an input is used, set aside by a rule, or doubted beside the verdict."""

import random
import re
import shlex
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest
from openpyxl import Workbook

import planarcert as pc
from planarcert.files import formats
from planarcert.files.source import Format, from_edges
from planarcert.files.tables.cells import sheets_of
from planarmodel.generators.random_graphs import random_planar
from tests.conftest import FIXTURES, ROOT

pytestmark = pytest.mark.usefixtures("cli")

LINKS = ["A,B", "B,C", "C,D", "A,D", "B,D"]
COSTS = [2, 3, 1, 10, 7]


def table(header="from,to,cost", cell="{}"):
    rows = (f"{link},{cell.format(cost)}" for link, cost in zip(LINKS, COSTS, strict=True))
    return "\n".join([header, *rows, ""])


def solved(cli, graph, flags, side=""):
    Path("g.csv").write_text(graph)
    Path("s.csv").write_text(side)
    return cli("solve", "g.csv", *shlex.split(flags), "--json")


AD, LIST, PAIRS = "--terminals A,D", "--terminals s.csv", "--pairs s.csv"
CLEAN = {
    "plain": (table(), AD, "", 6),
    "title, total and source": (f"Cable plan\n\n{table()}Total,,23\nSource: a survey\n", AD, "", 6),
    "other numbers beside a plain cost": (table("from,to,cost,lanes", "{},2"), AD, "", 6),
    "free text": (table("from,to,road", "Mill Lane"), AD, "", 2),
    "currency": (table(cell='"${},000"'), f"{AD} --decimal point", "", 6000),
    "euros with commas": (table(cell='"{},5 €"'), AD, "", "15/2"),
    "a unit": (table("from,to,Distance", "{} km"), AD, "", 6),
    "a row of units": (table("from,to,Length\n,,(m)"), AD, "", 6),
    "a repeated header": (f"{table()}From,To,Cost\nD,E,4\n", "--terminals A,E", "", 10),
    "a label as typed": ("from,to,cost\n1.1,2.0,4\n", "--terminals 1.1,2.0", "", 4),
    "edge costs in a removal problem": (table(), "--problem fvs", "", 1),
    "a list under a title": (table(), LIST, "Places to join\n\nname\nA\nD\n", 6),
    "a list in one line": (table(), LIST, "A, D\n", 6),
    "pairs with colons": (table(), PAIRS, "A:B\nC:D\n", 3),
    "pairs in one line": (table(), PAIRS, "A:B,C:D\n", 3),
    "pairs with spaces": (table(), PAIRS, "A B\nC D\n", 3),
    "a name that starts like a total": (
        f"{table()}D,Total Garage,4\n",
        LIST,
        "name\nA\nB\nTotal Garage\n",
        10,
    ),
}


@pytest.mark.parametrize("name", CLEAN)
def test_a_clean_file_has_no_doubt(name, cli):
    graph, flags, side, cost = CLEAN[name]
    ran = solved(cli, graph, f"{flags} --strict", side)
    assert (ran.status, ran.json["cost"], ran.json["doubts"]) == (0, str(cost), []), ran


DOUBTED = {
    "minutes": (table("from,to,Minutes"), AD, "", "'Minutes'", {2, 6}),
    "times": (table("from,to,Travel time", "0:10"), AD, "", "'Travel time'", {2}),
    "part of a header": (table("from,to,Cost centre,Amount", "1,{}"), AD, "", "'Amount'", {1, 6}),
    "a joined table": (
        table(),
        f"{AD} --nodes s.csv",
        "id,Value\nA,0\nB,9\nC,0\nD,0",
        "'Value'",
        {6, 10},
    ),
    "a column with no header": (table("from,to,,road", "{},x y"), AD, "", "column 3", {2}),
    "a last row": (f"{table()}A to C is closed\n", AD, "", "line 7", {6}),
    "data above the header": (f"Connect,A,D\n{table()}", AD, "", "line 1", {6}),
    "marks": (table(), LIST, "Name,Must connect\nA,x\nB,\nC,x\nD,\n", "'Must connect'", {6}),
    "marks on pairs": (
        table(),
        PAIRS,
        "from,to,phase\nA,B,now\nC,D,later\nB,A,now\n",
        "'phase'",
        {3},
    ),
    "any header": (table(), LIST, "Village\nA\nD\n", "line 1", {6}),
    "an empty list": (table(), LIST, "name\n", "no terminal", {0}),
}


@pytest.mark.parametrize("name", DOUBTED)
def test_each_flag_that_a_doubt_names_settles_it(name, cli):
    graph, flags, side, says, costs = DOUBTED[name]
    (doubt,) = (ran := solved(cli, graph, flags, side)).json["doubts"]
    assert says in doubt and solved(cli, graph, f"{flags} --strict", side).status == 2
    found, remedies = {int(ran.json["cost"])}, re.split(r",? or |pass ", doubt.split("; ")[-1])
    settling = [text for text in remedies if text.startswith(("--", "s.csv"))]
    assert settling
    for remedy in settling:
        other = f"{flags} {remedy}" if remedy[0] == "-" else flags.replace("s.csv", remedy)
        if (again := solved(cli, graph, other, side)).status == 0:
            assert again.json["doubts"] == []
            found.add(int(again.json["cost"]))
    assert found == costs


@pytest.mark.parametrize(
    ("graph", "flags", "side", "says"),
    [
        (f"{table()}A C 1\n", AD, "", "line 7"),
        (table(), PAIRS, "A to B\nC to D\n", "line 1"),
        (table(), PAIRS, "A:B\nC:X\n", "'X' is not a node"),
        (table(cell="{} km").replace("10 km", "10 m"), AD, "", "not a number"),
        ("from,to,cost\nAlder,Birch,1\n", LIST, "Aldre\nBirch\n", "did you mean 'Alder'"),
    ],
)
def test_a_reading_that_would_be_surely_wrong_is_refused(graph, flags, side, says, cli):
    ran = solved(cli, graph, flags, side)
    assert ran.status == 2 and says in ran.err


def save_workbook(sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("w.xlsx")


def test_a_sheet_is_used_named_or_doubted(cli):
    links = [row.split(",") for row in table().split()]
    sites = [["Site"], ["A"], ["D"]]
    save_workbook({"Read me": [["Made for the 2026 plan."]], "Links": links, "To link": sites})
    (doubt,) = cli("solve", "w.xlsx", *AD.split(), "--json").json["doubts"]
    assert "'To link'" in doubt
    for flags in (["w.xlsx:links", *AD.split()], ["w.xlsx", "--terminals", "w.xlsx:To link"]):
        assert cli("solve", *flags, "--strict", "--json").json["cost"] == "6"
    assert "did you mean 'Links'" in cli("solve", "w.xlsx:Linsk", *AD.split()).err


def test_doubts_stand_beside_every_verdict(cli):
    Path("g.csv").write_text(table("from,to,Minutes"))
    flags = ["g.csv", *AD.split()]
    out = cli("solve", *flags, "--certificate", "c.json", "--html", "p.html").out
    assert re.search("verified\ndoubt +every node weighs 1.*--weight Minutes", out)
    assert "\ndoubt: every" in cli("check", "g.csv", "c.json", *AD.split()).out
    assert len(cli("check", "g.csv", "c.json", *AD.split(), "--json").json["doubts"]) == 1
    compared = cli(
        "compare", *flags, "--method", "faces", "-j", 1, "--json", "--html", "q.html"
    ).json
    assert (
        compared["doubts"] == [f"g.csv: {doubt}" for doubt in compared["rows"][0]["doubts"]] != []
    )
    assert all("Minutes" in Path(page).read_text() for page in ("p.html", "q.html"))
    assert "doubt: every" in cli("convert", "g.csv", "g.json", *AD.split()).err


def test_strict_refuses_in_python():
    Path("g.csv").write_text(table("from,to,Minutes"))
    problem = pc.read("g.csv", terminals="A,D")
    assert "with doubts" in repr(pc.solve(problem))
    G = nx.path_graph(3)
    nx.set_node_attributes(G, 5, "price")
    for call in (
        lambda: pc.read("g.csv", terminals="A,D", strict=True),
        lambda: pc.solve(problem, strict=True),
        lambda: pc.check(problem, ["A", "D"], strict=True),
        lambda: pc.compare(problem, strict=True),
        lambda: pc.steiner_tree(G, [0, 2], strict=True),
    ):
        with pytest.raises(pc.InputError, match="could be the"):
            call()
    for weight in ("price", None):
        assert pc.steiner_tree(G, [0, 2], weight=weight, strict=True).doubts == []


def test_a_new_reader_that_drops_a_row_cannot_hide_it(monkeypatch):
    def careless(source):
        (sheet,) = sheets_of(source)
        sheet.accounted.add(1)
        return [from_edges([(*sheet.rows[0].cells, {})])]

    monkeypatch.setitem(formats.FORMATS, "careless", Format("careless", bool, careless))
    Path("g.csv").write_text("a,b\nb,c\n")
    (doubt,) = pc.solve(pc.read("g.csv", format="careless", problem="fvs")).doubts
    assert "line 2 of g.csv" in doubt


def test_the_fixtures_and_examples_have_no_doubt():
    for file in set(FIXTURES.rglob("*.json")) - {FIXTURES / "baseline.json"}:
        pc.read(file, strict=True)
    for graph, sites in (("valley.asc", "villages.csv"), ("routes.csv", None)):
        sites = ROOT / "examples" / sites if sites else []
        pc.read(ROOT / "examples" / graph, terminals=sites, strict=True)


def test_the_read_lines_are_short_and_break_between_words(cli):
    Path("g.csv").write_text(table())
    Path(name := "a list of the places that are to be connected.csv").write_text("name\nA\nD\n")
    lines = cli("solve", "g.csv", "--terminals", name).err.splitlines()
    assert len(lines) > 2 and max(map(len, lines)) <= 100
    assert f"{name}: nodes from 'name', line 1 taken as the header" in " ".join(
        " ".join(lines).split()
    )


def changed(rows, rng):
    """The table with one row or column damaged, added or reworded. No value becomes another."""
    rows, at = [list(row) for row in rows], rng.randrange(1, len(rows))
    row, width = rows[at], len(rows[0])
    last = rng.choice([at, len(rows)])
    kind = rng.randrange(9)
    if kind == 0:
        rows.insert(
            last, [rng.choice([" ", ":", " to ", ";", " - ", "\t"]).join(map(str, rows.pop(at)))]
        )
    elif kind == 1 and width > 1:
        row[rng.randrange(width)] = ""
    elif kind == 2 and width > 2:
        row[2] = rng.choice(
            ["n/a", f"{row[2]} km", f"ca. {row[2]}", f"{row[2]}?", f"${row[2]}", "#N/A"]
        )
    elif kind == 3:
        notes = [
            ["Total", "", 99],
            ["Source: a survey"],
            rows[0],
            [],
            ["checked by", "", ""],
            ["*"],
        ]
        rows.insert(rng.choice([0, 1, last]), rng.choice(notes)[: rng.choice([1, 9, 9])])
    elif kind == 4:
        rows[0][-1] = rng.choice(
            ["Minutes", "Amount", "", "Betrag", "€", "t", "Cost centre", "2026"]
        )
    elif kind == 5:
        cell = rng.choice(
            [lambda: rng.randint(1, 99), lambda: "Mill Lane", lambda: rng.choice("x ")]
        )
        name = rng.choice(["Amount", "", "note", "cost_2025", "Length"])
        rows = [[*own, name if own is rows[0] else cell()] for own in rows]
    elif kind == 6:
        rows.insert(0, rows.pop(at))
    elif kind == 7:
        rows.append([*rows.pop(at), rng.choice(["new", 7])])
    elif width < 3:
        rows[0] = [rng.choice(["Ort", "Where", "X1"]) + str(at) for at in range(width)]
    return rows


def meaning(problem):
    edges = zip(problem.edges, problem.edge_costs or [None] * len(problem.edges), strict=True)
    named = [problem.terminals, *problem.pairs]
    return (
        Counter((frozenset(map(str, problem.node_labels(ends))), cost) for ends, cost in edges),
        {frozenset(map(str, problem.node_labels(nodes))) for nodes in named},
    )


def test_one_change_gives_the_same_instance_a_doubt_or_a_refusal():
    outcomes = Counter()
    for seed in range(1200):
        rng = random.Random(seed)
        graph = random_planar(rng.randint(5, 12), rng, 0.8)
        label = rng.choice([lambda v: v + 1, lambda v: f"N{v}", lambda v: f"Farm {chr(65 + v)}"])
        links = [[*map(label, edge), rng.randint(1, 30)] for edge in graph.edges]
        ends, key = [*map(label, rng.sample(list(graph), 4))], rng.choice(["terminals", "pairs"])
        listed = (
            [["node"], *zip(ends)] if key == "terminals" else [["from", "to"], ends[:2], ends[2:]]
        )
        tables = {"g": [["from", "to", rng.choice(["cost", "build cost"])], *links], "s": listed}
        problems, victim, as_sheets = [], rng.choice("ggs"), seed % 12 == 0
        for is_changed in (False, True):
            if is_changed:
                tables[victim] = changed(tables[victim], rng)
            if as_sheets:
                save_workbook(tables)
            for name, rows in () if as_sheets else tables.items():
                Path(f"{name}.csv").write_text("".join(f"{','.join(map(str, r))}\n" for r in rows))
            files = ("w.xlsx:g", "w.xlsx:s") if as_sheets else ("g.csv", "s.csv")
            try:
                problems.append(pc.read(files[0], strict=True, **{key: files[1]}))
            except pc.InputError as error:
                assert problems, error
                outcomes["doubted" if "strict" in str(error) else "refused"] += 1
                break
        else:
            assert meaning(problems[0]) == meaning(problems[1]), (seed, tables[victim])
            outcomes["same"] += 1
    assert min(outcomes[outcome] for outcome in ("same", "doubted", "refused")) > 80
