"""An answer on a map comes back: as Python objects, and into `check`."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
from shapely import LineString, MultiLineString, Point, box

import planarcert as pc
from tests.planarcert.files.maps.test_features import X, Y, at, parcels, pipes, tanks


def grid(name, rows, left=0):
    header = f"ncols {len(rows[0].split())}\nnrows {len(rows)}\nxllcorner {left}\nyllcorner 0\n"
    Path(name).write_text(header + "cellsize 10\n" + "\n".join(rows))
    return name


def test_a_frame_keeps_its_index_and_columns():
    frame = parcels().set_axis([5, 4, 3, 2, 1, 0]).rename_geometry("outline")
    chosen = pc.steiner_tree(frame, [1, 3], weight="value").to_geodataframe()
    assert chosen.equals(frame.loc[[5, 3, 2, 1, 0]]) and chosen.crs == frame.crs
    frame = pipes().set_axis(list("abc"))
    chosen = pc.steiner_tree(frame, tanks(), weight="price").to_geodataframe()
    assert chosen.equals(frame.loc[["b", "c"]])


def test_only_the_chosen_part_of_a_feature_is_in_the_frame():
    parts = [at((0, 0), (10, 0)), at((10, 0), (10, 50))]
    series = gpd.GeoSeries([MultiLineString(parts)], index=["road"], crs=32632)
    chosen = pc.steiner_tree(series, [1, 2]).to_geodataframe()
    assert chosen.geometry.to_dict() == {"road": LineString(parts[0])}


def test_a_raster_gives_a_mask_and_a_frame_of_cells():
    costs = np.array([[1, 9, 2], [1, np.nan, 3], [1, 1, 1]])
    result = pc.steiner_tree(costs, [(0, 0), (0, 2)])
    assert result.to_array().tolist() == [[1, 0, 1], [1, 0, 1], [1, 1, 1]]
    assert costs[result.to_array()].sum() == result.to_geodataframe()["weight"].sum() == 10
    with pytest.raises(pc.InputError, match="only the answer on a raster"):
        pc.steiner_tree(nx.path_graph(2), [0, 1]).to_array()


def test_a_notebook_gets_the_picture_unless_the_graph_is_huge(monkeypatch):
    result = pc.steiner_tree(nx.cycle_graph(5), [0, 2])
    assert result.status == "approximate" and ": optimal, cost 3" in repr(result)
    assert result._repr_svg_() == result.plot().svg and result._repr_html_() is None
    monkeypatch.setattr("planarcert.result._MOST_TO_LAY_OUT", 4)
    assert result._repr_svg_() is None


@pytest.mark.parametrize(
    ("bound", "gap", "words"),
    [(96, Fraction(5, 3), "at most 66.67% above"), (90, None, "says nothing"), (100, 1, "cost)\n")],
)
def test_the_gap_on_the_rest_leaves_out_the_terminals(bound, gap, words):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 40, 1: 10, 2: 50}, "weight")
    result = pc.steiner_tree(graph, [0, 2])
    result = replace(result, verdict=replace(result.verdict, lower_bound=Fraction(bound)))
    assert (result.terminal_cost, result.gap_on_rest) == (90, gap)
    assert result.to_json()["gap_on_rest"] == (gap and str(gap))
    assert "cost 90 in every solution (90% of" in str(result) and words in str(result)
    assert pc.feedback_vertex_set(graph).to_json()["terminal_cost"] is None


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "tif", "asc"])
def test_check_reads_the_answer_on_a_raster_and_refuses_another_map(cli, suffix):
    rows, answer = ["1 9 2", "1 -9999 3", "1 1 1"], f"answer.{suffix}"
    Path("ends.csv").write_text("x,y\n5,25\n25,25")
    cli("solve", grid("cost.asc", rows), "--terminals", "ends.csv", "--output", answer)
    assert (
        cli("check", "cost.asc", answer, "--terminals", "ends.csv", "--json").json["cost"] == "10"
    )
    for other in grid("moved.asc", rows, 2), grid("hole.asc", [*rows[:2], "1 -9999 1"]):
        ran = cli("check", other, answer, "--terminals", "ends.csv")
        assert ran.status == 2 and "the flags that it was solved with" in ran.err


def test_check_refuses_a_raster_that_is_no_mask_and_rejects_a_gap(cli):
    Path("ends.csv").write_text("x,y\n5,5\n25,5")
    flags = "--terminals", "ends.csv"
    assert "only 0, 1" in cli("check", grid("cost.asc", ["1 9 1"]), "cost.asc", *flags).err
    assert cli("check", "cost.asc", grid("gap.asc", ["1 0 1"]), *flags).status == 1


@pytest.mark.parametrize("suffix", ["geojson", "gpkg"])
def test_check_goes_by_geometry_and_not_by_a_column_called_node(cli, suffix):
    parcels().assign(node=2).to_file("parcels.gpkg")
    flags = "--terminals", "1,3", "--weight", "value"
    cli("solve", "parcels.gpkg", *flags, "--output", f"answer.{suffix}")
    assert cli("check", "parcels.gpkg", f"answer.{suffix}", *flags, "--json").json["cost"] == "11"
    assert "no answer of ours" in cli("check", "parcels.gpkg", "parcels.gpkg", *flags).err
    assert "cost 61" in cli("check", "parcels.gpkg", "parcels.gpkg:parcels", *flags).out


def test_check_tells_parallel_lines_apart_across_the_antimeridian(cli):
    line = LineString([(179.5, 10), (180.5, 10.5)])
    frame = gpd.GeoDataFrame({"cost": [3, 7]}, geometry=[line, line], crs=4326)
    frame.to_file("lines.gpkg")
    cli("solve", "lines.gpkg", "--terminals", "1,2", "--output", "answer.geojson")
    data = json.loads(Path("answer.geojson").read_text())
    for properties, words in ({"cost": 7}, "feasible: cost 7"), ({}, "could be any of 2"):
        data["features"][0]["properties"] = properties
        Path("answer.geojson").write_text(json.dumps(data))
        ran = cli("check", "lines.gpkg", "answer.geojson", "--terminals", "1,2")
        assert words in ran.out + ran.err


@pytest.mark.parametrize("suffix", ["geojson", "gpkg"])
def test_service_lines_are_written_and_measured_apart(cli, suffix):
    street = [LineString(at((0, 0), (200, 0)))]
    gpd.GeoDataFrame({"cost": [50]}, geometry=street, crs=32632).to_file("street.gpkg")
    houses = list(map(Point, at((20, 3), (120, -4))))
    gpd.GeoDataFrame({"name": ["A", "B"]}, geometry=houses, crs=32632).to_file("houses.gpkg")
    flags, answer = ("--terminals", "houses.gpkg", "--streets"), f"answer.{suffix}"
    ran = cli("solve", "street.gpkg", *flags, "--output", answer)
    assert "cost         25\n" in ran.out and "service      7.00 m of lines" in ran.out
    lines = gpd.read_file(answer, layer="answer_service" if suffix == "gpkg" else None)
    lines = lines.dropna(subset="place").to_crs(32632)
    assert list(lines["service_length"]) == list(lines.length.round(2)) == [3, 4]
    assert cli("check", "street.gpkg", answer, *flags, "--json").json["cost"] == "25"
    assert cli("check", "street.gpkg", answer, "--terminals", "1,2").status == 2


def test_a_piece_of_a_street_has_its_index_and_its_share():
    street = [LineString(at((0, 0), (200, 0)))]
    frame = gpd.GeoDataFrame({"cost": [50]}, geometry=street, index=["High"], crs=32632)
    result = pc.steiner_tree(frame, [Point(X + 20, Y + 3), Point(X + 120, Y - 4)], streets=True)
    chosen = result.to_geodataframe()
    assert (chosen["cost"].to_dict(), chosen.length.sum()) == ({"High": 25}, 100)
    assert result.service_length == result.to_json()["service_length"] == 7


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "tif", "asc"])
def test_routes_stop_at_a_terminal_area_and_are_read_back(cli, suffix):
    areas = [box(0, 0, 20, 10), box(40, 0, 70, 10), box(80, 0, 90, 10)]
    gpd.GeoSeries(areas).set_crs(32632).to_file("areas.gpkg")
    Path("cost.prj").write_text(gpd.GeoSeries([], crs=32632).crs.to_wkt("WKT1_ESRI"))
    flags, answer = ("--terminals", "areas.gpkg", "--distance"), f"answer.{suffix}"
    cli("solve", grid("cost.asc", ["2 " * 10]), *flags, "--output", answer)
    if suffix in ("geojson", "gpkg"):
        lines = gpd.read_file(answer)[["cost", "length", "from_column", "to_column"]]
        assert lines.to_numpy().tolist() == [[60, 30, 1, 4], [40, 20, 6, 8]]
        assert cli("check", "cost.asc", answer, *flags[:2]).status == 2
    if suffix == "asc":
        assert Path(answer).read_text().endswith("\n1 1 1 1 1 1 1 1 1 0\n")
    assert cli("check", "cost.asc", answer, *flags, "--json").json["cost"] == "100"
