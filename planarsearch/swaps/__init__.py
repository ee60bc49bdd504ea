"""Local search for removal problems. Start at `annealing.py`."""
