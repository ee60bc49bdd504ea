"""The pockets found so far, each inside the one below, with a whole component at the bottom.

Each remembers the cut nodes and corners at which a smaller pocket might still be cut off. The stack
follows the residual graph's changes, and knows how many of its pockets they have left intact.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from approx.engines.pockets.face_clocks import FaceClocks, Shell
from approx.engines.pockets.parallel_searches import all_but_longest
from approx.engines.pockets.residual import Residual

CHANGED = -1


@dataclass
class Pocket:
    shell: Shell
    """Its nodes, but for those in the pockets above it."""
    contacts: set[int]
    cut_nodes: dict[int, None] = field(default_factory=dict)
    corners: dict[int, int] = field(default_factory=dict)
    """For each, the depth of the pocket all of whose corners were listed, or else `CHANGED`."""
    unsettled: dict[int, None] = field(default_factory=dict)
    """Its contacts and the nodes outside it at which the `FaceFlow` may have an excess."""


class PocketStack:
    def __init__(self, residual: Residual, clocks: FaceClocks) -> None:
        self.residual, self.clocks = residual, clocks
        self.pockets: list[Pocket] = []
        self.waiting: list[Shell] = []
        """The other components."""
        self.intact = 0
        """How many pockets, from the bottom, have lost no edge to their outside."""
        seen: set[int] = set()
        components = []
        for node in sorted(clocks.whole.nodes, reverse=True):
            if node not in seen:
                seen.add(node)
                components.append(list(residual.reach(residual.darts_at[node], seen)))
        largest = max(components, key=len, default=None)
        for darts in components:
            if darts is largest:
                self.waiting.append(clocks.whole)
            else:
                self._set_aside(darts)
        residual.on_unlink, residual.on_split = self._note_unlink, self._note_split

    def review_outer_face(self, pocket: Pocket) -> None:
        """With a single contact, an old separator will do once the outer face has reached it."""
        if len(pocket.contacts) == 1:
            darts = self.residual.darts_at[min(pocket.contacts)]
            for face in (self.residual.face[dart] for dart in darts):
                if face.crowded:
                    pocket.corners.update(dict.fromkeys(face.darts.values(), CHANGED))

    def push(self, pocket: Pocket, *, review_all: bool) -> None:
        pocket.shell.depth = len(self.pockets)
        source = pocket.shell.depth if review_all else CHANGED
        for node in pocket.shell.nodes if review_all else pocket.contacts:
            pocket.cut_nodes[node] = None
            if review_all or self.residual.is_cut_node(node):
                pocket.corners.update(dict.fromkeys(self.residual.darts_at[node], source))
        self.pockets.append(pocket)
        self.intact = len(self.pockets)

    def pop(self) -> None:
        top = self.pockets.pop()
        self.intact = min(self.intact, len(self.pockets))
        if not self.pockets:
            if top.shell.nodes:
                raise AssertionError("a component of the residual graph has no active face")
            return
        below = self.pockets[-1]
        small, large = sorted((top.shell, below.shell), key=lambda shell: len(shell.nodes))
        self.clocks.transfer(small.nodes, large)
        below.shell, large.depth = large, len(self.pockets) - 1
        fewer, below.cut_nodes = sorted((below.cut_nodes, top.cut_nodes), key=len)
        below.cut_nodes.update(fewer)
        corners, below.corners = sorted((below.corners, top.corners), key=len)
        for corner, source in corners.items():
            note_corner(below.corners, corner, source)
        self.review_outer_face(below)

    def _note_unlink(self, *ends: int) -> None:
        shells = [self.clocks.shell_of[node] for node in ends]
        if shells[0] is not shells[1]:
            self.intact = min(self.intact, 1 + min(shell.depth for shell in shells))
        for node, shell in zip(ends, shells, strict=True):
            if not self.residual.darts_at[node]:
                shell.nodes.discard(node)

    def _note_split(self, nodes: list[int]) -> None:
        pieces = [self.residual.reach(self.residual.darts_at[node], {node}) for node in nodes]
        for darts in all_but_longest(pieces):
            if darts is not None:
                self._set_aside(darts)

    def _set_aside(self, darts: Iterable[int]) -> None:
        nodes = {self.residual.origin[dart] for dart in darts}
        if len(depths := {self.clocks.shell_of[node].depth for node in nodes}) > 1:
            self.intact = min(self.intact, 1 + min(depths))
        self.waiting.append(Shell())
        self.clocks.transfer(nodes, self.waiting[-1])


def note_corner(corners: dict[int, int], corner: int, source: int) -> None:
    corners[corner] = min(source, corners.get(corner, source))
