"""The optimum by integer programming with lazy rows, and proofs of it that need no solver.

Start at `optimum.py`, then `proof.py`. `problems.py` says which program serves which problem.
"""

from exact.optimum import solve
from exact.proof import prove, relaxation_value

__all__ = ["prove", "relaxation_value", "solve"]
