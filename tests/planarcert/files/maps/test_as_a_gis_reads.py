"""Sidecars, systems, seams and tables of places, read as a GIS reads them."""

import json
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import numpy as np
import openpyxl
import pyproj
import pytest
import rasterio
from shapely import LineString, MultiLineString, Point, box

import planarcert as pc
from tests.planarcert.files.maps.test_features import X, Y, at, parcels, tanks
from tests.planarcert.files.maps.test_rasters import GRID, PLACE, save_tiff

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text):
    Path(name).write_text(text)
    return name


def read(name, **options):
    return pc.read(name, **(options if "terminals" in options else {"problem": "fvs", **options}))


def doubts(problem):
    return " ".join(map(str, problem.source.doubts))


def lengths(problem):
    return [float(data["length"]) for *_, data in problem.source.edges]


def chain():
    rows = "".join(f'"{LineString(at((x, 0), (x + 100, 0)))}",{x}\n' for x in range(0, 500, 100))
    write("chain.prj", pyproj.CRS(32632).to_wkt())
    return write("chain.csv", f"WKT,number\n{rows}")


def test_edits_in_the_log_count_and_a_view_is_doubted():
    parcels().to_file("p.gpkg", layer="p", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect("p.gpkg", isolation_level=None)) as database:
        database.executescript("PRAGMA journal_mode = WAL; DELETE FROM p WHERE fid = 2")
        problem = read("p.gpkg", label="fid", weight="value")
        assert list(problem.labels) == [1, 3, 4, 5, 6] and not doubts(problem)
        database.executescript(
            "CREATE VIEW v AS SELECT * FROM p;"
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('v', 'features')"
        )
        assert "the view 'v'" in doubts(read("p.gpkg", weight="value"))
        assert not doubts(read("p.gpkg:p", weight="value"))


def test_a_layer_of_places_among_several_is_doubted():
    tanks().to_file("s.gpkg", layer="tanks")
    parcels().to_file("s.gpkg", layer="parcels")
    assert "'parcels' may be meant" in doubts(read(chain(), terminals="s.gpkg"))
    assert "may be meant" not in doubts(read(chain(), terminals="s.gpkg:tanks"))


def test_a_tiff_has_the_position_and_gaps_that_gdal_gives_it():
    save_tiff([[[1, 0, 3], [4, 5, 6]]], None, crs=None, nodata=None)
    write("cost.tfw", "10\n1\n2\n-10\n500005\n5600015\n")
    band = "<PAMRasterBand band='1'><NoDataValue>0</NoDataValue><Scale>2</Scale></PAMRasterBand>"
    write("cost.tif.aux.xml", f"<PAMDataset>{band}</PAMDataset>")
    raster = (problem := read("cost.tif")).source.geography
    with rasterio.open("cost.tif") as image:
        assert raster.transform == tuple(image.transform)[:6]
        assert (raster.has_data == (image.read_masks(1) > 0)).all()
    assert [raster.weights[at] for at in range(len(raster.cells))] == [
        2,
        6,
        8,
        10,
        12,
    ] and not doubts(problem)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False), rasterio.open("cost.tif", "r+") as image:
        image.write_mask(np.array([[1, 1, 1], [1, 0, 1]], bool))
    assert Path("cost.tif.msk").exists() and (1, 1) not in read("cost.tif").labels


def test_a_sidecar_opens_nothing_else():
    save_tiff([[[1, 2]]], PLACE)
    write("own.prj", pyproj.CRS(4326).to_wkt())
    for name, text, words in [
        ("cost.tif.aux.xml", "<PAMDataset><SRS>own.prj</SRS></PAMDataset>", "is unknown"),
        ("cost.tif.aux.xml", "<!DOCTYPE a SYSTEM 'own.prj'><a/>", "could name other files"),
        ("cost.tif.msk", "<VRTDataset rasterXSize='2' rasterYSize='1'/>", "its .msk file"),
    ]:
        write(name, text)
        with pytest.raises(pc.InputError, match=words):
            read("cost.tif")
        Path(name).unlink()
    write("cost.tfw", "10\n0\n0\n-10\n0\n0\n")
    assert ".tfw file differs" in doubts(read("cost.tif"))
    with rasterio.open("cost.tif", "r+") as image:
        image.update_tags(ns="OVERVIEWS", OVERVIEW_FILE="own.prj")
    with pytest.raises(pc.InputError, match="names another file"):
        read("cost.tif")
    save_tiff(np.ones((1001, 1, 1)))
    with pytest.raises(pc.InputError, match="1001 bands"):
        read("cost.tif")


