"""Lines drawn twice, and lists of what exists or is to be avoided that fit the map only in part."""

import random

import numpy as np
import pytest
import rasterio
from shapely import LineString, MultiLineString, Point, Polygon, box

import planarcert as pc

from .test_streets import X, Y, frame, lines, points, tree

CORNERS = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
RING, HOUSES = lines(CORNERS), points((10, -5), (90, -5))
PARCELS = frame(*(box(x, y, x + 10, y + 10) for y in (0, 10) for x in (0, 10, 20)))


def doubts(result):
    return " ".join(map(str, result.doubts))


@pytest.mark.parametrize("system", [32632, 4326])
@pytest.mark.parametrize("seed", range(4))
def test_streets_drawn_both_ways_cost_the_same(seed, system):
    draw = random.Random(seed).uniform
    courses = [[(0, 0), (301.7, 103.3), (350, 240.1)], [(0, 0), (41.3, 250), (350, 240.1)]]
    houses = points(*((draw(0, 350), draw(0, 240)) for _ in range(7)))
    twice = lines(*courses, *(course[::-1] for course in courses))
    costs = [tree(layer.to_crs(system), houses).cost for layer in (lines(*courses), twice)]
    assert abs(costs[0] - costs[1]) < 0.02


def test_lines_that_overlap_are_served_and_closed_together():
    layer = lines([(0, 0), (100, 0)], [(10, 0), (90, 0)], cost=[100, 8])
    assert tree(layer, points((20, 5), (80, 5))).cost == 6
    with pytest.raises(pc.InfeasibleError):
        tree(layer, points((0, 5), (100, 5)), avoid=points((50, 0)))


def test_a_house_on_a_bridge_does_not_join_it_to_the_street_below():
    layer = lines([(0, 0), (100, 0), (100, 50), (50, 50), (50, -50)])
    assert tree(layer, points((0, 0), (50, 0), (50, -50))).cost == 300


def test_a_line_of_no_length_serves_nothing():
    assert tree(lines([(0, 0), (100, 0)], [(20, 3), (20, 3)]), points((20, 5), (80, 5))).cost == 60


@pytest.mark.parametrize("system", [32632, 4326])
def test_an_existing_line_is_free_up_to_where_it_turns_off(system):
    main = lines([(0, 50), (0, 0), (40, 0), (40, 40)], [(900, 900), (950, 900)]).to_crs(system)
    assert tree(RING, HOUSES, existing=main[:1]).cost == 50
    assert not tree(RING, HOUSES, existing=main[:1]).doubts
    assert tree(RING, HOUSES, existing=main[1:]).cost == 80


def test_an_existing_line_that_takes_a_way_of_its_own_is_doubted():
    result = tree(RING, HOUSES, existing=lines([(0, 0), (30, 0), (50, 20), (70, 0), (100, 0)]))
    assert result.cost == 40 and "where the map has no line" in doubts(result)


@pytest.mark.parametrize(
    "barrier",
    [LineString([(0, 0), (50, 0), (50, 60)]), MultiLineString([CORNERS[:2], [(50, 40), (50, 60)]])],
)
def test_a_barrier_that_follows_one_street_still_cuts_another(barrier):
    layer = lines(CORNERS, [(0, 50), (100, 50)])
    assert tree(layer, points((-5, 50), (105, 50)), avoid=frame(barrier)).cost == 200


def test_an_area_with_a_spike_bars_only_what_it_covers():
    area = Polygon([(45, -5), (55, -5), (55, 5), (55, 9), (55, 5), (45, 5)])
    assert tree(RING, HOUSES, avoid=frame(area)).cost == 320


def test_snap_does_not_move_the_rim_of_an_area():
    sides = lines(*(CORNERS[at : at + 2] for at in range(4)))
    ends, options = points(*CORNERS[:2]), {"streets": False, "snap": 3}
    assert tree(sides, ends, avoid=frame(box(40, -2, 60, 30)), **options).cost == 300
    assert tree(sides, ends, existing=frame(box(-9, 2, 109, 30)), **options).cost == 100


@pytest.mark.parametrize(("role", "cost"), [("avoid", 320), ("existing", 60)])
def test_a_patch_of_a_raster_counts_between_junctions(tmp_path, role, cost):
    marks = np.zeros((1, 5, 10), "uint8")
    marks[0, 2, 5:7] = marks[0, 1, 5] = 1
    where = {"transform": rasterio.Affine(10, 0, X, 0, -10, Y + 25), "crs": 32632}
    with rasterio.open(tmp_path / "m.tif", "w", "GTiff", 10, 5, 1, dtype="uint8", **where) as file:
        file.write(marks)
    RING.to_file(path := tmp_path / "streets.gpkg")
    problem = pc.read(path, terminals=HOUSES, streets=True, **{role: tmp_path / "m.tif"})
    assert pc.solve(problem).cost == cost


def test_labels_beside_geometries_are_kept():
    costs, ends, listed = np.ones((5, 5)), [(2, 0), (2, 4)], [(1, 2), (3, 2), Point(2, -2)]
    assert pc.steiner_tree(costs, ends, avoid=listed).cost == 9
    assert pc.steiner_tree(costs, ends, existing=[(2, 1), Point(2, -2)]).cost == 3


def test_a_column_of_truths_is_not_taken_for_labels():
    with pytest.raises(pc.InputError, match="True and False"):
        pc.steiner_tree(PARCELS, [0, 2], label="index", existing=PARCELS.index == 4)


def test_polygons_that_are_partly_to_be_avoided_are_doubted():
    result = pc.steiner_tree(PARCELS, [4, 6], avoid=frame(box(10, 0, 20, 14)))
    assert result.cost == 3 and "40% of 5" in doubts(result)
    assert not pc.steiner_tree(PARCELS, [4, 6], avoid=PARCELS[1:2].to_crs(4326)).doubts


@pytest.mark.parametrize(("layer", "streets"), [(RING, True), (PARCELS, None)])
def test_a_terminal_in_an_avoided_area_is_named(layer, streets):
    with pytest.raises(pc.InputError, match=r"terminal feature 2 needs .* --avoid"):
        tree(layer, points((25, 1), (5, 1)), streets=streets, avoid=frame(box(2, -2, 8, 8)))
