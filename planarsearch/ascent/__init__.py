"""Dual ascent on directed cuts, for Steiner trees and forests.

Start at `dual.py`, which explains the bound. `growth.py` is the kernel that raises it.
"""
