"""An answer as the objects that maps have in Python: a GeoDataFrame, or an array."""

from importlib.util import find_spec
from typing import Any

import numpy as np

from planarcert.answer_graph import chosen_edges
from planarcert.files.maps.answers.features import edge_feature, features_of
from planarcert.files.maps.answers.routes import chosen_cells
from planarmodel.errors import InputError
from planarmodel.maps.cells.raster import Raster
from planarmodel.maps.geography import geography_of
from planarmodel.maps.systems import crs_of
from planarmodel.problem import Problem


def mask_of(problem: Problem, solution: list[int]) -> Any:
    if not isinstance(raster := problem.source.geography, Raster):
        raise InputError("only the answer on a raster is an array; use to_geodataframe() or nodes")
    mask = np.zeros(raster.has_data.shape, dtype=bool)
    mask[*raster.cells[chosen_cells(problem, solution)].T] = True
    return mask


def frame_of(problem: Problem, solution: list[int]) -> Any:
    if not find_spec("geopandas"):
        raise InputError("a GeoDataFrame needs geopandas; run pip install geopandas")
    import geopandas  # type: ignore[import-untyped]
    import shapely

    geography: Any = geography_of(problem.source)
    if geography is None:
        raise InputError("a map needs coordinates, and the nodes have none; use subgraph()")
    if (frame := getattr(getattr(geography, "layer", None), "frame", None)) is not None:
        frame = frame if hasattr(frame, "columns") else geopandas.GeoDataFrame(geometry=frame)
        if not problem.source.measured and (problem.connects or not problem.edge_costs):
            nodes = [node for node in solution if node < problem.graph.own_size]
            return frame.iloc[geography.features[nodes]].copy()
        # Junctions are no rows of the user's, so removing some gives features of our own.
        if problem.source.measured and (problem.connects or problem.is_edge_version):
            return _line_rows(problem, frame, chosen_edges(problem, solution))
    features = features_of(problem, geography, solution)
    return geopandas.GeoDataFrame(
        [{name: cell for name, cell in row.items() if name != "geometry"} for _, row in features],
        geometry=[shapely.geometry.shape(geometry) for geometry, _ in features],
        crs=geography.system and crs_of(geography.system),
    )


def _line_rows(problem: Problem, frame: Any, edges: list[int]) -> Any:
    """A row for each edge, so a feature that was split may have several."""
    import geopandas
    import shapely

    lines, cost = problem.source.geography, problem.edge_attribute
    edges = sorted(edges, key=problem.edge_places.__getitem__)
    data = [problem.source.edges[problem.edge_places[edge]][2] for edge in edges]
    owners = list(map(lines.feature_of, data))
    rows, shapes = frame.iloc[owners].copy(), []
    for edge, whole in zip(edges, rows.geometry, strict=True):
        piece = shapely.geometry.shape(edge_feature(problem, lines, edge)[0])
        shapes.append(whole if piece.equals(whole) else piece)
    rows[frame.geometry.name] = geopandas.array.from_shapely(shapes, crs=frame.crs)
    for column in (name for name in frame.columns if str(name) == cost):
        shares = [own[str(column)] for own in data]
        if shares != [lines.layer.rows[owner][cost] for owner in owners]:
            rows[column] = list(map(float, shares))
    return rows
