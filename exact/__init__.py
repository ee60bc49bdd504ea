"""The optimum by integer programming with lazy rows, and proofs of it that need no solver."""

from exact.bounds import prove, relaxation_value
from exact.optimum import solve

__all__ = ["prove", "relaxation_value", "solve"]
