"""The integer programs, with the code that finds their violated rows.

Start at `program.py`. `cycles.py` and `cuts.py` are the paper's plain programs. The rest is
stronger, with the same optimum.
"""
