"""Connection problems as flat arrays, for the kernels of `approx` and `exact`.

Start at `arcs.py`. This folder needs numpy, so the checker never imports it.
"""
