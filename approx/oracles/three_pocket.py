"""`three-pocket`: as `pocket`, but triple pockets count too (Definition 3.2). Factor 12/5.

The three faces are active faces of G_S. Counting the outer face of G_S[U] would break the bound.
"""

from fractions import Fraction
from functools import partial

from approx.engines.pockets.search import FacesNeeded
from approx.oracles.pocket import POCKETS, grow
from approx.primal_dual import Oracle

TRIPLE_POCKETS: FacesNeeded = {**POCKETS, 3: 3}

THREE_POCKET = Oracle("three-pocket", partial(grow, TRIPLE_POCKETS), lambda _: Fraction(12, 5))
