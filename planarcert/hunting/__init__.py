"""Search for an instance that breaks a claimed factor, and shrink it. Start at `report.py`."""
