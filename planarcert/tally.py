"""A checked answer to a prize-collecting tree, in a planner's terms."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from planarmodel.maps.lists.site import PRIZE
from planarmodel.numbers import ratio, readable, upward
from planarmodel.problem import Problem

FIGURES = ("spent", "collected", "collected_bound")


@dataclass(frozen=True)
class Tally:
    problem: Problem
    solution: Collection[int]
    lower_bound: Fraction

    @classmethod
    def of(cls, result: Any) -> "Tally | None":
        """None unless the `Result` is a verified plan."""
        if not result.problem.has_prizes or result.lower_bound is None:
            return None
        return cls(result.problem, set(result.certificate.solution), result.lower_bound)

    @property
    def spent(self) -> Fraction:
        return self.problem.graph.cost(self.solution)

    @property
    def total(self) -> Fraction:
        return self.problem.objective.cost(())

    @property
    def collected(self) -> Fraction:
        prizes = self.problem.objective.prizes
        return Fraction(
            sum(prizes.get(node, 0) for node in self.solution), self.problem.graph.scale
        )

    @property
    def collected_bound(self) -> Fraction | None:
        return None if self.problem.objective.budget is None else self.total - self.lower_bound

    @property
    def gap(self) -> Fraction | None:
        """Under a budget, on what is collected."""
        return ratio(self.collected_bound, self.collected)

    @cached_property
    def places(self) -> list[tuple[Hashable, bool]]:
        return places_of(self.problem, self.solution)

    @property
    def served(self) -> list[Hashable]:
        return [name for name, is_served in self.places if is_served]

    def _served_in_part(self) -> int:
        states: dict[str, set[bool]] = {}
        for site in self.problem.source.sites:
            if site.role == PRIZE:
                states.setdefault(site.title, set()).update(v in self.solution for v in site.nodes)
        return sum(len(both) == 2 for both in states.values())

    def in_words(self, digits: int = 10) -> str:
        problem, parts = self.problem, []
        if self.places or not problem.terminals:
            parts.append(f"serves {len(self.served)} of {len(self.places)} places")
        if count := self._served_in_part():
            parts.append(f"({count} in part)")
        if count := len(problem.terminals):
            whom = "the terminal" if count == 1 else f"all {count} terminals"
            parts.append(f"{'and' if parts else 'serves'} {whom}")
        if problem.roots[1:]:
            used = sum(root in self.solution for root in problem.roots)
            parts.append(f"from {used} of {len(problem.roots)} roots")
        text = f"{' '.join(parts)}, spends {readable(self.spent, digits)}"
        if (budget := getattr(problem, "budget", None)) is not None:
            text += f" of {readable(Fraction(budget), digits)}"
        collected, total = readable(self.collected, digits), readable(self.total, digits)
        return f"{text}, collects {collected} of {total}" if self.places else text

    def bound_as_text(self, digits: int = 10) -> str:
        """One that is met is rounded like the plan, or the two would seem to differ."""
        return readable(self.collected_bound, digits, up=self.gap != 1)

    def bound_in_words(self, digits: int = 10) -> str:
        return f"no plan within the budget collects more than {self.bound_as_text(digits)}"

    def gap_as_text(self) -> str:
        return "" if self.gap is None else f"{upward(100 * (self.gap - 1), 2)}%"


def places_of(problem: Problem, chosen: Collection[int]) -> list[tuple[Hashable, bool]]:
    """Each that has a prize, with whether any of it is served. Without places, the nodes are."""
    places: dict[str, tuple[Hashable, bool]] = {}
    for site in problem.source.sites:
        if site.role == PRIZE:
            was_served = site.title in places and places[site.title][1]
            is_served = was_served or any(node in chosen for node in site.nodes)
            places[site.title] = site.name or site.title, is_served
    nodes = [] if places else list(problem.objective.prizes)
    own = zip(problem.node_labels(nodes), map(chosen.__contains__, nodes), strict=True)
    return [*places.values(), *own]
