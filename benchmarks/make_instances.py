"""Pose terrain and census maps as each problem, with seeded terminals, and index them."""

import argparse
import csv
import random
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.cbook import get_sample_data

import planarcert as pc
from planarmodel.generators.random_graphs import oriented

SIDES, CORNER = (30, 60, 150), (20, 30)
"""Of the squares that are cut from the elevation model."""
_NEAR_STEPS, _FEW_PRIZES = 8, 30
_COLUMNS = ["file", "problem", "weight", "nodes", "planar", "optimum"]


def terrain(side: int) -> Any:
    """A cell costs 1, and a tenth of the square of its slope in metres for each cell."""
    heights = get_sample_data("jacksboro_fault_dem.npz")["elevation"].astype(float)  # type: ignore[index]
    costs = 1 + np.hypot(*np.gradient(heights))[CORNER[0] :, CORNER[1] :] ** 2 / 10
    graph = nx.grid_2d_graph(side, side)
    for (row, column), data in graph.nodes(data=True):
        data.update(weight=int(costs[row, column]), x=column, y=-row)
    return nx.convert_node_labels_to_integers(graph)


def census(path: Path) -> Any:
    """A tract costs its population."""
    whole = pc.read(path, problem="fvs", weight="TOTPOP").to_networkx()
    graph: Any = nx.Graph()
    graph.add_nodes_from((node, {"weight": weight}) for node, weight in whole.nodes(data="weight"))
    graph.add_edges_from(whole.edges())
    return graph


def posed(name: str, graph: Any, seed: int) -> Iterator[tuple[str, pc.Problem]]:
    """Each with its file."""
    generator, nodes = random.Random(f"{seed} {name}"), list(graph)

    def some(count: int) -> list[Any]:
        return generator.sample(nodes, count)

    def near(node: Any) -> Any:
        around = nx.single_source_shortest_path_length(graph, node, _NEAR_STEPS)
        return generator.choice(sorted(around.keys() - {node}))

    problems: dict[str, pc.Problem] = {
        "fvs": pc.FeedbackVertexSet(graph),
        "directed-fvs": pc.DirectedFeedbackVertexSet(oriented(graph.copy(), generator)),
        "subset-fvs": pc.SubsetFeedbackVertexSet(graph, some(len(nodes) // 10)),
        "t-join-40": pc.TJoin(graph, some(40)),
        "point-to-point-15": pc.PointToPoint(graph, (ends := some(30))[:15], ends[15:]),
        "forest-near-25": pc.SteinerForest(graph, [(node, near(node)) for node in some(25)]),
    }
    for count in (10, 60):
        problems[f"tree-{count}"] = pc.SteinerTree(graph, some(count))
    for count in (4, 20):
        ends = some(2 * count)
        problems[f"forest-{count}"] = pc.SteinerForest(
            graph, zip(ends[::2], ends[1::2], strict=True)
        )
    if not nx.is_bipartite(graph):
        problems["bipartization"] = pc.Bipartization(graph)
    yield from ((f"node-weighted/{name}-{kind}.json.gz", p) for kind, p in problems.items())
    typical = sum(weight for _, weight in graph.nodes(data="weight")) / len(nodes)
    for kind, count in (("few", _FEW_PRIZES), ("many", len(nodes) // 10)):
        # About what it costs to reach the next prize, so that some pay and some do not.
        mean = typical * (len(nodes) / count) ** 0.5
        prizes = {node: 1 + int(generator.expovariate(1 / mean)) for node in some(count)}
        problem = pc.PrizeCollectingTree(graph, some(1), prize=prizes)
        yield f"prizes/{name}-prizes-{kind}.json.gz", problem


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.make_instances", description=__doc__
    )
    parser.add_argument("folder", type=Path, help="where to write; it must have no index.csv yet")
    parser.add_argument("tracts", nargs="*", type=Path, help="dual graphs, such as tract35.json")
    parser.add_argument("--sides", type=int, nargs="+", default=SIDES, help="of the terrains")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args(argv)
    if (index := arguments.folder / "index.csv").exists():
        parser.error(f"{index} would be replaced; choose another folder")
    maps = {f"terrain{side}": terrain(side) for side in arguments.sides}
    maps |= {path.name.split(".")[0]: census(path) for path in arguments.tracts}
    rows = [_COLUMNS]
    for name, graph in maps.items():
        planar = "yes" if nx.is_planar(graph) else "no"
        for file, problem in posed(name, graph, arguments.seed):
            (path := arguments.folder / file).parent.mkdir(parents=True, exist_ok=True)
            pc.write(problem, path)
            rows.append([file, problem.name, "", str(len(graph)), planar, ""])
    with open(index, "w", newline="") as text:
        csv.writer(text).writerows(rows)


if __name__ == "__main__":
    main()
