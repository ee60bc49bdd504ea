"""Instances as arrays: `arcs.py` for connection problems, `cycle_graph.py` for removal."""
