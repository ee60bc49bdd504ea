"""The baseline file of `regress`: what each method achieved on each instance."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from planarcert.files.text import read_json
from planarcert.suites.comparison import Row
from planarcert.suites.instances import Instance
from planarmodel.errors import InputError, brief
from planarmodel.storage.reading import FilePath, naming
from planarmodel.storage.writing import write_file

FORMAT = "planarcert-baseline"
VERSION = 1
_FIGURES = ("cost", "lower_bound", "guarantee")
_NUMBER = re.compile(r"[0-9]{1,4000}(/[1-9][0-9]{0,3999})?")


@dataclass(frozen=True)
class Baseline:
    tolerance: Fraction
    instances: dict[str, dict[str, Any]]
    """By name: `problem`, `digest`, `optimum`, and the verdicts and figures of `methods`."""

    @classmethod
    def of(
        cls, instances: Sequence[Instance], rows: Sequence[Row], tolerance: Fraction
    ) -> "Baseline":
        entries: dict[str, dict[str, Any]] = {
            instance.name: {
                "problem": problem.name,
                "digest": problem.digest,
                "optimum": None,
                "methods": {},
            }
            for instance in sorted(instances, key=lambda instance: instance.name)
            if (problem := instance.problem)
        }
        for row in rows:
            if entry := entries.get(row["instance"]):
                entry["optimum"] = row["optimum"]
                entry["methods"][row["method"]] = {key: row[key] for key in ("verdict", *_FIGURES)}
        return cls(tolerance, entries)

    def keeping_optima_of(self, old: "Baseline") -> "Baseline":
        """An optimum that was not reached this time is still known, if the instance is the same."""
        known = {entry["digest"]: entry["optimum"] for entry in old.instances.values()}
        entries = {
            name: entry | {"optimum": entry["optimum"] or known.get(entry["digest"])}
            for name, entry in self.instances.items()
        }
        return Baseline(self.tolerance, entries)

    def save(self, path: FilePath) -> None:
        """One method a line, so that a change shows clearly in a diff."""
        head = {"format": FORMAT, "version": VERSION, "tolerance": str(self.tolerance)}
        text = json.dumps(head | {"instances": self.instances}, indent=2)
        one_line = re.sub(r'\{\n {10}("verdict".*?)\n {8}\}', _joined, text, flags=re.DOTALL)
        write_file(path, one_line + "\n")

    @classmethod
    def load(cls, path: FilePath) -> "Baseline":
        with naming(path):
            data = read_json(path)
            if not isinstance(data, dict) or data.get("format") != FORMAT:
                raise InputError(f'not a baseline: it lacks "format": "{FORMAT}"')
            if data.get("version") != VERSION:
                version = brief(data.get("version"))
                raise InputError(f"baseline version {version} is not known; upgrade planarcert")
            _require(data, "the baseline", {"instances": dict, "tolerance": str}, ["tolerance"])
            for name, entry in data["instances"].items():
                _require(entry, name, {"problem": str, "digest": str, "methods": dict}, ["optimum"])
                for method, figures in entry["methods"].items():
                    _require(figures, f"{name}, {method}", {"verdict": str}, _FIGURES)
            return cls(Fraction(data["tolerance"]), data["instances"])


def _joined(match: re.Match[str]) -> str:
    return "{" + match[1].replace("\n" + " " * 10, " ") + "}"


def _require(record: Any, where: str, types: dict[str, type], numbers: Sequence[str]) -> None:
    remedy = "mend it, or remove the file and run --update"
    for key, kind in types.items():
        if not isinstance(record, dict) or not isinstance(record.get(key), kind):
            raise InputError(f"{where} has no valid {key!r}; {remedy}")
    for key in numbers:
        value = record.get(key, "")
        if value is not None and not (isinstance(value, str) and _NUMBER.fullmatch(value)):
            raise InputError(f'{where}: {key!r} should be a string like "12/5"; {remedy}')
