"""When `auto` takes each step, and how long for. `planarsearch/effort.py` has the searches' own."""

from fractions import Fraction


class Shares:
    """Under a time limit, each of the time that is then left."""

    STEP, FURTHER_STEP, FURTHER_ROUND = 0.6, 0.2, 0.85
    """No step but the last may take all, so that both the solution and the bound get a turn."""
    REDUCING = 0.3
    """Of a step. Reductions alone improve nothing."""
    AUTO_BEFORE_EXACT, AUTO_AFTER_EXACT = 0.9, 0.7
    """A solver raises no checked bound, so `auto` runs too: first, or after the plain program."""
    BRANCHING_TO_A_GAP, SOLVER_BEFORE_PROOF = 0.15, 0.35
    """A proof takes longer than the solution does."""


class Gaps:
    """Cost ÷ bound, above which more work pays."""

    SEARCH, TOURS, LONGER_ASCENTS = Fraction("1.0003"), Fraction("1.005"), Fraction("1.015")
    NEARLY_CLOSED = Fraction("1.012")
    """Below it the simplex method has little to do. Above it, a digraph's solution is poor."""


class Again:
    """The effort of a step that is taken a second time. It is rare, so it can afford to be long."""

    SWAPS, ASCENTS = 3, 8


class Connecting:
    INTERPRETED_WORK, LEAST_COMPILED_WORK = 1200, 4_000_000
    """The first is for each node of a small graph, and about what a user will wait for."""
    ASCENT_WORK, SEARCH_WORK, SEARCH_WORK_A_TERMINAL = 60, 300, 10
    """For each node. With few terminals there is little for a local search to try."""
    FLOW_WORK = 300
    """For each node. A pass has four places for each, and the first few only choose a cap."""
    MOST_PAIRINGS = 10
    """Of those that the passes suggest. Each is the start of one descent."""
    MOST_PATH_WORK = 3_000_000
    """Building a forest takes one search for each group. We skip it past this groups × nodes."""
    MOST_UNREDUCED_TABLE = 1_500_000
    """Subsets of terminals × nodes. So small a table is filled before the reductions compile."""
    MOST_TOUR_TERMINALS, MOST_TOUR_ENTRIES = 24, 70_000_000
    """A tour's table has a row for each stretch, and this is half a gigabyte."""


class Wide:
    FEWEST_NODES, ONE_IN, ALWAYS_ABOVE = 100_000, 20, 2_000_000
    """A tree with few of the nodes is wide from the first size on, and any is past the last."""
    TURNS, TURNS_IF_FEW = 3, 20
    """Of two ascents each. With few terminals, the choice of the root matters most."""
    SEARCH_WORK = 500
    """For each node of a corridor, after the first."""
    ENDLESS_WORK = 2**60


class Planning:
    ROUNDS, ROUNDS_IF_LARGE, LARGE = 15, 8, 50_000
    """Of a prize-collecting tree. On so many nodes, the later ones gain only about 0.1%."""
    ROUNDS_FOR_TERMINALS = 60
    """For a budget so near to their least cost that it is hard to tell on which side it is."""


class Relaxing:
    WORK, MOST_BRANCHES = 1_500_000, 12
    """Of the simplex method. A few branches often close a small removal problem."""
    BRANCHES_BY_EDGES = 20_000
    """The most for their product. A budget leaves a wide gap where there are few prizes."""
    WORK_FOR_A_GOAL = 10 * WORK
    """What `exact` spends on branching towards a given gap, before it calls a solver."""
    TINY_EDGES, SMALL_EDGES = 500, 2_500
    """Up to the first the simplex method is quick, and up to the second if the gap is small."""
    MOST_EDGES_FOR_CUTS, MOST_EDGES, MOST_ARCS_ON_CYCLES = 4_000, 40_000, 50_000
    """Beyond, the work above ends before the bound is of any use."""
