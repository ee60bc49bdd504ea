"""Kernels never overflow or run old code, and a small solve never waits for them."""

import json
import os
import subprocess
import sys

import networkx as nx
import pytest

import planarcert as pc
from planarmodel.generators import generate
from tests.conftest import ROOT


def test_a_small_solve_does_not_import_numba_and_help_imports_no_numpy(tmp_path):
    code = """
import json, sys, planarcert, planarcert.cli
before = sorted({"numpy", "networkx", "rich"} & set(sys.modules))
from planarmodel.generators import generate
assert planarcert.solve(generate("grid", 400, problem="steiner-forest", terminals=12)).verified
print(json.dumps([before, "numba" in sys.modules]))
"""
    environment = os.environ | {"PLANARCERT_CACHE": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=environment, capture_output=True, check=True
    )
    assert json.loads(done.stdout) == [[], False]


@pytest.mark.parametrize("scale", [2**40, 2**58, 10**30])
def test_weights_near_and_past_64_bits_do_not_overflow(scale):
    small = generate("grid", 900, problem="steiner-tree", terminals=5, max_weight=9)
    G = small.to_networkx()
    nx.set_node_attributes(G, {v: w * scale + 1 for v, w in G.nodes(data="weight")}, "weight")
    result = pc.solve(pc.SteinerTree(G, small.terminals), "exact")
    assert result.verified and result.status == "optimal"
    assert result.cost // scale == pc.solve(small, "exact").cost and result.gap < 1.05


def test_the_cache_of_an_older_release_is_not_used(tmp_path):
    """Its index names a class that is gone."""
    source = """
from typing import NamedTuple
import numpy as np
from planarsearch.runtime.kernels import Kernel, expect_graph
class NAME(NamedTuple):
    values: object
@Kernel
def first(box: NAME):
    return (box.values,)
def run():
    expect_graph(10**6)
    print(*first(NAME(np.array([7])))[0])
"""
    for name in ("Old", "Newer"):
        (tmp_path / "release.py").write_text(source.replace("NAME", name))
        command = [sys.executable, "-c", "import release; release.run()"]
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        assert subprocess.check_output(command, cwd=tmp_path, env=environment) == b"7\n"
