"""Check a lower bound.

Start at `branching.py`; `rows.py` verifies the inequalities that it sums.
"""
