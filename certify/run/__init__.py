"""Check a run of Algorithm 1. Start at `iterations.py`."""
