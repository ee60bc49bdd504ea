"""Stand-ins for users' code. Workers import them by name."""

import os
import time
from pathlib import Path

import networkx as nx


def all_faces(residual):
    return residual.active_faces


def not_a_cycle(residual):
    return [list(residual.graph)[:2]]


def everything(problem):
    return problem.labels


def nothing(problem):
    return []


def heaviest_degree_first(problem):
    graph, chosen = problem.to_networkx(), []
    while graph and not nx.is_forest(graph):
        chosen.append(max(graph, key=graph.degree))
        graph.remove_node(chosen[-1])
    return chosen


def moody(problem):
    """Dies on 5 nodes, hangs on 6, raises on 7."""
    size = len(problem.labels)
    if size == 5:
        os._exit(9)
    if size == 6:
        time.sleep(600)
    if size == 7:
        raise RuntimeError("out of ideas")
    return problem.labels


def logged(problem):
    """Notes each call, and waits on 6 nodes for as long as the file `hold` exists."""
    with open("calls", "a") as log:
        log.write(f"{len(problem.labels)}\n")
    while len(problem.labels) == 6 and Path("hold").exists():
        time.sleep(0.02)
    return problem.labels


def odd(cycle):
    return len(cycle) % 2 == 1


def even(cycle):
    return len(cycle) % 2 == 0


def splits_0_from_1(nodes):
    return (0 in nodes) != (1 in nodes)


def holds_0(nodes):
    return 0 in nodes
