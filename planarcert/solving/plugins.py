"""Users' own oracles and algorithms, to be used wherever a method's name is."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from importlib import import_module
from typing import TYPE_CHECKING, Any

from planarcert.tracebacks import described
from planarmodel.errors import InputError, brief
from planarmodel.problem import Problem
from planarmodel.weights import to_weight

if TYPE_CHECKING:
    from approx import ResidualGraph


def to_factor(value: object) -> Fraction:
    factor = to_weight(value)
    if factor is None or factor < 1:
        raise InputError(f"a factor must be a number of 1 or more, like 12/5, not {brief(value)}")
    return Fraction(factor)


class Plugin:
    def __init__(self, function: Callable[..., Any], factor: object, name: str | None) -> None:
        if not callable(function):
            raise InputError(f"expected a function, not {brief(function)}")
        self.function = function
        self.factor = None if factor is None else to_factor(factor)
        self.name = f"plugin:{name or getattr(function, '__name__', type(function).__name__)}"

    def __repr__(self) -> str:
        return f"<{self.name}>"


class Oracle(Plugin):
    """Your own violation oracle for Algorithm 1, to pass as a method.

    Args:
        function: From a `ResidualGraph` to some of its unhit cycles.
        factor: The γ that you claim, which is then checked in every iteration.
        name: For reports. By default, the function's.

    >>> import networkx as nx, planarcert
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> mine = planarcert.Oracle(lambda residual: residual.active_faces, 3)
    >>> planarcert.solve(problem, mine).verified
    True
    """

    def __init__(
        self,
        function: "Callable[[ResidualGraph], Iterable[Sequence[int]]]",
        factor: object = None,
        *,
        name: str | None = None,
    ) -> None:
        super().__init__(function, factor, name)


class Algorithm(Plugin):
    """Your own solver, to pass as a method. Its answer gets our checked bound.

    Args:
        function: From a problem to the chosen labels, or to `{"nodes": ..., "edges": ...}`.
        factor: The ratio to the optimum that you claim.
        name: For reports. By default, the function's.

    >>> import networkx as nx, planarcert
    >>> problem = planarcert.FeedbackVertexSet(nx.wheel_graph(6))
    >>> planarcert.solve(problem, planarcert.Algorithm(lambda problem: problem.labels)).gap
    Fraction(3, 1)
    """

    def __init__(
        self, function: Callable[[Problem], Any], factor: object = None, *, name: str | None = None
    ) -> None:
        super().__init__(function, factor, name)


Method = str | Plugin | Callable[[Problem], Any]


def import_object(spec: str) -> Any:
    """`module:name`, with the current folder on the path as `python -m` has it."""
    module, _, name = spec.partition(":")
    if not module or not name:
        raise InputError(f"expected module:function, not {brief(spec)}")
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    try:
        return getattr(import_module(module.removesuffix(".py")), name)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {spec}: {described(error)}") from None
