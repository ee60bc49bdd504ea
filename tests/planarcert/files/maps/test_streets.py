import random
import warnings
from fractions import Fraction
from itertools import pairwise

import geopandas as gpd
import networkx as nx
import pytest
import shapely
from shapely import LineString, MultiLineString, Point, box
from shapely.affinity import translate

import planarcert as pc

X, Y = 500_000, 5_200_000


def frame(*shapes, **columns):
    moved = [translate(shape, X, Y) for shape in shapes]
    return gpd.GeoDataFrame(columns, geometry=moved, crs=32632)


def lines(*courses, **columns):
    return frame(*map(LineString, courses), **columns)


def points(*places):
    return frame(*map(Point, places))


def tree(layer, places, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pc.steiner_tree(layer, places, **{"streets": True} | options)


MAIN = [(0, 0), (400, 0)]
RING = lines(MAIN, [(0, 0), (0, 100), (400, 100), (400, 0)], built=["no", "yes"])


@pytest.mark.parametrize("system", [32632, 4326, 3857])
def test_houses_are_served_from_their_own_street(system):
    houses = frame(Point(20, 7), box(100, -20, 110, -10), Point(250.5, 0))
    result = tree(lines(MAIN).to_crs(system), houses)
    assert abs(result.cost - Fraction("230.5")) < 0.2 and not result.doubts
    assert [round(site.service) for site in result.problem.source.sites] == [7, 15, 0]


@pytest.mark.parametrize(
    ("side", "options", "cost"),
    [
        ([(100, 0), (100, 80)], {}, 180),
        ([(100, 0.009), (100, 80.009)], {}, 180),
        ([(100, 0.5), (100, 80.5)], {"snap": 0.6}, 180),
        ([(100, -0.5), (100, 79.5)], {"snap": 0.6}, 180),
        ([(100, -50), (100, 80)], {"crossings": True}, 180),
    ],
)
def test_a_side_street_joins(side, options, cost):
    result = tree(lines(MAIN, side), points((0, 0), side[1]), **options)
    assert result.cost == cost and not result.doubts


def test_a_bridge_stays_apart_with_a_doubt_that_either_flag_settles():
    layer = lines(MAIN, [(100, -50), (100, 80), (400, 80), (400, 0)])
    places = points((0, 0), (100, 80))
    result = tree(layer, places)
    assert result.cost == 780 and "1 crossings" in result.doubts[0]
    for crossings, cost in ((False, 780), (True, 180)):
        result = tree(layer, places, crossings=crossings)
        assert (result.cost, result.doubts) == (cost, [])


def test_a_gap_is_doubted_and_closing_it_makes_no_cycle():
    corner = lines([(0, 0), (100, 0)], [(100.2, 0.2), (100.2, 100)], [(50, 0), (50, 0.3)])
    with pytest.warns(UserWarning, match="1 line ends lie near.*0.28 m"):
        pc.FeedbackVertexSet(corner, streets=True)
    assert pc.feedback_vertex_set(corner, streets=True, snap=1).cost == 0
    assert tree(corner, points((0, 0), (100.2, 100)), snap=1).cost == Fraction("199.8")


@pytest.mark.parametrize("price", ["10", "0.07", "1234567.89", "1/3"])
def test_the_pieces_of_a_line_cost_what_it_does(price):
    halves = MultiLineString([[(0, 0), (100, 0)], [(100, 0), (300, 0)]])
    layer, whole = frame(halves, price=[price]), Fraction(price)
    everywhere = points(*((x, 3) for x in (0, 17, 100, 133.3, 250, 300)))
    assert tree(layer, everywhere, weight="price").cost == whole
    third = tree(layer, points((150, 3), (250, 3)), weight="price").cost
    assert abs(third / whole - Fraction(1, 3)) < 1e-4


@pytest.mark.parametrize("seed", range(12))
def test_streets_have_the_distances_of_the_lines_that_shapely_nodes(seed):
    generator, count = random.Random(seed), 25 if seed < 2 else 7

    def point():
        return generator.uniform(0, 900), generator.uniform(0, 900)

    courses = [[point() for _ in range(3)] for _ in range(count)]
    courses += [[a[0], b[1]] for a, b in pairwise(courses)]
    middles = (LineString(course).interpolate(0.4, normalized=True) for course in courses[:2])
    ends, graph = [(middle.x + 9, middle.y - 5) for middle in middles], nx.Graph()
    pieces = list(shapely.get_parts(shapely.node(MultiLineString(courses))))
    nearest = {end: shapely.distance(pieces, Point(end)).argmin() for end in ends}
    for at, piece in enumerate(pieces):
        stops = [(0, piece.coords[0]), (piece.length, piece.coords[-1])]
        for end in ends:
            if nearest[end] == at:
                stops.append((piece.project(Point(end)), end))
        for (start, tail), (stop, head) in pairwise(sorted(stops)):
            nx.add_path(graph, [tail, (at, tail, head), head], weight=(stop - start) / 2)
    result = tree(lines(*courses), points(*ends), crossings=True)
    assert abs(result.cost - nx.dijkstra_path_length(graph, *ends)) < 0.05


def test_a_place_far_from_any_street_is_doubted():
    (doubt,) = tree(lines([(0, 0), (9000, 0)]), points((0, 0), (50, 700))).doubts
    assert "served from 700 m away" in doubt


def test_pairs_and_two_lists_cut_one_street():
    a, b, c, d = points((10, 1), (50, 1), (300, 1), (310, 1)).geometry
    assert pc.steiner_forest(lines(MAIN), [(a, b), (d, c)], streets=True).cost == 50
    assert pc.point_to_point(lines(MAIN), [a, c], [d, b], streets=True).cost == 50


@pytest.mark.parametrize(
    ("options", "cost"),
    [
        ({}, 380),
        ({"existing": lines([(100, 0), (250, 0)])}, 230),
        ({"existing": lines([(0, 0), (5, 0)], [(5, 0), (30, 0)])}, 360),
        ({"existing": lines([(100, 2), (250, 2)]), "snap": 3}, 230),
        ({"existing": frame(box(-5, 50, 405, 150))}, 120),
        ({"avoid": frame(box(100, -5, 110, 5))}, 620),
        ({"avoid": lines([(200, -20), (200, 20)])}, 620),
        ({"avoid": lines([(100, 0), (250, 0)])}, 620),
        ({"avoid": points((200, 2))}, 620),
        ({"avoid": frame(box(0, -5, 5, 5))}, 380),
    ],
)
def test_what_exists_is_free_and_what_is_avoided_is_not_used(options, cost):
    result = tree(RING, points((10, 1), (390, 1)), **options)
    assert (result.cost, result.doubts) == (cost, [])


@pytest.mark.parametrize(
    ("flags", "cost"),
    [(["--existing", "attr:built"], "0"), (["--avoid", "wall.geojson"], "600"), ([], "400")],
)
def test_the_lists_work_on_plain_lines_and_survive_conversion(cli, flags, cost):
    RING.to_file("ring.geojson")
    lines([(200, -20), (200, 20)]).to_file("wall.geojson")
    reading = ["ring.geojson", "--terminals", "1,2", "--strict", *flags]
    assert cli("solve", *reading, "--json").json["cost"] == cost
    assert cli("convert", *reading, "ring.json").status == 0
    assert cli("solve", "ring.json", "--json").json["cost"] == cost


def test_an_existing_line_that_follows_no_street_is_doubted():
    result = tree(RING, points((10, 1), (390, 1)), existing=lines([(100, 9), (250, 9)]))
    assert result.cost == 380 and "--existing changes nothing" in result.doubts[0]


@pytest.mark.parametrize(
    ("layer", "places", "words"),
    [
        (lines(MAIN, [(100, 0), (100, 80)]), [(0, 0), (400, 0)], "touch without joining"),
        (lines([(0, 0), (9, 0), (400, 0)], [(9, -9), (9, 0), (9, 9)]), [(0, 0)], "touch without"),
        (lines(MAIN), [(0, 0), (300, 4)], "moved along their street"),
        (lines(MAIN), [(2, 3), (12, 3)], "go to one junction"),
    ],
)
def test_the_default_names_streets_where_they_may_be_meant(layer, places, words):
    (doubt,) = tree(layer, points(*places), streets=None).doubts
    assert words in doubt and "--streets" in doubt
    assert not tree(layer, points(*places), streets=False).doubts
    assert not tree(layer, points(*places)).doubts


def test_codes_of_classes_are_no_costs_but_numbers_may_be():
    courses = [[(x, 0), (x + 10, 0)] for x in range(0, 300, 10)]
    for column, count in ((["1305", "1306"] * 15, 0), ([3, 4] * 15, 1)):
        assert len(tree(lines(*courses, wdm=column), points((0, 0), (50, 0))).doubts) == count


@pytest.mark.parametrize(
    ("graph", "options", "words"),
    [
        (nx.path_graph(3), {"streets": True}, "--streets is for lines"),
        (frame(box(0, 0, 1, 1)), {"streets": True}, "this is a layer of polygons"),
        (RING, {"crossings": True}, "pass --streets with it"),
        (RING, {"distance": True}, "--distance is for rasters"),
        (RING, {"avoid": [1]}, "for connection problems"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(graph, options, words):
    with pytest.raises(pc.InputError, match=words):
        pc.FeedbackVertexSet(graph, **options)
