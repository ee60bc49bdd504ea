"""How hard each search tries. Work is counted in steps, never in seconds, so results repeat.

No setting here can make an answer wrong. After changing one, run the benchmarks.
"""

import math
from typing import NamedTuple


class Reducing(NamedTuple):
    rounds: int
    reach: int
    """How many nodes a rule looks at round each node."""
    most_interpreted: float = math.inf
    """Past this many nodes, prices that do not fit 64 bits make the rules too slow to pay."""


QUICK_REDUCING = Reducing(rounds=3, reach=20, most_interpreted=20_000)
"""Before a local search, which gains little from the later rounds."""
FULL_REDUCING = Reducing(rounds=30, reach=60)
"""Before a solver, for which every edge counts."""
REPEAT_ABOVE_ONE_IN, LITTLE_GAIN = 200, 0.98
"""Each pass rebuilds the arrays, so a rule or a round is repeated only while it drops enough."""


class ForestSearch:
    HEATS = (250, 190, 130, 70, 20)
    """The most that a price is raised in each pass, in thousandths."""
    BALL, REACH = 16, 3
    """How many nodes are near a key node, and how many a search starts from for each lost edge."""
    WORK_BEFORE_BALLS = 400
    """For each node. In a tree, moves on balls pay only once the cheaper ones are used up."""
    DESCENT_WORK = 2000
    """For each node. It ends a descent that goes on finding tiny gains."""


class Ascent:
    PATIENCES = (130, 200, 110, 300)
    """In percent, for one pass after another. No one value is best on every graph."""
    PASS_WORK = 200
    """For each node and layer. It ends a pass whose moats overlap far more than is usual."""
    FRESH_PASSES, FRESH_PASSES_IF_FEW = 4, 12
    """Passes from nothing before damped ones. With few terminals, each is worth a try as root."""
    DAMPINGS = (0, 0, 10, 30, 60, 100)
    """In percent. Before a damped pass, each terminal's moats are cut back by one of these."""
    PAIRED_FROM = 20_000
    """Nodes. From here on a pass is long enough to be worth a second core."""
    MOST_LAYERS, MOST_LAYERED_ARCS = 130, 20_000_000
    """Each layer has its own copy of the prices."""
    MANY_GROUPS = 40
    """From here on, a common root may do better than layers."""


class Flows:
    CAPS = (100, 0, 50, 200, 400)
    """In percent of the median weight in a solution. Long paths gain most from a high cap."""
    CAP_SHIFTS = (70, 140)
    """In percent: the range round the best cap in which the next passes try theirs."""


class Corridors:
    ONE_IN, TIMES_THE_TREE = 10, 8
    """A corridor has this share of the nodes, or that many times the tree's, if that is more."""


class Annealing:
    HEAT, COOLING = 0.6, 5
    """The mean step uphill at first, as a share of a typical weight; and the factor it falls by."""
    INTERPRETED_WORK, COMPILED_WORK = 25_000, 500_000
    """Sweeps × nodes, within the next bounds."""
    FEWEST_SWEEPS, MOST_INTERPRETED_SWEEPS, MOST_SWEEPS = 12, 60, 250
    QUENCHING_SWEEPS = 20
    """Over the last ones the heat falls to nothing, so that the search ends in a dip."""


class Packing:
    FIRST_STEPS, ROUND_STEPS, LAST_STEPS = 300, 100, 400
    """A round only has to show which rows are missing. The last steps make the bound."""
    MOST_ROUNDS, STALL = 25, 0.015
    """Rounds end when three of them close less than this share of the gap."""
    WORK_FOR_EACH_EDGE, MOST_WORK = 100_000, 4_000_000_000
    REACH_FOR_EACH_ROUND = 30
    """Short cycles matter first, so the search for violated ones widens slowly."""
    MOST_EDGES_FOR_ROUNDING, ROUNDING_BLOCK = 70_000, 3000
    """Halving sums of rows takes time that grows faster than the rows do."""
    FIRST_ROWS_SHARE, ROUNDS_SHARE, LAST_STEPS_SHARE = 0.3, 0.7, 0.5
    """Each of the time that is then left, so that some remains to write the proof."""


class Collecting:
    PASS_WORK = 200
    """For each edge. It ends a pass in which many small prizes each raise one large moat."""
    MOST_DESCENTS, MOST_FILLS = 4, 6
    HEATS, FITTING_HEATS = (200, 400, 700), (0, 0, 300)
    """The most that a prize is changed, in thousandths."""
    ROUGH_RATES, STEADY_ROUNDS = 10, 4
    """Under a budget. After those rounds, every second one has a rate near the best bound's."""
