"""Put nodes back into a graph one at a time, unless that closes a cycle, and undo that."""

from typing import NamedTuple

from planarsearch.runtime.arrays import Ints, ints, makes_nothing


class Cycles(NamedTuple):
    """The darts that leave node v are `first[v]` up to `first[v + 1]`."""

    first: Ints
    head: Ints
    value: Ints
    """A cycle is in the family unless these sum to 0 round it. In a digraph, 1 along an arc."""
    modulus: int
    """By which sums are reduced. It is 0 in a digraph."""


class Presence(NamedTuple):
    """The nodes that are present have no cycle of the family.

    So in an undirected graph all paths between two of them have one sum of values. Their components
    are kept as a union-find, without path compression, since that could not be undone.
    """

    is_present: Ints
    leader: Ints
    sum_up: Ints
    """Of the values on a path between a node and its leader."""
    members: Ints
    """How many nodes are under each."""
    history: Ints
    """v where node v was put back, and ~v where leader v was put under another."""
    height: Ints
    """One number: how much of the history is in use."""


class Traces(NamedTuple):
    """In a digraph, searches from a node backwards and forwards. Old marks have an old stamp."""

    stamp: Ints
    seen_behind: Ints
    seen_ahead: Ints
    behind: Ints
    ahead: Ints


def nothing_present(size: int) -> tuple[Presence, Traces]:
    presence = Presence(
        is_present=ints(size, 0),
        leader=ints(size, 0),
        sum_up=ints(size, 0),
        members=ints(size, 1),
        history=ints(2 * size, 0),
        height=ints(1, 0),
    )
    for node in range(size):
        presence.leader[node] = node
    return presence, Traces(
        stamp=ints(1, 0),
        seen_behind=ints(size, 0),
        seen_ahead=ints(size, 0),
        behind=ints(size, 0),
        ahead=ints(size, 0),
    )


@makes_nothing
def restore(graph: Cycles, presence: Presence, traces: Traces, node: int, is_safe: bool) -> bool:
    """Put the node back unless it closes a cycle. One that `is_safe` is known not to."""
    mark = presence.height[0]
    presence.is_present[node], presence.history[mark], presence.height[0] = 1, node, mark + 1
    if graph.modulus:
        closes = not _join_neighbours(graph, presence, node)
    else:
        closes = not is_safe and _is_on_directed_cycle(graph, presence.is_present, traces, node)
    if closes:
        undo(presence, mark)
    return not closes


@makes_nothing
def _join_neighbours(graph: Cycles, presence: Presence, node: int) -> bool:
    """False if two ways lead to one leader with different sums, which makes a cycle."""
    leader = presence.leader
    sum_up = presence.sum_up
    members = presence.members
    modulus = graph.modulus
    mine, my_sum = node, 0
    for dart in range(graph.first[node], graph.first[node + 1]):
        other, its_sum = graph.head[dart], graph.value[dart]
        if not presence.is_present[other]:
            continue
        while leader[other] != other:
            its_sum += sum_up[other]
            its_sum -= modulus * (its_sum >= modulus)
            other = leader[other]
        if other != mine:
            if members[mine] < members[other]:
                mine, other, my_sum, its_sum = other, mine, its_sum, my_sum
            leader[other], sum_up[other] = mine, my_sum - its_sum + modulus * (my_sum < its_sum)
            members[mine] += members[other]
            presence.history[presence.height[0]] = ~other
            presence.height[0] += 1
        elif its_sum != my_sum:
            return False
    return True


@makes_nothing
def _is_on_directed_cycle(graph: Cycles, is_present: Ints, traces: Traces, node: int) -> bool:
    """Search both ways in turn, until they meet or either runs out."""
    first, head, is_along = graph.first, graph.head, graph.value
    stamp = traces.stamp[0] = traces.stamp[0] + 1
    traces.seen_behind[node] = traces.seen_ahead[node] = stamp
    traces.behind[0] = traces.ahead[0] = node
    at, behind, ahead = 0, 1, 1
    while at < min(behind, ahead):
        for dart in range(first[traces.behind[at]], first[traces.behind[at] + 1]):
            other = head[dart]
            if not is_along[dart] and is_present[other]:
                if traces.seen_ahead[other] == stamp:
                    return True
                if traces.seen_behind[other] != stamp:
                    traces.seen_behind[other], traces.behind[behind] = stamp, other
                    behind += 1
        for dart in range(first[traces.ahead[at]], first[traces.ahead[at] + 1]):
            other = head[dart]
            if is_along[dart] and is_present[other]:
                if traces.seen_behind[other] == stamp:
                    return True
                if traces.seen_ahead[other] != stamp:
                    traces.seen_ahead[other], traces.ahead[ahead] = stamp, other
                    ahead += 1
        at += 1
    return False


@makes_nothing
def undo(presence: Presence, mark: int) -> None:
    """Go back to where the history had this height."""
    for at in range(presence.height[0] - 1, mark - 1, -1):
        entry = presence.history[at]
        if entry >= 0:
            presence.is_present[entry] = 0
        else:
            presence.members[presence.leader[~entry]] -= presence.members[~entry]
            presence.leader[~entry] = ~entry
    presence.height[0] = mark
