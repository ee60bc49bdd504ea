"""Seeded instances. Start at `instances.py`, which puts weights and terminals on the graphs."""

from planarmodel.generators.instances import (
    RANDOM,
    TIGHT,
    generate,
    lists_from_pairs,
    random_problem,
)

__all__ = ["RANDOM", "TIGHT", "generate", "lists_from_pairs", "random_problem"]
