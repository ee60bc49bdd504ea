"""Formats with nested structure, in which nodes and edges have attributes."""
