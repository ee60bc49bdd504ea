"""The instances in the forms that programs, bounds and reductions share, with their searches.

Start at `cycle_graph.py` for removal problems, and at `steiner_graph.py` for connection problems.
"""

TOLERANCE = 1e-6
"""Below this, a fractional value counts as zero."""
