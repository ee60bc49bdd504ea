"""Reductions for connection problems, with weights on nodes, on edges or on both.

Start at `shrinking.py`, which applies the tests of `tests.py` and keeps the way back.
"""
