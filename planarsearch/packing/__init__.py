"""Bounds for removal problems of any size. Start at `bounds.py`."""
