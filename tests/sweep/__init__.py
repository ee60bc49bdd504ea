"""Seeded instances of 30 to 400 nodes, on which every method and solver must agree.

They are large enough to reach the reductions, which brute force is not. `make sweep` runs them at
length, and `test_slice.py` runs the first few. Start at `trial.py`.
"""
