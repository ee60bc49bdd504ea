"""Chvátal–Gomory cuts with divisor 2, found by elimination modulo 2.

Rows are bit sets, and r of them take O(r²) operations on those at worst. A. Caprara and
M. Fischetti, "{0, 1/2}-Chvátal-Gomory cuts", Mathematical Programming 74 (1996), 221–235.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from planarsearch.graphs.cycle_graph import TOLERANCE
from planarsearch.rows.constraint import Constraint, Point, Rounding
from planarsearch.runtime.deadline import Deadline

_MOST_PARTS = 25


def rounded(parts: Sequence[Constraint], divisor: int) -> Constraint:
    total: Counter[int] = Counter()
    for part in parts:
        total.update(dict(zip(part.columns, part.coefficients, strict=True)))
    terms = {column: -(-coefficient // divisor) for column, coefficient in total.items()}
    least = -(-sum(part.least for part in parts) // divisor)
    return Constraint.of(terms, least, Rounding(tuple(parts), divisor))


def zero_half_cuts(
    rows: Sequence[Constraint], x: Point, deadline: Deadline, most_rows: int | None = None
) -> list[Constraint]:
    """Halving a sum of rows gains 1/2 if its right side is odd, and loses x/2 on odd columns."""
    tight = sorted((r for r in rows if r.slack(x) < 0.1), key=lambda row: len(row.columns))
    if most_rows is not None:
        # Only rows with a fractional column can help, and near ones combine best.
        tight = [row for row in tight if any(0.05 < x[column] < 0.95 for column in row.columns)]
        if len(tight) > most_rows:
            tight.sort(key=lambda row: row.columns)
            blocks = (tight[at : at + most_rows] for at in range(0, len(tight), most_rows))
            return [cut for block in blocks for cut in zero_half_cuts(block, x, deadline)]
    # Large values get high bits, and so are eliminated first.
    columns = sorted(
        sorted({c for row in tight for c in row.columns if x[c] > TOLERANCE}), key=x.__getitem__
    )
    bit = {column: 2 << at for at, column in enumerate(columns)}
    pivots: dict[int, tuple[int, frozenset[int]]] = {}
    cuts: dict[Constraint, None] = {}
    for number, row in enumerate(tight):
        if deadline.passed():
            break
        terms = zip(row.columns, row.coefficients, strict=True)
        odd = sum(bit.get(column, 0) for column, a in terms if a & 1) | row.least & 1
        parts = frozenset([number])
        while len(parts) <= _MOST_PARTS:
            if odd & 1 and _is_light(x[columns[at]] for at in _bits(odd >> 1)):
                cut = rounded([tight[part] for part in sorted(parts)], 2)
                if cut.slack(x) < -0.05:
                    cuts[cut] = None
            if odd <= 1:
                break
            if (pivot := pivots.get(odd.bit_length())) is None:
                pivots[odd.bit_length()] = odd, parts
                break
            odd, parts = odd ^ pivot[0], parts ^ pivot[1]
    return list(cuts)


def _bits(number: int) -> Iterator[int]:
    while number:
        yield (top := number.bit_length() - 1)
        number ^= 1 << top


def _is_light(values: Iterator[float]) -> bool:
    total = 0.0
    return all((total := total + value) < 0.9 for value in values)
