"""Inequalities with the reasons why they hold. Start at `constraint.py`."""
