"""For those who make certificates. The checker needs none of this."""

import dataclasses
from fractions import Fraction
from typing import Any

from planarmodel.certificate.evidence import Dual, Leaf, Proof, Row
from planarmodel.certificate.schema import KINDS, fields_of


def unbranched_proof(root: int | None, rows: list[Row], unit: Fraction, values: list[int]) -> Proof:
    """One dual, with a value for every row."""
    return Proof(root, rows, [Dual(unit, list(range(len(rows))), values)], [Leaf(0)])


def encode(value: Any) -> Any:
    if isinstance(value, Fraction):
        return str(value)
    if isinstance(value, list):
        return list(value) if set(map(type, value)) <= {int} else [encode(v) for v in value]
    if dataclasses.is_dataclass(value):
        shape: type = type(value)
        kind = {"kind": KINDS[shape]} if shape in KINDS else {}
        return kind | {name: encode(getattr(value, name)) for name in fields_of(shape)}
    return value
