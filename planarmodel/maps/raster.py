"""A cost raster as a graph: each cell with data is a node, labelled (row, column) from 0."""

from collections.abc import Callable, Hashable
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.limits import MAX_EDGES, MAX_NODES
from planarmodel.maps.geography import Geography, Geometry, Unplaced
from planarmodel.maps.model import Model
from planarmodel.network import Attributes, Edge, Network
from planarmodel.weights import to_weight

_STEPS = {4: [(0, 1), (1, 0)], 8: [(0, 1), (1, -1), (1, 0), (1, 1)]}
_PLAIN = (1, 0, -0.5, 0, -1, 0.5)
"""For an array: x is the column, and y is minus the row."""


def require_few_cells(count: int) -> None:
    if count > MAX_NODES:
        raise InputError(f"{count} cells are past the limit of {MAX_NODES}; crop or coarsen it")


class Raster(Geography):
    node_word = "cell"
    by_distance = False
    """Whether a cell's value is a cost for each metre, so that steps cost and cells do not."""

    def __init__(
        self,
        has_data: Any,
        costs: list[Any],
        transform: tuple[float, ...] = _PLAIN,
        system: str | None = None,
    ) -> None:
        """`costs` are those of the cells with data, row by row.

        `transform` is GDAL's affine one.
        """
        self.has_data, self.costs, self.transform = has_data, costs, transform
        self._matrix = np.array(transform, dtype=float).reshape(2, 3)
        if not (np.isfinite(self._matrix).all() and np.linalg.det(self._matrix[:, :2])):
            raise InputError("the raster's cells have no usable size or position; mend its header")
        if not costs:
            raise InputError("no cell of the raster has data")
        self.cells = np.argwhere(has_data)
        self.node_of = np.full(has_data.shape, -1)
        self.node_of[has_data] = np.arange(len(costs))
        super().__init__(self.place(self.cells + 0.5), system)

    def place(self, cells: Any) -> Any:
        """The coordinates of (row, column) pairs. Whole ones are the corners of cells."""
        return cells[:, ::-1] @ self._matrix[:, :2].T + self._matrix[:, 2]

    def cell_at(self, points: Any) -> Any:
        return np.linalg.solve(self._matrix[:, :2], (points - self._matrix[:, 2]).T).T[:, ::-1]

    @cached_property
    def box(self) -> Any:
        corners = self.place(np.array([(0, 0), (0, 1), (1, 0), (1, 1)]) * self.has_data.shape)
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    def is_far(self, point: Any) -> bool:
        cell = self.cell_at(point[None])[0]
        return not ((cell >= -1) & (cell <= np.add(self.has_data.shape, 1))).all()

    def node_at(self, point: Any) -> tuple[int, float]:
        # Rounded first, so that a point on a border goes the same way on every machine.
        cell = np.floor(self.cell_at(point[None])[0].round(9))
        row, column = cell.clip(0, np.subtract(self.has_data.shape, 1)).astype(int)
        if not self.has_data[row, column]:
            raise Unplaced(f"in a cell with no data (row {row}, column {column}); move it")
        return self._moved(point, int(self.node_of[row, column]))

    def node_geometry(self, node: int) -> Geometry:
        ring = self.place(self.cells[node] + np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]))
        return {"type": "Polygon", "coordinates": [ring.tolist()]}

    def price_edges(self, network: Network, cost: str | None, *, connects: bool) -> None:
        if self.by_distance and not (connects and cost):
            raise InputError("--distance is for connection problems with weights; drop it")

    def network(self, model: Model) -> Network:
        if (neighbours := 4 if model.neighbours is None else model.neighbours) not in (4, 8):
            raise InputError(f"a cell has 4 or 8 neighbours, not {brief(neighbours)}")
        labels, none = self.labels(), dict[str, Any]()
        ends = zip(*(nodes.tolist() for nodes in self.sides(neighbours)), strict=True)
        edges: list[Edge] = [(labels[tail], labels[head], none) for tail, head in ends]
        network = Network(False, self.weighed(labels), edges, geography=self)
        network.notes = self.notes(neighbours)
        if neighbours == 8 and model.distance is None:
            text = "a diagonal step costs no more than a straight one, so a route may zigzag"
            remedy = "pass --distance to pay by length, or --no-distance"
            network.doubts.append(Doubt(f"{text}; {remedy}", kind="route"))
        return network

    def labels(self) -> list[Hashable]:
        numbers = list(range(max(self.has_data.shape)))  # Shared among millions of labels.
        return [(numbers[row], numbers[column]) for row, column in self.cells.tolist()]

    def sides(self, neighbours: int) -> tuple[Any, Any]:
        """The two ends of each edge."""
        framed = np.pad(self.node_of, 1, constant_values=-1)
        heads = np.column_stack([framed[*(self.cells + 1 + step).T] for step in _STEPS[neighbours]])
        if (heads >= 0).sum() > MAX_EDGES:
            raise InputError(f"the graph is past the limit of {MAX_EDGES} edges")
        return np.nonzero(heads >= 0)[0], heads[heads >= 0]

    def notes(self, neighbours: int) -> list[str]:
        rows, columns = self.has_data.shape
        notes = [f"{rows} rows × {columns} columns, {neighbours} neighbours a cell"]
        if missing := rows * columns - len(self.costs):
            notes.append(f"cells left out for having no data: {missing}")
        return notes

    def weighed(self, labels: list[Hashable]) -> dict[Hashable, Attributes]:
        shared: dict[Any, Attributes] = {}
        for label, cost in zip(labels, self.costs, strict=True):
            if cost not in shared:
                try:
                    weight = to_weight(cost)
                except InputError as error:
                    raise InputError(
                        f"the cell at (row, column) {label}: {error}; "
                        "if that stands for no data, declare it as the raster's no-data value"
                    ) from None
                shared[cost] = {"weight": "inf" if weight is None else weight}
        return {label: shared[cost] for label, cost in zip(labels, self.costs, strict=True)}


def cells_of(array: Any, change: Callable[[Decimal], Decimal] | None = None) -> tuple[Any, Any]:
    """Which cells have data, and their costs. Masked cells and NaN have none."""
    if array.ndim != 2 or array.dtype.kind not in "iuf":
        raise InputError(
            f"a raster is a 2-D array of numbers, not a {array.ndim}-D one of {array.dtype}"
        )
    require_few_cells(array.size)
    values = np.asarray(np.ma.getdata(array))
    has_data = ~np.ma.getmaskarray(array) & ~np.isnan(values)
    # As text, a float32 is the decimal that a GIS shows.
    costs = values[has_data].astype(str if values.dtype.kind == "f" else object).tolist()
    return np.asarray(has_data), [change(Decimal(cost)) for cost in costs] if change else costs


def raster_of_array(array: Any, *, may_be_a_matrix: bool) -> Raster:
    if not isinstance(array, np.ndarray):
        raise InputError(
            f"expected a networkx graph or a numpy array, not a {type(array).__name__}"
        )
    raster = Raster(*cells_of(array))
    is_symmetric = len(array) > 1 and np.array_equal(array, array.T, equal_nan=True)
    if may_be_a_matrix and is_symmetric and not array.diagonal().any():
        raise InputError(
            "this array looks like an adjacency matrix; pass networkx.from_numpy_array(array) "
            "if it is one, or neighbours=4 if it is a cost raster"
        )
    return raster