@pytest.mark.parametrize(
    "grid",
    [
        GRID.replace(".", ","),
        "cellsize 10\n" + GRID.replace("cellsize 10\n", "").replace("\nnrows", " nrows"),
        GRID.replace(" -1 ", " null "),
        GRID.replace("value -1", "value -99.9").replace(" -1 ", " -99.90000152587890625 "),
    ],
)
def test_grids_as_gdal_reads_them(grid):
    write("b.asc.aux.xml", "<PAMDataset><PAMRasterBand band='1'/></PAMDataset>")
    write("b.prj", "Projection UTM\nZone 32\nDatum WGS84\nUnits METERS\nParameters\n")
    problem = read(write("b.asc", grid))
    assert problem.digest == read(write("a.asc", GRID)).digest and not doubts(problem)
    assert pyproj.CRS(problem.source.geography.system).utm_zone == "32N"


@pytest.mark.parametrize(
    ("system", "metres"),
    [
        ("urn:ogc:def:crs,crs:EPSG::2263,crs:EPSG::6360", 304.801),
        ("EPSG:3857+5773", 501.242),
        ("+proj=merc +ellps=WGS84 +towgs84=1,0,0", 498.75),
    ],
)
def test_heights_and_shifts_do_not_hide_a_projection(system, metres):
    line = LineString([(1200000, 8400000), (1201000, 8400000)]).__geo_interface__
    name = write("a.geojson", json.dumps({**line, "crs": {"properties": {"name": system}}}))
    assert lengths(read(name)) == [pytest.approx(metres, rel=1e-3 if "towgs" in system else 1e-5)]


def test_srs_id_0_is_no_system():
    gpd.GeoSeries([LineString([(0, 80), (60, 80)])], crs=4326).to_file("a.gpkg")
    with closing(sqlite3.connect("a.gpkg")) as database, database:
        for table in ("gpkg_geometry_columns", "gpkg_contents"):
            database.execute(f"UPDATE {table} SET srs_id = 0")
    problem = read("a.gpkg", terminals="1,2")
    assert lengths(problem) == [60] and "degrees" in doubts(problem)
    assert not doubts(read("a.gpkg", terminals="1,2", weight="length"))


def test_shapes_meet_across_the_antimeridian_and_across_rounding():
    cut = MultiLineString([[(179.9, -16.8), (180, -16.8)], [(-180, -16.8), (-179.9, -16.8)]])
    assert len(pc.FeedbackVertexSet(gpd.GeoSeries([cut], crs=4326)).labels) == 3
    boxes = [box(179, 0, 180, 1), box(-180, 0, -179, 1), box(-180, 1, -179, 2)]
    ends = [edge[:2] for edge in pc.FeedbackVertexSet(gpd.GeoSeries(boxes, crs=4326)).source.edges]
    assert ends == [(1, 2), (2, 3)]
    hair = [LineString(at((0, 0), (100, 0))), LineString(at((100 + 2e-9, 0), (100, 80)))]
    assert len(pc.FeedbackVertexSet(gpd.GeoSeries(hair, crs=32632)).labels) == 3


@pytest.mark.parametrize("gap", [0, 0.01, 2, 8])
@pytest.mark.parametrize("more", [0, 1, 30])
def test_snap_bridges_any_gap_up_to_its_width_and_no_corner(gap, more):
    apart = parcels().buffer(-gap / 2, join_style="mitre")
    expected = pc.FeedbackVertexSet(parcels()).edges
    assert pc.FeedbackVertexSet(apart, snap=gap + more).edges == expected


