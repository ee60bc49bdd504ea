"""The one type of answer."""

import html
from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from certify import Verdict
from planarcert.answer_graph import subgraph_of
from planarcert.files.doubts import doubts_of
from planarcert.files.formats.markup.node_link import to_json
from planarcert.files.writing import SOLUTION_FORMATS, write_solution
from planarcert.service_lines import service_length
from planarcert.tally import Tally
from planarmodel.certificate import Certificate
from planarmodel.errors import printable
from planarmodel.export import has_free_nodes
from planarmodel.numbers import exact_text, ratio, readable, upward
from planarmodel.problem import Problem
from planarmodel.storage.reading import FilePath
from planarmodel.storage.writing import format_for, write_json

if TYPE_CHECKING:
    from planarcert.pictures.drawing import Picture


OUTPUT_FORMATS = (*SOLUTION_FORMATS, "json")

_REAL_SHARE = Fraction(1, 10)
"""Of the cost: from here on, the terminals' own cost makes the gap look noticeably smaller."""
_MOST_TO_LAY_OUT, _MOST_TO_DRAW, _MOST_CELLS_TO_DRAW = 2_000, 20_000, 250_000
"""Nodes, in a picture that nobody asked for. Each limit keeps it to a few seconds."""

_CLAIMS = {
    "proved": "proved on this instance: the cost is at most {} × the lower bound",
    "refuted": "REFUTED: the factor {} does not hold on this instance",
    "open": "open: the factor {} is neither proved nor refuted here (compare seeks the optimum)",
}


WHEN_ASKED: Any = object()


