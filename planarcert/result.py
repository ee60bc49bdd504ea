"""The one type of answer."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from certify import Verdict
from planarcert.numbers import exact_text, ratio, readable, upward
from planarmodel.certificate import Certificate
from planarmodel.io.files import FilePath
from planarmodel.io.formats.node_link import to_json
from planarmodel.io.writing import write_solution
from planarmodel.problem import Problem

if TYPE_CHECKING:
    from planarcert.pictures.drawing import Picture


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


def _shortened(items: list[str], most: int = 20) -> str:
    rest = " ... (--json or --output gives all)" if len(items) > most else ""
    return f"{len(items)}: {', '.join(items[:most])}{rest}" if items else "none"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `result` is the best checked answer so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
