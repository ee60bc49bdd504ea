"""The instances of an audit: those given, and bare graphs posed as each problem."""

import os
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import networkx as nx

from planarcert.files.formats import format_of
from planarcert.files.loading import Loaded
from planarcert.files.options import ReadOptions
from planarcert.files.source import Source
from planarcert.suites.instances import (
    Instance,
    for_own_problem,
    instances_in,
    listed_by_name,
    read_suite,
)
from planarmodel.choices import unknown
from planarmodel.errors import InputError
from planarmodel.generators import random_problem
from planarmodel.problem import Problem
from planarmodel.problems import FILE_PROBLEMS, PROBLEMS
from planarmodel.storage.reading import FilePath, naming, read_bytes
from planarmodel.user_problems import CycleFamily, ProperFunction

_ATLAS_NODES, _MOST_WEIGHT = 7, 20
_GRAPH_LISTS = ("graph6", "planar-code")


class _UntestedFunction(ProperFunction):
    """Whether it is proper is for the audit to find."""

    def _require_proper(self) -> None:
        return None


@dataclass(frozen=True)
class Subjects:
    options: ReadOptions
    family: Callable[..., object] | None
    function: Callable[..., object] | None
    samples: int
    seed: int

    def of_atlas(self, most: int) -> Iterator[Instance]:
        if most > _ATLAS_NODES:
            raise InputError(
                f"the atlas ends at {_ATLAS_NODES} nodes; give a graph6 or planar_code file"
            )
        for number, graph in enumerate(nx.graph_atlas_g() if most else ()):
            if 2 <= len(graph) <= most and nx.is_connected(graph) and nx.is_planar(graph):
                yield from self._posed(f"atlas {number}", graph)

    def of(self, given: Any) -> Iterator[Instance]:
        for name, one in listed_by_name(given):
            if isinstance(one, nx.Graph):
                bare: Any = nx.MultiGraph() if one.is_multigraph() else nx.Graph()
                bare.add_nodes_from(one)
                bare.add_edges_from(one.edges())
                yield from self._posed(name, bare)
            elif isinstance(one, str | os.PathLike):
                yield from self._of_path(one)
            else:
                yield from instances_in({name: one}, {})

    def _of_path(self, path: FilePath) -> Iterator[Instance]:
        options = self.options
        build: Callable[[Loaded], Problem] = Loaded.problem
        if self._is_graph_list(Path(path)):
            for instance in read_suite([path], replace(options, problem="fvs", terminals=None)):
                if instance.problem is None:
                    yield instance
                elif nx.is_planar(graph := instance.problem.to_networkx()):
                    yield from self._posed(instance.name, graph)
            return
        if own := list(self._own().values()):
            options, build = for_own_problem(options, *own[0])
        yield from read_suite([path], options, build)

    def _is_graph_list(self, path: Path) -> bool:
        if not path.is_file():
            return self.options.format in _GRAPH_LISTS
        with naming(path):
            return format_of(Source(read_bytes(path)), self.options.format).name in _GRAPH_LISTS

    def _own(self) -> dict[str, tuple[Any, Callable[..., object]]]:
        kinds = (CycleFamily, self.family), (_UntestedFunction, self.function)
        return {kind.name: (kind, predicate) for kind, predicate in kinds if predicate}

    def _posed(self, name: str, graph: Any) -> Iterator[Instance]:
        """With seeded weights, terminals and directions."""
        own, only = self._own(), self.options.problem
        if only and not own and only not in FILE_PROBLEMS:
            raise unknown("problem", only, PROBLEMS)
        for kind_name in own or ([only] if only else PROBLEMS):
            for sample in range(self.samples):
                generator = random.Random(f"{self.seed} {name} {kind_name} {sample}")
                count = 2 * generator.randint(1, max(1, len(graph) // 3)) if len(graph) > 1 else 0
                problem = random_problem(
                    "fvs" if own else kind_name,
                    copy := graph.copy(),
                    generator,
                    _MOST_WEIGHT,
                    count,
                )
                if own:
                    problem = own[kind_name][0](copy, own[kind_name][1])
                yield Instance(f"{name} as {kind_name} ({sample})", problem)