class _Planarity:
    """A field that may be given as `WHEN_ASKED`, since the test can take longer than a solve."""

    def __get__(self, result: "Result | None", _: type) -> Any:
        from approx import is_planar

        if result is None:
            return self
        known = vars(result)["planar"]
        return is_planar(result.problem) if known is None else bool(known)

    def __set__(self, result: "Result", planar: bool) -> None:
        vars(result)["planar"] = None if planar is WHEN_ASKED else planar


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
    claim: Fraction | None = None
    """The factor that you claim for a method of your own."""
    claim_status: str | None = None
    """Whether that is `proved`, `refuted` or `open` on this instance."""
    gap_reached: bool | None = None
    """Whether the checked `gap` is as small as you asked. None if you did not ask."""

    @property
    def nodes(self) -> list[Hashable]:
        """The chosen nodes, under your labels and in the graph's order.

        A map's polygons are numbered from 1, so `frame.loc[result.nodes]` picks the wrong rows.
        Use `to_geodataframe()`.
        """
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
    def gap(self) -> Fraction | None:
        """The cost ÷ the checked bound: the answer costs at most this many times the optimum."""
        return ratio(self.cost, self.lower_bound)

    @property
    def terminal_cost(self) -> Fraction | None:
        """What every solution pays for the terminals themselves. None in a removal problem.

        It is None under a budget too, where it is no part of the cost.
        """
        has_budget = self.problem.objective.budget is not None
        if not self.problem.connects or self.cost is None or not self.verified or has_budget:
            return None
        return self.problem.graph.cost(self.problem.terminals)

    @cached_property
    def _tally(self) -> Tally | None:
        return Tally.of(self)

    @property
    def spent(self) -> Fraction | None:
        """In a prize-collecting tree, what the chosen nodes and edges cost."""
        return None if self._tally is None else self._tally.spent

    @property
    def collected(self) -> Fraction | None:
        """In a prize-collecting tree, the sum of the prizes of the chosen nodes."""
        return None if self._tally is None else self._tally.collected

    @property
    def collected_bound(self) -> Fraction | None:
        """With a budget: no plan within it collects more."""
        return None if self._tally is None else self._tally.collected_bound

    @property
    def served(self) -> list[Hashable] | None:
        """In a prize-collecting tree: the chosen nodes that have prizes, or the places' names."""
        return None if self._tally is None else self._tally.served

    @property
    def gap_on_rest(self) -> Fraction | None:
        """The `gap` with `terminal_cost` taken off both the cost and the bound."""
        if (fixed := self.terminal_cost) is None or self.cost is None or self.lower_bound is None:
            return None
        return ratio(self.cost - fixed, max(self.lower_bound, fixed) - fixed)

    @property
    def service_length(self) -> float | None:
        """With `streets`, the length of the lines from the places to them. It is not in `cost`."""
        return (
            None
            if self.cost is None
            else service_length(self.problem, self.certificate.solution or ())
        )

    @property
    def proved_optimal(self) -> bool:
        """Whether the cost equals the checked bound, whatever the method and the `status`."""
        return self.gap == 1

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

    @property
    def failed_check(self) -> str | None:
        """If the certificate was rejected, the name of the rule that it breaks."""
        return self.verdict.failed_check

    @property
    def reason(self) -> str | None:
        """If the certificate was rejected, why."""
        return self.verdict.reason

    @property
    def assumption(self) -> str | None:
        """What the verdict rests on that could not be checked, for your own function or family."""
        return self.verdict.assumption

    @property
    def doubts(self) -> list[str]:
        """Where the input may mean something else than we read. The proof is for our reading."""
        return doubts_of(self.problem)

    def to_json(self) -> dict[str, Any]:
        """What `planarcert solve --json` prints.

        Returns: A dict for `json.dump`, with exact numbers as strings.

        >>> import networkx as nx, planarcert
        >>> result = planarcert.steiner_tree(nx.cycle_graph(5), [0, 2])
        >>> result.to_json()["cost"]
        '3'
        """
        return {
            "problem": self.problem.title,
            "method": self.method,
            "planar": self.planar,
            "status": self.status,
            "nodes": to_json(self.nodes),
            "edges": to_json(self.edges),
            "cost": exact_text(self.cost),
            "lower_bound": exact_text(self.lower_bound),
            "gap": exact_text(self.gap),
            "gap_reached": self.gap_reached,
            "proved_optimal": self.proved_optimal,
            "terminal_cost": exact_text(self.terminal_cost),
            "gap_on_rest": exact_text(self.gap_on_rest),
            "service_length": self.service_length,
            "spent": exact_text(self.spent),
            "collected": exact_text(self.collected),
            "collected_bound": exact_text(self.collected_bound),
            "served": to_json(self.served),
            "guarantee": exact_text(self.guarantee),
            "worst_step": exact_text(self.worst_step),
            "verified": self.verified,
            "failed_check": self.failed_check,
            "reason": self.reason,
            "solver": self.solver,
            "assumption": self.assumption,
            "doubts": self.doubts,
            "claim": exact_text(self.claim),
            "claim_status": self.claim_status,
        }

    def subgraph(self) -> Any:
        """The answer as a new networkx graph, with your attributes and multigraph keys.

        For a connection problem it is the tree or forest itself, which has no cycle. For a removal
        problem it is what is left.

        >>> import networkx as nx, planarcert
        >>> sorted(planarcert.steiner_tree(nx.cycle_graph(5), [0, 2]).subgraph().edges)
        [(0, 1), (1, 2)]
        """
        return subgraph_of(self.problem, self.certificate.solution or ())

    def to_geodataframe(self) -> Any:
        """The chosen features of a map, in its coordinate system. It needs geopandas.

        Returns: If the map was a GeoDataFrame, its chosen rows, with your index and columns. A
            piece of a line has its feature's index, and its own geometry and share of the cost.
            For any other map, the features that a .gpkg would hold, without service lines.

        >>> import geopandas, planarcert, shapely
        >>> squares = [shapely.box(x, 0, x + 1, 1) for x in range(4)]
        >>> parcels = geopandas.GeoDataFrame(geometry=squares, index=list("abcd"))
        >>> result = planarcert.steiner_tree(parcels, parcels.loc[["a", "c"]].centroid)
        >>> list(result.to_geodataframe().index)
        ['a', 'b', 'c']
        """
        from planarcert.files.maps.answers.frames import frame_of

        return frame_of(self.problem, self.certificate.solution or [])

    def to_array(self) -> Any:
        """The answer on a raster, as a mask.

        Returns: A numpy array of the raster's shape, which is true at the chosen cells.

        >>> import numpy as np, planarcert
        >>> result = planarcert.steiner_tree(np.array([[1, 9, 1], [1, 1, 1]]), [(0, 0), (0, 2)])
        >>> result.to_array().tolist()
        [[True, False, True], [True, True, True]]
        """
        from planarcert.files.maps.answers.frames import mask_of

        return mask_of(self.problem, self.certificate.solution or [])

    def save_solution(self, path: FilePath) -> None:
        """Write the answer to a file, whole or not at all.

        Args:
            path: Its suffix names the format: .sol, .csv, .graphml, .json, .geojson, .gpkg, .tif or
                .asc. A GeoPackage keeps its other layers.

        >>> import networkx as nx, planarcert
        >>> result = planarcert.steiner_tree(nx.cycle_graph(5), [0, 2])
        >>> result.save_solution("tree.csv")
        """
        if format_for(path, None, OUTPUT_FORMATS) == "json":
            write_json(path, self.to_json())
        else:
            write_solution(path, self.problem, self.certificate.solution or [])

    def plot(self, path: FilePath | None = None, *, title: str | None = None) -> "Picture":
        """Draw the graph, or the map, with the answer on it.

        Args:
            path: If given, an .svg, .png or .pdf file to save it in.
            title: A heading to put above the picture.

        Returns: A picture that shows in a notebook. Its `svg` is the text.

        >>> import networkx as nx, planarcert
        >>> result = planarcert.steiner_tree(nx.cycle_graph(5), [0, 2])
        >>> result.plot().svg[:4]
        '<svg'
        """
        from planarcert.pictures.drawing import picture_of

        picture = picture_of(self, title)
        if path is not None:
            picture.save(path)
        return picture

    def _repr_svg_(self) -> str | None:
        """What a notebook shows. With None it shows the repr, and `plot()` still draws."""
        problem = self.problem
        if hasattr(problem.source.geography, "cells"):
            most = _MOST_CELLS_TO_DRAW
        else:
            most = _MOST_TO_DRAW if problem.positions else _MOST_TO_LAY_OUT
        if problem.graph.own_size > most or len(problem.edge_places) > 4 * most:
            return None
        try:
            return self.plot().svg
        except Exception:  # A fault in the drawing must not hide a checked answer.
            return None

    def _repr_html_(self) -> str | None:
        """A notebook prefers this to the picture alone, which would hide the doubts."""
        if not self.doubts:
            return None
        return f"<pre>{html.escape(str(self))}</pre>{self._repr_svg_() or ''}"

    def __repr__(self) -> str:
        status = "optimal" if self.proved_optimal else self.status
        return (
            f"<{self.problem.name} by {self.method}: {status}, cost {readable(self.cost)}, "
            f"lower bound {readable(self.lower_bound, down=True)}, "
            f"{'' if self.verified else 'NOT '}verified{', with doubts' * bool(self.doubts)}>"
        )

    def __str__(self) -> str:
        verdict, problem = self.verdict, self.problem
        link = "->" if problem.needs_arcs else "-"
        lines = {
            "problem": f"{problem.title} by {self.method}",
            "status": self._status_in_words(),
            "gap": "NOT REACHED: more time (--time-limit) may narrow it, or may not"
            if self.gap_reached is False
            else None,
            **self._figures_in_words(),
            "terminals": self._terminals_in_words(),
            "service": self._service_in_words(),
            "guarantee": self._guarantee_in_words(),
            "claim": self.claim_status and _CLAIMS[self.claim_status].format(self.claim),
            "primal-dual": self._worst_step_in_words(),
            "certificate": "verified"
            if verdict
            else f"REJECTED ({verdict.failed_check}): {verdict.reason}",
            "assuming": verdict.assumption,
        }
        if self.served:
            lines["served"] = _shortened(list(map(str, self.served)))
        # Free nodes are just the ends of the edges.
        if not self.edges or (self.nodes and not has_free_nodes(problem)):
            lines["nodes"] = _shortened([str(label) for label in self.nodes])
        if self.edges:
            lines["arcs" if problem.needs_arcs else "edges"] = _shortened(
                [f"{u}{link}{v}" for u, v in self.edges]
            )
        shown = [(name, text) for name, text in lines.items() if text]
        after = 1 + [name for name, _ in shown].index("certificate")
        shown[after:after] = [("doubt", doubt) for doubt in self.doubts]
        return "\n".join(f"{name:<12} {printable(text)}" for name, text in shown)

    def _figures_in_words(self) -> dict[str, str | None]:
        cost, bound = readable(self.cost), readable(self.lower_bound, down=True)
        if (tally := self._tally) is None:
            least = f"{bound} (no solution costs less)" if self.verdict else None
            return {"cost": cost, "lower bound": least}
        if tally.collected_bound is not None:
            most = tally.bound_in_words()
            return {"plan": tally.in_words(), "bound": most, "cost": f"{cost} (the prizes lost)"}
        return {
            "plan": tally.in_words(),
            "cost": f"{cost} (what is spent plus the prizes lost)",
            "lower bound": f"{bound} (no plan costs less)",
        }

    def _status_in_words(self) -> str:
        met = "the cost equals the checked lower bound"
        within = f"at most {upward(100 * (self.gap - 1), 2)}% above the optimum" if self.gap else ""
        if self._tally and self._tally.collected_bound is not None:
            met, room = "what is collected equals the checked bound", self._tally.gap_as_text()
            within = room and f"the best plan collects at most {room} more"
        if self.proved_optimal:
            return f"optimal: {met}"
        if self.status == "optimal":
            return "optimal, on the solver's word" + (within and f"; checked: {within}")
        return self.status + (within and f": {within}")

    def _terminals_in_words(self) -> str | None:
        fixed, gap = self.terminal_cost, self.gap_on_rest
        if not fixed or not self.cost or fixed < _REAL_SHARE * self.cost:
            return None
        text = f"cost {readable(fixed)} in every solution ({100 * fixed // self.cost}% of the cost)"
        if self.proved_optimal:
            return text
        if gap is None:
            return f"{text}; the bound says nothing about the rest"
        return f"{text}; the rest is at most {upward(100 * (gap - 1), 2)}% above its optimum"

    def _service_in_words(self) -> str | None:
        if (length := self.service_length) is None:
            return None
        total = self.problem.source.geography.ruler.text(length)
        return f"{total} of lines from the places to the streets, not in the cost"

    def _guarantee_in_words(self) -> str:
        if self.guarantee:
            return f"this method never costs over {self.guarantee} × the optimum here"
        if self.problem.has_prizes:
            return "none in advance: the checked bound is for this instance"
        if self.certificate.run is None and self.gap_reached is not None:
            return "none in advance: with a gap, the primal-dual run is left out"
        return "none" if self.planar else "none: not planar, so the planar guarantee does not apply"

    def _worst_step_in_words(self) -> str | None:
        if self.worst_step is None or self.certificate.run is None:
            return None
        allowed = (
            f" (allowed: {self.certificate.run.factor})" if self.certificate.run.factor else ""
        )
        return f"the worst iteration had ratio {upward(self.worst_step, 2)}{allowed}"


Result.planar = _Planarity()  # type: ignore[assignment]


def _shortened(items: list[str], most: int = 20) -> str:
    rest = " ... (--json or --output gives all)" if len(items) > most else ""
    return f"{len(items)}: {', '.join(items[:most])}{rest}" if items else "none"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `result` is the best checked answer so far."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result
