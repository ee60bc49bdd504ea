"""Which attributes hold the weights of nodes and the costs of edges, and which are left unused."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from planarcert.files.tables.numbers import is_number
from planarcert.files.tables.words import cost_rank, is_an_id, words_of
from planarmodel.errors import InputError, listing
from planarmodel.network import Attributes, Network
from planarmodel.problem import DEFAULT_WEIGHT

_PLACES = {"x", "y", "lon", "lat", "longitude", "latitude", "pos"}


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
        costs = [name for name in costs if _is_numeric(name, rows)]
    if any([d.get(other) for d in rows] != [d.get(costs[0]) for d in rows] for other in costs[1:]):
        raise InputError(f"the weights could be {listing(costs)}; say which with {flag}")
    return next(iter(costs), None)


def unused_numbers(network: Network, weight: str | None, edge_weight: str | None) -> list[str]:
    """Notes on the numeric attributes that play no part, in case one was meant as the cost."""
    notes = []
    edges = [data for _, _, data in network.edges[:1000]]
    for rows, used, owner, flag in (
        (list(network.nodes.values())[:1000], weight, "node", "--weight"),
        (edges, edge_weight, "edge", "--edge-weight"),
    ):
        names = dict.fromkeys(key for data in rows for key in data if key != used)
        idle = [
            n
            for n in names
            if not is_an_id(n)
            and n != network.measured
            and not _PLACES.issuperset(words_of(n) or "?")
            and _is_numeric(n, rows)
        ]
        if idle:
            notes.append(f"{owner} numbers not used: {listing(idle, 6)} ({flag} uses one)")
    return notes


def _is_numeric(name: str, rows: Sequence[Attributes]) -> bool:
    values = [data[name] for data in rows if name in data]
    return all(
        type(v) in (int, float, Decimal, Fraction) or (isinstance(v, str) and is_number(v))
        for v in values
    )
