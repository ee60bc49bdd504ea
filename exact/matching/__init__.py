"""Bounds from moats round marked cells, whose widths come from a small graph of those cells alone.

Start at `moats.py`. `blossom.py` finds the best widths for a T-join, and `terminal_program.py` for
any other proper function.
"""
