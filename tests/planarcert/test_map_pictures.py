"""What makes a picture fit for a report: names, scales, shades, shapes, a title and PDF."""

import re
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

import planarcert as pc
from planarcert.pictures import colours
from planarcert.pictures.names import MOST_NAMES
from planarcert.pictures.patches import rings_of_cells
from planarcert.pictures.shading import Shading
from planarcert.pictures.shapes import width_of, wrapped
from planarcert.pictures.sheet import Sheet
from planarmodel.maps.lists.site import AVOIDED, EXISTING, Site

HOSTILE = '<b>"R&D" $x^$\x01'


def solved(costs, terminals=((0, 0), (0, 2))):
    problem = pc.SteinerTree(np.array(costs), terminals)
    return pc.solve(problem, "three-pocket")


def drawn(result, **options):
    return ElementTree.fromstring(result.plot(**options).svg)


def words(root, group="[@class='key']"):
    texts = root.findall(f"{{*}}g{group}/{{*}}text")
    return [text.text for text in texts if not text.get("aria-hidden")]


def boxes(root, where):
    """The left, top, right and bottom of each piece of the paths that match."""
    pieces = [piece for path in root.findall(where) for piece in path.get("d").split("M")[1:]]
    points = [np.array(piece.split(), float).reshape(-1, 2) for piece in pieces]
    return [(*some.min(axis=0), *some.max(axis=0)) for some in points]


def layer(crs, shapes, **columns):
    return pytest.importorskip("geopandas").GeoDataFrame(columns, geometry=shapes, crs=crs)


@pytest.fixture
def shapely():
    return pytest.importorskip("shapely")


def test_the_cost_scale_shows_costs_that_occur_in_their_own_shades():
    shading = Shading(Sheet(solved([[1, 2.5, 1], [1, np.inf, 12345.678], [1, 1, 1]]).problem))
    texts, shades = zip(*shading.samples, strict=True)
    assert texts == ("1", "2.5", "12,346")
    assert (shades[0], shades[2]) == (colours.CHEAP, colours.COSTLY)
    assert [shading.palette[at] for at in shading.shades[[0, 1, 5, 4]]] == [
        *shades,
        colours.UNUSABLE,
    ]


@pytest.mark.parametrize(
    ("costs", "texts"),
    [
        (range(1, 62), ["1", "11", "21", "31", "41", "51", "61"]),
        ([1.0001, 1.0002, 3e12], ["1.0001", "1.0002", "3e+12"]),
        ([0, 0, 0], ["0"]),
    ],
)
def test_the_numbers_of_the_cost_scale(costs, texts):
    assert [text for text, _ in Shading(Sheet(solved([costs]).problem)).samples] == texts


@pytest.mark.parametrize(
    ("crs", "east", "text", "share"),
    [
        (25832, 10_000, "2 km", 0.2),
        (2263, 1000, "50 m", 50 / 304.8),  # In feet.
        (4326, 0.01, "200 m", 200 / 1112),
        (None, 7, "1 map unit", 1 / 7),
    ],
)
def test_the_scale_bar_is_as_long_as_it_says(shapely, crs, east, text, share):
    road = layer(crs, [shapely.LineString([(0, 0), (east, 0)])], cost=[1])
    root = drawn(pc.steiner_tree(road, [1, 2]))
    ((left, _, right, _),) = boxes(root, f"{{*}}path[@stroke='{colours.CHOSEN}']")
    first, second = boxes(root, f"{{*}}g/{{*}}path[@stroke='{colours.INK}']")
    assert words(root)[-1] == text
    assert (second[2] - first[0]) / (right - left) == pytest.approx(share, rel=0.002)


def test_polygons_are_shaded_by_cost(shapely):
    parcels = layer(25832, [shapely.box(x, 0, x + 1, 1) for x in range(3)], cost=[5, 900, 40])
    root = drawn(pc.steiner_tree(parcels, [1]))
    assert boxes(root, f"{{*}}path[@fill='{colours.CHEAP}']") == [(24, 24, 308, 308)]
    assert boxes(root, f"{{*}}path[@fill='{colours.COSTLY}']") == [(308, 24, 592, 308)]
    assert words(root)[2:6] == ["cost of a polygon", "5", "40", "900"]


def test_names_do_not_collide_and_are_few():
    result = solved(np.ones((30, 30)))
    points = result.problem.source.geography.points
    sites = [Site("terminal", f"House {v}", points[v], None, [v]) for v in range(900)]
    result.problem.source.sites = (*sites, Site("source", HOSTILE, points[465], None, [465]))
    names = drawn(result).findall("{*}g/{*}text[@aria-hidden]")
    assert len(names) == MOST_NAMES and names[0].text == HOSTILE.replace("\x01", "\ufffd")
    spans = [(float(n.get("x")), float(n.get("y")), width_of(n.text, 13) / 2) for n in names]
    for (x, y, half), (other_x, other_y, other_half) in combinations(spans, 2):
        assert abs(x - other_x) >= half + other_half or abs(y - other_y) >= 13


def test_a_plain_graph_names_the_nodes_of_its_answer():
    G = nx.Graph([("Alder", "Mill"), ("Mill", "Birch"), ("Mill", "Far away")])
    root = drawn(pc.steiner_tree(G, ["Alder", "Birch"], method="three-pocket"))
    assert words(root, "[@pointer-events]")[2:] == ["Alder", "Birch", "Mill"]


