import json
import sqlite3
import zipfile
from contextlib import closing
from fractions import Fraction
from pathlib import Path

import geopandas as gpd
import networkx as nx
import pytest
from shapely import LineString, MultiLineString, Point, box

import planarcert as pc

X, Y = 500_000, 5_200_000


def at(*points):
    return [(X + x, Y + y) for x, y in points]


def pipes(gap=0):
    """From A to B straight, or by two cheaper pipes with a bend."""
    lines = [at((0, 0), (400, 0)), at((0, 0), (0, 300), (200, 300)), at((400, 0), (200 + gap, 300))]
    columns = {"name": ["main", "Süd", "east"], "price": [9.5, 1.1, 2.2], "fid": [7, 7, 7]}
    return gpd.GeoDataFrame(columns, geometry=list(map(LineString, lines)), crs=32632)


def tanks():
    points = list(map(Point, at((3, -4), (400, 0))))
    return gpd.GeoDataFrame({"name": ["A", "B"]}, geometry=points, crs=32632)


def parcels():
    squares = [
        box(X + 10 * c, Y + 10 * r, X + 10 * c + 10, Y + 10 * r + 10)
        for r in (0, 1)
        for c in (0, 1, 2)
    ]
    return gpd.GeoDataFrame({"value": [1, 50, 1, 2, 3, 4]}, geometry=squares, crs=32632)


def save(frame, name):
    frame = frame.drop(columns="fid", errors="ignore") if name.endswith("gpkg") else frame
    frame.to_file(name.replace(".zip", ".shp"))
    if name.endswith(".zip"):
        with zipfile.ZipFile(name, "w") as archive:
            for part in Path().glob(name.replace(".zip", ".[sdpc]*")):
                archive.write(part)
    return name


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp", "zip"])
def test_lines_from_any_file_with_terminals_in_another_system(cli, suffix):
    files = (
        save(pipes(), f"pipes.{suffix}"),
        "--terminals",
        save(tanks().to_crs(4326), f"tanks.{suffix}"),
    )
    ran = cli("solve", *files, "--json")
    assert ran.json["cost"] == "400" and "5.00 m for 'A'" in ran.err and "reprojected" in ran.err
    for output in ("out.gpkg", "out.geojson"):
        assert (
            cli("solve", *files, "--weight", "price", "-o", output, "--json").json["cost"]
            == "33/10"
        )
        answer = gpd.read_file(output).to_crs(32632).sort_values("price")
        assert list(answer["name"]) == ["Süd", "east"]
        assert answer.geometry.iloc[0].equals_exact(pipes().geometry[1], 0.001)
    assert "crs" not in json.loads(Path("out.geojson").read_text())


@pytest.mark.parametrize("system", [4326, 3857, "+proj=utm +zone=32 +units=ft +datum=WGS84"])
def test_a_length_is_in_metres_whatever_the_system(system):
    result = pc.steiner_tree(pipes().to_crs(system), tanks())
    assert abs(result.cost - 400) < Fraction(1, 5)


def test_a_gap_is_warned_of_and_snapped():
    with pytest.warns(UserWarning, match="'east' .feature 3. ends 0.40 m from 'Süd'"):
        assert pc.steiner_tree(pipes(0.4), tanks(), weight="price").cost == Fraction(19, 2)
    for frame in (pipes(0.4), pipes(0.4).to_crs(4326)):
        assert pc.steiner_tree(frame, tanks(), weight="price", snap=0.5).cost == Fraction(33, 10)


def test_an_end_on_the_middle_of_a_line_is_the_reason_given_for_a_stranded_terminal(cli):
    lines = [LineString(at((0, 0), (400, 0))), LineString(at((200, 0), (200, 90)))]
    save(gpd.GeoDataFrame(geometry=lines, crs=32632), "t.geojson")
    ran = cli("solve", "t.geojson", "--terminals", "1,4")
    assert ran.status == 3 and "feature 1 and feature 2 at 500200 5200000" in ran.out


def test_snapping_makes_no_cycle_of_a_short_line():
    lines = [LineString(at((x, 0), (far, 0))) for x, far in ((0, 50), (50, 50.2), (50.2, 90))]
    assert pc.feedback_vertex_set(gpd.GeoSeries(lines, crs=32632), snap=1).cost == 0


def test_one_cost_is_not_given_to_each_part_of_a_line():
    frame = pipes()
    frame.loc[0, "geometry"] = MultiLineString([at((0, 0), (100, 0)), at((100, 0), (400, 0))])
    assert pc.steiner_tree(frame, tanks()).cost == 400
    with pytest.raises(pc.InputError, match=r"'main' .feature 1. has several parts"):
        pc.steiner_tree(frame, tanks(), weight="price")


@pytest.mark.parametrize("system", [32632, 4326])
def test_polygons_that_share_a_border_and_not_just_a_corner_are_neighbours(cli, system):
    save(parcels().to_crs(system), "parcels.gpkg")
    save(gpd.GeoDataFrame(geometry=list(map(Point, at((1, 1), (29, 1)))), crs=32632), "s.geojson")
    flags = "--terminals", "s.geojson", "--weight", "value", "--json"
    ran = cli(
        "solve", "parcels.gpkg", *flags, "-o", "out.gpkg", "--plot", "p.png", "--html", "p.html"
    )
    assert (ran.status, ran.json["nodes"], ran.json["cost"]) == (0, [1, 3, 4, 5, 6], "11")
    answer = gpd.read_file("out.gpkg")
    assert answer.crs.to_epsg() == system and list(answer["value"]) == [1, 1, 2, 3, 4]


