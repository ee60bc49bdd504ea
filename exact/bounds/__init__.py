"""Lower bounds that need no branching, each with a proof for the checker. Start at `bound.py`."""
