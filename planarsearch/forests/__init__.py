"""Solutions of connection problems. Start at `search.py`; `tours.py` is for few terminals."""
