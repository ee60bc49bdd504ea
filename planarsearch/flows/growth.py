"""One pass of dual ascent in which sources are matched to destinations.

It is the Hungarian method, but for two things. An arc's price is used up by all the moats that it
crosses, and the moat with the fewest arcs goes next. The moat of an unmatched terminal holds what
it reaches by arcs of reduced cost zero, and the mates of the terminals of the other kind in it. So
it always has one more of its own kind. It dies when it meets an unmatched one of the other kind.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from planarsearch.ascent.moats import DEAD, ENDLESS, HIGHEST_SCORE
from planarsearch.graphs.arcs import Arcs
from planarsearch.runtime.arrays import Flags, Ints, copied, empty_list, has_passed, ints
from planarsearch.runtime.deadline import Deadline
from planarsearch.runtime.heaps import Heap, new_heap, pop, push, restart
from planarsearch.runtime.kernels import Kernel


class _Pass(NamedTuple):
    reduced: Ints
    guide: Flags
    start: Ints
    """By terminal, as are the next two: where its moat begins."""
    mate: Ints
    beside: Ints
    """The next terminal that moats meet at the same place, or -1."""
    waiting: Ints
    """By place, as are the next five: the first terminal that moats meet there, or -1."""
    seen: Ints
    """The turn, if it is in the moat; one less if it is next to it."""
    time: Ints
    origin: Ints
    """The terminal from which it was reached."""
    width: Ints
    """The arcs to it from the moat."""
    crossings: Ints
    """Those of them that the guide has."""
    heap: Heap


@Kernel
def grow_matched_moats(
    ways: Arcs,
    reduced: Ints,
    guide: Flags,
    start: Ints,
    patience: int,
    most_work: int,
    deadline: Deadline,
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """Returns the fields of the new `Potentials`; then each terminal's mate or -1, and the work.

    A terminal is met in the other half of the ways than that in which it starts.
    """
    size, count = len(ways.weight), len(start)
    state = _Pass(
        reduced=copied(reduced),
        guide=guide,
        start=start,
        mate=ints(count, -1),
        beside=ints(count, -1),
        waiting=ints(size, -1),
        seen=ints(size, 0),
        time=ints(size, 0),
        origin=ints(size, 0),
        width=ints(size, 0),
        crossings=ints(size, 0),
        heap=new_heap(len(ways.head) + count + 1),
    )
    queue, nests, latest = [(ENDLESS, 0)], empty_list([(0, 0)]), ints(count, -1)
    for terminal in range(count):
        place = (start[terminal] + size // 2) % size
        state.beside[terminal], state.waiting[place] = state.waiting[place], terminal
        heappush(queue, (0, terminal))
    turn = work = 0
    while len(queue) > 1 and work < most_work and not has_passed(deadline):
        terminal = heappop(queue)[1]
        if state.mate[terminal] >= 0:
            continue
        turn, most = turn + 2, min(queue[0][0], HIGHEST_SCORE) * patience // 100
        inside, radius, score = _take_turn(ways, state, terminal, turn, most)
        work += 2 * len(inside) + 4
        if score != DEAD:
            heappush(queue, (score, terminal))
        if radius:
            _pay(ways, state, inside, radius, turn)
            if latest[terminal] < 0 or not _absorbs(state, nests[latest[terminal]], turn):
                latest[terminal] = len(nests)
                nests.append(empty_list((0, 0)))
            nests[latest[terminal]] = nest = empty_list((0, 0))
            for place in inside:  # Given a comprehension, numba drops writes to `state` as dead.
                nest.append((place, radius - state.time[place]))
    first, places, depths = _listed(nests)
    return first, places, depths, state.mate, ints(1, work)


def _take_turn(
    ways: Arcs, state: _Pass, terminal: int, turn: int, most_score: int
) -> tuple[list[int], int, int]:
    """The moat is found anew, since mates change. Returns its places, its gain and its score."""
    first, head, reduced, guide = ways.first, ways.head, state.reduced, state.guide
    seen, time, origin, heap = state.seen, state.time, state.origin, state.heap
    inside, now, width, crossings = empty_list(0), 0, 0, 0
    restart(heap, ENDLESS, 0)
    _reach(state, state.start[terminal], 0, terminal, turn)
    due, place = pop(heap)
    while due != ENDLESS:
        if seen[place] != turn:
            score = width * max(1, crossings) ** 2
            if due > now and score > most_score:
                return inside, now, score
            now, seen[place] = due, turn
            inside.append(place)
            if _finds_a_mate(state, place, turn):
                break
            width, crossings = width - state.width[place], crossings - state.crossings[place]
            for arc in range(first[place], first[place + 1]):
                end = head[arc]
                if seen[end] != turn:
                    if seen[end] != turn - 1 or now + reduced[arc] < time[end]:
                        _reach(state, end, now + reduced[arc], origin[place], turn)
                    width, crossings = width + 1, crossings + guide[arc]
                    state.width[end] += 1
                    state.crossings[end] += guide[arc]
        due, place = pop(heap)
    return inside, now, DEAD


def _finds_a_mate(state: _Pass, place: int, turn: int) -> bool:
    """If all terminals at this place have mates already, the moat takes those in."""
    met = state.waiting[place]
    while met >= 0 and state.mate[met] >= 0:
        _reach(state, state.start[state.mate[met]], state.time[place], state.mate[met], turn)
        met = state.beside[met]
    _rematch(state, met)
    return met >= 0


def _reach(state: _Pass, place: int, time: int, origin: int, turn: int) -> None:
    if state.seen[place] < turn - 1:
        state.seen[place], state.width[place], state.crossings[place] = turn - 1, 0, 0
    if state.seen[place] < turn:
        state.time[place], state.origin[place] = time, origin
        push(state.heap, time, place)


def _rematch(state: _Pass, met: int) -> None:
    """Along the alternating path that ends at this unmatched terminal, if it is one."""
    size, mate = len(state.seen), state.mate
    while met >= 0:
        terminal = state.origin[(state.start[met] + size // 2) % size]
        earlier = mate[terminal]
        mate[terminal], mate[met] = met, terminal
        met = earlier


def _pay(ways: Arcs, state: _Pass, inside: list[int], radius: int, turn: int) -> None:
    """Each arc, and its copy, pays for the time that it spent leaving the moat."""
    for place in inside:
        for arc in range(ways.first[place], ways.first[place + 1]):
            until = state.time[ways.head[arc]] if state.seen[ways.head[arc]] == turn else radius
            state.reduced[arc] -= max(0, until - state.time[place])
            state.reduced[ways.twin[arc]] = state.reduced[arc]


def _absorbs(state: _Pass, nest: list[tuple[int, int]], turn: int) -> bool:
    """If the earlier moats lie within this turn's, their places now count as in since then."""
    for place, depth in nest:
        if depth and (state.seen[place] != turn or state.time[place]):
            return False
    for place, depth in nest:
        state.time[place] -= depth
    return True


def _listed(nests: list[list[tuple[int, int]]]) -> tuple[Ints, Ints, Ints]:
    first, places, depths = ints(len(nests) + 1, 0), empty_list(0), empty_list(0)
    for at in range(len(nests)):
        for place, depth in nests[at]:
            if depth:
                places.append(place)
                depths.append(depth)
        first[at + 1] = len(places)
    return first, copied(places), copied(depths)
