"""`python -m certify` reads what `planarcert` reads, or refuses, and needs little to run."""

import json
import random
import re
import subprocess
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest

import planarcert as pc
from certify.__main__ import main
from planarmodel.storage.native import read_problem
from tests.conftest import FIXTURES, ROOT

SAVED = sorted(ROOT.glob("tests/saved/*/*.cert.json"))


def instance_of(certificate):
    return certificate.with_name(certificate.name.split(".")[0] + ".json")


@pytest.mark.parametrize("saved", SAVED, ids=lambda path: path.name)
def test_the_verdicts_and_statuses_are_those_of_planarcert_check(saved, cli, capfd):
    good, statuses = json.loads(saved.read_text()), set()
    for change in ({}, {"cost": "12345"}, {"solution": []}, {"instance": "0"}, {"version": 9}):
        Path("c.json").write_text(json.dumps(good | change))
        for flags in ([], ["--json"]):
            theirs = cli("check", instance_of(saved), "c.json", *flags)
            status, out = main([str(instance_of(saved)), "c.json", *flags]), capfd.readouterr().out
            statuses.add(status)
            assert status == theirs.status
            # Only planarcert has doubts and a planner's terms, and says what is left unsolved.
            theirs.out = re.sub(r', "doubts": \[\][^}]*|(?s:the plan serves.*)', "", theirs.out)
            assert out == theirs.out or ("feasible" in out and out[:40] == theirs.out[:40])
    assert statuses == {0, 1, 2}


def reworded(data, rng):
    """One change of the kinds that `planarcert` makes sense of."""
    graph, nodes, edges = data["graph"], data["nodes"], data["edges"]
    key = rng.choice([key for key in graph if key != "problem"] or ["terminals"])
    rows = rng.choice([nodes, edges])
    rng.choice(
        [
            lambda: graph.pop("problem", None),
            lambda: graph.update(problem=rng.choice(["fvs", "FVS ", "t-join", "", None, 7])),
            lambda: graph.update({key: json.dumps(graph.get(key, []))}),
            lambda: graph.update({key: [str(item) for item in graph.get(key, [])]}),
            lambda: graph.update({rng.choice(["special", "terminals"]): [nodes[0]["id"]]}),
            lambda: graph.pop(key, None),
            lambda: [node.update(terminal=at < 2) for at, node in enumerate(nodes)],
            lambda: [row.update(Weight=row.pop("weight", 2)) for row in rows],
            lambda: [row.pop("weight", None) for row in rows],
            lambda: [row.update(weight=rng.choice([1, 2.5, "1/3", "inf"])) for row in rows],
            lambda: [edge.update(osmid=1) for edge in edges],
            lambda: edges.append(dict(edges[0])),
            lambda: edges.append(
                edges[0] | {"source": edges[0]["target"], "target": edges[0]["source"]}
            ),
            lambda: data.update(multigraph=rng.choice([True, False, None])),
            lambda: data.update(directed=rng.choice([True, False, None])),
        ]
    )()


def test_an_instance_is_read_as_planarcert_reads_it_or_refused(tmp_path):
    rng, file, outcomes = random.Random(0), tmp_path / "g.json", Counter()
    for fixture in sorted(set(FIXTURES.glob("*.json")) - {FIXTURES / "baseline.json"}):
        assert read_problem(fixture).digest == pc.read(fixture).digest
        for _ in range(40):
            data = json.loads(fixture.read_text())
            for _ in range(rng.randint(1, 3) if data["edges"] else 0):
                reworded(data, rng)
            file.write_text(json.dumps(data))
            digest = None
            with suppress(pc.InputError):
                digest = read_problem(file).digest
            assert digest is None or digest == pc.read(file).digest, data
            outcomes[digest is None] += 1
    assert min(outcomes[True], outcomes[False]) > 50


def test_another_format_is_refused_with_the_way_to_convert_it(cli, capfd):
    Path("roads.csv").write_text("from,to,cost\na,b,2\nb,c,3")
    cli("solve", "roads.csv", "--terminals", "a,c", "--certificate", "c.json")
    assert main(["roads.csv", "c.json"]) == 2 and "planarcert convert" in capfd.readouterr().err
    cli("convert", "roads.csv", "roads.json", "--terminals", "a,c")
    assert main(["roads.json", "c.json"]) == 0 and "cost 5" in capfd.readouterr().out


def test_an_error_of_ours_is_no_rejection(monkeypatch):
    monkeypatch.setattr("certify.__main__.check", lambda *_: 1 / 0)
    assert main([str(instance_of(SAVED[0])), str(SAVED[0])]) == 4


def test_it_loads_few_lines_of_ours_and_no_library():
    code = """
import sys
from certify.__main__ import main
assert not any(main(sys.argv[at : at + 2]) for at in range(1, len(sys.argv), 2))
ours = [m for name, m in sys.modules.items() if name.split(".")[0] not in sys.stdlib_module_names]
files = [module.__file__ for module in ours if hasattr(module, "__file__")]
print(sum(len(open(file).readlines()) for file in files))
"""
    files = [file for saved in SAVED for file in (instance_of(saved), saved)]
    printed = subprocess.check_output([sys.executable, "-S", "-c", code, *files], cwd=ROOT)
    assert int(printed.split()[-1]) <= 3500
