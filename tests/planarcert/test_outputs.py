"""No output replaces an input, a part of another map, or another output."""

import os
import sys
from pathlib import Path

import geopandas as gpd
import highspy
import pyproj
import pytest
from shapely import Point

import planarcert as pc

GRID = "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n"
SOLVE_GRID = "solve land.asc --terminals ends.csv"


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*.*") if path.is_file()}


@pytest.fixture
def run(cli, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    Path("suite").mkdir()
    cli("generate", "grid", "--size", 9, "-o", "g.json", "-o", "suite/g.json")
    Path("soft.json").symlink_to("g.json")
    os.link("g.json", "hard.json")
    for name in ("land.asc", "bare.asc", "grid.txt"):
        Path(name).write_text(GRID)
    for name in ("land.prj", "grid.prj"):
        Path(name).write_text(pyproj.CRS(32632).to_wkt())
    Path("ends.csv").write_text("x,y\n0.5,0.5\n1.5,0.5\n")
    Path("base.json").write_text("{}")
    Path("own_method.py").write_text("from own_helper import f")
    Path("own_helper.py").write_text("def f(problem): return []")
    gpd.GeoSeries([Point(0.5, 0.5), Point(1.5, 0.5)], crs=32632).to_file("sites.shp")
    yield lambda line: cli(*line.split())
    for module in ("own_method", "own_helper"):
        sys.modules.pop(module, None)


REFUSED = {
    "which this command reads": [
        "solve g.json --certificate hard.json",
        "solve soft.json -o g.json -o fine.csv",
        "solve g.json --method own_method:f --certificate own_method.py",
        "solve g.json --family own_method:f --html own_helper.py",
        "solve land.asc --terminals sites.shp --html sites.dbf",
        "convert g.json ends.csv --to json --nodes ends.csv:x",
        "compare suite --html suite/g.json",
        "compare g.json --edges ends.csv --html ends.csv",
        "regress suite --baseline base.json --junit base.json",
        "regress suite --baseline suite/g.json --update",
        "audit g.json -o soft.json",
        "hunt --oracle own_method:f --claim 2 -o own_method.py",
    ],
    "sites.prj, which is a part of sites.shp": [
        "solve land.asc --terminals sites.shp -o sites.asc",
        f"{SOLVE_GRID} -o sites.asc.gz",
        "solve bare.asc --terminals ends.csv -o sites.asc",
        "solve g.json --certificate sites.prj",
    ],
    "a part of": [
        "solve grid.txt --terminals ends.csv -o grid.asc",
        f"{SOLVE_GRID} -o grid.asc",
        "compare g.json --html sites.shp",
    ],
    "another output": [
        "solve g.json -o a.json --certificate suite/../a.json",
        f"{SOLVE_GRID} -o a.asc --html a.prj",
        "regress suite --baseline new.json --update --markdown new.json",
        "generate grid -o g.json -o soft.json",
    ],
}


def test_what_would_lose_data_is_refused_before_the_work(run):
    before = everything()
    for cause, lines in REFUSED.items():
        for line in lines:
            ran = run(line)
            assert (ran.status, ran.out) == (2, "") and cause in ran.err, (line, ran.err)
    assert everything() == before


def test_python_keeps_another_maps_part_too(run):
    Path("table.csv").write_text("x,y\n")
    Path("table.prj").write_text("its own")
    before, result = everything(), pc.solve(pc.read("land.asc", terminals="ends.csv"))
    for name in ("sites", "table"):
        with pytest.raises(pc.InputError, match=f"{name}.prj, which is a part of"):
            result.save_solution(f"{name}.asc")
    assert everything() == before


def test_a_world_file_stays_if_a_map_of_an_unknown_format_may_own_it(run):
    for name in ("scan.jp2", "scan.wld"):
        Path(name).write_text("its own")
    for _ in range(2):
        assert run(f"{SOLVE_GRID} -o scan.tif").status == 0
    assert Path("scan.wld").read_text() == "its own"


def test_our_own_table_does_not_own_a_leftover_prj(run):
    assert run(f"{SOLVE_GRID} -o r.asc -o r.csv").status == 0
    Path("r.asc").unlink()
    assert run("solve bare.asc --terminals ends.csv -o r.asc").status == 0
    assert not Path("r.prj").exists()


def test_an_old_answers_sidecars_go_with_it(run):
    for _ in range(2):
        assert run(f"{SOLVE_GRID} -o a.asc -o a.tif -o a.csv -o land.tif").status == 0
    assert Path("a.prj").exists() and Path("land.prj").exists()
    for name in ("a.asc.ovr", "a.asc.aux.xml", "a.tif.OVR", "a.tif.msk", "a.tfw", "a.png", "a.wld"):
        Path(name).write_text("old")
    assert run("solve bare.asc --terminals ends.csv -o a.asc -o a.tif").status == 0
    assert {path.name[2:] for path in Path().glob("a.*")} == {"asc", "tif", "csv", "png", "wld"}


@pytest.mark.parametrize(
    "line",
    [
        "solve g.json -o 1.csv -o 2.sol -o 1.csv --certificate 3.json --certificate 4.json"
        " --plot 5.svg --plot 6.svg --html 7.html --html 8.html",
        "solve g.json -o 1.csv --certificate /dev/null --html /dev/null",
        "compare g.json -j 1 --method faces --html 1.html --html 2.html",
        "regress g.json -j 1 --method faces --baseline 1.json --update --junit 2.xml --junit 3.xml",
        "hunt -j 1 --method faces --claim 1 --rounds 1 --problem fvs -o 1.json -o 2.stp",
    ],
)
def test_a_repeated_flag_writes_every_file(run, line):
    assert run(line).status == line.startswith("hunt")
    names = {word for word in line.split() if word[0].isdigit() and "." in word}
    assert {path.name for path in Path().glob("[0-9].*")} == names


@pytest.mark.parametrize("names", [("m.lp", "m.mps"), ("m.mps", "m.lp")])
def test_a_model_is_written_in_both_formats(run, names):
    ran = run("solve g.json --json --method exact --write-model {} --write-model {}".format(*names))
    for name in names:
        (highs := highspy.Highs()).silent()
        highs.readModel(name)
        highs.run()
        assert round(highs.getObjectiveValue()) == int(ran.json["cost"])
