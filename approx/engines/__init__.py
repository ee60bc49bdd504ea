"""Three ways to run lines 3 to 8 of Algorithm 1.

Start at `by_definition.py`, which is slow and follows the paper's words. `regions` runs `faces` in
near-linear time, and `pockets` runs the pocket oracles.
"""
