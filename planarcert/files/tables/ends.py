"""Which two columns hold the ends of the edges.

The header's words propose pairs, and the content must bear them out: the two ends draw on one set
of labels, while an id is unique, and a flag or a measure is no label at all. Where two readings
stay plausible, the user is asked.
"""

import re
from collections.abc import Collection
from itertools import combinations, permutations

from planarcert.files.source import is_whole
from planarcert.files.tables import words
from planarcert.files.tables.table import Table, is_a_numbering
from planarmodel.errors import InputError

_Pair = tuple[int, int]
_MOST_COLUMNS = 60
_RIVAL = 0.6
"""A pair that shares this much as the best one does is a second plausible reading."""


def choose_ends(table: Table, hint: str, labels: Collection[str] = ()) -> _Pair:
    """`hint` spells the way to settle it, with {} for the columns. `labels` are the graph's."""
    if table.width == 2 and not any(map(words.cost_rank, table.names)):
        return (1, 0) if words.as_ends(*table.names[::-1]) else (0, 1)
    content = _Content(table, labels)
    everything = list(permutations(range(min(table.width, _MOST_COLUMNS)), 2))
    strength = {pair: words.as_ends(*(table.names[at] for at in pair)) for pair in everything}
    named = [pair for pair in everything if strength[pair] == 2]
    borne_out = [pair for pair in named if content.shared(pair)]
    guessed = content.plausible([pair for pair in everything if strength[pair] == 1])
    if borne_out:
        readings = borne_out
    elif named:
        # No label is at both ends, which a star allows, but so do two columns of dates.
        readings = named + [
            pair
            for pair in guessed or content.by_content()
            if content.shared(pair) > 0.25
            and not set(pair) & set(named[0])
            and content.is_wordy(pair)
        ]
    else:
        readings = guessed or content.by_content()
    readings.sort(key=lambda pair: [_rank(table.names[at]) for at in pair])
    if not readings:
        where = f"line {table.header.line}: " if table.header else ""
        raise InputError(
            f"{where}a column of node names is missing; "
            f"name the two like source and target, or pass {hint.format('A,B')}"
        )
    for other in readings[1:]:
        if not content.are_alike(readings[0], other):
            first, second = (" and ".join(map(table.title, pair)) for pair in (readings[0], other))
            raise InputError(
                f"the ends could be {first}, or {second}; say which with "
                f"{hint.format(table.spec(readings[0]))} or {hint.format(table.spec(other))}"
            )
    return readings[0]


def _rank(name: str) -> int:
    """Of columns that name the same nodes, an id beats a name."""
    kinds = ("id$", "node|vertex", "name|label", "")
    return next(rank for rank, kind in enumerate(kinds) if re.search(kind, name.lower()))


