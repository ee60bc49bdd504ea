"""Searches for the rows that a fractional point violates."""
