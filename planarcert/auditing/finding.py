"""How a statement's test ends, other than by holding."""

from collections.abc import Iterable
from typing import Any

from planarcert.files.formats.markup.node_link import to_json
from planarmodel.problem import Problem


class Counterexample(Exception):
    """The statement is false here. The arguments are a sentence and the objects that show it."""

    def __init__(self, message: str, **evidence: Any) -> None:
        super().__init__(message)
        self.evidence = evidence


class TooLarge(Exception):
    """The cases are too many to try them all."""


def named(problem: Problem, nodes: Iterable[int]) -> list[Any]:
    """Labels, with words for the nodes that stand for edges and faces."""
    return [
        to_json(problem.labels[node])
        if node < problem.graph.own_size
        else problem.describe(node)
        if node < problem.graph.size
        else f"hub {node - problem.graph.size}"
        for node in nodes
    ]
