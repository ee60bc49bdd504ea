"""What each problem means, in the checker's own code.

`definitions.py` is the one table of problems. It draws on `removal.py` for the families of cycles,
and on `connection.py` for the proper functions.
"""