class _Content:
    def __init__(self, table: Table, labels: Collection[str]) -> None:
        self.table, self.columns, self.labels = table, table.columns, labels
        self.values = [set(column) - {""} for column in self.columns]

    def shared(self, pair: _Pair) -> float:
        """Of the pair's labels, the share at both ends; or, if the graph is known, among its
        nodes.
        """
        first, second = (self.values[at] for at in pair)
        if self.labels:
            return float(all(label in self.labels for label in first | second))
        if self.columns[pair[0]] == self.columns[pair[1]] and len(self.columns[0]) > 1:
            return 0
        return len(first & second) / (len(first | second) or 1)

    def is_wordy(self, pair: _Pair) -> bool:
        """Whether overlap means much: small numbers overlap by chance."""
        return not all(map(is_whole, self.values[pair[0]])) or bool(
            words.as_ends(*(self.table.names[at] for at in pair))
        )

    def _could_be_an_end(self, column: int) -> bool:
        cells, name = self.columns[column], self.table.names[column]
        is_flag = (
            len(cells) > 4
            and len(self.values[column]) <= 2
            and all(words.truth_of(c) is not None for c in cells)
        )
        has_decimals = any(re.fullmatch(r"-?\d*[.,]\d+", cell) for cell in cells) and not all(
            re.search("[.,]", c) and c in self.labels for c in cells
        )
        is_id = (words.is_an_id(name) or (not name and self.table.header is not None)) and len(
            self.values[column]
        ) == len(cells)
        is_id = is_id and sum(not words.is_a_measure(other) for other in self.table.names) > 2
        return cells.count("") * 2 <= len(cells) and not (
            is_flag or is_id or words.is_a_measure(name) or (has_decimals and column > 1)
        )

    def plausible(self, pairs: list[_Pair]) -> list[_Pair]:
        pairs = [
            pair for pair in pairs if all(map(self._could_be_an_end, pair)) and self.shared(pair)
        ]
        # An edge from a node to itself is rare, so it tells against a pair that has a rival
        # without.
        pairs = [pair for pair in pairs if not self._has_loops(pair)] or pairs
        best = max(map(self.shared, pairs), default=0)
        return [pair for pair in pairs if self.shared(pair) >= _RIVAL * best]

    def by_content(self) -> list[_Pair]:
        """Custom has the ends first, so that reading stays unless the content speaks against it."""
        able = [
            at for at in range(min(self.table.width, _MOST_COLUMNS)) if self._could_be_an_end(at)
        ]
        if len(able) < 3:
            is_a_pair = len(able) == 2 and not self._lacks_an_end(*able)
            return [(able[0], able[1])] if is_a_pair else []
        first, second = (able[0], able[1]), (able[1], able[2])
        is_unique = len(self.values[able[0]]) == len(self.columns[0])
        is_numbering = is_a_numbering(self.columns[able[0]])
        readings = self.plausible(list(combinations(able, 2)))
        if not self.table.header:
            readings = [pair for pair in readings if pair[1] == pair[0] + 1]
            if self.shared(first) and not is_numbering:
                return [first]
        if self.labels:
            return sorted(readings, key=lambda pair: is_numbering and able[0] in pair)
        if readings and all(map(self.is_wordy, readings)):
            return readings
        # Whole numbers overlap by chance, and a numbering overlaps with nearly all of them.
        could_be_an_id = is_numbering and self.shared(first) < 0.9
        if could_be_an_id and self.shared(second) and not self._has_loops(second):
            readings.append(second)
        if not readings or not is_unique or (self.shared(first) and not self._has_loops(first)):
            readings.insert(0, first)
        if (
            is_unique
            and not readings[1:]
            and not self.shared(readings[0])
            and not all(map(is_whole, self.values[able[2]]))
        ):
            readings.append(second)
        return list(dict.fromkeys(readings))

    def _lacks_an_end(self, first: int, second: int) -> bool:
        """Whether an id stands beside a column such as `to`, whose partner is missing."""
        is_id = len(self.values[first]) == len(self.columns[first]) > 2
        own, other = (words.names_an_end(self.table.names[at]) for at in (first, second))
        return is_id and other and not own and not self.shared((first, second))

    def _has_loops(self, pair: _Pair) -> bool:
        return any(
            tail == head for tail, head in zip(*(self.columns[at] for at in pair), strict=True)
        )

    def are_alike(self, one: _Pair, other: _Pair) -> bool:
        """Whether two readings give the same graph, perhaps under other names."""
        ours, theirs = (
            list(zip(*(self.columns[at] for at in pair), strict=True)) for pair in (one, other)
        )
        if list(map(set, ours)) == list(map(set, theirs)):
            return True
        if set(one) & set(other):
            return _rank(self.table.names[other[0]]) != _rank(self.table.names[other[1]])
        names = {
            pair
            for edge, its in zip(ours, theirs, strict=True)
            for pair in zip(edge, its, strict=True)
        }
        is_function = len(names) == len({name for name, _ in names})
        return is_function and (
            len(names) == len({name for _, name in names}) or _rank(self.table.names[one[0]]) == 0
        )
