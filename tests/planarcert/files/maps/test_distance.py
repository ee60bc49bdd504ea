from fractions import Fraction
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
from pyproj import Geod
from shapely import LineString, MultiPolygon, Point, box
from skimage.graph import MCP_Geometric

import planarcert as pc
from tests.brute import optimum


def save_grid(name, cells, size=10, corner=(0, 0)):
    header = (
        f"ncols {len(cells[0])}\nnrows {len(cells)}\nxllcorner {corner[0]}\nyllcorner {corner[1]}"
    )
    rows = "\n".join(" ".join(map(str, row)) for row in cells)
    Path(name).write_text(f"{header}\ncellsize {size}\nNODATA_value -9\n{rows}\n")


def area(top, left, bottom, right):
    """Of an array's cells, both corners included."""
    return box(left - 0.5, -bottom - 0.5, right + 0.5, -top + 0.5)


@pytest.mark.parametrize(("seed", "side"), [(0, 5), (1, 9), (2, 14), (3, 24)])
def test_two_terminals_cost_what_scikit_image_finds(seed, side):
    generator = np.random.default_rng(seed)
    costs = generator.lognormal(0, 1.5, (side, side + 3)) * 10.0 ** (3 * seed - 4)
    start, end = (0, int(generator.integers(side))), (side - 1, int(generator.integers(side)))
    expected = MCP_Geometric(costs).find_costs([start])[0][end]
    result = pc.steiner_tree(costs, [start, end], distance=True)
    assert result.proved_optimal and float(result.cost) == pytest.approx(expected, rel=1e-5)


def test_steps_are_geodesic_in_degrees(cli):
    save_grid("g.asc", [[2, 2, 2]] * 3, size=0.5, corner=(10, 60))
    Path("g.prj").write_text(gpd.GeoSeries([], crs=4326).crs.to_wkt())
    for end, (east, north) in (((2, 1), (10.75, 60.25)), ((1, 1), (10.75, 60.75))):
        cost = pc.solve(pc.read("g.asc", terminals=[(2, 0), end], distance=True)).cost
        metres = Geod(ellps="WGS84").inv(10.25, 60.25, east, north)[2]
        assert float(cost) == pytest.approx(2 * metres, rel=1e-5)


@pytest.mark.parametrize("wall", [np.nan, np.inf, "avoid", "mixed"])
def test_no_diagonal_passes_between_two_unusable_cells(wall):
    costs, cells = np.ones((3, 3)), [(1, 0), (0, 1)]
    avoid = {"avoid": cells, "mixed": cells[:1]}.get(wall, [])
    for cell in set(cells) - set(avoid):
        costs[cell] = np.nan if wall == "mixed" else wall
    with pytest.raises(pc.InfeasibleError):
        pc.steiner_tree(costs, [(0, 0), (2, 2)], distance=True, avoid=avoid or None)
    past_one = pc.steiner_tree(np.ones((2, 2)), [(0, 0), (1, 1)], distance=True, avoid=cells[:1])
    assert past_one.cost == Fraction("1.41421")


def test_an_area_is_reached_anywhere_and_is_free_to_cross():
    costs = np.array([[1, 1, 9, 9, 9, 1, 1]] * 3)
    ends = [Point(0, 0), area(0, 2, 2, 4), Point(6, -2)]
    assert pc.steiner_tree(costs, ends, distance=True).cost == 1 + 5 + 5 + 1
    road = LineString([(3, 0), (3, -2)])
    assert pc.steiner_tree(costs, [ends[0], road, ends[2]], distance=True).cost == 2 * (1 + 5 + 9)
    assert pc.steiner_forest(costs, [ends[:2]], distance=True).cost == 6
    apart = MultiPolygon([area(0, 0, 2, 1), area(0, 5, 2, 6)])
    assert pc.steiner_tree(costs, [apart], distance=True).cost == 5 + 9 + 9 + 5


def test_eight_neighbours_are_doubted_for_routes_alone():
    costs, ends = np.ones((3, 4)), [(0, 0), (2, 3)]
    assert "--distance" in pc.steiner_tree(costs, ends, neighbours=8).doubts[0]
    assert not pc.steiner_tree(costs, ends, neighbours=8, distance=False).doubts
    assert not pc.feedback_vertex_set(costs, neighbours=8).doubts
    for options in ({"neighbours": 4}, {"weight": None}):
        with pytest.raises(pc.InputError, match="--distance"):
            pc.SteinerTree(costs, ends, distance=True, **options)


