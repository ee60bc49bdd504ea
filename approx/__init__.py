"""Berman and Yaroslavtsev's primal-dual algorithms, in exact arithmetic.

Start at `primal_dual.py`, which is Algorithm 1. `oracles` choose the cycles that it raises,
`engines` do that quickly, and `deletion` is its last line. `families` says what differs between the
problems. `baselines` are other authors' methods, to compare with.
"""

from approx.embedding.planarity import is_planar
from approx.engines.by_definition import ResidualGraph
from approx.oracles import solve

__all__ = ["ResidualGraph", "is_planar", "solve"]
