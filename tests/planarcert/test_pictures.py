"""Drawings, and the pages in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import planarcert as pc
from planarcert.pictures.colours import CHOSEN
from planarcert.pictures.layout import layout
from planarmodel.generators import generate
from tests.conftest import FIXTURES

HOSTILE = ["</script><script>document.title='hacked'</script>", '"><img src=x>', "a&b\x01", "$x^$"]
BROWSER = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)

WALK = """
const player = document.querySelector(".player"), slider = player.querySelector("input");
found.frames = [];
for (let at = 0; at <= +slider.max; at++) {
  slider.value = at;
  slider.dispatchEvent(new Event("input"));
  const count = selector => player.querySelectorAll(selector).length;
  found.frames.push({
    text: player.querySelector(".status").textContent,
    raised: count('.stage path[stroke="#4c9be0"]'),
    contacts: count('.stage circle[stroke="#2f9e44"][fill="none"]'),
    tight: count('.stage circle[stroke="#f59f00"]'),
    paths: count(".stage path"),
  });
}
found.bars = document.querySelectorAll(".bar").length;
found.answers = [...document.querySelectorAll("figcaption")].map(caption => caption.textContent);
found.images = document.images.length;
"""


@pytest.fixture
def browse(tmp_path):
    """Open a page with a probing script added, and return what that puts in `found`."""
    if not BROWSER:
        assert not os.environ.get("PLANARCERT_REQUIRE_BROWSER"), "Chromium is missing"
        pytest.skip("no Chromium on the path, so the pages are not tested in a browser")

    def run(page, script):
        text = Path(page).read_text(encoding="utf-8")
        assert not re.search(r"""(src|href)=["']?(https?:)?//""", text)
        # The page's policy admits its own script alone; the probe is let in beside it.
        report = "document.body.textContent = JSON.stringify(found)"
        probe = f"<script nonce=probe>const found = {{errors}};{script};{report}</script>"
        listen = (
            "<script nonce=probe>const errors = []; onerror = text => errors.push(text)</script>"
        )
        text = text.replace("script-src ", "script-src 'nonce-probe' ", 1).replace(
            "<body>", f"<body>{listen}"
        )
        (copy := tmp_path / "probed.html").write_text(
            text.replace("</body>", f"{probe}</body>"), encoding="utf-8"
        )
        flags = "--headless --disable-gpu --no-first-run --disable-background-networking"
        flags += " --disable-component-update --disable-sync --dump-dom"
        as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        command = [
            BROWSER,
            *flags.split(),
            *as_root,
            f"--user-data-dir={tmp_path / 'profile'}",
            copy.as_uri(),
        ]
        dom = subprocess.run(
            command, capture_output=True, text=True, timeout=120, check=True
        ).stdout
        found = json.loads(html.unescape(re.search(r"<body>(.*)</body>", dom, re.DOTALL)[1]))
        assert found["errors"] == [] and "hacked" not in re.search("<title>(.*?)</title>", dom)[1]
        return found

    return run


@pytest.mark.parametrize("name", ["fvs-delaunay", "directed-fvs", "steiner-tree-edge-costs"])
def test_the_slider_goes_through_the_whole_run(name, cli, browse):
    cli(
        "solve",
        FIXTURES / f"{name}.json",
        "--method",
        "three-pocket",
        "--html",
        "p.html",
        "--certificate",
        "c.json",
    )
    run, found = pc.Certificate.load("c.json").run, browse("p.html", WALK)
    iterations = [frame for frame in found["frames"] if frame["text"].startswith("Iteration")]
    assert len(iterations) == len(run.steps) == found["bars"]
    assert all(frame["raised"] and frame["tight"] for frame in iterations)
    assert name.startswith("steiner") or any(frame["contacts"] for frame in iterations)
    texts = [frame["text"] for frame in found["frames"]]
    assert sum("needed and stays" in text for text in texts) <= len(run.solution) and any(
        "dropped" in t for t in texts
    )
    assert sum(text.startswith("The witness of") for text in texts) == len(run.witnesses.nodes)
    assert [answer.split(",")[0] for answer in found["answers"]] == [
        "The answer of three-pocket",
        "An optimal solution",
    ]


