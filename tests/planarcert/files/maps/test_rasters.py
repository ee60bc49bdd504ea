import json
import shutil
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer

import planarcert as pc
from tests.conftest import ROOT

GRID = """ncols 4
nrows 3
xllcorner 500000
yllcorner 5200000
cellsize 10
NODATA_value -1
1 9 9 2
0.1 -1 9 3
0.2 0.3 1 4
"""
SITES = "name,x,y\nA,500002,5200029\nB,500035,5200025\n"
COSTS = np.array([[1, 9, 9, 2], [0.1, np.nan, 9, 3], [0.2, 0.3, 1, 4]])
ROUND_THE_HOLE = [(0, 0), (0, 3), (1, 0), (1, 3), (2, 0), (2, 1), (2, 2), (2, 3)]
PLACE = rasterio.Affine(10, 0, 500000, 0, -10, 5200030)


@pytest.fixture
def solve(cli):
    def run(*flags, grid=GRID, sites=SITES, name="cost.asc"):
        Path("cost.asc").write_text(grid)
        Path("sites.csv").write_text(sites)
        return cli("solve", name, "--terminals", "sites.csv", "--json", *flags)

    return run


def save_tiff(bands, transform=PLACE, **more):
    shape = {"count": len(bands), "height": len(bands[0]), "width": len(bands[0][0])}
    options = {"dtype": "float32", "crs": "EPSG:32632", "nodata": np.nan} | more
    with rasterio.open("cost.tif", "w", "GTiff", transform=transform, **shape, **options) as image:
        image.write(np.array(bands).astype(options["dtype"]))


def test_a_route_goes_round_a_cell_with_no_data(solve):
    ran = solve()
    assert (ran.json["cost"], list(map(tuple, ran.json["nodes"]))) == ("58/5", ROUND_THE_HOLE)
    assert "largest distance moved being 5.00 map units for 'A'" in ran.err
    assert solve("--neighbours", 8).json["cost"] == "37/5"


@pytest.mark.parametrize(
    "grid",
    [
        GRID.upper().replace("\n", "\r\n"),
        GRID.replace("corner 500000", "center 500005").replace("corner 5200000", "center 5200005"),
        GRID.replace("cellsize 10", "dx 10\ndy 10"),
        GRID.replace("NODATA_value -1\n", "").replace(" -1 ", " -9999.0 "),
        GRID.replace("value -1", "value -3.4028234663852886e+38").replace(" -1 ", " -3.402823e38 "),
        GRID.replace("-1", "nan"),
        GRID.replace("2\n0.1", "2 0.1"),
    ],
)
def test_each_spelling_of_a_grid_is_the_same_instance(solve, grid):
    assert list(map(tuple, solve(grid=grid).json["nodes"])) == ROUND_THE_HOLE


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0.2 0.3 1 4\n", "", "cut short"),
        ("2\n0.1", "2 0.1\n", "line 7: this row has 5 cells"),
        ("0.3", "-7", "(2, 1): '-7' is negative"),
        ("0.3", "0,3", "(2, 1)"),
        ("ncols 4", "ncols 99999999", "past the limit"),
        ("cellsize 10\n", "", "no cellsize"),
    ],
)
def test_a_faulty_grid_is_refused(solve, old, new, words):
    ran = solve(grid=GRID.replace(old, new))
    assert ran.status == 2 and words in ran.err


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Far,9.1,46.9", "'Far' (line 4), at 9.1 46.9, lies far outside"),
        ("Turned,5200025,500035", "swapped"),
        ("Wet,500015,5200015", "'Wet' (line 4), at 500015 5200015, lies in a cell with no data"),
        ("Blank,500015,", "line 4: a coordinate is missing"),
        ("Word,east,5200015", "'x' is 'east'"),
    ],
)
def test_a_site_without_a_cell_is_refused_by_name(solve, row, words):
    ran = solve(sites=f"{SITES}{row}\n")
    assert ran.status == 2 and words in ran.err


def test_every_kind_of_raster_gives_the_same_instance(solve):
    solve()
    save_tiff([COSTS])
    ends = [(0, 0), (0, 3)]
    digests = {
        pc.read("cost.asc", terminals="sites.csv").digest,
        pc.read("cost.tif", terminals="sites.csv").digest,
        pc.read(
            "cost.tif", terminals=[shapely.Point(500001, 5200021), shapely.Point(500039, 5200021)]
        ).digest,
        pc.SteinerTree(COSTS, ends).digest,
        pc.SteinerTree(np.ma.masked_invalid(COSTS.astype(np.float32)), np.array(ends)).digest,
    }
    assert len(digests) == 1


def test_a_raster_costs_what_its_grid_graph_does():
    costs, grid = np.random.default_rng(1).integers(0, 30, (9, 14)), nx.grid_2d_graph(9, 14)
    nx.set_node_attributes(grid, {cell: int(costs[cell]) for cell in grid}, "weight")
    pairs = [((0, 0), (8, 13)), ((8, 0), (3, 3))]
    assert pc.SteinerForest(costs, pairs).digest == pc.SteinerForest(grid, pairs).digest
    assert pc.FeedbackVertexSet(costs).digest == pc.FeedbackVertexSet(grid).digest


