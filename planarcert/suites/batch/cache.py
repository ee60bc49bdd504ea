"""What is kept between runs: optima, and the finished jobs of a batch that was stopped."""

import hashlib
import inspect
import json
import secrets
import sys
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from planarcert.files.text import read_json
from planarcert.suites.batch.worker import Outcome
from planarmodel.errors import InputError
from planarmodel.storage.writing import write_json


def key_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def code_version(*packages: str) -> str:
    """A result from other code must never stand in for one from this code."""
    specs = [find_spec(package) for package in packages]
    folders = [Path(spec.origin).parent for spec in specs if spec and spec.origin]
    return key_of(
        [file.read_bytes() for folder in folders for file in sorted(folder.rglob("*.py"))]
    )


def function_version(function: Any) -> str:
    """Its source file, and its pickle, which tells two lambdas or closures in it apart."""
    import cloudpickle

    try:
        pickled = cloudpickle.dumps(function)
    except Exception:  # It is then like no other, even in a later run.
        return secrets.token_hex(16)
    inner = getattr(function, "func", function)
    with suppress(TypeError, OSError):
        file = inspect.getfile(inner if inspect.isroutine(inner) else type(inner))
        return key_of(pickled, Path(file).read_bytes())
    return key_of(pickled)


def module_version(function: Any) -> str:
    """The source of the module from which a worker imports the function, if it imports it."""
    module = sys.modules.get(getattr(function, "__module__", None) or "")
    if (
        module
        and module.__name__ != "__main__"
        and getattr(module, getattr(function, "__name__", ""), None) is function
    ):
        with suppress(TypeError, OSError):
            return key_of(Path(inspect.getfile(module)).read_bytes())
    return ""


class Shelf:
    """JSON values by key. It is only a cache, so it gives up quietly where it cannot write."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder

    def get(self, key: str) -> Outcome | None:
        with suppress(InputError):
            if self.folder and isinstance(found := read_json(self.folder / f"{key}.json"), dict):
                outcome: Outcome = json.loads(json.dumps(found, default=float))
                return outcome
        return None

    def put(self, key: str, outcome: Outcome) -> None:
        with suppress(InputError, OSError):
            if self.folder:
                self.folder.mkdir(parents=True, exist_ok=True)
                write_json(self.folder / f"{key}.json", outcome, compact=True)

    def drop(self, key: str) -> None:
        with suppress(OSError):
            if self.folder:
                (self.folder / f"{key}.json").unlink()
