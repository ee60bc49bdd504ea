"""From the places in a list to nodes and edges."""