def test_an_adjacency_matrix_is_not_taken_for_a_raster():
    matrix = nx.to_numpy_array(nx.cycle_graph(4))
    with pytest.raises(pc.InputError, match="adjacency matrix"):
        pc.feedback_vertex_set(matrix)
    assert len(pc.FeedbackVertexSet(matrix, neighbours=4).labels) == 16


def test_bands_scales_and_rasters_that_run_north(solve):
    save_tiff([COSTS + 1, COSTS])
    assert "1 for band 1, 2 for band 2" in solve(name="cost.tif").err
    assert solve("--index", 2, name="cost.tif").json["cost"] == "58/5"
    upwards = rasterio.Affine(10, 0, 500000, 0, 10, 5200000)
    save_tiff([np.nan_to_num(COSTS[::-1] * 10, nan=-1)], upwards, dtype="int16", nodata=-1)
    with rasterio.open("cost.tif", "r+") as image:
        image.scales = [0.1]
    assert solve("-o", "out.asc", name="cost.tif").json["cost"] == "58/5"
    assert Path("out.asc").read_text().endswith("1 0 0 1\n1 255 0 1\n1 1 1 1\n")


@pytest.mark.parametrize("name", ["out.tif", "out.asc"])
def test_the_answer_lies_on_the_raster_for_gdal(solve, name):
    save_tiff([COSTS])
    assert solve("-o", name, name="cost.tif").status == 0
    with rasterio.open(name) as image:
        assert (image.transform, image.crs.to_epsg()) == (PLACE, 32632)
        assert image.read(1, masked=True).tolist() == [[1, 0, 0, 1], [1, None, 0, 1], [1, 1, 1, 1]]


def test_longitudes_go_in_and_come_out(solve):
    save_tiff([COSTS])
    to_degrees = Transformer.from_crs(32632, 4326, always_xy=True).transform
    sites = [to_degrees(x, 5200025) for x in (500005, 500035)]
    table = "Latitude;Longitude\n" + "".join(f"{y};{x}\n" for x, y in sites).replace(".", ",")
    assert solve("-o", "out.geojson", sites=table, name="cost.tif").json["cost"] == "58/5"
    features = json.loads(Path("out.geojson").read_text())["features"]
    cells = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    assert cells[0].contains(shapely.Point(sites[0])) and all(c.exterior.is_ccw for c in cells)
    assert features[2]["properties"] == {"weight": 0.1, "row": 1, "column": 0, "terminal": False}


def test_pairs_come_from_two_points_a_row_or_from_a_column(solve):
    solve()
    Path("a.csv").write_text("from_x,from_y,to_x,to_y\n500002,5200029,500035,5200025\n")
    Path("b.csv").write_text("x,y,route\n500002,5200029,r\n500035,5200025,r\n")
    assert pc.read("cost.asc", pairs="a.csv").pairs == ((0, 3),)
    assert pc.read("cost.asc", pairs="b.csv:route").pairs == ((0, 3),)
    with pytest.raises(pc.InputError, match="which places are a pair"):
        pc.read("cost.asc", pairs="b.csv")


def test_a_polygon_stands_for_the_cells_in_it():
    problem = pc.SteinerTree(COSTS, [shapely.box(1.5, -1.5, 3.5, 0.5)])
    assert problem.node_labels(problem.terminals) == [(0, 2), (0, 3), (1, 2), (1, 3)]


def test_a_grid_needs_no_extra_and_a_geotiff_names_it(solve, monkeypatch):
    save_tiff([COSTS])
    for module in ("rasterio", "shapely", "pyproj", "pyogrio"):
        monkeypatch.setitem(sys.modules, module, None)
    for output in ("out.asc", "out.geojson"):
        assert solve("-o", output, "--plot", "out.svg").status == 0
    assert "data:image/png" in Path("out.svg").read_text()
    for ran in (solve(name="cost.tif"), solve("-o", "out.gpkg")):
        assert ran.status == 2 and "planarcert[geo]" in ran.err and not ran.out


def test_check_takes_the_same_files_and_notices_a_changed_cell(cli):
    shutil.copytree(ROOT / "examples", ".", dirs_exist_ok=True)
    flags = "--terminals", "villages.csv"
    cost = Fraction(cli("solve", "valley.asc", *flags, "--certificate", "c", "--json").json["cost"])
    assert f"verified: cost {cost}" in cli("check", "valley.asc", "c", *flags).out
    assert cli("check", "valley.asc", "c", *flags, "--neighbours", 8).status == 1
    assert "overwrite" in cli("solve", "valley.asc", *flags, "-o", "villages.csv").err


def test_a_table_of_no_sites_is_refused(solve):
    assert "lists no terminal" in solve(sites="name,x,y\n").err
