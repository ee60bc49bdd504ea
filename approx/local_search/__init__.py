"""What makes a solution lighter, without any guarantee.

Start at `improvement.py` for removal problems, and at `forests` for connection problems.
"""
