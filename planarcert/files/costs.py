"""Which attributes hold the weights of nodes and the costs of edges, and which others could."""

import re
import shlex
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import time, timedelta
from itertools import islice
from numbers import Number
from typing import Any

from planarcert.files.source import Source
from planarcert.files.tables.flaws import require_sound
from planarcert.files.tables.numbers import WithUnit, is_number, unit_of
from planarcert.files.tables.words import cost_rank, is_a_coordinate, is_an_id
from planarmodel.attributes import is_from_osmnx, with_values
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, listing
from planarmodel.maps.lists.site import ROOT
from planarmodel.network import Attributes, Network
from planarmodel.problem import DEFAULT_WEIGHT, Problem

_SAMPLE = 1000
_OF_OSMNX = ("osmid", "ref", "street_count")
"""What OSMnx itself puts on a junction."""
_MONEY = re.compile("(?i)cost|price")
_TIME_OR_FORMULA = re.compile(r"[0-9]+:[0-9]{2}(:[0-9]{2})?|=.+|#(N/A|[A-Z/0]+[!?])")


class Style(str):
    """A value that its format defines as part of the drawing. It is a cost only if asked for."""


def attribute_named(name: str, rows: Iterable[Attributes]) -> str | None:
    """The attribute with this name, in whatever letter case."""
    present = {key for data in rows for key in data}
    alike = [key for key in present if str(key).strip().lower() == name.strip().lower()]
    return name if name in present else alike[0] if len(alike) == 1 else None


def default_cost(rows: Sequence[Attributes], flag: str, *, is_table: bool) -> str | None:
    """`weight`; or, in a table, the one column whose header says that it is a cost."""
    if (name := attribute_named(DEFAULT_WEIGHT, rows)) or not is_table:
        return name
    names = list(dict.fromkeys(key for data in rows for key in data))
    best = max(map(cost_rank, names), default=0)
    costs = [name for name in names if cost_rank(name) == best > 0]
    if best == 1:
        costs = [name for name in costs if all(_is_number(d[name]) for d in rows if name in d)]
    if any([d.get(other) for d in rows] != [d.get(costs[0]) for d in rows] for other in costs[1:]):
        raise InputError(f"the weights could be {listing(costs)}; say which with {flag}")
    return next(iter(costs), None)


def drop_units(network: Network, weight: str | None, edge_weight: str | None) -> None:
    """From the columns that are the costs."""

    def plain(data: Attributes, name: str | None) -> Attributes:
        cell = data.get(name or "")
        return (
            with_values(data, {**data, str(name): cell.number}) if type(cell) is WithUnit else data
        )

    if network.grid:
        return
    require_sound((data.get(weight or "") for data in network.nodes.values()), as_numbers=True)
    require_sound((data.get(edge_weight or "") for *_, data in network.edges), as_numbers=True)
    if any(type(data.get(weight or "")) is WithUnit for data in network.nodes.values()):
        network.nodes = {node: plain(data, weight) for node, data in network.nodes.items()}
    if edge_weight:
        network.edges = [(u, v, plain(data, edge_weight)) for u, v, data in network.edges]


def is_cost_settled(problem: Problem, named: Collection[str | None]) -> bool:
    """By a flag, whose attributes are `named`, or by a plain header such as `cost`."""
    network = problem.source
    used = {problem.node_attribute, problem.edge_attribute} - {None, network.measured}
    ranks = {cost_rank(str(name)) for name in used}
    # A length is only a stand-in where another column speaks of money.
    rows = [*islice(network.nodes.values(), 1), *(data for *_, data in network.edges[:1])]
    priced = {
        name for data in rows for name in data if _MONEY.search(str(name)) and cost_rank(name)
    }
    return any(named) or 3 in ranks or (2 in ranks and bool(priced & used or not priced))


