"""After `warm-up` nothing is compiled, and compiling is shared between two processes."""

import os
import pkgutil
import subprocess
import sys
from importlib import import_module

import exact
import planarsearch
from planarsearch.runtime import kernels
from tests.conftest import ROOT

TWO_KERNELS = """
from planarsearch.runtime.arrays import Ints, ints
from planarsearch.runtime.kernels import Kernel
@Kernel
def first(values: Ints):
    return (ints(1, values[0]),)
@Kernel
def last(values: Ints):
    return (ints(1, values[-1]),)
"""


def test_it_takes_every_kernel_that_there_is(cli, monkeypatch):
    modules = [
        import_module(module.name)
        for package in (planarsearch, exact)
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    ]
    every = {v for module in modules for v in vars(module).values() if type(v) is kernels.Kernel}
    taken = []
    monkeypatch.setattr(kernels, "warm_up", lambda listed: taken.extend(listed) or 3)
    monkeypatch.setattr(kernels.Kernel, "is_saved", lambda _: True)
    ran = cli("warm-up")
    assert set(taken) == every and ran.status == 0 and "3 had to be compiled" in ran.out
    monkeypatch.setattr(kernels.Kernel, "is_saved", lambda _: False)
    ran = cli("warm-up")
    assert ran.status == 2 and "NUMBA_CACHE_DIR" in ran.err


def test_what_one_process_leaves_the_other_compiles(tmp_path):
    """This one is held up on its first kernel until the other's is in the cache."""
    (tmp_path / "pair.py").write_text(TWO_KERNELS)
    code = """
import numpy, time, pair
from planarsearch.runtime import kernels
own, usual = [], kernels.compiled
def slow(function, *rest):
    own.append(function.__name__)
    while not pair.first._stamp.exists():
        time.sleep(0.05)
    return usual(function, *rest)
kernels.compiled = slow
counts = [kernels.warm_up([pair.first, pair.last]) for _ in range(2)]
kernels.expect_graph(10**6)
print(counts, own, *pair.first(numpy.array([7, 8]))[0], *pair.last(numpy.array([7, 8]))[0])
"""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True, timeout=200
    )
    assert printed == "[2, 0] ['last'] 7 8\n"
