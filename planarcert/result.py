"""The one type of answer."""

from collections.abc import Hashable
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from certify import Verdict
from planarmodel.certificate import Certificate
from planarmodel.files import FilePath
from planarmodel.formats.node_link import to_json
from planarmodel.problem import Problem
from planarmodel.writing import write_solution

if TYPE_CHECKING:
    from planarcert.pictures.drawing import Picture


def exact_text(number: Fraction | None) -> str | None:
    return None if number is None else str(number)


def readable(number: Fraction | str | None, digits: int = 10, *, down: bool = False) -> str:
    """For people: a whole number in full, anything else to a few digits. Round a bound `down`."""
    if number is None:
        return "-"
    top, bottom = Fraction(number).as_integer_ratio()
    if bottom == 1:
        return str(top)
    context = Context(
        prec=max(digits, len(str(top // bottom))), rounding=ROUND_FLOOR if down else None
    )
    rounded = context.normalize(context.divide(top, bottom))
    return f"{rounded:f}" if rounded.adjusted() > -7 else f"{rounded:g}"


def ratio(cost: Fraction | None, base: Fraction | None) -> Fraction | None:
    """None where it is unknown or unbounded."""
    if cost is None or base is None:
        return None
    return Fraction(1) if cost == base else cost / base if base else None


@dataclass(frozen=True, repr=False)
class Result:
    """A solution, its certificate, and what the checker made of it."""

    problem: Problem
    method: str
    status: str
    """`approximate`, `optimal` (the solver's word) or `proved-optimal` (the checker's)."""
    planar: bool
    certificate: Certificate
    verdict: Verdict
    solver: str | None = None

    @property
    def nodes(self) -> list[Hashable]:
        """The chosen nodes, under your labels and in the graph's order."""
        return self.problem.node_labels(self.certificate.solution or ())

    @property
    def edges(self) -> list[tuple[Hashable, Hashable]]:
        """The chosen edges, where edges have costs."""
        return self.problem.edge_labels(self.certificate.solution or ())

    @property
    def cost(self) -> Fraction | None:
        return self.certificate.cost

    @property
    def lower_bound(self) -> Fraction | None:
        """No solution costs less. None only if the certificate was rejected."""
        return self.verdict.lower_bound

    @property
    def guarantee(self) -> Fraction | None:
        """The factor proved in advance for this method on this input."""
        return self.verdict.guarantee

    @property
    def worst_step(self) -> Fraction | None:
        """The largest c_M(H) / |M| over the iterations."""
        return self.verdict.worst_step

    @property
    def verified(self) -> bool:
        return self.verdict.verified

    def to_json(self) -> dict[str, Any]:
        """What `planarcert solve --json` prints."""
        return {
            "problem": self.problem.name,
            "method": self.method,
            "planar": self.planar,
            "status": self.status,
            "nodes": to_json(self.nodes),
            "edges": to_json(self.edges),
            "cost": exact_text(self.cost),
            "lower_bound": exact_text(self.lower_bound),
            "guarantee": exact_text(self.guarantee),
            "worst_step": exact_text(self.worst_step),
            "verified": self.verified,
            "failed_check": self.verdict.failed_check,
            "reason": self.verdict.reason,
            "solver": self.solver,
            "assumption": self.verdict.assumption,
        }

    def save_solution(self, path: FilePath) -> None:
        """As PACE output (.sol), a table (.csv), or the graph with the choice marked (.graphml)."""
        write_solution(path, self.problem, self.certificate.solution or [])

    def plot(self, path: FilePath | None = None) -> "Picture":
        """Draw the graph with the answer. It shows in a notebook, or is saved as .svg or .png."""
        from planarcert.pictures.drawing import picture_of

        picture = picture_of(self)
        if path is not None:
            picture.save(path)
        return picture

    def __repr__(self) -> str:
        return (
            f"<{self.problem.name} by {self.method}: {self.status}, cost {readable(self.cost)}, "
            f"lower bound {readable(self.lower_bound, down=True)}, "
            f"{'' if self.verified else 'NOT '}verified>"
        )

    def __str__(self) -> str:
        verdict, certified = self.verdict, ratio(self.cost, self.lower_bound)
        within = f" (cost ≤ {upward(certified)} × optimum)" if certified else ""
        none = "none" if self.planar else "none: not planar, so the planar guarantee does not apply"
        lines = {
            "problem": f"{self.problem.name} by {self.method}",
            "status": self.status + (f" ({self.solver})" if self.status == "optimal" else ""),
            "cost": readable(self.cost),
            "lower bound": readable(self.lower_bound, down=True) + within,
            "guarantee": exact_text(self.guarantee) or none,
            "worst step": exact_text(self.worst_step),
            "certificate": "verified"
            if verdict
            else f"REJECTED ({verdict.failed_check}): {verdict.reason}",
            "assuming": verdict.assumption,
            "nodes": _shortened([str(label) for label in self.nodes])
            if self.nodes or not self.edges
            else None,
            "edges": _shortened([f"{tail}-{head}" for tail, head in self.edges])
            if self.edges
            else None,
        }
        if self.edges and self.problem.connects and not any(self.problem.node_weights):
            del lines["nodes"]  # They are free, and are just the ends of the edges.
        return "\n".join(f"{name:<12} {text}" for name, text in lines.items() if text)


def upward(number: Fraction) -> str:
    """To four decimals, never below the true value."""
    return readable(Fraction(-(-number * 10**4 // 1), 10**4), 30)


def _shortened(items: list[str], most: int = 20) -> str:
    rest = " ... (--json or --output gives all)" if len(items) > most else ""
    return f"{len(items)}: {', '.join(items[:most])}{rest}" if items else "none"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `result` is the best checked answer so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
