"""Run many jobs on all cores or on Dask, survive the ones that fail, and resume after a stop.

Start at `runner.py`.
"""
