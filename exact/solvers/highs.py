"""HiGHS. It has no lazy rows, but reports each solution on its way, and all are separated."""

from typing import Any

import highspy
import numpy as np

from exact.solvers.relaxation import add_rows, new_highs
from exact.solvers.task import Answer, Task, resolve
from planarmodel.failures import SolverError
from planarsearch.rows.constraint import Point
from planarsearch.runtime.own_thread import on_own_thread

_STATUS = highspy.HighsModelStatus


def search(task: Task) -> bool:
    return resolve(task, _run)


def _run(task: Task) -> Answer:
    highs = new_highs(task.costs())
    columns = np.arange(len(task.program.costs), dtype=np.int32)
    highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    for column in task.excluded:
        highs.changeColBounds(column, 0, 0)
    add_rows(highs, task.rows)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", task.deadline.remaining())
    highs.setSolution(len(columns), columns, np.array(task.program.point(task.best)))
    points: list[Point] = []

    def poll(event: Any) -> None:
        if task.deadline.passed():
            event.interrupt()

    highs.cbMipImprovingSolution += lambda event: points.append(
        event.data_out.mip_solution.tolist()
    )
    highs.cbMipInterrupt += poll
    on_own_thread(highs.run, task.deadline)
    if (status := highs.getModelStatus()) == _STATUS.kOptimal:
        return Answer(True, [*points, list(highs.getSolution().col_value)])
    if status not in (_STATUS.kTimeLimit, _STATUS.kInterrupt):
        raise SolverError(f"HiGHS answered {status.name} on a feasible model; try another --solver")
    return Answer(False, points)
