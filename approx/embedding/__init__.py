"""Graphs in the plane.

Start at `plane.py`. `planarity.py` finds the embedding, and `hitting_instance.py` turns any problem
into one of hitting cycles in it, as section 2.1 of the paper does.
"""
