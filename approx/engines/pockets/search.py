"""Keep a minimal pocket of the residual graph while nodes are chosen.

A pocket here has all its outside in one face, its outer face, as the paper's proof takes for
granted. A set with outside in two faces can be minimal and still break the bound.

The top pocket of the stack is minimal when it has no cut node or corner left to try. Deleting an
edge makes new separators only at the corners of the smaller face that it bordered, so little has to
be looked at again. docs/pockets.md explains the whole engine.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from approx.embedding.hitting_instance import HittingInstance
from approx.engines.pockets.face_clocks import FaceClocks, Shell
from approx.engines.pockets.face_flow import FaceFlow
from approx.engines.pockets.hub_filter import HubFilter
from approx.engines.pockets.residual import Residual
from approx.engines.pockets.separators import Noose, Nooses, Side, sides_at_cut_node, smaller_side
from approx.engines.pockets.stack import CHANGED, Pocket, PocketStack, note_corner
from approx.growth import Growth

FacesNeeded = Mapping[int, int]
"""For each allowed number of contacts, how many active faces a pocket must hold."""
_HUB_DEGREE = 32
_SPARSE = 4
"""With fewer nodes than this to an active face, the sides that hold no pocket are small."""


def grow_in_pockets(
    instance: HittingInstance, growth: Growth, scale: int, needed: FacesNeeded
) -> Growth:
    """Algorithm 1, with M the active faces in a minimal pocket."""
    residual = Residual(instance, growth.free)
    clocks = FaceClocks(residual, growth, scale)
    search = PocketSearch(residual, clocks, needed)
    while residual.edge_count:
        pocket = search.minimal_pocket()
        if growth.pockets is not None:
            growth.pockets.append((sorted(pocket.shell.nodes), sorted(pocket.contacts)))
        clocks.iterate(pocket.shell)
    return clocks.close()


@dataclass
class CornerSearch:
    """What holds for all corners while the residual graph and the top pocket stay the same."""

    nooses: Nooses
    counted: tuple[int, ...]
    """The sizes of noose whose inside the flow can rule out."""
    hub_filter: HubFilter | None
    tried: set[Noose] = field(default_factory=set)


class PocketSearch:
    def __init__(self, residual: Residual, clocks: FaceClocks, needed: FacesNeeded) -> None:
        self.residual, self.clocks, self.needed = residual, clocks, needed
        self.flow = FaceFlow(residual)
        self.stack = PocketStack(residual, clocks)
        self.pockets = self.stack.pockets

    def minimal_pocket(self) -> Pocket:
        if self.pockets:
            self.stack.review_outer_face(self.pockets[-1])
        while True:
            self.flow.changed.update(dict.fromkeys(self.clocks.settle()))
            if not self.pockets:
                self.stack.push(Pocket(self.stack.waiting.pop(), set()), review_all=True)
                self.flow.unsettled.update(dict.fromkeys(self.pockets[0].shell.nodes))
            top = self.pockets[-1]
            top.cut_nodes.update(dict.fromkeys(self.residual.new_cut_nodes))
            top.corners.update(dict.fromkeys(self.residual.new_corners, CHANGED))
            self.residual.new_cut_nodes.clear()
            self.residual.new_corners.clear()
            if len(self.pockets) > self.stack.intact or not self._holds(
                top.contacts, top.shell.raised
            ):
                self.flow.unsettled.update(top.unsettled if len(self.pockets) > 1 else {})
                self.stack.pop()
            elif not self._shrink(top):
                return top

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
                note_corner(below.corners, corner, source)
            if residual.origin[corner] in nodes and self._cut_at_corner(
                top, corner, source, search
            ):
                for pocket in (top, self.pockets[-1]):
                    note_corner(pocket.corners, corner, source)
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
        once, hubs = source != CHANGED, search.hub_filter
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
            self.residual, shell.nodes, lambda f: self.clocks.raised_on(f) is shell, self._holds
        )
        return hubs if hubs.applies else None

    def _keep_only(self, top: Pocket, side: Side) -> bool:
        residual, origin, darts_at = self.residual, self.residual.origin, self.residual.darts_at
        faces = {residual.face[dart] for dart in side.darts}
        raised = [face for face in faces if self.clocks.raised_on(face) is top.shell]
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
        self.clocks.transfer(nodes, inner.shell)
        # A noose that failed here can succeed inside only with the help of a cut node.
        review_all = len(side.gate) == 1 or any(map(residual.is_cut_node, contacts))
        if not review_all:
            corners = (dart for node in nodes for dart in darts_at[node])
            inner.corners = {dart: top.corners[dart] for dart in corners if dart in top.corners}
        self.stack.push(inner, review_all=review_all)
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
        lost = sum(self.clocks.raised_on(face) is shell for face in faces)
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
        self.clocks.transfer(left_out, top.shell)
        self.stack.push(inner, review_all=False)
        return True
