"""The solvers. Start at `task.py`, which is what each is asked.

`scip`, `highs` and `cbc` each have `search(task)`, which is true once `task.best` is optimal.
`relaxation` and `branching` are our own, in exact arithmetic.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec

from exact.solvers.task import Task
from planarmodel.choices import unknown
from planarmodel.errors import InputError

SOLVERS = {"scip": "pyscipopt", "highs": "highspy", "cbc": "pulp"}
"""The package that each needs, fastest first."""

_OLDEST_PYSCIPOPT = (6, 2)


def installed() -> list[str]:
    return [name for name in SOLVERS if not _lack(name)]


def require_installed(name: str) -> str:
    if name not in SOLVERS:
        raise unknown("solver", name, SOLVERS)
    if lack := _lack(name):
        raise InputError(f"the solver {name} {lack}; run: pip install --upgrade {SOLVERS[name]}")
    return name


def _lack(name: str) -> str | None:
    if not find_spec(SOLVERS[name]):
        return "is not installed"
    with suppress(PackageNotFoundError):
        # Another package may have installed one that is older than our extra asks for.
        if name == "scip" and _release(SOLVERS[name]) < _OLDEST_PYSCIPOPT:
            return "needs PySCIPOpt 6.2 or later"
    return None


@cache
def _release(package: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall("[0-9]+", version(package))[:2]))


def searcher(name: str) -> Callable[[Task], bool]:
    search: Callable[[Task], bool] = import_module(f"exact.solvers.{name}").search
    return search
