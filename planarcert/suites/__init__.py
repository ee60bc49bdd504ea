"""What `compare` and `regress` are made of. Start at `comparison.py`."""