def cost_doubts(
    problem: Problem, is_settled: bool, taken: Collection[str] = (), joined: Collection[str] = ()
) -> Iterator[Doubt]:
    """About the columns that could be the cost. Those `taken` have another role.

    The user has `joined` some to the graph from a table, and so must have meant them for something.
    """
    network, on_nodes, on_edges = problem.source, problem.node_attribute, problem.edge_attribute
    sides: list[tuple[str, str, Iterable[Attributes], str | None]] = []
    if not problem.removes_edges:
        sides.append(("node", "--weight", network.rows(of_edges=False), on_nodes))
    # A problem that removes nodes has no use for what edges cost.
    if problem.connects or problem.removes_edges:
        flag = "--edge-weight" if on_nodes else "--weight"
        sides.append(("edge", flag, network.rows(of_edges=True), on_edges))
    # Streets are known by their edges, and a network may have none.
    first: Attributes = next(iter(network.nodes.values()), {})
    is_osmnx = is_from_osmnx(network) or {"x", "y", "street_count"} <= first.keys()
    idle = {*taken, network.measured, *(_OF_OSMNX if is_osmnx else ())}
    idle.add(getattr(problem, "prize_attribute", None))
    for owner, flag, rows, used in sides:
        rivals = [name for name in amount_columns(rows, used) if name not in idle]
        rivals = [name for name in rivals if not _is_a_code(network, name)]
        if is_settled:
            # That leaves open only whether the other side, nodes or edges, has a cost too.
            rivals = [] if used else [n for n in rivals if cost_rank(n) > 1 or n in joined]
        if rivals:
            rivals.sort(key=cost_rank, reverse=True)
            yield _doubt(problem, owner, f"{flag} {shlex.quote(rivals[0])}", rivals, is_settled)


def doubt_costs_of_roots(source: Source, rows: Sequence[Attributes], role: str) -> None:
    """A list of plants often has what each costs to build."""
    for name in amount_columns(rows, None) if role == ROOT else ():
        if cost_rank(name):
            text = f"{name!r} of {source.name} is not paid, since a root costs what its node does"
            source.doubts.append(Doubt(f"{text}; put it in the weights of the nodes", name))


def _is_a_code(network: Network, name: str) -> bool:
    """Of a class of roads, say: a layer of lines declares it as text, and has few values of it."""
    if not network.measured or cost_rank(name):
        return False
    rows, kind = network.geography.layer.rows, network.geography.column_types.get(name, "")
    return kind.startswith("TEXT") and len({str(row.get(name)) for row in rows}) <= len(rows) / 10


def _doubt(problem: Problem, owner: str, flag: str, rivals: list[str], is_settled: bool) -> Doubt:
    on_nodes, on_edges = problem.node_attribute, problem.edge_attribute
    could = f"{listing(rivals, 4)} could be the {owner}s' cost"
    if not (used := on_nodes or on_edges):
        plain = f"every {'edge' if problem.removes_edges else 'node'} weighs 1"
        return Doubt(f"{plain}, but {could}; pass {flag}, or --unweighted")
    if on_edges and not on_nodes and owner == "node":
        flag += f" --edge-weight {shlex.quote(on_edges)}"
    if is_settled:
        return Doubt(f"the {owner}s cost nothing, but {could}; pass {flag}", rivals[0])
    used = (on_nodes if owner == "node" else on_edges) or used
    what = "the measured length" if used == problem.source.measured else repr(used)
    return Doubt(f"the cost is {what}, but {could}; pass {flag}, or --weight {shlex.quote(used)}")


def amount_columns(rows: Iterable[Attributes], used: str | None) -> Iterator[str]:
    """The other columns that mostly hold numbers, times or formulas, but no ids or coordinates."""
    filled = list(islice(filter(None, rows), _SAMPLE))
    for name in dict.fromkeys(key for data in filled for key in data if isinstance(key, str)):
        if is_an_id(name) or is_a_coordinate(name) or name.startswith("unused_"):
            continue
        cells = [data[name] for data in filled if data.get(name) is not None]
        is_copy = used and all(_is_near(data.get(name), data.get(used)) for data in filled)
        if 2 * sum(map(is_amount, cells)) >= len(cells) > 0 and name != used and not is_copy:
            yield name


def _is_near(one: Any, other: Any) -> bool:
    """A GIS stores a length that it has measured itself, and rounds it in its own way."""
    try:
        return abs(float(one) - float(other)) <= 0.005 * abs(float(other))
    except (TypeError, ValueError, OverflowError):
        return False


def _is_number(value: object) -> bool:
    if isinstance(value, str):
        return isinstance(value, WithUnit) or is_number(value)
    return isinstance(value, Number) and not isinstance(value, bool)


def is_amount(value: object) -> bool:
    if isinstance(value, Style):
        return False
    if isinstance(value, str) and not re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}.*", value):
        return bool(is_number(value) or unit_of(value) or _TIME_OR_FORMULA.fullmatch(value))
    return isinstance(value, time | timedelta) or (_is_number(value) and not isinstance(value, str))
