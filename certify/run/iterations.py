"""Check a run of Algorithm 1: its dual is feasible, and c_M(H) ≤ γ|M| in every iteration."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from fractions import Fraction
from heapq import heappop, heappush
from operator import itemgetter

from certify.budget import spend
from certify.cells import Cells
from certify.laminar import Laminar
from certify.proof.rows import Rows
from certify.run.witnesses import check_witnesses
from certify.verdict import reject, require_numbers, shown
from planarmodel.certificate import Cycle, Run
from planarmodel.errors import InputError
from planarmodel.limits import MAX_CERTIFICATE_DIGITS
from planarmodel.problem import Problem


def check_run(cells: Cells, run: Run) -> tuple[Fraction, list[Fraction]]:
    """The run's lower bound, and c_M(H) / |M| for each iteration."""
    problem, graph = cells.problem, cells.problem.graph
    regions = None if run.regions is None else cells.laminar(run.regions, "the regions")
    for region, active in enumerate(cells.active(regions) if regions else ()):
        if not active:
            reject("region", f"the boundary of region {region} is no constraint of {problem.name}")
    rows = Rows(cells, "the run")
    row_nodes = [rows.add_cover(row) for row in run.rows]
    region_count = len(regions or ())

    unit = _common_denominator(run.steps, graph.scale)
    longest = max((abs(step.numerator) for step in run.steps), default=0)
    sets = region_count + len(row_nodes)
    spend(len(run.steps) + 2 * sets + graph.size, unit * (1 + longest), kept=True)
    spend(len(run.spans) + len(graph.origin) + sum(map(len, row_nodes)), unit * (1 + longest))
    values = _values(run, sets, unit)
    _require_distinct_members(problem, run, regions)
    loads = [0] * graph.size
    hits = []
    if regions:
        loads = regions.loads(values[:region_count], map(cells.at, range(graph.size)))
        hits = regions.splits((cells.at(node), 1) for node in run.solution)
    chosen = set(run.solution)
    for nodes, value in zip(row_nodes, values[region_count:], strict=True):
        hits.append(len(chosen.intersection(nodes)))
        for node in nodes:
            loads[node] += value
    _check_loads(cells, loads, unit, chosen)

    if run.witnesses is not None and cells.rotation is not None:
        check_witnesses(cells, run.solution, run.witnesses)
    elif run.witnesses is not None or cells.rotation is not None or run.factor is not None:
        reject("witnesses", "a planar run needs both an embedding and witness cycles")
    return graph.cost(problem.terminals) + Fraction(sum(values), unit), _ratios(run, hits)


def _common_denominator(steps: list[Fraction], scale: int) -> int:
    too_large = 10**MAX_CERTIFICATE_DIGITS
    for denominator in {step.denominator for step in steps}:
        spend(1, scale)
        if (scale := math.lcm(scale, denominator)) >= too_large:
            raise InputError(
                f"the certificate's steps need a denominator past {MAX_CERTIFICATE_DIGITS} digits"
            )
    return scale


