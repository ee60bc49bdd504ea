"""CBC, with the model built and written by PuLP.

PuLP's own `solve` would leave CBC running and its files behind after Ctrl-C, and calls a solve that
ran out of time optimal. So the process, its folder and the deadline are handled here.
"""

import subprocess
import time
import warnings
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

import pulp

from exact.solvers.task import Answer, Task, resolve
from planarmodel.failures import SolverError
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.runtime.child_process import ChildProcess

_GRACE_SECONDS = 0.3
_IN_TIME = 0.95
"""Of its time limit: what CBC says before then was not caused by the limit."""


def pulp_model(
    costs: Sequence[float], rows: Iterable[Constraint], names: Sequence[str], excluded: set[int]
) -> Any:
    """Columns are named by number, since names made from labels can collide."""
    model = pulp.LpProblem("planarcert", pulp.LpMinimize)
    x = [
        model.add_variable(name, 0, int(c not in excluded), "Integer")
        for c, name in enumerate(names)
    ]
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    model += expression(list(zip(x, costs, strict=True)))
    for row in rows:
        if row.columns:
            terms = zip(row.columns, row.coefficients, strict=True)
            model += expression([(x[column], a) for column, a in terms]) >= row.least
    return model


def executable() -> str:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        # PuLP 3 bundles CBC under the first name; PuLP 4 finds that of its `cbc` extra.
        command = getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)(msg=False)
    if not command.available():
        raise SolverError("CBC was not found; install it with: pip install 'pulp[cbc]'")
    return str(command.path)


def search(task: Task) -> bool:
    return resolve(task, lambda task: _run(task, integer=True))


def relax(task: Task) -> Point | None:
    answer = _run(task, integer=False)
    return answer.points[0] if answer.optimal else None


def _run(task: Task, *, integer: bool) -> Answer:
    names = [f"x{column}" for column in range(len(task.program.costs))]
    with closing(ChildProcess()) as child:
        folder = child.folder
        rows = takewhile(lambda _: not task.deadline.passed(), task.rows)
        model = pulp_model(task.costs(), rows, names, task.excluded)
        if task.deadline.passed():
            return Answer(False, [])
        model.writeLP(str(folder / "model.lp"))
        command = [executable(), "model.lp"]
        seconds, started = max(task.deadline.remaining(), 0.01), time.monotonic()
        if task.deadline.is_set():
            command += ["-timeMode", "elapsed", "-sec", f"{seconds:.3f}"]
        if integer:
            start = enumerate(task.program.point(task.best))
            lines = [
                "Stopped on time - objective value 0",
                *(f"{c} x{c} {v:g} 0" for c, v in start),
            ]
            (folder / "start").write_text("\n".join(lines) + "\n")
            command += ["-mips", "start", "-ratio", "0", "-allow", "0.001", "-solve"]
        else:
            command += ["-initialSolve"]
        if not _wait(task, [*command, "-solution", "answer"], child):
            return Answer(False, [])
        # Stopped in its preprocessing, CBC can report anything, such as "Integer infeasible".
        is_late = time.monotonic() - started > _IN_TIME * seconds
        try:
            answer = _parse(folder / "answer", len(names))
        except SolverError:
            if is_late:
                return Answer(False, [])
            raise
    return Answer(False, answer.points) if is_late and answer.optimal and integer else answer


def _wait(task: Task, command: list[str], child: ChildProcess) -> bool:
    """False if CBC has to be stopped."""
    quiet = subprocess.DEVNULL
    process = child.start(command, cwd=child.folder, stdin=quiet, stdout=quiet, stderr=quiet)
    while process.poll() is None and not task.deadline.passed():
        time.sleep(0.002)
    with suppress(subprocess.TimeoutExpired):
        process.wait(_GRACE_SECONDS)
    return process.returncode == 0 or not task.deadline.passed()


def _parse(path: Path, size: int) -> Answer:
    x = [0.0] * size
    try:
        status, *lines = path.read_text().splitlines()
        for line in lines:
            _, name, value, *_ = line.removeprefix("**").split()
            if name.startswith("x"):
                x[int(name[1:])] = float(value)
    except (OSError, ValueError, IndexError):
        raise SolverError("CBC left no readable answer; try another --solver") from None
    if not status.startswith(("Optimal", "Stopped")):
        raise SolverError(f"CBC answered {status!r} on a feasible model; try another --solver")
    return Answer(status.startswith("Optimal"), [] if "no integer solution" in status else [x])
