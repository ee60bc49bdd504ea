"""Drawings and self-contained pages. Start at `drawing.py`, then `page.py`."""
