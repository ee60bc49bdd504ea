"""All simple cycles of a small multigraph, as dart lists. networkx lists nodes only."""

from collections.abc import Iterator, Sequence

from planarmodel.errors import InputError

MAX_STEPS = 5_000_000


def simple_cycles(origin: Sequence[int], edges: Sequence[int]) -> Iterator[list[int]]:
    """Each cycle within `edges` once, from its smallest edge's forward dart."""
    darts_at: dict[int, list[int]] = {}
    steps = 0
    for edge in sorted(edges, reverse=True):
        start, second = origin[2 * edge], origin[2 * edge + 1]
        if start == second:
            yield [2 * edge]
            continue
        path, visited = [2 * edge], {second}
        choices = [iter(darts_at.get(second, ()))] if start in darts_at else []
        while choices:
            if (steps := steps + 1) > MAX_STEPS:
                raise InputError("the graph has too many cycles to list; use a smaller one")
            dart = next(choices[-1], None)
            if dart is None:
                choices.pop()
                visited.remove(origin[path.pop() ^ 1])
            elif (node := origin[dart ^ 1]) == start:
                yield [*path, dart]
            elif node not in visited:
                path.append(dart)
                visited.add(node)
                choices.append(iter(darts_at[node]))
        darts_at.setdefault(start, []).append(2 * edge)
        darts_at.setdefault(second, []).append(2 * edge + 1)
