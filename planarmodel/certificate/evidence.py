"""The parts of a certificate. docs/certificate.md specifies what each field claims.

Nodes and edges are numbered as in `Problem.graph`. Nothing here is trusted or checked for truth.
"""

from dataclasses import dataclass, field
from fractions import Fraction


@dataclass(frozen=True)
class Cycle:
    """A cycle of the family, as its darts in order. Every solution has a node on it."""

    darts: list[int]


@dataclass(frozen=True)
class Cut:
    """Nodes that cut `terminal` off in an active set. Every solution has one of them."""

    terminal: int
    nodes: list[int]


@dataclass(frozen=True)
class Dense:
    """Nested subgraphs, whose surplus of edges over nodes a feedback vertex set must destroy."""

    edges: list[int]
    counts: list[int]
    """In how many of the subgraphs each edge is."""


@dataclass(frozen=True)
class Rounded:
    """The sum of earlier rows, divided by `divisor`, with every number rounded up."""

    rows: list[int]
    divisor: int


@dataclass(frozen=True)
class Moat:
    """Nested sets round `terminal`, which a tree grown from a root outside them must enter.

    Set i is the union of `layers[0]` to `layers[i]`, and counts `widths[i]` times.
    """

    terminal: int
    layers: list[list[int]]
    widths: list[int]


@dataclass(frozen=True)
class Spread:
    """A tree of a Steiner forest costs what its terminals' distances from a landmark differ by."""

    landmarks: list[int]


@dataclass(frozen=True)
class Nest:
    """A laminar family of sets of cells. Cells are faces, or edges in a connection problem."""

    parent: list[int] = field(default_factory=list)
    """The next larger set, which has a smaller number, or -1."""
    cells: list[int] = field(default_factory=list)
    """The smallest set that holds each cell, or -1."""


@dataclass(frozen=True)
class Rank:
    """As `Dense`, for each component of each subgraph."""

    edges: list[int]
    counts: list[int]


@dataclass(frozen=True)
class Potential:
    """Nested sets round `terminal`, as the depth of each node in them. Other nodes have depth 0."""

    terminal: int
    nodes: list[int]
    depths: list[int]


@dataclass(frozen=True)
class Layer:
    """What a component must cost if `root` is the first root in it. `share` is its group's."""

    root: int
    share: int
    potentials: list[Potential]


@dataclass(frozen=True)
class Layered:
    """A solution costs at least the shares of its groups. A depth of 1 is meant to be `unit`."""

    unit: Fraction
    layers: list[Layer]


@dataclass(frozen=True)
class Rootless:
    """The sets round a terminal of a Steiner forest are entered, or hold its component's root."""

    unit: Fraction
    potentials: list[Potential]


@dataclass(frozen=True)
class Regions:
    """Every solution meets the boundary of each set of the nest, which counts `values[i]` times."""

    nest: Nest
    values: list[int]


@dataclass(frozen=True)
class Credited:
    """A potential whose sets are paid for by the `payers` in them, each with its `credits`."""

    nodes: list[int]
    depths: list[int]
    payers: list[int]
    credits: list[int]


@dataclass(frozen=True)
class Prized:
    """A tree bears the credits of its nodes. Its root is the first in `order` that it has."""

    unit: Fraction
    potentials: list[Credited]
    order: list[int]
    stakes: list[int]
    allowance: int


@dataclass(frozen=True)
class Budget:
    """The chosen nodes weigh no more than the budget."""


@dataclass(frozen=True)
class Relief:
    """A depth of any sign on some sides. Arcs enter node v at side 2v, and leave it at 2v + 1."""

    sides: list[int]
    depths: list[int]


@dataclass(frozen=True)
class Flow:
    """A point-to-point solution's flow enters each set with more destinations than sources."""

    unit: Fraction
    reliefs: list[Relief]


VERSION_OF = {Rank: 2, Layered: 2, Rootless: 2, Regions: 2, Prized: 3, Budget: 3, Flow: 3}
_FirstRow = Cycle | Cut | Dense | Rounded | Moat | Spread
Row = _FirstRow | Rank | Layered | Rootless | Regions | Prized | Budget | Flow


@dataclass(frozen=True)
class Witnesses:
    """One witness cycle for each chosen node: the boundary of set i witnesses `nodes[i]`."""

    nest: Nest
    nodes: list[int]


@dataclass(frozen=True)
class Run:
    """A run of Algorithm 1."""

    oracle: str
    factor: Fraction | None
    solution: list[int]
    steps: list[Fraction]
    """The increase α of each iteration."""
    clocks: list[int]
    """The clock of each iteration. A span skips the iterations of other clocks."""
    regions: Nest | None
    rows: list[Cycle | Cut]
    spans: list[list[int]]
    """Triples of set, first iteration and last. The regions are numbered first, then the rows."""
    witnesses: Witnesses | None = None


@dataclass(frozen=True)
class Dual:
    """Row `rows[i]` has the multiplier `values[i] * unit`."""

    unit: Fraction
    rows: list[int]
    values: list[int]


@dataclass(frozen=True)
class Branch:
    """Two subtrees follow: the solutions without this node, then those with it."""

    node: int


@dataclass(frozen=True)
class Leaf:
    dual: int


@dataclass(frozen=True)
class Proof:
    """A lower bound: the least that the duals prove over the leaves of a branching tree."""

    root: int | None
    """The terminal from which a Steiner tree is directed, for `Moat` rows."""
    rows: list[Row]
    duals: list[Dual]
    tree: list[Branch | Leaf]
    """In preorder."""