def test_labels_stay_text_in_the_page(cli, browse):
    pc.write(pc.FeedbackVertexSet(nx.complete_graph(HOSTILE)), "g.json")
    cli("solve", "g.json", "--html", "p.html")
    found = browse("p.html", WALK)
    assert found["images"] == 0 and any("<" in frame["text"] for frame in found["frames"])


def test_the_suite_table_sorts(cli, browse):
    files = [FIXTURES / f"{name}.json" for name in ("t-join", "not-planar", "fvs-grid")]
    assert cli("compare", *files, "--method", "faces,cycle", "--html", "p.html").status == 0
    script = """
    const rows = () => [...document.querySelectorAll("tbody tr")];
    const costs = () => rows().map(row => row.cells[2].textContent);
    const heading = document.querySelectorAll("th")[2];
    heading.click(); found.up = costs(); heading.click(); found.down = costs();
    found.dots = document.querySelectorAll(".ratios circle").length;
    """
    found = browse("p.html", script)
    assert found["up"] == [*sorted(found["up"][:-1], key=float), "-"] and found["down"] == [
        *found["up"][-2::-1],
        "-",
    ]
    assert found["dots"] >= 6


def test_a_large_instance_gets_a_simple_page(cli, browse):
    pc.write(generate("grid", 5000), "g.json")
    cli("solve", "g.json", "--method", "faces", "--html", "p.html")
    found = browse(
        "p.html",
        'for (const name of ["*", ".player", "figure svg"]) '
        "found[name] = document.querySelectorAll(name).length",
    )
    assert found["*"] < 1000 and (found[".player"], found["figure svg"]) == (0, 1)


def test_svg_marks_the_answer_and_keeps_labels_as_text(tmp_path):
    result = pc.feedback_vertex_set(nx.complete_graph(HOSTILE))
    result.plot(tmp_path / "p.svg")
    root = ElementTree.parse(tmp_path / "p.svg").getroot()
    assert len(root.findall(f"{{*}}g[@fill='{CHOSEN}']/{{*}}circle")) == 2
    assert f"{HOSTILE[0]}: 1" in [title.text for title in root.findall(".//{*}title")]


@pytest.mark.parametrize(
    "G",
    [
        nx.empty_graph(0),
        nx.empty_graph(1),
        nx.petersen_graph(),
        nx.MultiGraph([(0, 0), (0, 1), (0, 1)]),
    ],
)
def test_png(G, tmp_path):
    pytest.importorskip("matplotlib")
    pc.feedback_vertex_set(G).plot(tmp_path / "p.png")
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_own_coordinates_are_used():
    points = layout(generate("grid", 6))[0]
    assert len({x for x, _ in points}) == 3 and len({y for _, y in points}) == 2


@pytest.mark.parametrize("seed", range(6))
def test_the_computed_layout_has_no_crossings(seed):
    G = nx.Graph(generate("random-planar", 25, seed=seed).edges)
    G.remove_edges_from(list(G.edges)[::3])
    problem = pc.FeedbackVertexSet(G)
    points = [complex(*point) for point in layout(problem)[0]]

    def straddles(edge, other):
        a, b, c, d = (points[node] for node in (*edge, *other))
        return ((c - a) / (b - a)).imag * ((d - a) / (b - a)).imag < 0

    apart = (pair for pair in combinations(problem.edges, 2) if not set(pair[0]) & set(pair[1]))
    assert len(set(points)) == len(points)
    assert not any(straddles(first, second) and straddles(second, first) for first, second in apart)


def test_the_verdict_is_in_view_at_1300_pixels(cli, browse):
    name = "a-very-long-name-of-an-instance-with_many_parts_and_no_room_to_break_0123456789.json"
    pc.write(generate("delaunay", 12, max_weight=10**15), name)
    assert cli("compare", name, "--html", "p.html").status == 0
    script = """
    document.documentElement.style.width = "1300px";
    const card = document.querySelector(".scroll");
    found.room = card.clientWidth; found.needed = card.scrollWidth;
    """
    found = browse("p.html", script)
    assert 1000 < found["needed"] <= found["room"]
