"""A raster's nodes and edges, shown as the lists and dicts that any other graph has.

Each label, edge and row of attributes is made only when it is asked for.
"""

import re
from abc import abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from planarmodel.maps.cells.weights import Weights
from planarmodel.network import Attributes, Edge

T = TypeVar("T")

_BLOCK = 1000


class _Listed(Sequence[T]):
    @abstractmethod
    def at(self, numbers: Any) -> list[T]:
        """The items with these numbers, which numpy can index by."""

    def __getitem__(self, at: Any) -> Any:
        numbers = range(len(self))[at]
        return self.at([numbers])[0] if isinstance(numbers, int) else self.at(list(numbers))

    def __iter__(self) -> Iterator[T]:
        for start in range(0, len(self), _BLOCK):
            yield from self[start : start + _BLOCK]


class Labels(_Listed[Hashable]):
    """The (row, column) of each node."""

    def __init__(self, cells: Any) -> None:
        self._cells = cells

    def __len__(self) -> int:
        return len(self._cells)

    def at(self, numbers: Any) -> list[Hashable]:
        return list(zip(*self._cells[numbers].T.tolist(), strict=True))


class Index(Mapping[Hashable, int]):
    """The node of each label. As in a dict, (1.0, 2.0) is the same label as (1, 2)."""

    def __init__(self, labels: Labels, node_of: Any) -> None:
        self._labels, self._node_of = labels, node_of

    def __len__(self) -> int:
        return len(self._labels)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._labels)

    def __getitem__(self, label: Hashable) -> int:
        if isinstance(label, tuple) and len(label) == 2:
            with suppress(TypeError, ValueError, OverflowError, IndexError):
                cell = int(label[0]), int(label[1])
                if cell == label and min(cell) >= 0 and (node := self._node_of.item(cell)) >= 0:
                    return int(node)
        raise KeyError(label)


class Texts(Mapping[str, int]):
    """The node of each label as it is printed."""

    def __init__(self, index: Index) -> None:
        self._index = index

    def __len__(self) -> int:
        return len(self._index)

    def __iter__(self) -> Iterator[str]:
        return map(str, self._index)

    def __getitem__(self, text: str) -> int:
        if not (found := re.fullmatch(r"\((0|[1-9][0-9]{0,9}), (0|[1-9][0-9]{0,9})\)", text)):
            raise KeyError(text)
        return self._index[int(found[1]), int(found[2])]


def _row(weights: Weights | None, item: int) -> Attributes:
    if weights is None:
        return {}
    return {"weight": "inf" if (weight := weights[item]) is None else weight}


class Nodes(Mapping[Hashable, Attributes]):
    def __init__(self, grid: Any) -> None:
        self.grid = grid

    def __len__(self) -> int:
        return len(self.grid.labels)

    def __iter__(self) -> Iterator[Hashable]:
        yield from self.grid.labels

    def __getitem__(self, label: Hashable) -> Attributes:
        return _row(self.grid.weights, self.grid.index[label])


class Edges(_Listed[Edge]):
    def __init__(self, grid: Any) -> None:
        self.grid = grid

    def __len__(self) -> int:
        return len(self.grid.tails)

    def at(self, numbers: Any) -> list[Edge]:
        grid = self.grid
        tails, heads = (grid.labels.at(ends[numbers]) for ends in (grid.tails, grid.heads))
        return list(zip(tails, heads, (_row(grid.costs, edge) for edge in numbers), strict=True))
