"""Attributes and shapes come back as they went in."""

import json
import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pyogrio.raw
import pytest
import shapely
from shapely import LineString, box

import planarcert as pc
from tests.planarcert.files.maps.test_packages import sql

pytestmark = pytest.mark.usefixtures("cli")

BIG = 617700169958293503
SQUARES = [box(0, 0, 1, 1), box(1, 0, 2, 1)]
LINES = [LineString([(0, 0), (1, 0)]), LineString([(1, 0), (2, 0)])]
COLUMNS = {
    "h3": ("INTEGER", BIG, None),
    "open": ("BOOLEAN", None, 1),
    "day": ("DATE", "2020-02-29", None),
    "seen": ("DATETIME", "2020-01-02T03:04:05.678+05:30", "2020-01-02T03:04:05.000Z"),
    "photo": ("BLOB", b"\0\xff", b""),
    "never": ("DATE", None, None),
    "count": ("MEDIUMINT", None, None),
    "cost": ("REAL", 2.0, 3.0),
    "code": ("TEXT(12)", "2020-01-01", None),
    'a "b"': ("FLOAT", 1.1, None),
    "geometry": ("TEXT", "round", "flat"),
}


def written(path, names):
    """Each column's type and cells."""
    types = dict(sql(path, "SELECT name, type FROM pragma_table_info('answer')"))
    cells = dict(zip(types, zip(*sql(path, "SELECT * FROM answer"), strict=True), strict=True))
    return {name: (types[name], *cells[name]) for name in names}


def features(path):
    return json.loads(Path(path).read_text())["features"]


def package(shapes, key):
    frame = gpd.GeoDataFrame({key: [40, 70]}, geometry=shapes, crs=32633)
    frame.to_file("in.gpkg", layer="p", FID=key, SPATIAL_INDEX="NO")
    with closing(sqlite3.connect("in.gpkg")) as database, database:
        for name, (kind, first, second) in COLUMNS.items():
            database.execute(f"ALTER TABLE p ADD [{name}] {kind}")
            database.execute(f"UPDATE p SET [{name}] = iif({key} = 40, ?, ?)", [first, second])


@pytest.mark.filterwarnings("ignore:Non-conformant")  # GDAL on any offset from UTC.
@pytest.mark.parametrize(("shapes", "ends"), [(SQUARES, "1,2"), (LINES, "1,3")])
def test_from_a_package(cli, shapes, ends):
    package(shapes, "weight")  # A key is no weight, whatever its name.
    outputs = "-o", "o.gpkg", "-o", "o.geojson", "-o", "o.graphml", "--html", "o.html"
    assert cli("solve", "in.gpkg", "--terminals", ends, *outputs, "--json").json["cost"] == "5"
    expected = COLUMNS | {"weight": ("INTEGER", 40, 70)}
    assert written("o.gpkg", expected) == expected
    first, second = (feature["properties"] for feature in features("o.geojson"))
    assert first.items() >= ({k: v[1] for k, v in expected.items()} | {"photo": "00ff"}).items()
    assert second["open"] is True and isinstance(first["cost"], float)
    assert cli("convert", "in.gpkg", "o.json").status == 0
    for text in (Path("o.graphml").read_text(), Path("o.json").read_text()):
        assert str(BIG) in text and "00ff" in text and "b'" not in text
    assert gpd.read_file("o.gpkg")["day"][0] == pd.Timestamp(2020, 2, 29)


def test_an_answer_can_be_solved_again_and_a_blob_labels_as_text(cli):
    package(SQUARES, "fid")
    cli("solve", "in.gpkg", "--terminals", "1,2", "-o", "a.gpkg")
    assert cli("solve", "a.gpkg", "--terminals", "1,2", "-o", "b.gpkg").status == 0
    assert sql("b.gpkg", "SELECT fid, answer_fid_, h3 FROM answer") == [(40, 1, BIG), (70, 2, None)]
    assert list(pc.read("in.gpkg", problem="fvs", label="photo").labels) == [r"b'\x00\xff'", "b''"]


def test_from_a_frame():
    seen = pd.to_datetime(["2020-07-02 03:04:05.000006", None])
    columns = {
        "h3": pd.array([BIG, None], "Int64"),
        "open": pd.array([None, True], "boolean"),
        "day": [date(2020, 2, 29), None],
        "naive": seen,
        "seen": seen.tz_localize("Europe/Oslo"),
        "photo": [b"\0\xff", None],
        "count": pd.array([None, None], "Int32"),
        "H3": [2**64, 1],
    }
    frame = gpd.GeoDataFrame(columns, pd.Index([40, 70], name="key"), geometry=SQUARES, crs=32633)
    for name in ("o.gpkg", "o.geojson"):
        pc.steiner_tree(frame, [1, 2]).save_solution(name)
    expected = {name: COLUMNS[name] for name in ("h3", "open", "day")} | {
        "naive": ("DATETIME", "2020-07-02T03:04:05.000006", None),
        "seen": ("DATETIME", "2020-07-02T03:04:05.000006+02:00", None),
        "photo": ("BLOB", b"\0\xff", None),
        "count": ("INTEGER", None, None),
        "key": ("INTEGER", 40, 70),
        "H3_": ("TEXT", str(2**64), "1"),
    }
    assert written("o.gpkg", expected) == expected
    assert features("o.geojson")[0]["properties"]["seen"] == expected["seen"][1]


