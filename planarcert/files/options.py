"""What the user can say about how a file is read."""

from dataclasses import dataclass
from typing import Any

from planarmodel.storage.reading import FilePath


@dataclass(frozen=True)
class ReadOptions:
    """The command line's reading flags. docs/formats.md describes each."""

    problem: str | None = None
    weight: str | None = None
    edge_weight: str | None = None
    unweighted: bool = False
    terminals: Any = None
    pairs: Any = None
    special: Any = None
    sources: Any = None
    destinations: Any = None
    nodes: FilePath | None = None
    edges: FilePath | None = None
    undirected: bool = False
    keep_repeats: bool = False
    exact_labels: bool = False
    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    index: int | None = None
    ends: Any = None
    label: str | None = None
    remove: str | None = None
    neighbours: int | None = None
    snap: float | None = None
    streets: bool | None = None
    crossings: bool | None = None
    distance: bool | None = None
    existing: Any = None
    avoid: Any = None
    ignore: Any = None
    strict: bool = False
    prize: Any = None
    roots: Any = None
    budget: Any = None
