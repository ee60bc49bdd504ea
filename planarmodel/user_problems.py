"""The problems that a Python function of the user's defines, and that no file can hold."""

from collections.abc import Callable, Hashable
from typing import Any, Unpack

from planarmodel.errors import InputError
from planarmodel.problem import Problem
from planarmodel.problems import WeightOptions
from planarmodel.proper import properness_fault


class CycleFamily(Problem):
    """Remove the lightest nodes that leave no cycle for which `contains(nodes)` is true.

    `contains` gets the labels in order round a simple cycle, from any start and in either
    direction. Cycles are enumerated, so this suits small graphs only.
    """

    name = "cycle-family"

    def __init__(
        self,
        G: Any,
        contains: Callable[[list[Hashable]], object],
        **weights: Unpack[WeightOptions],
    ):
        super().__init__(G, **weights)
        self.predicate = contains


class ProperFunction(Problem):
    """Choose the lightest nodes that meet the boundary of every set S with f(S) = 1.

    `f` takes a frozenset of labels and must be proper (Definition 2.2). That is verified in full
    on graphs of up to 10 nodes, and on a fixed sample of sets beyond.
    """

    name = "proper-function"
    connects = True

    def __init__(
        self,
        G: Any,
        f: Callable[[frozenset[Hashable]], object],
        **weights: Unpack[WeightOptions],
    ):
        super().__init__(G, **weights)
        self.predicate = f
        self._require_proper()
        self.terminals = tuple(v for v, label in enumerate(self.labels) if f(frozenset([label])))

    def _require_proper(self) -> None:
        """`audit` overrides this, since it reports the fault itself."""
        if fault := properness_fault(self.predicate, self.labels):
            raise InputError(f"the function is not proper: {fault}")