def _values(run: Run, set_count: int, unit: int) -> list[int]:
    """The dual value of each set, times `unit`."""
    if len(run.clocks) != len(run.steps):
        reject("clocks", f"there are {len(run.clocks)} clocks for {len(run.steps)} iterations")
    time: Counter[int] = Counter()
    starts, ends = [], []
    for iteration, (step, clock) in enumerate(zip(run.steps, run.clocks, strict=False)):
        if step.numerator < 0:
            reject("step", f"iteration {iteration} lowers the dual by {shown(-step)}")
        starts.append(time[clock])
        time[clock] += step.numerator * (unit // step.denominator)
        ends.append(time[clock])
    values = [0] * set_count
    for span in run.spans:
        if len(span) != 3 or not 0 <= span[1] <= span[2] < len(run.steps):
            reject("span", f"the span {span[:4]} is not a set, a first iteration and a last one")
        number, first, last = span
        require_numbers([number], set_count, "a span")
        if run.clocks[first] != run.clocks[last]:
            reject("span-clock", f"the span {span} begins and ends on different clocks")
        values[number] += ends[last] - starts[first]
    return values


def _require_distinct_members(problem: Problem, run: Run, regions: Laminar | None) -> None:
    """M is a set. A member that counted twice would water c_M(H) / |M| down."""
    if regions and run.rows:
        reject("member", "a run raises regions or rows, not both")
    # A region with as many cells as its parent is the same set.
    sizes = regions.holds((cell, 1) for cell in range(len(regions.place))) if regions else []
    same: list[Hashable] = []
    for number, parent in enumerate(run.regions.parent if run.regions else ()):
        same.append(same[parent] if parent >= 0 and sizes[parent] == sizes[number] else number)
    copies: dict[Hashable, int] = {}
    for key, count in _row_identities(problem, run):
        same.append(key)
        copies[key] = count
    ends: dict[Hashable, list[int]] = {}
    for number, first, last in sorted(run.spans, key=itemgetter(1)):
        running = ends.setdefault((same[number], run.clocks[first]), [])
        while running and running[0] < first:
            heappop(running)
        heappush(running, last)
        if len(running) > copies.get(same[number], 1):
            reject("member", f"iteration {first} counts set {number} more than once")


def _row_identities(problem: Problem, run: Run) -> Iterator[tuple[Hashable, int]]:
    """For each row, what it shares with its repeats, and how many members of M it can stand for.

    A plug-in names a cycle by its nodes. Cycles with the same nodes differ in their choice among
    parallel edges or, in a connection problem, in the two corners by which they pass each node.
    """
    graph = problem.graph
    ends = list(zip(graph.origin[::2], graph.origin[1::2], strict=True)) if run.rows else []
    parallel = Counter(ends)
    for row in run.rows:
        if isinstance(row, Cycle):
            used = Counter(ends[dart >> 1] for dart in row.darts)
            key: Hashable = frozenset(used)
            choices = [math.comb(parallel[pair], times) for pair, times in used.items()]
        else:
            key, named = frozenset(row.nodes), row.nodes if run.oracle.startswith("plugin:") else ()
            choices = [max(1, math.comb(len(graph.darts_at[node]), 2)) for node in named]
        # No list of spans is as long as a product of 64 real choices.
        yield key, math.prod(sorted(choices)[-64:])


def _check_loads(cells: Cells, loads: list[int], unit: int, chosen: set[int]) -> None:
    problem, graph = cells.problem, cells.problem.graph
    finer, terminals = unit // graph.scale, set(problem.terminals)
    short = []
    for node, (load, weight) in enumerate(zip(loads, graph.weights, strict=True)):
        if weight is not None:
            # The bound pays for terminals outright, so they have no weight left to bear a load.
            limit = 0 if node in terminals else weight * finer
            if load > limit:
                borne, most = (shown(Fraction(amount, unit)) for amount in (load, limit))
                reject(
                    "overload", f"{problem.describe(node)} bears a load of {borne}, above {most}"
                )
            if load < limit and node in chosen:
                short.append(node)
    for node in short:
        reject("tight", f"{problem.describe(node)} is chosen, but the dual does not pay for it")


def _ratios(run: Run, hits: list[int]) -> list[Fraction]:
    opening: list[list[int]] = [[] for _ in run.steps]
    closing: list[list[int]] = [[] for _ in run.steps]
    for number, first, last in run.spans:
        opening[first].append(hits[number])
        closing[last].append(hits[number])
    raised: Counter[int] = Counter()
    met: Counter[int] = Counter()
    ratios = []
    for iteration, clock in enumerate(run.clocks):
        raised[clock] += len(opening[iteration])
        met[clock] += sum(opening[iteration])
        if not raised[clock]:
            reject("empty-iteration", f"iteration {iteration} raises nothing")
        ratios.append(Fraction(met[clock], raised[clock]))
        if run.factor is not None and ratios[-1] > run.factor:
            figures = f"c_M(H) = {met[clock]} and |M| = {raised[clock]}"
            reject("iteration", f"iteration {iteration} has {figures}, above γ = {run.factor}")
        raised[clock] -= len(closing[iteration])
        met[clock] -= sum(closing[iteration])
    return ratios
