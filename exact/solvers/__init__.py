"""The solvers. Each module has `search(task)`, which is true once `task.best` is optimal."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec

from exact.solvers.task import Task
from planarmodel.errors import InputError, brief

SOLVERS = {"scip": "pyscipopt", "highs": "highspy", "cbc": "pulp"}
"""The package that each needs, fastest first."""


def installed() -> list[str]:
    return [name for name, package in SOLVERS.items() if find_spec(package)]


def require_installed(name: str) -> str:
    if name not in SOLVERS:
        raise InputError(f"unknown solver {brief(name)}; choose from {', '.join(SOLVERS)}")
    if name not in installed():
        raise InputError(f"the solver {name} is not installed; run: pip install {SOLVERS[name]}")
    return name


def searcher(name: str) -> Callable[[Task], bool]:
    search: Callable[[Task], bool] = import_module(f"exact.solvers.{name}").search
    return search