def test_from_a_shapefile(cli):
    columns = {"h3": [BIG, 0], "wide": [2**63 - 1, 0], "day": ["2020-02-29"] * 2, "open": [0, 1]}
    kinds = "int64", "int64", "datetime64[D]", "bool"
    pyogrio.raw.write(
        "in.shp",
        shapely.to_wkb(SQUARES),
        list(map(np.array, columns.values(), kinds)),
        list(columns),
        [np.array([name == "open", name != "open"]) for name in columns],
        geometry_type="Polygon",
        crs="EPSG:32633",
    )
    assert cli("solve", "in.shp", "--terminals", "1,2", "-o", "o.gpkg").status == 0
    expected = {name: COLUMNS[name] for name in ("h3", "day", "open")}
    expected["wide"] = "INTEGER", 2**63 - 1, None
    assert written("o.gpkg", expected) == expected


def test_from_geojson(cli):
    names = "h3", "day", "seen"
    rows = [{name: COLUMNS[name][at] for name in names} | {"id": at} for at in (1, 2)]
    rows[0] |= {"tags": {"a": [1.5]}, "text": "2020-01-02 03:04", "no_day": "2021-02-29"}
    given = [
        {"type": "Feature", "id": key, "properties": row, "geometry": shape.__geo_interface__}
        for key, row, shape in zip("ab", rows, SQUARES, strict=True)
    ]
    Path("in.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": given}))
    cli("solve", "in.geojson", "--terminals", "1,2", "-o", "o.gpkg", "-o", "o.geojson")
    expected = {name: COLUMNS[name] for name in names} | {"feature_id": ("TEXT", "a", "b")}
    expected["no_day"] = "TEXT", "2021-02-29", None
    assert written("o.gpkg", expected) == expected
    assert features("o.geojson")[0]["properties"].items() >= rows[0].items()


def on_the_globe(shape, system):
    terminals = [1] if shape.area else [1, 2]
    pc.steiner_tree(gpd.GeoSeries([shape], crs=system), terminals).save_solution("o.geojson")
    return shapely.geometry.shape(features("o.geojson")[0]["geometry"])


FIJI = box(2_132_000, 4_021_000, 2_135_000, 4_023_000)


@pytest.mark.parametrize(
    "shape", [FIJI, FIJI - FIJI.buffer(-200), LineString(FIJI.boundary.coords[1:])]
)
def test_a_shape_on_the_antimeridian_is_cut_there(shape):
    found = on_the_globe(shape, 3460)
    assert found.is_valid and found.bounds[::2] == (-180, 180)
    assert all(part.bounds[2] - part.bounds[0] < 0.03 for part in found.geoms)
    back = gpd.GeoSeries([found], crs=4326).to_crs(3460)[0]
    assert (back.area or back.length) == pytest.approx(shape.area or shape.length, 1e-3)
    assert all(part.exterior.is_ccw for part in found.geoms if part.area)


def test_what_is_wide_stays_whole_and_what_lies_beyond_180_comes_back():
    assert on_the_globe(wide := box(-170, 0, 170, 10), 4326).equals(wide)
    assert on_the_globe(box(-15e6, 0, 15e6, 1e6), 3857).geom_type == "Polygon"
    halves = box(179, 0, 180, 1) | box(-180, 0, -179, 1)
    assert on_the_globe(box(179, 0, 181, 1), 4326).equals(halves)


def test_a_polygon_round_a_pole_covers_it():
    cap = on_the_globe(box(-1e5, -1e5, 1e5, 1e5), 3031)
    assert cap.geom_type == "Polygon" and cap.bounds[:3] == (-180, -90, 180) and cap.area < 720


def test_an_edge_between_points_takes_the_short_way():
    graph = nx.Graph([(1, 2, {"cost": 1})])
    graph.add_nodes_from([(1, {"lon": 179, "lat": 0}), (2, {"lon": -177, "lat": 4})])
    pc.steiner_tree(graph, [1, 2], weight="cost").save_solution("o.geojson")
    parts = features("o.geojson")[0]["geometry"]["coordinates"]
    assert parts == [[[179, 0], [180, 1]], [[-180, 1], [-177, 4]]]


@pytest.mark.parametrize("shapes", [SQUARES, LINES])
def test_a_graph_file_keeps_the_primary_key(shapes):
    index = pd.Index([10, 20], name="parcel")
    frame = gpd.GeoDataFrame({"cost": [2, 3]}, index=index, geometry=shapes, crs=32632)
    pc.steiner_tree(frame, [1, 2 if shapes is SQUARES else 3]).save_solution("answer.graphml")
    graph = nx.read_graphml("answer.graphml")
    parts = graph.nodes(data="parcel") if shapes is SQUARES else graph.edges(data="parcel")
    assert [key for *_, key in parts] == [10, 20]


def test_an_id_beside_both_its_names_and_a_very_fine_time_are_kept():
    fine = "2020-01-02T03:04:05.123456789Z"
    properties = {"id": "a", "feature_id": "b", "seen": fine}
    features = [
        {"type": "Feature", "id": at, "properties": properties, "geometry": shape.__geo_interface__}
        for at, shape in enumerate(SQUARES, start=10)
    ]
    Path("in.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    pc.solve(pc.read("in.geojson", terminals=[1, 2])).save_solution("out.gpkg")
    assert written("out.gpkg", ["id", "feature_id", "feature_id_", "seen"]) == {
        "id": ("TEXT", "a", "a"),
        "feature_id": ("TEXT", "b", "b"),
        "feature_id_": ("INTEGER", 10, 11),
        "seen": ("TEXT", fine, fine),
    }
