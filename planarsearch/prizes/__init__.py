"""Prize-collecting trees. Start at `search.py`, which works on the graphs of `pricing.py`."""
