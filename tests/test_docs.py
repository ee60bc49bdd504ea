"""Every `sh` and `python` example in the docs runs as written, and saved files keep opening."""

import re
import shlex
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import planarcert as pc
from tests.conftest import FIXTURES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = re.compile(r"^```(sh|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)
SAVED = ROOT / "tests" / "saved"


@pytest.mark.parametrize(
    "page", [p for p in PAGES if EXAMPLES.search(p.read_text())], ids=lambda page: page.name
)
def test_examples(page, cli):
    Path("suite").mkdir()
    shutil.copytree(ROOT / "examples", "examples")
    names, ran = {}, 0
    for language, code in EXAMPLES.findall(page.read_text()):
        if language == "python":
            exec(code, names)
            for name in [name for name in names if name.startswith("test_")]:
                names.pop(name)()
            ran += 1
        for line in code.splitlines() if language == "sh" else ():
            if line.startswith("planarcert "):
                result = cli(*shlex.split(line, comments=True)[1:])
                assert result.status == int(line.endswith("# exits 1")), (line, result)
                assert not result.status or "BROKEN" in result.out or "FAIL" in result.out
                ran += 1
    assert ran


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        text = (page.parent / target if target else page).read_text()
        headings = [
            heading.lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", text, re.MULTILINE)
        ]
        assert not anchor or anchor in headings, (target, anchor)


def test_the_native_example_is_read(tmp_path):
    (tmp_path / "g.json").write_text(
        re.search(r"```json\n(.*?)```", (ROOT / "docs/formats.md").read_text(), re.DOTALL)[1]
    )
    assert pc.solve(pc.read(tmp_path / "g.json")).cost == Fraction(17, 6)


@pytest.mark.parametrize("path", sorted(SAVED.glob("v1/*.cert.json")), ids=lambda path: path.name)
def test_version_1_certificates_still_verify(path):
    problem = pc.read(path.with_name(path.name.split(".")[0] + ".json"))
    assert pc.check(problem, pc.Certificate.load(path))


def test_a_version_1_baseline_still_holds(cli):
    assert (
        cli(
            "regress",
            SAVED / "v1",
            "--baseline",
            SAVED / "v1" / "baseline.json",
            "--method",
            "faces",
            "--tolerance",
            "50%",
        ).status
        == 0
    )


def test_the_fixtures_cover_every_problem():
    names = {pc.read(path).name for path in FIXTURES.glob("*.json") if path.stem != "baseline"}
    assert len(names) == 8
