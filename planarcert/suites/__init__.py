"""Many instances at once: `compare` and `regress`. Start at `comparison.py`."""