def test_a_raster_lists_places_on_its_own_grid_or_another(cli):
    save_grid("cost.asc", [[1, 2, 3], [4, 5, 6]])
    save_grid("same.asc", [[1, 0, 0], [-9, 0, 2]])
    save_grid("fine.asc", [[7, 0, 0, 0, 0, 0], [0] * 6, [0] * 6, [0, 0, 0, 0, 0, 7]], size=5)
    for marks in ("same.asc", "fine.asc"):
        assert cli("solve", "cost.asc", "--terminals", marks, "--json").json["cost"] == "12"
    save_grid("slip.asc", [[0.5, 2, 3], [4, 5, 6]])
    assert "not 0.5" in cli("solve", "cost.asc", "--terminals", "slip.asc").err
    costs = np.array([[1, 2, 3], [4, 5, 6]])
    assert pc.steiner_tree(costs, (costs == 1) | (costs == 6)).cost == 12


def test_a_thin_barrier_takes_each_cell_that_it_enters_and_no_other():
    costs, ends = np.ones((4, 5), int), [(0, 0), (0, 4)]
    for wall in (box(2.1, -2.4, 2.2, 0.5), area(0, 2, 2, 2), LineString([(2, 1), (2, -2.2)])):
        assert pc.steiner_tree(costs, ends, avoid=[wall]).cost == 11


def test_an_existing_line_is_free_and_a_hole_in_it_is_doubted():
    costs, road = np.full((4, 5), 2.0), LineString([(0, 0), (3, -3)])
    assert pc.steiner_tree(costs, [(0, 0), (3, 4)], existing=[road]).cost == 2
    assert pc.steiner_tree(costs, [(0, 0), (3, 4)], existing=[road], distance=True).cost == 2
    costs[1, 1] = np.nan
    assert "cut at 1 cells" in pc.steiner_tree(costs, [(0, 0), (3, 4)], existing=[road]).doubts[0]


@pytest.mark.parametrize("seed", range(8))
def test_the_lists_are_weights_of_0_and_infinity(seed):
    generator, graph = np.random.default_rng(seed), nx.wheel_graph(9)
    nx.set_node_attributes(graph, dict(enumerate(generator.integers(1, 20, 9).tolist())), "weight")
    barred, *others = generator.permutation(9).tolist()
    free, ends, changed = others[:2], others[2:5], graph.copy()
    nx.set_node_attributes(changed, dict.fromkeys(free, 0) | {barred: "inf"}, "weight")
    result = pc.steiner_tree(graph, ends, existing=[*free, barred], avoid=[barred])
    assert result.cost == optimum(pc.SteinerTree(changed, ends))


@pytest.mark.parametrize(
    ("flags", "cost"),
    [
        (["--existing", "a:d"], "0"),
        (["--existing", "a,b"], "3"),
        (["--existing", "built.csv:from,to"], "2"),
        (["--avoid", "b"], "9"),
        (["--avoid", "d:b", "--avoid", "c"], "9"),
    ],
)
def test_edges_are_named_by_their_ends(cli, flags, cost):
    Path("e.csv").write_text("from,to,cost\na,b,2\nb,d,3\na,d,9\na,c,5\nc,d,5\n")
    Path("built.csv").write_text("from,to\nb,d\na,c\n")
    assert cli("solve", "e.csv", "--terminals", "a,d", *flags, "--json").json["cost"] == cost


def test_a_table_of_edges_is_not_taken_for_one_of_nodes(cli):
    Path("e.csv").write_text("from,to,cost\na,b,2\nb,d,3\na,d,9\na,c,5\nc,d,5\n")
    Path("built.csv").write_text("from,to\nb,d\na,c\n")
    ran = cli("solve", "e.csv", "--terminals", "a,d", "--existing", "built.csv", "--json")
    assert ran.json["cost"] == "2"


def test_polygons_go_by_the_frames_own_index():
    shapes = [box(x, 0, x + 1, 1) for x in range(4)]
    parcels = gpd.GeoDataFrame({"cost": [1, 2, 3, 4]}, geometry=shapes, index=[3, 2, 1, 0])
    result = pc.steiner_tree(parcels, [3, 1], label="index")
    assert list(parcels.loc[result.nodes].cost) == [1, 2, 3]
    road = LineString([(1.5, 0.5), (3, 0.5)])
    assert pc.steiner_tree(parcels, [3, 0], label="index", existing=[road]).cost == 5
