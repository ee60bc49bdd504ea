"""What each of several budgets can collect."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import certify
from planarcert.api import solve
from planarcert.files.doubts import doubts_of
from planarcert.result import WHEN_ASKED, Result
from planarcert.tally import FIGURES, Tally, places_of
from planarmodel.budgets import with_budget
from planarmodel.errors import InputError, brief, printable
from planarmodel.export import weight_text
from planarmodel.failures import InfeasibleError
from planarmodel.numbers import readable
from planarmodel.problem import Problem
from planarmodel.storage.reading import FilePath
from planarmodel.storage.writing import format_for, write_file, write_json
from planarmodel.weights import amount

if TYPE_CHECKING:
    from planarcert.pictures.drawing import Picture

TABLE_FORMATS = ("csv", "json")


@dataclass(frozen=True, repr=False)
class BudgetCurve:
    """For each budget, in rising order, its `Result`.

    One that is too small for the terminals has the status `infeasible`. It is None where neither a
    plan nor a proof of that was found.
    """

    problem: Problem
    results: dict[Fraction, Result | None]

    def to_json(self) -> dict[str, Any]:
        """What `planarcert solve --json` prints for a list of budgets."""
        rows = [
            {"budget": str(budget)} | (result.to_json() if result else {"status": "undecided"})
            for budget, result in self.results.items()
        ]
        return {"problem": self.problem.name, "budgets": rows, "doubts": doubts_of(self.problem)}

    def save(self, path: FilePath) -> None:
        """The table as .csv, or all that `to_json` gives as .json."""
        if format_for(path, None, TABLE_FORMATS) == "json":
            return write_json(path, self.to_json())
        writer = csv.writer(text := io.StringIO(), lineterminator="\n")
        writer.writerow(["budget", *FIGURES, "served", "status"])
        for budget, result in self.results.items():
            figures = [budget, *(getattr(result, name, None) for name in FIGURES)]
            served = "" if result is None or result.served is None else len(result.served)
            cells = ["" if figure is None else weight_text(figure) for figure in figures]
            writer.writerow([*cells, served, _status(result)])
        write_file(path, text.getvalue())

    def plot(self, path: FilePath | None = None, *, title: str | None = None) -> "Picture":
        """Draw what is collected against what is spent, with the bound. As for `Result.plot`."""
        from planarcert.pictures.curve import curve_picture

        picture = curve_picture(self.results, title)
        if path is not None:
            picture.save(path)
        return picture

    def __repr__(self) -> str:
        return f"<{self.problem.name} under {len(self.results)} budgets>"

    def __str__(self) -> str:
        places = len(places_of(self.problem, ()))
        rows = [["budget", f"serves, of {places}", "spends", "collects", "bound", "gap", "status"]]
        for budget, result in self.results.items():
            figures = _figures(tally) if result and (tally := Tally.of(result)) else ["-"] * 5
            rows.append([readable(budget), *figures, _status(result)])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join([*map(str.rjust, row[:-1], widths), row[-1]]) for row in rows]
        lines.append("No plan within a budget collects more than its bound, which is checked.")
        return "\n".join(lines + [f"doubt: {printable(text)}" for text in doubts_of(self.problem)])


def _figures(tally: Tally) -> list[str]:
    amounts = readable(tally.spent), readable(tally.collected), tally.bound_as_text()
    return [str(len(tally.served)), *amounts, tally.gap_as_text() or "-"]


def _status(result: Result | None) -> str:
    if result is None:
        return "undecided"
    if not result.verified:
        return "REJECTED"
    return "optimal" if result.proved_optimal else result.status


def budget_curve(problem: Problem, budgets: Iterable[Any], **options: Any) -> BudgetCurve:
    """Solve a prize-collecting tree under each budget. A larger one never collects less.

    Args:
        problem: A `PrizeCollectingTree`. Its own budget plays no part.
        budgets: Numbers.
        options: Keywords of `solve`, such as `method`. A `time_limit` is for each budget.

    Returns: A `BudgetCurve`, which prints as a table and has `results` by budget, and `plot`.

    >>> import networkx as nx, planarcert
    >>> problem = planarcert.PrizeCollectingTree(nx.path_graph(9), [0], prize={2: 5, 8: 4})
    >>> curve = planarcert.budget_curve(problem, [1, 5, 9])
    >>> [int(result.collected) for result in curve.results.values()]
    [0, 5, 9]
    """
    from planarcert.solving.first_plan import Undecided

    if not getattr(problem, "has_prizes", False):
        raise InputError(f"budgets need a PrizeCollectingTree, not {brief(problem)}")
    if isinstance(budgets, str) or not isinstance(budgets, Iterable):
        raise InputError(f"expected a list of budgets, not {brief(budgets)}")
    results, last = dict[Fraction, Result | None](), None
    for budget in sorted({Fraction(amount(budget, "the budget")) for budget in budgets}):
        instance = with_budget(problem, budget)
        try:
            result = solve(instance, **options)
        except InfeasibleError as error:
            result = infeasible_result(instance, error)
        except Undecided:
            result = None
        if last is not None and result is not None and (last.cost or 0) < (result.cost or 0):
            certificate = replace(
                result.certificate, solution=last.certificate.solution, cost=last.cost
            )
            result = replace(
                result, certificate=certificate, verdict=certify.check(instance, certificate)
            )
        results[budget], last = result, result if result and result.spent is not None else last
    if not results:
        raise InputError("the list of budgets is empty")
    return BudgetCurve(problem, results)


def infeasible_result(problem: Problem, error: InfeasibleError) -> Result:
    certificate, verdict = error.certificate, certify.check(problem, error.certificate)
    return Result(problem, certificate.method, "infeasible", WHEN_ASKED, certificate, verdict)
