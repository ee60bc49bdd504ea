"""What makes a solution lighter, without any guarantee. Start at `improvement.py`."""
