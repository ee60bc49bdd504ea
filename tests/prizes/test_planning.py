"""Prizes, roots and budgets as a planner gives them, and the answer as a planner reads it."""

import json
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import shapely

import planarcert as pc
from certify.__main__ import main as check_alone
from planarcert.solving import first_plan
from tests.conftest import ROOT
from tests.prizes.cases import planning

EXAMPLES = ROOT / "examples"
ROUTES = EXAMPLES / "routes.csv"
TOWN = "--streets", "--prize", EXAMPLES / "customers.csv", "--roots", EXAMPLES / "plants.csv"
STP = (
    "SECTION Graph\nNodes 3\nEdges 2\nE 1 2 4\nE 2 3 4\nEND\n"
    "SECTION Terminals\nTerminals 2\n{}\nEND\nEOF\n"
)


@pytest.fixture
def prizes(cli):
    Path("p.csv").write_text("place,prize\nAlder,10\nHazel,50\nElm,30\nBirch,5\nHazel,30\n")
    return ROUTES, "--prize", "p.csv"


def grid(name, rows, cell=1):
    head = f"ncols {len(rows[0])}\nnrows {len(rows)}\nxllcorner 0\nyllcorner 0\ncellsize {cell}\n"
    Path(name).write_text(head + "\n".join(" ".join(map(str, row)) for row in rows))
    return name


def test_a_table_of_prizes(cli, prizes):
    ran = cli("solve", *prizes, "--roots", "Mill")
    assert "serves 2 of 4 places, spends 50, collects 110 of 125" in ran.out
    found = cli("solve", *prizes, "--roots", "Mill", "--json").json
    assert [found[key] for key in ("cost", "spent", "collected")] == ["65", "50", "110"]
    assert (found["served"], found["collected_bound"]) == (["Elm", "Hazel"], None)


@pytest.mark.parametrize("flags", [("--roots", "Mill,Rowan"), ("--budget", "99")])
def test_each_flag_implies_the_problem(cli, flags):
    found = cli("solve", ROUTES, "--terminals", "Birch,Hazel", *flags, "--json").json
    assert found["problem"] == "prize-collecting-tree"
    assert found["spent"] == ("27" if "--roots" in flags else "62")


def test_an_attribute_called_prize_implies_nothing(cli):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 1, 1: 1, 2: 1}, "weight")
    nx.set_node_attributes(graph, {2: 9}, "prize")
    Path("g.json").write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
    assert pc.read("g.json", terminals=[0]).name == "steiner-tree"
    assert pc.solve(pc.read("g.json", terminals=[0], prize="prize")).nodes == [0, 1, 2]


@pytest.mark.parametrize(
    ("lines", "cost", "doubted"), [("RootP 1\nTP 3 7", 7, False), ("TP 1 9\nTP 3 20", 8, True)]
)
def test_prizes_in_stp(cli, lines, cost, doubted):
    Path("g.stp").write_text(STP.format(lines))
    result = pc.solve(problem := pc.read("g.stp"))
    assert (result.cost, bool(result.doubts)) == (cost, doubted)
    pc.write(problem, "again.stp")
    assert pc.read("again.stp", strict=True).digest == problem.digest


@pytest.mark.parametrize("suffix", ["json", "graphml"])
def test_a_converted_instance_takes_the_same_certificate(cli, prizes, suffix):
    flags = *prizes, "--roots", "Mill", "--budget", "100/3"
    assert cli("solve", *flags, "--certificate", "c.json").status == 0
    assert cli("convert", flags[0], f"g.{suffix}", *flags[1:]).status == 0
    checked = cli("check", f"g.{suffix}", "c.json")
    assert checked.status == 0 and "collects more than 35" in checked.out
    assert json.loads(Path("c.json").read_text())["version"] == 3
    assert suffix != "json" or check_alone(["g.json", "c.json"]) == 0


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        (("--budget", "-1"), "negative"),
        (("--budget", "inf"), "finite"),
        (("--budget", "1,000"), "000"),
        (("--budget", "1,2", "--certificate", "c.json"), "give one budget"),
        (("--method", "pocket"), "use auto or exact"),
        (("--problem", "steiner-tree"), "--prize"),
        (("--roots", "Nowhere"), "Nowhere"),
    ],
)
def test_what_is_refused(cli, prizes, flags, says):
    ran = cli("solve", *prizes, *flags)
    assert ran.status == 2 and says in ran.err


