"""The numbered graph on which solvers and the checker work."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain

from planarmodel.packed import Packed, group, packed
from planarmodel.weights import Weight, common_denominator


@dataclass(frozen=True)
class Graph:
    """A multigraph on nodes 0, 1, ... in which only nodes have weights.

    Edge e has two darts: 2e runs from its tail to its head, and 2e + 1 back.
    """

    origin: Packed
    """The node at which each dart starts. Dart d ends at `origin[d ^ 1]`."""
    weights: list[int | None]
    """In units of 1 / `scale`. None is infinite."""
    scale: int
    subdivided: bool

    @classmethod
    def build(
        cls,
        node_weights: Sequence[Weight],
        edges: Sequence[tuple[int, int]],
        edge_costs: Sequence[Weight] | None,
    ) -> "Graph":
        """With costs, edge j becomes node n + j, joined to its ends by edges 2j and 2j + 1."""
        weights = [*node_weights, *(edge_costs or ())]
        scale = common_denominator({weight.denominator for weight in weights if weight})
        units = [None if w is None else w.numerator * (scale // w.denominator) for w in weights]
        if edge_costs is None:
            return cls(packed(chain.from_iterable(edges)), units, scale, False)
        middles = enumerate(edges, start=len(node_weights))
        origin = [end for middle, (tail, head) in middles for end in (tail, middle, middle, head)]
        return cls(packed(origin), units, scale, True)

    @property
    def size(self) -> int:
        return len(self.weights)

    @property
    def edge_count(self) -> int:
        return len(self.origin) // 2

    @property
    def own_size(self) -> int:
        """The count of the user's own nodes, which come before those that stand for edges."""
        return self.size - (len(self.origin) // 4 if self.subdivided else 0)

    def own_ends(self) -> tuple[Packed, Packed]:
        """The tails and the heads of the user's own edges."""
        stride = 4 if self.subdivided else 2
        return self.origin[::stride], self.origin[stride - 1 :: stride]

    @cached_property
    def darts_at(self) -> list[Packed]:
        return group(self.origin, self.size)

    @cached_property
    def neighbours(self) -> list[Packed]:
        """The far end of each dart in `darts_at`."""
        origin = self.origin
        return [packed([origin[dart ^ 1] for dart in darts]) for darts in self.darts_at]

    def length(self, edge: int) -> int:
        """What the edge adds to a cycle's length: subdividing must not change parity."""
        return 0 if self.subdivided and edge & 1 else 1

    def units(self, nodes: Iterable[int]) -> int:
        """The total weight of nodes that may all be chosen, in units of 1 / `scale`."""
        total = 0
        for node in nodes:
            weight = self.weights[node]
            if weight is None:
                raise ValueError(f"node {node} has infinite weight")
            total += weight
        return total

    def weight(self, node: int) -> Weight:
        if (units := self.weights[node]) is None or not units % self.scale:
            return units and units // self.scale
        return Fraction(units, self.scale)

    def cost(self, nodes: Iterable[int]) -> Fraction:
        return Fraction(self.units(nodes), self.scale)
