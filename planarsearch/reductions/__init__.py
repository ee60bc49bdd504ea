"""Rules that shrink an instance and keep an optimum. Start at `cycles.py` or `connection.py`."""
