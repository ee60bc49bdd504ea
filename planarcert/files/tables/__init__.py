"""Tables as people keep them: edge tables, side tables, matrices and neighbour lists.

Start at `table.py`, which finds the header and the rows. `ends.py` and `keys.py` choose the columns
that name nodes, from the header's `words` and from the content, and refuse to guess.
"""
