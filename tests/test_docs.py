"""Every example in the docs runs as written, and saved files keep opening."""

import doctest
import hashlib
import inspect
import json
import re
import shlex
import shutil
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import approx
import certify
import exact
import planarcert as pc
import planarcert.testing
from certify.__main__ import main as check_alone
from tests.conftest import FIXTURES, ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = re.compile(r"^```(sh|console|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)
SECONDS = re.compile(r" +\d+\.\d\d(?=  verified$)| +(?=time$|\(s\))", re.MULTILINE)
SAVED = ROOT / "tests" / "saved"


@pytest.mark.parametrize(
    "page", [p for p in PAGES if EXAMPLES.search(p.read_text())], ids=lambda page: page.name
)
def test_examples(page, cli):
    if "in the checkout" in page.read_text().lower():
        shutil.copytree(ROOT / "examples", "examples")
    names, ran = {}, 0
    for language, code in EXAMPLES.findall(page.read_text()):
        if language == "python":
            exec(code, names)
            for name in [name for name in names if name.startswith("test_")]:
                names.pop(name)()
            ran += 1
        if language == "console":
            for command, expected in re.findall(r"\$ (.*)\n((?:(?!\$ ).*\n)*)", code):
                program, *arguments = shlex.split(command)
                printed = Path(*arguments).mkdir() if program == "mkdir" else cli(*arguments).out
                pattern = re.escape(SECONDS.sub("", expected)).replace(
                    re.escape("...\n"), "(.*\n)*"
                )
                assert re.fullmatch(pattern, SECONDS.sub("", printed or "")), command
                ran += 1
        for line in code.splitlines() if language == "sh" else ():
            assert line.startswith(
                ("planarcert ", "mkdir ", "pip install ", "make ", "python -m certify ")
            ), line
            if line.startswith("python -m certify "):
                assert check_alone(line.split()[3:]) == 0
            if line.startswith("mkdir "):
                Path(line.split()[-1]).mkdir()
            if line.startswith("planarcert "):
                result = cli(*shlex.split(line, comments=True)[1:])
                assert result.status == int(line.endswith("# exits 1")), (line, result)
                assert not result.status or "BROKEN" in result.out or "FAIL" in result.out
                ran += 1
    assert ran


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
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


@pytest.mark.parametrize("path", sorted(SAVED.glob("v*/*.cert.json")), ids=lambda path: path.name)
def test_saved_certificates_still_verify(path):
    assert path.parent.name == f"v{json.loads(path.read_text())['version']}"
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
    assert len(names) == 9


def test_the_specifications_certificate_verifies():
    text, graph = (ROOT / "docs/certificate.md").read_text(), nx.cycle_graph("abc")
    nx.set_node_attributes(graph, {"a": 2, "b": 3, "c": 5}, "weight")
    certificate = json.loads(re.search(r"```json\n(.*?)```", text, re.DOTALL)[1])
    assert pc.check(pc.FeedbackVertexSet(graph), certificate).lower_bound == 2
    hashed = re.search("the text `(.*?)`", text)[1]
    assert hashlib.sha256(hashed.encode()).hexdigest() == certificate["instance"]


PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (pc, planarcert.testing, approx, exact, certify)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
    or name in ("Problem", "Result", "Oracle", "Algorithm")
}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_gives_the_parameters_and_an_example_that_runs(name, cli):
    public, runner = PUBLIC[name], doctest.DocTestRunner()
    if inspect.isfunction(public):
        for parameter in [*inspect.signature(public).parameters, "Returns"]:
            assert f" {parameter}: " in public.__doc__
    for example in doctest.DocTestFinder().find(public, name, module=False, globs={}):
        runner.run(example)
    assert runner.tries and not runner.failures


def test_the_packages_help_opens_with_an_example_that_runs():
    runner, example = doctest.DocTestRunner(), doctest.DocTestParser().get_doctest
    runner.run(example(pc.__doc__, {}, "planarcert", None, None))
    assert pc.__doc__.split("\n")[2].startswith(">>>") and runner.tries and not runner.failures


def test_the_api_reference_has_every_public_name():
    listed = re.findall(r"^\.\. auto\w+:: (\S+)", (ROOT / "docs/api.md").read_text(), re.MULTILINE)
    functions = [name for name in PUBLIC if not name.startswith("planarcert.")]
    assert {*pc.__all__, *functions} <= set(listed)


def test_the_readme_links_to_every_page():
    linked = set(re.findall(r"\(docs/([\w-]+)\.md", (ROOT / "README.md").read_text()))
    assert linked == {page.stem for page in PAGES[2:]} - {"index", "changelog"}


def test_the_changelog_is_about_this_version():
    assert f"\n## {pc.__version__}\n" in (ROOT / "CHANGELOG.md").read_text()
