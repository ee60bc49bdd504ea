"""An inequality on 0/1 columns, with the reason why it holds."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

Point = Sequence[float]


@dataclass(frozen=True)
class Rounding:
    parts: tuple["Constraint", ...]
    divisor: int


@dataclass(frozen=True)
class Constraint:
    """Σ coefficient × column ≥ least."""

    columns: tuple[int, ...]
    coefficients: tuple[int, ...]
    least: int
    reason: object = field(default=None, compare=False)
    """Why it holds: a row of the checker's, a `Rounding`, or what the program's `summed` takes."""

    @classmethod
    def of(cls, terms: Mapping[int, int], least: int, reason: object = None) -> "Constraint":
        columns = tuple(sorted(column for column, coefficient in terms.items() if coefficient))
        return cls(columns, tuple(terms[column] for column in columns), least, reason)

    @classmethod
    def cover(cls, columns: Iterable[int], reason: object = None) -> "Constraint":
        return cls.of(dict.fromkeys(columns, 1), 1, reason)

    def slack(self, x: Point) -> float:
        return (
            sum(x[c] * a for c, a in zip(self.columns, self.coefficients, strict=True)) - self.least
        )
