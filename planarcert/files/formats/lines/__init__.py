"""Formats that have one item a line, most of them from benchmark collections."""
