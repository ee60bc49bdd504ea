"""Lines as a graph: joined at their ends, or as streets."""
