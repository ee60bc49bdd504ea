"""A planar instance as plain data, and the small changes that keep it planar."""

import random
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

import networkx as nx

from planarmodel.generators import lists_from_pairs
from planarmodel.network import Network
from planarmodel.problem import Problem
from planarmodel.problems import PROBLEMS
from planarmodel.user_problems import CycleFamily

Pair = tuple[int, int]


@dataclass(frozen=True)
class Specimen:
    kind: str
    weights: dict[int, int]
    edges: list[Pair]
    pairs: list[Pair]
    """Their ends are the terminals or special nodes."""

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Specimen":
        edges, pairs = ([(u, v) for u, v in data[key]] for key in ("edges", "pairs"))
        return cls(data["kind"], dict(data["weights"]), edges, pairs)

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "weights": list(self.weights.items()),
            "edges": self.edges,
            "pairs": self.pairs,
        }

    def problem(self, family: Callable[..., object] | None = None) -> Problem:
        kind = PROBLEMS[self.kind]
        nodes: Any = {node: {"weight": weight} for node, weight in self.weights.items()}
        network = Network(kind.needs_arcs, nodes, [(u, v, {}) for u, v in self.edges])
        if family is not None:
            return CycleFamily(network, family)
        lists = lists_from_pairs(self.pairs)
        if self.kind == "t-join":
            ends = lists["sources"] + lists["destinations"]
            lists["terminals"] = [node for node in lists["terminals"] if ends.count(node) % 2]
        return kind(network, *(lists[key] for key in kind.parameters))

    def without(self, nodes: Collection[int]) -> "Specimen":
        return Specimen(
            self.kind,
            {node: weight for node, weight in self.weights.items() if node not in nodes},
            [edge for edge in self.edges if edge[0] not in nodes and edge[1] not in nodes],
            [pair for pair in self.pairs if pair[0] not in nodes and pair[1] not in nodes],
        )

    def contracted(self, kept: int, gone: int) -> "Specimen":
        """Join two neighbours. No loop or repeated edge is made."""

        def moved(pairs: list[Pair]) -> list[Pair]:
            return [(kept if u == gone else u, kept if v == gone else v) for u, v in pairs]

        key: Any = tuple if PROBLEMS[self.kind].needs_arcs else frozenset
        edges = {key(edge): edge for edge in moved(self.edges) if edge[0] != edge[1]}
        return replace(self.without([gone]), edges=list(edges.values()), pairs=moved(self.pairs))

    def renumbered(self) -> "Specimen":
        number = {node: at for at, node in enumerate(self.weights)}
        edges, pairs = (
            [(number[u], number[v]) for u, v in some] for some in (self.edges, self.pairs)
        )
        return Specimen(self.kind, dict(enumerate(self.weights.values())), edges, pairs)


def mutated(specimen: Specimen, generator: random.Random, most_nodes: int) -> Specimen:
    if not specimen.edges:
        return specimen
    changes = [_drop_edge, _move_edge, _add_chord, _reweigh]
    if len(specimen.weights) < most_nodes:
        changes += [_subdivide, _subdivide, _add_in_face]
    if len(specimen.weights) > 4:
        changes.append(_contract)
    if PROBLEMS[specimen.kind].parameters:
        changes += [_move_terminal, _move_terminal]
    if PROBLEMS[specimen.kind].needs_arcs:
        changes += [_turn, _turn]
    return generator.choice(changes)(specimen, generator)


def _some_edge(specimen: Specimen, generator: random.Random) -> tuple[Pair, list[Pair]]:
    edges = list(specimen.edges)
    return edges.pop(generator.randrange(len(edges))), edges


def _drop_edge(specimen: Specimen, generator: random.Random) -> Specimen:
    return replace(specimen, edges=_some_edge(specimen, generator)[1])


def _turn(specimen: Specimen, generator: random.Random) -> Specimen:
    (tail, head), others = _some_edge(specimen, generator)
    return replace(specimen, edges=[*others, (head, tail)])


def _contract(specimen: Specimen, generator: random.Random) -> Specimen:
    return specimen.contracted(*generator.choice(specimen.edges))


def _with_node(specimen: Specimen, generator: random.Random) -> tuple[int, Specimen]:
    node, weight = max(specimen.weights) + 1, generator.choice(list(specimen.weights.values()))
    return node, replace(specimen, weights=specimen.weights | {node: weight})


def _subdivide(specimen: Specimen, generator: random.Random) -> Specimen:
    node, grown = _with_node(specimen, generator)
    (tail, head), others = _some_edge(specimen, generator)
    return replace(grown, edges=[*others, (tail, node), (node, head)])


def _some_face(specimen: Specimen, generator: random.Random) -> list[int]:
    embedding: Any = nx.check_planarity(nx.Graph(specimen.edges))[1]
    return sorted(
        set(embedding.traverse_face(*generator.sample(generator.choice(specimen.edges), 2)))
    )


def _add_chord(specimen: Specimen, generator: random.Random) -> Specimen:
    tail, head = generator.sample(_some_face(specimen, generator), 2)
    is_new = not {(tail, head), (head, tail)}.intersection(specimen.edges)
    return replace(specimen, edges=[*specimen.edges, (tail, head)]) if is_new else specimen


def _move_edge(specimen: Specimen, generator: random.Random) -> Specimen:
    return _drop_edge(_add_chord(specimen, generator), generator)


def _add_in_face(specimen: Specimen, generator: random.Random) -> Specimen:
    face = _some_face(specimen, generator)
    node, grown = _with_node(specimen, generator)
    ends = generator.sample(face, generator.randint(2, min(4, len(face))))
    return replace(
        grown, edges=grown.edges + [(node, v) if at % 2 else (v, node) for at, v in enumerate(ends)]
    )


def _reweigh(specimen: Specimen, generator: random.Random) -> Specimen:
    node = generator.choice(list(specimen.weights))
    like = specimen.weights[generator.choice([node, generator.choice(list(specimen.weights))])]
    weight = like * generator.choice([1, 2, 3, 4, 5, 8]) // 4 + generator.randint(0, 1)
    return replace(specimen, weights=specimen.weights | {node: weight})


def _move_terminal(specimen: Specimen, generator: random.Random) -> Specimen:
    pairs = list(specimen.pairs)
    first, second = generator.sample(list(specimen.weights), 2)
    if pairs and generator.random() < 0.7:
        first = generator.choice(pairs.pop(generator.randrange(len(pairs))))
    if not pairs or generator.random() < 0.8:
        pairs.append((first, second))
    return replace(specimen, pairs=pairs)
