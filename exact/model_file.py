"""Write the plain program as an LP or MPS file."""

import tempfile
import warnings
from fractions import Fraction
from pathlib import Path

from exact.solvers.task import Task
from planarmodel.problem import Problem
from planarmodel.storage.reading import FilePath
from planarmodel.storage.writing import format_for, write_file
from planarsearch.rows.constraint import Constraint


def write_model(path: FilePath, problem: Problem, task: Task) -> None:
    """Column x7 is node 7 of `problem.graph`, and lost7 its prize.

    What every solution pays is in it too, so its optimum is the cost.
    """
    from exact.solvers.cbc import pulp_model

    is_mps = format_for(path, None, ("lp", "mps")) == "mps"
    program, graph, objective = task.program, problem.graph, problem.objective
    fixed = {f"x{v}": graph.units([v]) * (objective.budget is None) for v in problem.terminals}
    fixed |= {f"lost{v}": p for v, p in objective.prizes.items() if graph.weights[v] is None}
    names = [*program.names, *fixed]
    rows = task.rows + [Constraint.cover([at]) for at in range(len(program.costs), len(names))]
    exact = [Fraction(units, graph.scale) for units in (*program.costs, *fixed.values())]
    costs = [float(min(cost, Fraction(10**300))) for cost in exact]
    if rounded := sum(Fraction(f"{c:.12g}") != true for c, true in zip(costs, exact, strict=True)):
        warnings.warn(
            f"the model file has {rounded} of its weights rounded to 12 digits, "
            "so its optimum may differ from the instance's",
            RuntimeWarning,
            stacklevel=2,
        )
    model = pulp_model(costs, rows, names, set())
    with tempfile.TemporaryDirectory(prefix="planarcert-") as folder:
        draft = Path(folder, "model")
        (model.writeMPS if is_mps else model.writeLP)(str(draft))
        write_file(path, draft.read_bytes())
