"""From a method's name to a certificate.

Start at `methods.py`. `plans.py` says what `auto` does for each problem.
"""
