"""Berman and Yaroslavtsev's primal-dual algorithms, in exact arithmetic."""

from approx.by_definition import ResidualGraph
from approx.planarity import is_planar
from approx.primal_dual import solve

__all__ = ["ResidualGraph", "is_planar", "solve"]
