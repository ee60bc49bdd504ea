"""Small cuts in front of a node, by augmenting paths that are searched backwards from it.

A fractional solution is close to a tree, so most searches end after a few nodes. scipy's maximum
flow would visit the whole graph for each of thousands of terminals. A search takes O(m) at worst.
"""

from collections.abc import Iterator, Mapping, Sequence

_EMPTY = 1e-7
_SHORT = 1e-4


class Digraph:
    def __init__(self, size: int, arcs: Sequence[tuple[int, int]]) -> None:
        self.arcs = arcs
        self.entering: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        """The number and tail of each arc into a node."""
        self.leaving: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        for arc, (tail, head) in enumerate(arcs):
            self.entering[head].append((arc, tail))
            self.leaving[tail].append((arc, head))

    def short_cuts(
        self, capacity: list[float], supply: Mapping[int, float], sink: int
    ) -> Iterator[tuple[set[int], list[int]]]:
        """Nested sets round the sink that get less than 1, each with the arcs that enter it.

        After each, its arcs are given capacity 1 in `capacity`, so that the next cut is a new one.
        """
        flow: dict[int, float] = {}
        used: dict[int, float] = {}
        missing = 1.0
        while missing > _SHORT:
            towards = {sink: (-1, sink)}
            queue = [sink]
            for node in queue:
                if supply.get(node, 0) - used.get(node, 0) > _EMPTY:
                    break
                for arc, tail in self.entering[node]:
                    if capacity[arc] - flow.get(arc, 0) > _EMPTY and tail not in towards:
                        towards[tail] = arc, node
                        queue.append(tail)
                for arc, head in self.leaving[node] if flow else ():
                    if flow.get(arc, 0) > _EMPTY and head not in towards:
                        towards[head] = ~arc, node
                        queue.append(head)
            else:
                cut = [a for v in queue for a, tail in self.entering[v] if tail not in towards]
                yield set(queue), cut
                if not cut:
                    return
                for arc in cut:
                    capacity[arc] = max(1.0, capacity[arc] + missing)
                continue
            source, path = node, []
            while node != sink:
                arc, node = towards[node]
                path.append(arc)
            spare = (capacity[a] - flow.get(a, 0) if a >= 0 else flow[~a] for a in path)
            amount = min(missing, supply[source] - used.get(source, 0), *spare)
            for arc in path:
                flow[max(arc, ~arc)] = flow.get(max(arc, ~arc), 0) + (
                    amount if arc >= 0 else -amount
                )
            used[source] = used.get(source, 0) + amount
            missing -= amount
