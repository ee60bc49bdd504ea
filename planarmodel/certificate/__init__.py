"""Certificates as data. Nothing here is trusted, or checked for truth.

Start at `certificate.py`. `evidence.py` has its parts, and `schema.py` reads and writes them.
"""

from planarmodel.certificate.certificate import Certificate, screened
from planarmodel.certificate.evidence import (
    Branch,
    Cut,
    Cycle,
    Dense,
    Dual,
    Layer,
    Layered,
    Leaf,
    Moat,
    Nest,
    Potential,
    Proof,
    Rank,
    Regions,
    Rootless,
    Rounded,
    Row,
    Run,
    Spread,
    Witnesses,
    unbranched_proof,
)

__all__ = [
    "Branch",
    "Certificate",
    "Cut",
    "Cycle",
    "Dense",
    "Dual",
    "Layer",
    "Layered",
    "Leaf",
    "Moat",
    "Nest",
    "Potential",
    "Proof",
    "Rank",
    "Regions",
    "Rootless",
    "Rounded",
    "Row",
    "Run",
    "Spread",
    "Witnesses",
    "screened",
    "unbranched_proof",
]
