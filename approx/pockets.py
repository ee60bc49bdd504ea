"""Keep a minimal pocket of the residual graph while nodes are chosen.

A pocket here has all its outside in one face, its outer face, as the paper's proof takes for
granted. A set with outside in two faces can be minimal and still break the bound.

The pockets found so far form a stack, each inside the one below, with a whole component at the
bottom. Each remembers the cut nodes and corners at which a smaller pocket might still be cut off.
The top one is minimal when it has none left. Deleting an edge makes new separators only at the
corners of the smaller face that it bordered, so little has to be looked at again.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from approx.board import Board
from approx.face_flow import FaceFlow
from approx.growth import Growth
from approx.hub_filter import HubFilter
from approx.ledger import Ledger, Shell
from approx.lockstep import all_but_longest
from approx.residual import Residual
from approx.separators import Noose, Nooses, Side, sides_at_cut_node, smaller_side

FacesNeeded = Mapping[int, int]
"""For each allowed number of contacts, how many active faces a pocket must hold."""
_CHANGED = -1
_HUB_DEGREE = 32
_SPARSE = 4
"""With fewer nodes than this to an active face, the sides that hold no pocket are small."""


def grow_in_pockets(board: Board, growth: Growth, scale: int, needed: FacesNeeded) -> Growth:
    """Algorithm 1, with M the active faces in a minimal pocket."""
    residual = Residual(board, growth.free)
    ledger = Ledger(residual, growth, scale)
    stack = PocketStack(residual, ledger, needed)
    while residual.edge_count:
        pocket = stack.minimal_pocket()
        if growth.pockets is not None:
            growth.pockets.append((sorted(pocket.shell.nodes), sorted(pocket.contacts)))
        ledger.iterate(pocket.shell)
    return ledger.close()


@dataclass
class Pocket:
    shell: Shell
    """Its nodes, but for those in the pockets above it."""
    contacts: set[int]
    cut_nodes: dict[int, None] = field(default_factory=dict)
    corners: dict[int, int] = field(default_factory=dict)
    """For each, the depth of the pocket all of whose corners were listed, or else `_CHANGED`."""
    unsettled: dict[int, None] = field(default_factory=dict)
    """Its contacts and the nodes outside it at which the `FaceFlow` may have an excess."""


@dataclass
class CornerSearch:
    """What holds for all corners while the residual graph and the top pocket stay the same."""

    nooses: Nooses
    counted: tuple[int, ...]
    """The sizes of noose whose inside the flow can rule out."""
    hub_filter: HubFilter | None
    tried: set[Noose] = field(default_factory=set)


class PocketStack:
    def __init__(self, residual: Residual, ledger: Ledger, needed: FacesNeeded) -> None:
        self.residual, self.ledger, self.needed = residual, ledger, needed
        self.flow = FaceFlow(residual)
        self.pockets: list[Pocket] = []
        self.waiting: list[Shell] = []
        """The other components."""
        self.intact = 0
        """How many pockets, from the bottom, have lost no edge to their outside."""
        seen: set[int] = set()
        components = []
        for node in sorted(ledger.whole.nodes, reverse=True):
            if node not in seen:
                seen.add(node)
                components.append(list(residual.reach(residual.darts_at[node], seen)))
        largest = max(components, key=len, default=None)
        for darts in components:
            if darts is largest:
                self.waiting.append(ledger.whole)
            else:
                self._set_aside(darts)
        residual.on_unlink, residual.on_split = self._note_unlink, self._note_split

    def minimal_pocket(self) -> Pocket:
        if self.pockets:
            self._review_outer_face(self.pockets[-1])
        while True:
            self.flow.changed.update(dict.fromkeys(self.ledger.settle()))
            if not self.pockets:
                self._push(Pocket(self.waiting.pop(), set()), review_all=True)
                self.flow.unsettled.update(dict.fromkeys(self.pockets[0].shell.nodes))
            top = self.pockets[-1]
            top.cut_nodes.update(dict.fromkeys(self.residual.new_cut_nodes))
            top.corners.update(dict.fromkeys(self.residual.new_corners, _CHANGED))
            self.residual.new_cut_nodes.clear()
            self.residual.new_corners.clear()
            if len(self.pockets) > self.intact or not self._holds(top.contacts, top.shell.raised):
                self._pop()
            elif not self._shrink(top):
                return top

    def _review_outer_face(self, pocket: Pocket) -> None:
        """With a single contact, an old separator will do once the outer face has reached it."""
        if len(pocket.contacts) == 1:
            darts = self.residual.darts_at[min(pocket.contacts)]
            for face in (self.residual.face[dart] for dart in darts):
                if face.crowded:
                    pocket.corners.update(dict.fromkeys(face.darts.values(), _CHANGED))

    def _holds(self, contacts: set[int], faces: int) -> bool:
        return faces >= self.needed.get(len(contacts), faces + 1)

    def _shrink(self, top: Pocket) -> bool:
        """Push a smaller pocket, if there is one. What fails here may yet succeed below."""
        residual, nodes = self.residual, top.shell.nodes
        below = self.pockets[-2] if len(self.pockets) > 1 else Pocket(top.shell, set())
        # Cut nodes go first: while a block crowds a face, the counts of active faces are too low.
        while top.cut_nodes:
            node, _ = top.cut_nodes.popitem()
            if residual.is_cut_node(node):
                below.cut_nodes[node] = None
                sides = sides_at_cut_node(residual, node, nodes)
                if node in nodes and any(self._keep_only(top, side) for side in sides):
                    top.cut_nodes[node] = self.pockets[-1].cut_nodes[node] = None
                    return True
        search = self._corner_search(top, self._settle_flow(top) if top.corners else ())
        while top.corners:
            corner, source = top.corners.popitem()
            if residual.face[corner] is residual.nowhere:
                continue
            if source < top.shell.depth:
                _note(below.corners, corner, source)
            if residual.origin[corner] in nodes and self._cut_at_corner(
                top, corner, source, search
            ):
                for pocket in (top, self.pockets[-1]):
                    _note(pocket.corners, corner, source)
                return True
        return False

    def _settle_flow(self, top: Pocket) -> tuple[int, ...]:
        """Returns `CornerSearch.counted`.

        The flow knows nothing of an inside that holds a contact. That can be a pocket only if the
        contact is a cut node and the noose has two nodes.
        """
        if not top.contacts or _SPARSE * top.shell.raised > len(top.shell.nodes):
            return ()
        top.unsettled.update(dict.fromkeys(self.flow.settle(top.shell.nodes, top.contacts)))
        hangs = any(map(self.residual.is_cut_node, top.contacts))
        return (3,) if hangs and self._most_contacts(top) == 3 else (2, 3)

    def _corner_search(self, top: Pocket, counted: tuple[int, ...]) -> CornerSearch:
        most, faces = self._most_contacts(top), self.needed.get(3, 0) if counted else 0
        nooses = Nooses(self.residual, top.shell.nodes, most, self.flow.through, faces)
        return CornerSearch(nooses, counted, self._hub_filter(top))

    def _most_contacts(self, top: Pocket) -> int:
        return max(size for size, faces in self.needed.items() if faces <= top.shell.raised)

    def _cut_at_corner(self, top: Pocket, corner: int, source: int, search: CornerSearch) -> bool:
        residual = self.residual
        face = residual.face[corner].darts
        if len(face) <= 2 and self._keep_only(top, Side(tuple(face), list(face.values()))):
            return True
        once, hubs = source != _CHANGED, search.hub_filter
        if hubs and len(residual.darts_at[residual.origin[corner]]) > _HUB_DEGREE:
            likely = search.nooses.at_corner(corner, once=once, partners=hubs.partners(corner))
            if not any(map(hubs.may_cut, likely)):
                return False
        for noose in search.nooses.at_corner(corner, once=once):
            size = len(noose)
            if size in search.counted and not self.flow.may_hold(noose, self.needed[size]):
                continue
            if noose not in search.tried and (not hubs or hubs.may_cut(noose)):
                search.tried.add(noose)
                side, is_inside = smaller_side(residual, noose)
                if self._keep_only(top, side) if is_inside else self._leave_out(top, side):
                    return True
        return False

    def _hub_filter(self, top: Pocket) -> HubFilter | None:
        """It pays only where a contact has about as many edges as the pocket has nodes."""
        shell = top.shell
        degree = max((len(self.residual.darts_at[node]) for node in top.contacts), default=0)
        if degree <= _HUB_DEGREE or not 0 < len(shell.nodes) < 2 * degree or not top.corners:
            return None
        hubs = HubFilter(
            self.residual, shell.nodes, lambda f: self.ledger.raised_on(f) is shell, self._holds
        )
        return hubs if hubs.applies else None

    def _keep_only(self, top: Pocket, side: Side) -> bool:
        residual, origin, darts_at = self.residual, self.residual.origin, self.residual.darts_at
        faces = {residual.face[dart] for dart in side.darts}
        raised = [face for face in faces if self.ledger.raised_on(face) is top.shell]
        if len(raised) < self.needed[len(side.gate)]:
            return False
        nodes = top.shell.nodes.intersection([origin[dart] for dart in side.darts])
        count = sum(face.darts.keys() <= nodes for face in raised)
        if not count or len(nodes) == len(top.shell.nodes):
            return False
        contacts = {
            node
            for node in nodes & top.contacts.union(side.gate)
            if any(origin[dart ^ 1] not in nodes for dart in darts_at[node])
        }
        if not self._holds(contacts, count):
            return False
        if not residual.has_one_outer_face(nodes.__contains__, contacts):
            return False
        inner = Pocket(Shell(), contacts)
        self.ledger.transfer(nodes, inner.shell)
        # A noose that failed here can succeed inside only with the help of a cut node.
        review_all = len(side.gate) == 1 or any(map(residual.is_cut_node, contacts))
        if not review_all:
            corners = (dart for node in nodes for dart in darts_at[node])
            inner.corners = {dart: top.corners[dart] for dart in corners if dart in top.corners}
        self._push(inner, review_all=review_all)
        return True

    def _leave_out(self, top: Pocket, side: Side) -> bool:
        residual, shell, origin = self.residual, top.shell, self.residual.origin
        nodes = shell.nodes.intersection([origin[dart] for dart in side.darts])
        left_out = nodes.difference(side.gate)
        touching = {origin[dart] for dart in side.darts if origin[dart ^ 1] in left_out}
        contacts = (top.contacts | (touching & nodes)) - left_out
        if not left_out or len(contacts) not in self.needed:
            return False
        faces = {residual.face[dart] for node in left_out for dart in residual.darts_at[node]}
        lost = sum(self.ledger.raised_on(face) is shell for face in faces)
        if not self._holds(contacts, shell.raised - lost):
            return False
        if not residual.has_one_outer_face(
            lambda v: v in shell.nodes and v not in left_out, contacts
        ):
            return False
        # The larger part keeps the shell and the unfinished work, so the cost is that of the side.
        inner = Pocket(shell, contacts, top.cut_nodes, top.corners)
        top.shell, top.cut_nodes, top.corners = Shell(), {}, {}
        top.shell.depth = shell.depth
        self.ledger.transfer(left_out, top.shell)
        self._push(inner, review_all=False)
        return True

    def _push(self, pocket: Pocket, *, review_all: bool) -> None:
        pocket.shell.depth = len(self.pockets)
        source = pocket.shell.depth if review_all else _CHANGED
        for node in pocket.shell.nodes if review_all else pocket.contacts:
            pocket.cut_nodes[node] = None
            if review_all or self.residual.is_cut_node(node):
                pocket.corners.update(dict.fromkeys(self.residual.darts_at[node], source))
        self.pockets.append(pocket)
        self.intact = len(self.pockets)

    def _pop(self) -> None:
        top = self.pockets.pop()
        self.intact = min(self.intact, len(self.pockets))
        if not self.pockets:
            if top.shell.nodes:
                raise AssertionError("a component of the residual graph has no active face")
            return
        self.flow.unsettled.update(top.unsettled)
        below = self.pockets[-1]
        small, large = sorted((top.shell, below.shell), key=lambda shell: len(shell.nodes))
        self.ledger.transfer(small.nodes, large)
        below.shell, large.depth = large, len(self.pockets) - 1
        fewer, below.cut_nodes = sorted((below.cut_nodes, top.cut_nodes), key=len)
        below.cut_nodes.update(fewer)
        corners, below.corners = sorted((below.corners, top.corners), key=len)
        for corner, source in corners.items():
            _note(below.corners, corner, source)
        self._review_outer_face(below)

    def _note_unlink(self, *ends: int) -> None:
        shells = [self.ledger.shell_of[node] for node in ends]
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
        if len(depths := {self.ledger.shell_of[node].depth for node in nodes}) > 1:
            self.intact = min(self.intact, 1 + min(depths))
        self.waiting.append(Shell())
        self.ledger.transfer(nodes, self.waiting[-1])


def _note(corners: dict[int, int], corner: int, source: int) -> None:
    corners[corner] = min(source, corners.get(corner, source))
