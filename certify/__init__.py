"""The checker: plain Python in exact arithmetic, sharing no solving code. Start at checker.py."""

from certify.checker import check
from certify.verdict import Verdict

__all__ = ["Verdict", "check"]
