"""SCIP, with true lazy rows inside its branch-and-cut."""

from collections.abc import Callable
from typing import Any

from pyscipopt import SCIP_RESULT, SCIP_STAGE, Conshdlr, Model, quicksum

from exact.solvers.task import Task
from planarmodel.failures import SolverError
from planarsearch.rows.constraint import Constraint, Point
from planarsearch.runtime.own_thread import on_own_thread

_AFTER_INTEGRALITY = -2_000_000


def search(task: Task) -> bool:
    model = Model()
    model.hideOutput()
    x = [
        model.addVar(f"x{column}", "B", 0, int(column not in task.excluded), cost)
        for column, cost in enumerate(task.costs())
    ]
    handler = _LazyRows(task, x)
    for row in task.rows:
        if row.columns:
            model.addCons(handler.inequality(row))
    model.includeConshdlr(
        handler,
        "lazy",
        "the rows found by separation",
        sepapriority=100,
        enfopriority=_AFTER_INTEGRALITY,
        chckpriority=_AFTER_INTEGRALITY,
        sepafreq=1,
    )
    model.addPyCons(model.createCons(handler, "lazy"))
    model.setParams(
        {
            "limits/time": min(task.deadline.remaining(), 1e20),
            "misc/catchctrlc": False,
            # These reason from the rows in view, as though there were no others.
            "misc/usesymmetry": 0,
            "misc/allowstrongdualreds": False,
            "constraints/components/maxprerounds": 0,
            "constraints/components/propfreq": -1,
            "presolving/maxrestarts": 0,
            "separating/maxrounds": 1,
            "separating/aggregation/freq": -1,
        }
    )
    start = model.createSol()
    for column in task.best:
        model.setSolVal(start, x[column], 1)
    model.addSol(start)
    on_own_thread(model.optimizeNogil, task.deadline)
    if handler.error is not None:
        raise handler.error
    if model.getNSols():
        columns = task.checked_columns(handler.values(model.getBestSol()))
        if task.program.violated(task.program.point(columns)):
            raise SolverError("SCIP's answer is not a solution; try another --solver")
        task.offer(columns)
    task.add(handler.added)
    if (status := model.getStatus()) not in ("optimal", "timelimit", "userinterrupt"):
        raise SolverError(f"SCIP answered {status} on a feasible model; try another --solver")
    return bool(status == "optimal")


class _LazyRows(Conshdlr):  # type: ignore[misc]
    def __init__(self, task: Task, x: list[Any]) -> None:
        self.task, self.x = task, x
        self.added: list[Constraint] = []
        self.error: BaseException | None = None

    def inequality(self, row: Constraint) -> Any:
        terms = zip(row.columns, row.coefficients, strict=True)
        return quicksum(a * self.x[column] for column, a in terms) >= row.least

    def values(self, solution: Any) -> Point:
        return [self.model.getSolVal(solution, variable) for variable in self.x]

    def guarded(self, step: Callable[[], int], on_error: int) -> dict[str, int]:
        """An exception cannot pass through SCIP, so it is kept and raised afterwards."""
        try:
            result = step()
        except BaseException as error:
            self.error, result = error, on_error
        must_stop = self.error is not None or self.task.deadline.passed()
        # In this one stage SCIP refuses to be interrupted. The next call will do it.
        if must_stop and self.model.getStage() != SCIP_STAGE.INITSOLVE:
            self.model.interruptSolve()
        return {"result": result}

    def violated(self, solution: Any) -> list[Constraint]:
        return self.task.program.violated([float(v > 0.5) for v in self.values(solution)])

    def enforce(self) -> int:
        rows = self.violated(None)
        self.added += rows
        for row in rows:
            self.model.addCons(self.inequality(row), removable=True)
        return int(SCIP_RESULT.CONSADDED if rows else SCIP_RESULT.FEASIBLE)

    def separate(self) -> int:
        model = self.model
        rows = self.task.program.separate(self.values(None), self.task.deadline, thorough=False)
        self.added += rows
        for row in rows:
            cut = model.createEmptyRowUnspec(lhs=row.least, rhs=None, local=False)
            model.cacheRowExtensions(cut)
            for column, coefficient in zip(row.columns, row.coefficients, strict=True):
                model.addVarToRow(cut, model.getTransformedVar(self.x[column]), coefficient)
            model.flushRowExtensions(cut)
            infeasible = model.addCut(cut)
            model.addPoolCut(cut)
            model.releaseRow(cut)
            if infeasible:
                return int(SCIP_RESULT.CUTOFF)
        return int(SCIP_RESULT.SEPARATED if rows else SCIP_RESULT.DIDNOTFIND)

    def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> dict[str, int]:
        no, yes = SCIP_RESULT.INFEASIBLE, SCIP_RESULT.FEASIBLE
        return self.guarded(lambda: no if self.violated(solution) else yes, no)

    def consenfolp(self, *_: Any) -> dict[str, int]:
        return self.guarded(self.enforce, SCIP_RESULT.CUTOFF)

    def consenfops(self, *_: Any) -> dict[str, int]:
        """Without an LP a new row does not move the point, so only branching gets past it."""
        no, yes = SCIP_RESULT.INFEASIBLE, SCIP_RESULT.FEASIBLE
        return self.guarded(lambda: no if self.violated(None) else yes, SCIP_RESULT.CUTOFF)

    def conssepalp(self, *_: Any) -> dict[str, int]:
        return self.guarded(self.separate, SCIP_RESULT.DIDNOTRUN)

    def conslock(self, _constraint: Any, kind: Any, down: int, up: int) -> None:
        for variable in self.x:
            self.model.addVarLocksType(variable, kind, down + up, down + up)
