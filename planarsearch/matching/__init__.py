"""Bounds from moats round marked cells, whose widths come from a small graph of those cells alone.

Start at `bounds.py`. `moats.py` lays the moats out, and `blossom.py` finds their widths.
"""
