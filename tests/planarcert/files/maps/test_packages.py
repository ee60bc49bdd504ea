"""An answer goes into a GeoPackage, and everything else in it stays."""

import gzip
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import pyogrio
import pytest
import rasterio

import planarcert as pc
from planarcert.files.maps import package_update
from tests.planarcert.files.maps.test_features import X, Y, parcels, pipes, tanks

pytestmark = pytest.mark.usefixtures("cli")


def sql(path, query):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(query).fetchall()


def layers(path):
    return sorted(pyogrio.list_layers(path)[:, 0])


def save_answer(path, frame=None):
    frame = parcels() if frame is None else frame
    pc.steiner_tree(frame, [1, 3], weight="value").save_solution(path)


@pytest.fixture
def project(cli):
    grid = {"width": 2, "height": 2, "count": 1, "dtype": "uint8", "crs": 32632}
    place = rasterio.Affine(1, 0, X, 0, -1, Y)
    with rasterio.open("project.gpkg", "w", "GPKG", transform=place, **grid) as image:
        image.write(np.full((1, 2, 2), 7, "uint8"))
    tanks().to_file("project.gpkg", layer="tanks")
    sql("project.gpkg", "CREATE TABLE layer_styles AS SELECT CAST('answer' AS TEXT) AS name")
    return Path("project.gpkg")


def test_other_layers_tables_and_tiles_stay_and_stale_answers_go(cli, project):
    graph = nx.path_graph(2)
    graph.add_nodes_from((v, {"lon": v, "lat": 0, "weight": 1}) for v in (0, 1))
    graph.edges[0, 1]["cost"] = 2
    pc.steiner_tree(graph, [0, 1], weight="weight", edge_weight="cost").save_solution(project)
    assert {"answer_linestrings", "answer_points"} < set(layers(project))
    parcels().to_file("parcels.gpkg")
    Path("link.gpkg").symlink_to(project)
    for name in (project, "link.gpkg"):
        flags = "--terminals", "1,3", "--weight", "value", "-o", name
        assert cli("solve", "parcels.gpkg", *flags).status == 0
    assert layers(project) == ["answer", "layer_styles", "tanks"] and Path("link.gpkg").is_symlink()
    assert gpd.read_file(project, layer="tanks").equals(tanks())
    assert sql(project, "SELECT * FROM layer_styles") == [("answer",)]
    with rasterio.open(project) as image:
        assert (image.read(1) == 7).all()
    # A box is looked up in the spatial index.
    found = gpd.read_file(project, layer="answer", bbox=(X + 21, Y + 11, X + 22, Y + 12))
    assert list(found["value"]) == [4] and found.crs == 32632
    assert not sql(project, "PRAGMA foreign_key_check")
    assert not sql(project, "SELECT name FROM sqlite_master WHERE name LIKE '%answer_points%'")


def test_a_layer_that_only_has_our_name_or_only_our_key_is_the_users():
    tanks().to_file("p.gpkg", layer="answer")
    tanks().to_file("p.gpkg", layer="answer_2", FID="answer_fid", IDENTIFIER="planarcert_answer")
    for _ in range(2):
        with pytest.warns(UserWarning, match="the answer is 'planarcert_answer'"):
            save_answer("p.gpkg")
    assert layers("p.gpkg") == ["answer", "answer_2", "planarcert_answer"]
    assert gpd.read_file("p.gpkg", layer="answer").equals(tanks())


@pytest.mark.parametrize("system", ["+proj=laea +lat_0=47 +lon_0=9 +datum=WGS84", 4979, None])
@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_each_layer_keeps_its_own_system(system):
    theirs = tanks().to_crs("+proj=laea +lat_0=10 +lon_0=20 +datum=WGS84")
    theirs.to_file("p.gpkg", layer="tanks")
    ours = parcels().to_crs(system) if system else parcels().set_crs(None, allow_override=True)
    for _ in range(2):
        save_answer("p.gpkg", ours)
    assert gpd.read_file("p.gpkg", layer="tanks").crs == theirs.crs
    assert gpd.read_file("p.gpkg", layer="answer").crs == ours.crs
    ((number,),) = sql("p.gpkg", "SELECT srs_id FROM gpkg_contents WHERE table_name = 'answer'")
    headers = sql("p.gpkg", "SELECT DISTINCT substr(answer_geom, 5, 4) FROM answer")
    assert headers == [(number.to_bytes(4, "little", signed=True),)]


def test_a_failed_write_leaves_the_file_as_it_was(project):
    save_answer(project)
    refuse = "BEFORE INSERT ON gpkg_extensions BEGIN SELECT RAISE(ABORT, 'full'); END"
    sql(project, f"CREATE TRIGGER late_fault {refuse}")
    before = project.read_bytes()
    with pytest.raises(pc.InputError, match=r"\(full\), so it is unchanged"):
        save_answer(project)
    assert project.read_bytes() == before and list(Path().iterdir()) == [project]


def test_a_gis_that_has_the_file_open_keeps_its_edits(project, monkeypatch):
    monkeypatch.setattr(package_update, "_SECONDS_FOR_A_LOCK", 0)
    with closing(sqlite3.connect(project, isolation_level=None)) as gis:
        gis.executescript("PRAGMA journal_mode = WAL; INSERT INTO layer_styles VALUES ('new')")
        shutil.copy("project.gpkg-wal", "deleted.gpkg-wal")
        save_answer(project)
        assert gis.execute("SELECT count(*) FROM answer").fetchall() == [(5,)]
        gis.execute("BEGIN IMMEDIATE")
        with pytest.raises(pc.InputError, match="close it in the other program"):
            save_answer(project)
    assert sql(project, "SELECT * FROM layer_styles") == [("answer",), ("new",)]
    save_answer("deleted.gpkg")
    assert not Path("deleted.gpkg-wal").exists() and layers("deleted.gpkg") == ["answer"]


def test_a_compressed_package_keeps_its_layers(project):
    Path("p.gpkg.gz").write_bytes(gzip.compress(project.read_bytes()))
    save_answer("p.gpkg.gz")
    project.write_bytes(gzip.decompress(Path("p.gpkg.gz").read_bytes()))
    assert {"answer", "tanks"} <= set(layers(project))


def test_what_is_no_package_or_is_read_is_refused_before_solving(cli, project):
    pipes().to_file("pipes.geojson")
    Path("text.gpkg").write_text("notes")
    sql("other.gpkg", "CREATE TABLE notes (text)")
    for name, cause in [
        ("text", "not a database"),
        ("other", "no GeoPackage"),
        ("project", "reads"),
    ]:
        before = (path := Path(f"{name}.gpkg")).read_bytes()
        ran = cli("solve", "pipes.geojson", "--terminals", "project.gpkg:tanks", "-o", path)
        assert (ran.status, ran.out, path.read_bytes()) == (2, "", before) and cause in ran.err
    Path("empty.gpkg").touch()
    save_answer("empty.gpkg")
    assert layers("empty.gpkg") == ["answer"]
