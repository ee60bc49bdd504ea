"""Rasters, which stay in arrays, with no Python object for each cell or step.

`raster.py` has the cells, and `steps.py` joins them into the `Grid` of `grid.py`.
"""
