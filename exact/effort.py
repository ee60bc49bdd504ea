"""Which way `exact` tries, and for how long. Each share is of the time that is then left."""

from typing import NamedTuple


class TableWork(NamedTuple):
    states: int
    """Of the bags of a tree decomposition. Each takes about 30 bytes."""
    rows: int
    """That are tried in all."""


class Eliminating:
    """Rounds in which bounds rule edges of a connection problem out."""

    MOST_ROUNDS, ROUNDS_IN_VAIN, LEAST_GAIN = 30, 2, 0.05
    """They end after that many in a row have each dropped less than this share of the edges."""
    FOREST_WORK, ASCENT_WORK = 600, 300
    """For each node, in each round. Both a better solution and a better bound drop more edges."""
    LEAST_ASCENT_WORK, MOST_LAYERS_PAID, IF_COMPILED = 50_000, 3, 4
    """A tiny graph needs a few passes too, a forest has longer ones, and compiled is cheap."""
    PRIZE_PASSES = 4
    """In each round of a prize-collecting tree."""
    FIRST_SHARE, ROUNDS_SHARE, STEP_SHARE = 0.2, 0.5, 0.3
    """For the first reductions, all rounds, and one search. The solver needs what remains."""


class Tables:
    """Dynamic programs."""

    QUICK, QUICK_COMPILED = 150_000, 1_500_000
    """The effort up to which the one for few terminals goes first."""
    LONG, LONG_COMPILED = 600_000, 40_000_000
    """And up to which it beats the solver."""
    NARROW = 7
    """Up to this width, the one for removal keeps all its rows."""
    WIDE, WIDE_FOR_COLOURS = 14, 16
    """Beyond, only prices can prune it enough, and only FVS has those."""
    WIDE_GAP = 0.004
    """If the relaxation leaves less, a solver is quicker than a table."""
    BRIEF, FIRST, FULL = (
        TableWork(400_000, 600_000),
        TableWork(40_000_000, 10_000_000),
        TableWork(40_000_000, 80_000_000),
    )
    """For `auto`; for a wide one before the relaxation; and otherwise."""
    BRIEF_ORDERS, ORDERS, SHARE = 4, 12, 0.85
    """For a wide one. A better order pays, since each step of width multiplies the rows."""
    SHORT_CYCLE = 4
    """The most nodes on a cycle that its bounds see."""
    FEWEST_PRICINGS, MOST_PRICINGS, PRICING_STATES, SLOWING = 15, 60, 150_000_000, 0.9
    """Steps towards good prices, within so many states in all. One that fails slows the next."""
    RISES_A_NODE, MOST_RISES = 2, 24
    """A limit that is too high by a typical node's weight makes about five times the rows."""


class Programs:
    MOST_COLUMNS, MOST_LAYERED_EDGES = 400_000, 200_000
    """Beyond, directed cuts are too large for a solver, and the paper's program takes over."""
    ROUNDS_BETWEEN_REPAIRS, STALL, PLAIN_STALL = 25, 0.01, 0.03
    """The solver takes over once five rounds of rows close less than this share of the gap."""
    START_SHARE, START_WORK = 0.1, 100
    """For a first solution, order or dual, which only speeds the rest up. Work is for each node."""
