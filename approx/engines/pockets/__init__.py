"""The engine that keeps a minimal pocket. Read docs/pockets.md, then `search.py`."""