@pytest.mark.parametrize(
    ("table", "status", "says"),
    [
        ("place,people\nElm,3\n", 0, "'people' is taken as the prize"),
        ("place,prize\nElm,3\nAlder,\n", 0, "1 of 2 places have no prize"),
        ("place,homes,shops\nElm,3,4\n", 2, "could be in"),
        ("place,prize\nElm,-3\n", 2, "negative"),
    ],
)
def test_a_table_that_may_be_misread(cli, table, status, says):
    Path("p.csv").write_text(table)
    ran = cli("solve", ROUTES, "--prize", "p.csv")
    assert ran.status == status and says in ran.out + ran.err


def test_a_budget_below_the_terminals_has_a_certificate(cli):
    flags = "--terminals", "Birch,Hazel", "--budget"
    ran = cli("solve", ROUTES, *flags, "61.9", "--certificate", "c.json")
    assert ran.status == 3 and "at least 62" in ran.err
    assert "no solution" in cli("check", ROUTES, "c.json", *flags, "61.9").out
    assert cli("check", ROUTES, "c.json", *flags, "62").status == 1
    assert cli("solve", ROUTES, *flags, "62").status == 0


def test_with_neither_a_plan_nor_a_proof_it_says_so(cli, monkeypatch):
    def attempts(bare, solution, *_):
        yield solution, first_plan.Bound(Fraction(50), None, {})

    monkeypatch.setattr(first_plan, "_attempts", attempts)
    ran = cli("solve", ROUTES, "--terminals", "Birch,Hazel", "--budget", "55")
    assert ran.status == 1 and "no proof that there is none" in ran.err


def test_a_list_of_budgets(cli, prizes):
    flags = "--terminals", "Mill,Elm", "--budget", "50,10,19", "-o", "t.csv", "--plot", "t.svg"
    assert cli("solve", *prizes, *flags).status == 0
    assert Path("t.csv").read_text().splitlines()[1:] == [
        "10,,,,,infeasible",
        "19,19,30,30,1,optimal",
        "50,50,110,110,2,optimal",
    ]
    assert "checked bound" in Path("t.svg").read_text()


def test_a_gap_under_a_budget_is_on_what_is_collected():
    problem = planning("ab bc b=8", {"a": 1, "c": 8}, roots="a", budget=1)
    assert pc.solve(problem, gap=0.9).collected_bound == 1


def test_a_raster_of_prizes(cli):
    costs = grid("c.asc", [[1, 9, 1, 1], [1, 9, 1, 1]])
    fine = pc.read(costs, prize=grid("fine.asc", [[0, 0, 0, 5], [3, 0, 0, 0]]))
    assert pc.solve(fine).nodes == [(0, 3)]
    coarse = pc.solve(pc.read(costs, prize=grid("coarse.asc", [[0, 8]], cell=2)))
    assert (coarse.collected, coarse.spent) == (8, 4)
    array = pc.prize_collecting_tree(np.ones((1, 4)), [(0, 0)], prize=np.array([[0, 0, 3, 0.5]]))
    assert array.to_array().tolist() == [[True, True, True, False]]


def test_a_plan_on_streets_is_drawn_written_and_read_back(cli):
    streets = EXAMPLES / "streets.geojson"
    found = cli("solve", streets, *TOWN, "-o", "a.geojson", "--plot", "a.svg", "--json").json
    assert found["served"] == ["School", "Inn", "Surgery", "Flats", "Care home"]
    features = json.loads(Path("a.geojson").read_text())["features"]
    fed = {feature["properties"].get("place") for feature in features} - {None}
    assert fed == {*found["served"], "West plant", "Station plant"}
    assert all(word in Path("a.svg").read_text() for word in ("not served", "root", "Garage"))
    checked = cli("check", streets, "a.geojson", *TOWN, "--json").json
    assert (checked["spent"], checked["collected"]) == (found["spent"], "870")


