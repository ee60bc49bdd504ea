"""The optimum of a prize-collecting tree.

Start at `optimum.py`. `node_cuts.py` is the plain program, and `arc_cuts.py` the strong one. Both
have a column for each prize that is lost, so that no cost is negative.
"""
