"""The problems. `Problem` explains the `weight` and `edge_weight` arguments that all take."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Unpack

from planarmodel.errors import InputError, brief
from planarmodel.objective import Objective
from planarmodel.problem import ModelOptions, Problem
from planarmodel.weights import amount, common_denominator

DEFAULT_PRIZE = "prize"


class WeightOptions(ModelOptions, total=False):
    weight: str | None
    edge_weight: str | None
    remove: str | None
    neighbours: int | None
    snap: float | None


class FeedbackVertexSet(Problem):
    """Remove the lightest nodes that leave no cycle."""

    name = "fvs"


class DirectedFeedbackVertexSet(Problem):
    """Remove the lightest nodes that leave no directed cycle."""

    name = "directed-fvs"
    needs_arcs = True


class SubsetFeedbackVertexSet(Problem):
    """Remove the lightest nodes that leave no cycle through a special node."""

    name = "subset-fvs"
    parameters = ("special",)

    def __init__(self, G: Any, special: Iterable[Hashable], **weights: Unpack[WeightOptions]):
        super().__init__(G, **weights)
        self.special = tuple(sorted(set(self.numbers(special, "special node"))))


class Bipartization(Problem):
    """Remove the lightest nodes that leave no odd cycle."""

    name = "bipartization"


class SteinerTree(Problem):
    """Choose the lightest nodes that connect all terminals. The terminals are paid for."""

    name = "steiner-tree"
    connects = True
    parameters = ("terminals",)

    def __init__(self, G: Any, terminals: Iterable[Hashable], **weights: Unpack[WeightOptions]):
        super().__init__(G, **weights)
        self.terminals = tuple(sorted(set(self.numbers(terminals, "terminal"))))

    @property
    def pairs_to_join(self) -> Sequence[tuple[int, int]]:
        return [(self.terminals[0], other) for other in self.terminals[1:]]


class SteinerForest(Problem):
    """Choose the lightest nodes that connect the two ends of every pair."""

    name = "steiner-forest"
    connects = True
    parameters = ("pairs",)

    def __init__(
        self, G: Any, pairs: Iterable[Sequence[Hashable]], **weights: Unpack[WeightOptions]
    ):
        super().__init__(G, **weights)
        if not isinstance(pairs, Iterable):
            raise InputError(f"expected a list of pairs, not {brief(pairs)}")
        for pair in (pairs := list(pairs)):
            if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
                raise InputError(f"{brief(pair)} is not a pair of nodes")
        if any(hasattr(end, "geom_type") for pair in pairs for end in pair):
            from planarmodel.maps import placed_pairs

            pairs = placed_pairs(self.source, pairs)
        found = {(min(e), max(e)) for e in (self.numbers(pair, "terminal") for pair in pairs)}
        self.pairs = tuple(sorted(found))
        self.terminals = tuple(sorted({end for pair in found for end in pair}))


class TJoin(Problem):
    """Choose the lightest nodes so that each component holds an even number of terminals."""

    name = "t-join"
    is_parity = True
    connects = True
    parameters = ("terminals",)

    def __init__(self, G: Any, terminals: Iterable[Hashable], **weights: Unpack[WeightOptions]):
        super().__init__(G, **weights)
        counts = Counter(self.numbers(terminals, "terminal"))
        for node, count in counts.items():
            if count > 1:
                raise InputError(f"{self.describe(node)} is listed twice as a t-join terminal")
        if len(counts) % 2:
            raise InputError(f"t-join needs an even number of terminals, not {len(counts)}")
        self.terminals = tuple(sorted(counts))

    @property
    def odd_terminals(self) -> Sequence[int]:
        return self.terminals


class PointToPoint(Problem):
    """Choose the lightest nodes so that each component has as many sources as destinations.

    A node that is listed twice counts twice.
    """

    name = "point-to-point"
    connects = True
    parameters = ("sources", "destinations")

    def __init__(
        self,
        G: Any,
        sources: Iterable[Hashable],
        destinations: Iterable[Hashable],
        **weights: Unpack[WeightOptions],
    ):
        super().__init__(G, **weights)
        self.sources = tuple(sorted(self.numbers(sources, "source")))
        self.destinations = tuple(sorted(self.numbers(destinations, "destination")))
        if len(self.sources) != len(self.destinations):
            raise InputError(
                "point-to-point needs as many sources as destinations, "
                f"not {len(self.sources)} and {len(self.destinations)}"
            )
        self.terminals = tuple(sorted({*self.sources, *self.destinations}))

    @property
    def odd_terminals(self) -> Sequence[int]:
        counts = Counter([*self.sources, *self.destinations])
        return [node for node in self.terminals if counts[node] % 2]


class PrizeCollectingTree(Problem):
    """Choose whom to serve, so that what is spent plus the prizes lost is least.

    `terminals` must be served. Each served node is joined to any one of the `roots`, or with none,
    to all others. With a `budget`, at most that is spent, and only the prizes lost count. `prize`
    is a node attribute, a dict by label, an array like the raster, or a GeoDataFrame of places
    with a column `prize`.
    """

    name = "prize-collecting-tree"
    connects = has_prizes = True
    parameters = ("terminals", "roots")

    def __init__(
        self,
        G: Any,
        terminals: Iterable[Hashable] = (),
        roots: Iterable[Hashable] = (),
        *,
        prize: Any = DEFAULT_PRIZE,
        budget: Any = None,
        **weights: Unpack[WeightOptions],
    ):
        super().__init__(G, **weights)
        self.terminals = tuple(sorted(set(self.numbers(terminals, "terminal"))))
        self.roots = tuple(sorted(set(self.numbers(roots, "root"))))
        self.prize_attribute = prize if isinstance(prize, str) else None
        if not isinstance(prize, str):
            from planarmodel.maps.lists.prizes import prizes_by_label

            given = prizes_by_label(self.source, prize)
        elif any(prize in data for data in self.source.rows(of_edges=False)):
            given = {label: data.get(prize) for label, data in self.source.nodes.items()}
        elif prize == DEFAULT_PRIZE:
            given = {}
        else:
            raise self.source.no_attribute("node", prize)
        listed = zip(self.numbers(tuple(given), "prize"), given.values(), strict=True)
        prizes = {
            v: amount(p, f"the prize of {self.describe(v)}") for v, p in listed if p is not None
        }
        scale = common_denominator({self.graph.scale, *(p.denominator for p in prizes.values())})
        finer = [weight and weight * (scale // self.graph.scale) for weight in self.graph.weights]
        self.graph = replace(self.graph, weights=finer, scale=scale)
        self.budget = None if budget is None else amount(budget, "the budget")
        units = {node: int(value * scale) for node, value in sorted(prizes.items()) if value}
        most = None if self.budget is None else int(self.budget * scale)
        self.objective = Objective(self.graph, self.terminals, units, most)


PROBLEMS: dict[str, type[Problem]] = {
    problem.name: problem
    for problem in (
        FeedbackVertexSet,
        DirectedFeedbackVertexSet,
        SubsetFeedbackVertexSet,
        Bipartization,
        SteinerTree,
        SteinerForest,
        TJoin,
        PointToPoint,
    )
}
"""The paper's problems, but for those that need a callable."""
FILE_PROBLEMS = PROBLEMS | {PrizeCollectingTree.name: PrizeCollectingTree}

IMPLIED = {
    "pairs": "steiner-forest",
    "terminals": "steiner-tree",
    "special": "subset-fvs",
    "sources": "point-to-point",
}
"""The problem that a list means, where none is named."""
