"""What proposes solutions and bounds quickly, and needs no solver. `auto` and `exact` both use it.

For connection problems: `reductions` shrink the graph, `forests` finds solutions, and `ascent` and
`matching` find bounds. For removal problems, `swaps` finds solutions and `packing` bounds. All
stand on `graphs`, `rows` and `runtime`, and `effort.py` says how hard each tries. Nothing here is
trusted, and no name here is public.
"""
