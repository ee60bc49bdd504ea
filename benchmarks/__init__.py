"""Reproduce the figures of docs/benchmarks.md: python -m benchmarks INSTANCE_FOLDER [PART...]"""
