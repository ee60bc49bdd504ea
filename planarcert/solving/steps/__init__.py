"""The steps of `auto`. Each offers a solution or a bound to `Best`.

A step is given the best so far, an effort of 1 or more, and a deadline. Effort is counted in work,
never in time, so that results repeat.
"""
