"""A whole certificate, and its way to and from a file."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from planarmodel.certificate.evidence import VERSION_OF, Cut, Cycle, Proof, Run
from planarmodel.certificate.schema import decode
from planarmodel.errors import InputError, brief
from planarmodel.limits import CERTIFICATE_WORDS_A_BYTE, FREE_CERTIFICATE_WORDS
from planarmodel.storage.reading import FilePath, json_in, naming, read_with_size

FORMAT = "planarcert-certificate"
VERSIONS = (1, 2, 3)


@dataclass(frozen=True, repr=False)
class Certificate:
    """A solution with its evidence, or an `obstruction` which shows that there is no solution."""

    problem: str
    instance: str
    method: str
    solution: list[int] | None = None
    cost: Fraction | None = None
    lower_bound: Fraction | None = None
    guarantee: Fraction | None = None
    embedding: list[int] | None = None
    """For each dart, the next one round its origin."""
    run: Run | None = None
    proof: Proof | None = None
    obstruction: Cycle | Cut | None = None
    _file_bytes: float = field(default=math.inf, init=False, compare=False)
    """The size of the file that it came from, as stored. It limits the checker's budget."""

    def __repr__(self) -> str:
        return f"<certificate of {self.problem} by {self.method}, cost {self.cost}>"

    def to_json(self) -> dict[str, Any]:
        """The certificate as data for `json.dump`."""
        from planarmodel.certificate.building import encode

        return {"format": FORMAT, "version": _least_version(self), **encode(self)}

    @staticmethod
    def from_json(data: object) -> "Certificate":
        """Raise `InputError` unless `data` has exactly the shape of a certificate."""
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise InputError(f'not a certificate: it lacks "format": "{FORMAT}"')
        fields = {key: value for key, value in data.items() if key not in ("format", "version")}
        version = data.get("version")
        if type(version) is not int or version not in VERSIONS:
            raise InputError(
                f"certificate version {brief(version)} is not known: "
                f"this planarcert reads versions up to {VERSIONS[-1]}; upgrade it"
            )
        certificate: Certificate = decode(fields, Certificate, "certificate", native=False)
        if version < _least_version(certificate):
            raise InputError(f"a certificate of version {version} cannot have parts of a later one")
        return certificate

    def save(self, path: FilePath) -> None:
        """Write JSON atomically, compressed if the name ends in .gz, .bz2 or .xz."""
        from planarmodel.storage.writing import write_json

        write_json(path, self.to_json(), compact=True)

    @staticmethod
    def load(path: FilePath) -> "Certificate":
        with naming(path):
            data, stored = read_unpadded(path)
            return from_file_of(stored, Certificate.from_json(json_in(data)))


def read_unpadded(path: FilePath) -> tuple[bytes, int]:
    """As `read_with_size`, but padding is refused before it is parsed, which takes most memory."""
    data, stored = read_with_size(path)
    objects = data.count(b"[") + data.count(b"{") + data.count(b'"') // 2
    words = len(data) // 8 + data.count(b",") + 8 * objects
    if words > FREE_CERTIFICATE_WORDS + CERTIFICATE_WORDS_A_BYTE * stored:
        raise InputError(
            "it grows past the checker's budget for its size; decompress it if you trust it"
        )
    return data, stored


def from_file_of(size: float, certificate: Certificate) -> Certificate:
    object.__setattr__(certificate, "_file_bytes", size)
    return certificate


def screened(certificate: object) -> Certificate:
    """A copy made of plain lists, integers and fractions, or else an `InputError`."""
    copy: Certificate = decode(certificate, Certificate, "certificate", native=True)
    return from_file_of(getattr(certificate, "_file_bytes", math.inf), copy)


def _least_version(certificate: Certificate) -> int:
    """A certificate that needs nothing new stays readable by older checkers."""
    rows = certificate.proof.rows if certificate.proof else ()
    least = 3 if certificate.problem == "prize-collecting-tree" else 1
    return max([least, *(VERSION_OF.get(type(row), 1) for row in rows)])