def test_slivers_between_polygons_close_with_snap():
    apart = parcels().buffer(-0.05, join_style="mitre")
    with pytest.warns(UserWarning, match="6 polygons have no neighbour"):
        assert not pc.FeedbackVertexSet(apart).edges
    assert pc.FeedbackVertexSet(apart, snap=0.2).edges == pc.FeedbackVertexSet(parcels()).edges


def test_layers_of_one_package(cli):
    pipes().drop(columns="fid").to_file("all.gpkg", layer="pipes")
    tanks().to_file("all.gpkg", layer="tanks")
    assert cli("solve", "all.gpkg", "--terminals", "all.gpkg", "--json").json["cost"] == "400"
    parcels().to_file("all.gpkg", layer="parcels")
    flags = "--terminals", "all.gpkg:tanks", "--json"
    assert "2 for layer 'parcels'" in cli("solve", "all.gpkg", *flags).err
    assert cli("solve", "all.gpkg", *flags, "--index", 1).json["cost"] == "400"


def test_a_table_with_coordinates_gives_a_map(cli):
    Path("e.csv").write_text("from,to,cost\na,b,1\nb,c,2\na,c,9\n")
    Path("n.csv").write_text("id,lon,lat\na,9,47\nb,9.1,47\nc,9.1,47.1\n")
    Path("t.csv").write_text("lon,lat\n9.001,47\n9.1,47.099\n")
    assert (
        cli("solve", "e.csv", "--nodes", "n.csv", "--terminals", "t.csv", "-o", "o.gpkg").status
        == 0
    )
    assert list(gpd.read_file("o.gpkg")["cost"]) == [1, 2]
    assert "needs coordinates" in cli("solve", "e.csv", "--terminals", "a,c", "-o", "o.gpkg").err


def test_a_file_that_names_another_is_refused(cli):
    save(pipes(), "pipes.shp")
    virtual = "<OGRVRTDataSource><OGRVRTLayer name='pipes'><SrcDataSource>pipes.shp</SrcDataSource>"
    for name in ("a.vrt", "a.geojson", "a.gpkg", "a.tif"):
        Path(name).write_text(virtual + "</OGRVRTLayer></OGRVRTDataSource>")
        assert "only names other files" in cli("solve", name, "--problem", "fvs").err
    for format in ("geojson", "geopackage", "geotiff", "shapefile"):
        assert cli("solve", "a.vrt", "--problem", "fvs", "--format", format).status == 2
    data = json.loads(pipes().to_json())
    data["crs"] = {"type": "link", "properties": {"href": "pipes.prj", "type": "esriwkt"}}
    Path("b.geojson").write_text(json.dumps(data))
    assert "coordinate system" in cli("solve", "b.geojson", "--problem", "fvs").err
    with closing(sqlite3.connect(save(pipes(), "c.gpkg"))) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        sql = "CREATE VIRTUAL TABLE v USING VirtualOGR('pipes.shp')"
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0, ?)", [sql])
    assert "'v' is virtual" in cli("solve", "c.gpkg", "--problem", "fvs").err


def test_a_shapefile_names_its_missing_part(cli):
    Path(save(pipes(), "pipes.shp")).with_suffix(".dbf").unlink()
    assert "needs its .dbf" in cli("solve", "pipes.shp", "--problem", "fvs").err


def test_the_page_marks_where_the_answer_and_the_optimum_differ(cli):
    cli("generate", "delaunay", "--size", 40, "--output", "g.json")
    cli("solve", "g.json", "--method", "faces", "--html", "p.html", "--plot", "p.svg")
    assert Path("p.html").read_text().count(">only in this solution<") == 2
    assert ">removed node<" in Path("p.svg").read_text()
    best = cli("solve", "g.json", "--method", "exact", "--json").json["cost"]
    assert f"<div class=tiles><div><b>{best}</b>" in Path("p.html").read_text()


@pytest.mark.parametrize(
    "crs", ["epsg:32632", "{'init': 'epsg:32632'}", "+proj=utm +zone=32 +datum=WGS84 +units=m"]
)
def test_streets_keep_their_course_and_system(cli, crs):
    streets = nx.Graph(crs=crs)
    streets.add_nodes_from([(1, {"x": X, "y": Y}), (2, {"x": X + 200, "y": Y + 300})])
    streets.add_edge(1, 2, length=500, geometry=pipes().geometry[1].wkt)
    pc.steiner_tree(streets, [1, 2], weight="length").save_solution("o.geojson")
    assert gpd.read_file("o.geojson").to_crs(32632).length.round(2).tolist() == [500]


def test_a_frame_without_geometry_is_no_list_of_terminals():
    with pytest.raises(pc.InputError, match="'name' is not a node"):
        pc.SteinerTree(nx.path_graph(3), tanks().drop(columns="geometry"))