def test_areas_and_barriers_keep_their_shapes_and_stay_on_the_map(shapely):
    result = solved(np.ones((2, 6)), [(0, 0), (1, 0), (0, 2)])
    result.problem.source.sites = (
        Site("terminal", "Wood", (0, 0), shapely.box(-0.5, -1.5, 0.5, 0.5), [0, 6]),
        Site(AVOIDED, "Quarry", (9, 0), shapely.box(4.5, -0.5, 20, 20), [5]),
        Site(AVOIDED, "", (3.5, 0), shapely.LineString([(3.5, 9), (3.5, -9)]), []),
        Site(EXISTING, "", (2, -1), shapely.LineString([(1, -1), (3, -1)]), []),
    )
    root = drawn(result)
    assert boxes(root, f"{{*}}path[@stroke='{colours.RESERVE}']") == [(24, 24, 166, 308)]
    assert boxes(root, "{*}path[@fill='url(#hatch)']") == [(734, 24, 876, 166)]
    assert boxes(root, "{*}path[@stroke-width='3']") == [(592, 24, 592, 308)]
    assert boxes(root, f"{{*}}path[@stroke='{colours.FREE_FILL}']") == [(237, 237, 521, 237)]
    assert boxes(root, f"{{*}}path[@fill='{colours.CHOSEN}']") == [(166, 24, 450, 166)]
    assert len(root.findall("{*}g/{*}rect")) == 1
    assert sorted(words(root, "[@pointer-events]")[2:]) == ["Quarry", "Wood"]


def test_a_building_beyond_the_streets_is_drawn_with_its_service_line(shapely):
    result = pc.steiner_tree(layer(25832, [shapely.LineString([(0, 0), (80, 0)])]), [1, 2])
    house = Site("terminal", "", (80, 20), shapely.box(75, 15, 85.2, 25), [1], 20.0)
    result.problem.source.sites = (house,)
    root = drawn(result)
    assert boxes(root, f"{{*}}path[@fill='{colours.BUILDING_FILL}']") == [(774, 24, 876, 124)]
    assert boxes(root, f"{{*}}path[@stroke='{colours.CHOSEN}']")[-1] == (824, 74, 824, 274)
    assert words(root)[1:3] == ["building", "service line"]


def test_a_hole_in_a_patch_of_cells_runs_against_its_shell():
    rings = rings_of_cells(Sheet(solved(np.ones((3, 3))).problem), [0, 1, 2, 3, 5, 6, 7, 8])
    areas = [x[:-1] @ y[1:] - x[1:] @ y[:-1] for x, y in map(np.transpose, rings)]
    assert len(areas) == 2 and areas[0] / areas[1] == pytest.approx(-9, rel=0.01)


def test_long_text_is_wrapped_and_then_cut():
    assert wrapped("aaa  bbb\nccc", 10, 40, 3) == ["aaa bbb", "ccc"]
    assert wrapped("a" * 99, 10, 30, 2) == ["aaaaa", "aaaa…"]


def test_the_title_heads_the_picture_and_the_page(cli):
    pc.write(pc.FeedbackVertexSet(nx.cycle_graph(3)), "g.json")
    solve = "solve", "g.json", "--method", "faces", "--title", "R&D <1>"
    assert cli(*solve, "--plot", "p.svg", "--html", "p.html").status == 0
    assert words(ElementTree.parse("p.svg"), "[@pointer-events]")[0] == "R&D <1>"
    assert "<h1>R&amp;D &lt;1&gt;</h1>" in Path("p.html").read_text()
    refused = cli(*solve)
    assert refused.status == 2 and "add --plot or --html" in refused.err


def test_a_pdf_is_one_page_and_always_the_same(tmp_path):
    pytest.importorskip("matplotlib")
    result = solved([[1, 2, 3]])
    for name in ("a.pdf", "b.pdf"):
        with pytest.warns(UserWarning, match="lacks letters") as warned:
            result.plot(tmp_path / name, title=f"{HOSTILE} 北京")
        assert len(warned) == 1
    data = (tmp_path / "a.pdf").read_bytes()
    assert data == (tmp_path / "b.pdf").read_bytes() and data.startswith(b"%PDF")
    assert re.findall(rb"/MediaBox \[ 0 0 (\d+)", data) == [b"900"] and b"Date" not in data


def test_a_route_by_distance_is_a_line_that_stops_inside_each_reserve(shapely):
    reserves = [shapely.box(x - 0.5, -0.5, x + 1.5, 0.5) for x in (0, 4)]
    costs = np.array([[9, 9, 1, 2, 9, 9]])
    root = drawn(pc.steiner_tree(costs, reserves, distance=True, method="three-pocket"))
    steps = boxes(root, f"{{*}}path[@stroke='{colours.CHOSEN}']")
    assert steps == [(237, 95, 379, 95), (379, 95, 521, 95), (521, 95, 663, 95)]
    assert words(root)[:6] == ["chosen route", "terminal area", "cost per map unit", "1", "2", "9"]


def test_a_margin_with_no_data_is_not_drawn():
    costs = np.array([[1.0, 9, 1], [1, 1, 1]])
    framed = np.pad(costs, ((40, 3), (7, 90)), constant_values=np.nan)
    drawings = [solved(framed, [(40, 7), (40, 9)]).plot().svg, solved(costs).plot().svg]
    assert len({re.sub("<title>.*?</title>", "", svg) for svg in drawings}) == 1
