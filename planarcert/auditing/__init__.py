"""Test the paper's statements on small instances, by trying every case.

Start at `report.py`, and `statements.py` for what is tested.
"""
