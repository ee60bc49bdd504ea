"""Local search for connection problems. Start at `search.py`, which drives the two kernels."""
