"""A cost raster as a graph: each cell with data is a node, labelled (row, column) from 0."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from planarmodel.errors import InputError
from planarmodel.maps.cells.limits import require_few_cells, require_small_frame
from planarmodel.maps.cells.weights import Weights
from planarmodel.maps.geography import Geography, Geometry, Unplaced
from planarmodel.network import Network
from planarmodel.weights import to_weight

_PLAIN = (1, 0, -0.5, 0, -1, 0.5)
"""For an array: x is the column, and y is minus the row."""

_BLOCK = 2**16


class Raster(Geography):
    node_word = "cell"
    by_distance = False
    """Whether a cell's value is a cost for each metre, so that steps cost and cells do not."""

    def __init__(
        self,
        has_data: Any,
        values: Sequence[Any],
        kinds: Any,
        transform: tuple[float, ...] = _PLAIN,
        system: str | None = None,
    ) -> None:
        """The cells with data, row by row, hold `values[kinds[0]]`, `values[kinds[1]]` and so on.

        `transform` is GDAL's affine one.
        """
        self.has_data, self.values, self.kinds, self.transform = has_data, values, kinds, transform
        self._matrix = np.array(transform, dtype=float).reshape(2, 3)
        if not (np.isfinite(self._matrix).all() and np.linalg.det(self._matrix[:, :2])):
            raise InputError("the raster's cells have no usable size or position; mend its header")
        if not len(kinds):
            raise InputError("no cell of the raster has data")
        self.cells = np.argwhere(has_data).astype(np.int32)
        self.node_of = np.full(has_data.shape, -1, np.int32)
        self.node_of[has_data] = np.arange(len(kinds))
        super().__init__(self.place(self.cells + 0.5), system)

    @cached_property
    def weights(self) -> Weights:
        """Its values as costs."""
        try:
            return Weights.of(self.written(), self.kinds)
        except InputError:
            written = list(self.written())
            for node in np.sort(np.unique(self.kinds, return_index=True)[1]):
                try:
                    to_weight(written[self.kinds[node]])
                except InputError as error:
                    raise InputError(
                        f"the cell at (row, column) {tuple(self.cells[node].tolist())}: {error}; "
                        "if that stands for no data, declare it as the raster's no-data value"
                    ) from None
            raise

    def written(self) -> Iterator[Any]:
        """The `values` as Python's integers, decimals or text."""
        return _written(self.values)

    def place(self, cells: Any) -> Any:
        """The coordinates of (row, column) pairs. Whole ones are the corners of cells."""
        return cells[:, ::-1] @ self._matrix[:, :2].T + self._matrix[:, 2]

    def cell_at(self, points: Any) -> Any:
        return np.linalg.solve(self._matrix[:, :2], (points - self._matrix[:, 2]).T).T[:, ::-1]

    @cached_property
    def box(self) -> Any:
        corners = self.place(np.array([(0, 0), (0, 1), (1, 0), (1, 1)]) * self.has_data.shape)
        return np.array([corners.min(axis=0), corners.max(axis=0)])

    @cached_property
    def window(self) -> Any:
        """The corners, as (row, column), of the least rectangle round the cells with data."""
        return np.array([self.cells.min(axis=0), self.cells.max(axis=0) + 1])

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

    def notes(self, neighbours: int) -> list[str]:
        rows, columns = self.has_data.shape
        notes = [f"{rows} rows × {columns} columns, {neighbours} neighbours a cell"]
        if missing := rows * columns - len(self.cells):
            notes.append(f"cells left out for having no data: {missing}")
        return notes


def _written(values: Any) -> Iterator[Any]:
    """As text, a float32 is the decimal that a GIS shows."""
    for start in range(0, len(values), _BLOCK):
        block = values[start : start + _BLOCK]
        if isinstance(block, np.ndarray):
            block = (block.astype(str) if block.dtype.kind == "f" else block).tolist()
        yield from block


def cells_of(
    array: Any, change: Callable[[Decimal], Decimal] | None = None
) -> tuple[Any, Sequence[Any], Any]:
    """The first three arguments of `Raster`. Masked cells and NaN have no data."""
    if array.ndim != 2 or array.dtype.kind not in "iuf":
        raise InputError(
            f"a raster is a 2-D array of numbers, not a {array.ndim}-D one of {array.dtype}"
        )
    require_small_frame(array.size)
    values = np.asarray(np.ma.getdata(array))
    has_data = np.asarray(~np.ma.getmaskarray(array) & ~np.isnan(values))
    require_few_cells(int(has_data.sum()))
    distinct: Any
    distinct, kinds = np.unique(values[has_data], return_inverse=True)
    if change:
        distinct = [change(Decimal(value)) for value in _written(distinct)]
    return has_data, distinct, kinds.astype(np.int32)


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
