"""Dual ascent for point-to-point connection. Start at `dual.py`."""
