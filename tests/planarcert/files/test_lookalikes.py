"""Numbers that look like costs, and are something else."""

from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("cli")

AC = "--terminals a,c"
OSMNX = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="n" for="node" attr.name="street_count" attr.type="string"/>
<key id="x" for="node" attr.name="x" attr.type="string"/>
<key id="y" for="node" attr.name="y" attr.type="string"/>
<graph edgedefault="directed"><node id="1"><data key="n">3</data>
<data key="x">4.5</data><data key="y">50.5</data></node></graph></graphml>"""
STYLED = "graph { node [width=0.5 fontsize=10]; a -- b [penwidth=2]; b -- c [penwidth=5] }"


def solved(cli, text, flags):
    Path("g.txt").write_text(text)
    ran = cli("solve", "g.txt", *flags.split(), "--json")
    return ran.json["cost"], ran.json["doubts"]


CLEAN = {
    "a street network with no edge": (OSMNX, "--problem directed-fvs", 0),
    "drawing styles": (STYLED, AC, 3),
    "a style that is asked for": (STYLED, f"{AC} --weight penwidth", 7),
    "weights in brackets": ("1 -> 2 (3)\n2 -> 3 (1)\n3 -> 1 (2)\n", "--problem directed-fvs", 1),
    "weights that name no node": ("1 -- 2 7\n2 -- 3 9\n", "--terminals 1,3", 16),
    "a spacer": ("from,to,,cost,road\na,b,,4,High St\nb,c,,3,Low St\n", AC, 7),
    "ids of edges": ("id,from,to,cost\n1,1,2,4\n2,2,3,3\n", "--terminals 1,3", 7),
}


@pytest.mark.parametrize("name", CLEAN)
def test_no_doubt(name, cli):
    text, flags, cost = CLEAN[name]
    assert solved(cli, text, flags) == (str(cost), [])


DOUBTED = {
    "nodes past a gap": ("from,to,,name,cost\na,b,,a,1\nb,c,,b,5\nc,a,,c,2\n", AC, "name", 2),
    "nodes with no gap": ("from,to,name,cost\na,b,c,1\nb,c,b,5\nc,a,a,2\n", AC, "name", 2),
    "numbered nodes": (
        "from,to,,id,cost\n1,2,,1,1\n2,3,,2,5\n3,1,,3,2\n",
        "--terminals 1,3",
        "id",
        2,
    ),
    "neighbours with no line": (
        "1 -> 2 3\n2 -> 4 5\n3 -> 1 4\n",
        "--problem directed-fvs",
        "weights",
        0,
    ),
}


@pytest.mark.parametrize("name", DOUBTED)
def test_a_doubt_that_its_flag_removes(name, cli):
    text, flags, part, cost = DOUBTED[name]
    _, (doubt,) = solved(cli, text, flags)
    assert doubt.endswith(f"--ignore {part}")
    assert solved(cli, text, f"{flags} --ignore {part}") == (str(cost), [])


def test_an_edge_has_no_width_in_graphviz(cli):
    _, (doubt,) = solved(cli, "graph { a -- b [width=2]; b -- c [width=5] }", AC)
    assert "--weight width" in doubt


@pytest.mark.parametrize("output", ["out.json", "out.graphml"])
def test_styles_are_written(output, cli):
    Path("g.dot").write_text(STYLED)
    assert cli("convert", "g.dot", output, *AC.split()).status == 0
    assert "penwidth" in Path(output).read_text()
