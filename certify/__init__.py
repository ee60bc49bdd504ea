"""The checker: plain Python in exact arithmetic, sharing no solving code.

Start at `checker.py`. It checks the solution by `problems`, a primal-dual run by `run`, and a
branching proof by `proof`. `python -m certify` runs it on two files.
"""

from certify.checker import check
from certify.verdict import Verdict

__all__ = ["Verdict", "check"]
