"""Test the paper's statements on small instances, by trying every case.

Start at `statements.py`.
"""