def test_a_shapefile_in_utf8_needs_no_cpg():
    for encoding, names in (("utf-8", ["Köln", "Łódź"]), ("ISO-8859-1", ["Köln", "Nîmes"])):
        parcels()[:2].assign(name=names).to_file("a.shp", encoding=encoding)
        Path("a.cpg").unlink()
        assert list(read("a.shp", label="name").labels) == names


def test_kml_is_refused_by_name():
    write("s.kml", "<?xml version='1.0'?>\n<!-- a > b -->\n<kml><Document/></kml>")
    with zipfile.ZipFile("s.kmz", "w") as archive:
        archive.write("s.kml")
    for name in ("s.kml", "s.kmz"):
        for main in (name, chain(), write("e.csv", "from,to\na,b\n")):
            with pytest.raises(pc.InputError, match="KML"):
                read(main, terminals=name)


def ends(problem):
    return problem.node_labels(problem.terminals)


@pytest.mark.parametrize("header", ["xcoord,ycoord", "POINT_X,POINT_Y", "GPSX,GPSY", "WKT"])
def test_places_are_not_taken_for_their_ids(header):
    form = "{},POINT ({} {})\n" if header == "WKT" else "{},{},{}\n"
    write("t.csv", f"id,{header}\n" + form.format(1, X + 9, Y) + form.format(2, X + 505, Y))
    problem = read(chain(), terminals="t.csv", weight="length")
    assert ends(problem) == [1, 6] and lengths(problem) == [100] * 5 and not doubts(problem)


def test_unnamed_coordinates_are_refused_with_the_way_to_name_them():
    east, north = gpd.GeoSeries([Point(X + 500, Y)], crs=32632).to_crs(4326)[0].coords[0]
    for text, columns in ((f"2 {X + 500} {Y}\n", "2,3"), (f"2,{north},{east}\n", "3,2")):
        with pytest.raises(pc.InputError, match=f"t.txt:{columns} "):
            read(chain(), terminals=write("t.txt", text))
        assert ends(read(chain(), terminals=f"t.txt:{columns}")) == [6]
        assert ends(read(chain(), terminals="t.txt:1")) == [2]


def test_coordinates_beside_own_labels_must_agree():
    write("e.csv", "from,to\na,b\nb,c\n")
    options = {"nodes": write("n.csv", "id,x,y\na,0,0\nb,50,0\nc,90,40\n"), "terminals": "t.csv"}
    for header, form in (("x,y", "{},{}"), ("p,q", "{},{}"), ("WKT", "POINT ({} {})")):
        for point, is_doubted in (((90, 40), False), ((50, 0), True)):
            write("t.csv", f"id,{header}\na,{form.format(0, 0)}\nc,{form.format(*point)}\n")
            problem = read("e.csv", **options)
            assert (ends(problem), "do not lie" in doubts(problem)) == (["a", "c"], is_doubted)


def test_a_sheet_of_places_and_an_edge_table_with_geometry():
    book = openpyxl.Workbook()
    for name, x in (("near", 100), ("far", 500)):
        sheet = book.create_sheet(name)
        for row in (["id", "x", "y"], [1, X, Y], [2, X + x, Y]):
            sheet.append(row)
    book.save("t.xlsx")
    assert ends(read(chain(), terminals="t.xlsx:far")) == [1, 6]
    write("e.csv", 'from,to,WKT\na,b,"LINESTRING (0 0, 1 1)"\n')
    assert list(read("e.csv").labels) == ["a", "b"]


def test_a_property_named_directed_leaves_geojson_a_map():
    line = LineString([(0, 0), (0, 1)]).__geo_interface__
    feature = {"type": "Feature", "properties": {"directed": True}, "geometry": line}
    for data in (feature, {"type": "FeatureCollection", "features": [feature]}):
        assert list(read(write("a.json", json.dumps(data))).labels) == [1, 2]
