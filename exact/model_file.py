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
    """Column x7 is node 7 of `problem.graph`. Terminals are in it, so its optimum is the cost."""
    from exact.solvers.cbc import pulp_model

    is_mps = format_for(path, None, ("lp", "mps")) == "mps"
    program, graph = task.program, problem.graph
    nodes = [*program.nodes, *problem.terminals]
    rows = task.rows + [Constraint.cover([at]) for at in range(len(program.nodes), len(nodes))]
    costs = [float(min(graph.cost([node]), Fraction(10**300))) for node in nodes]
    exact = (Fraction(f"{c:.12g}") == graph.cost([v]) for v, c in zip(nodes, costs, strict=True))
    if rounded := len(nodes) - sum(exact):
        warnings.warn(
            f"the model file has {rounded} of its weights rounded to 12 digits, "
            "so its optimum may differ from the instance's",
            RuntimeWarning,
            stacklevel=2,
        )
    model = pulp_model(costs, rows, [f"x{node}" for node in nodes], set())
    with tempfile.TemporaryDirectory(prefix="planarcert-") as folder:
        draft = Path(folder, "model")
        (model.writeMPS if is_mps else model.writeLP)(str(draft))
        write_file(path, draft.read_bytes())
