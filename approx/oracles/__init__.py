"""The paper's violation oracles."""

from approx.oracles.cycle import CYCLE
from approx.oracles.faces import FACES
from approx.oracles.oracle import Oracle
from approx.oracles.pocket import POCKET
from approx.oracles.three_pocket import THREE_POCKET

ORACLES: dict[str, Oracle] = {
    oracle.name: oracle for oracle in (CYCLE, FACES, POCKET, THREE_POCKET)
}
