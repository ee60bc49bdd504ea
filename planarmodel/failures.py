"""The exceptions that only solving raises."""

from collections.abc import Hashable, Sequence
from typing import Any

from planarmodel.errors import InputError, PlanarcertError


class NotPlanarError(InputError):
    """The method needs a planar graph. `kuratowski` lists the edges of a K5 or K3,3 subdivision."""

    def __init__(self, message: str, kuratowski: Sequence[tuple[Hashable, Hashable]] = ()) -> None:
        super().__init__(message)
        self.kuratowski = list(kuratowski)


class InfeasibleError(PlanarcertError):
    """No solution exists. `witness` holds the nodes that show it, `certificate` the proof.

    In a connection problem, `stranded` lists the terminals of each component that cannot be served.
    """

    def __init__(
        self,
        message: str,
        witness: Sequence[Hashable] = (),
        certificate: Any = None,
        stranded: Sequence[Sequence[Hashable]] = (),
    ) -> None:
        super().__init__(message)
        self.witness = list(witness)
        self.certificate = certificate
        self.stranded = list(map(list, stranded))


class SolverError(PlanarcertError):
    """A solver, ours or a plugged-in one, failed or gave an answer that is not valid."""