def test_by_distance_a_root_area_feeds_from_any_cell(cli):
    area = shapely.to_geojson(shapely.box(0, 0, 4, 1))
    Path("plant.geojson").write_text(area)
    Path("p.csv").write_text("x,y,prize\n5.5,0.5,3\n8.5,0.5,2\n")
    options = {"roots": "plant.geojson", "prize": "p.csv", "distance": True}
    result = pc.solve(pc.read(grid("c.asc", [[1] * 9]), **options))
    assert (result.spent, result.collected) == (2, 3)


def layer(name, *features):
    """Each feature is a shape and its properties."""
    listed = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": properties}
        for shape, properties in features
    ]
    system = {"type": "name", "properties": {"name": "EPSG:32632"}}
    Path(name).write_text(
        json.dumps({"type": "FeatureCollection", "crs": system, "features": listed})
    )
    return name


def test_by_distance_an_area_with_a_prize_is_not_free_to_cross(cli):
    forest, farm = (shapely.box(1, 0, 8, 1), {"prize": 7}), (shapely.Point(8.5, 0.5), {"prize": 50})
    flags = "--distance", "--prize", layer("p.geojson", forest, farm), "--budget", 3
    Path("r.csv").write_text("x,y\n0.5,0.5\n")
    ran = cli("solve", grid("c.asc", [[1] * 9]), "--roots", "r.csv", *flags)
    assert "serves 1 of 2 places (1 in part), spends 3 of 3, collects 3 of 57" in ran.out


@pytest.mark.parametrize(("rows", "cell", "collected"), [([[30, 0]], 190, 15), ([[30]], 500, 10)])
def test_a_coarse_cell_is_shared_among_polygons(cli, rows, cell, collected):
    parcels = [(shapely.box(100 * x, 0, 100 * x + 100, 100), {"cost": 1}) for x in range(3)]
    options = {"prize": grid("p.asc", rows, cell), "roots": [1], "budget": 1, "strict": True}
    assert pc.solve(pc.read(layer("m.geojson", *parcels), **options)).collected == collected


def test_an_empty_choice_of_roots_is_refused(cli, prizes):
    Path("none.csv").write_text("node\n")
    for roots in ("", "none.csv"):
        assert "roots that were given hold no node" in cli("solve", *prizes, "--roots", roots).err
    with pytest.raises(pc.InputError, match="hold no node"):
        pc.PrizeCollectingTree(np.ones((3, 7)), roots=np.zeros((3, 7), bool))


def test_a_main_as_a_root(cli):
    street = layer("s.geojson", (shapely.LineString([(0, 0), (1000, 0), (1000, 500)]), {}))
    main = layer("main.geojson", (shapely.LineString([(0, 0), (800, 0)]), {}))
    house = layer("h.geojson", (shapely.Point(900, 5), {"prize": 400}))
    command = "solve", street, "--streets", "--roots", main, "--prize", house, "--strict"
    assert "pass it to --existing too" in cli(*command).err
    assert "spends 100, collects 400" in cli(*command, "--existing", main).out


@pytest.mark.parametrize(
    ("flag", "table", "says"),
    [
        ("--prize", "place,prize,active\nElm,9,yes\nBirch,8,no\n", "'active' may mark"),
        ("--roots", "place,cost\nMill,100\nElm,70\n", "'cost' of t.csv is not paid"),
    ],
)
def test_a_column_that_may_have_been_meant_is_doubted(cli, prizes, flag, table, says):
    Path("t.csv").write_text(table)
    ran = cli("solve", *prizes[: 1 if flag == "--prize" else 3], flag, "t.csv", "--strict")
    assert ran.status == 2 and says in ran.err


def test_an_area_that_is_mostly_off_the_map_is_doubted(cli):
    county = layer("p.geojson", (shapely.box(7, 0, 99, 1), {"prize": 900}))
    ran = cli("solve", grid("c.asc", [[1] * 9]), "--prize", county, "--strict")
    assert "lies off the map" in ran.err


def test_a_budget_that_is_missed_by_a_hair_is_proved():
    G = nx.star_graph(3)
    nx.set_node_attributes(G, {0: 0, 1: 10**9 + 1, 2: 10**9 + 2, 3: 10**9 + 3}, "weight")
    problem = pc.PrizeCollectingTree(G, roots=[0], prize={1: 7, 2: 8, 3: 9}, budget=2 * 10**9 + 2)
    result = pc.solve(problem, "exact", prove=True)
    assert (result.collected, result.collected_bound) == (9, 9)
