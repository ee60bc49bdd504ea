"""The instances in some files and folders."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from planarcert.files.loading import Loaded, load, prepare, read_file
from planarcert.files.options import ReadOptions
from planarmodel.errors import InputError, brief, listing
from planarmodel.problem import Problem
from planarmodel.storage.reading import FilePath, read_bytes
from planarmodel.storage.writing import plain_name

_NOT_INSTANCES = {
    ".md",
    ".rst",
    ".py",
    ".pyc",
    ".html",
    ".svg",
    ".png",
    ".pdf",
    ".sol",
    ".lp",
    ".mps",
}
_NOT_INSTANCES |= {".prj", ".shx", ".dbf", ".cpg"}  # Parts of the map beside them.
_OUR_OUTPUT = re.compile(rb'\s*(\{\s*"format":\s*"planarcert-|(<\?xml[^>]*>\s*)?<testsuite)')


@dataclass(frozen=True)
class Instance:
    name: str
    problem: Problem | None
    fault: str = ""
    """Why there is no problem."""
    notes: Sequence[str] = ()
    """What was read."""


Problems = Problem | FilePath | Mapping[str, Problem] | Iterable[Any]
"""One problem; a file or a folder; a dict of problems by name; or a list of problems and paths."""


def instances_in(problems: Problems, options: Mapping[str, Any]) -> list[Instance]:
    """A problem in a list is named by its place there, from 1. Some file must be readable."""
    if isinstance(problems, Problem):
        problems = {"": problems}
    listed = listed_by_name(problems)
    paths = [given for _, given in listed if isinstance(given, str | os.PathLike)]
    if options and not paths:
        raise InputError(f"{listing(list(options))} can only say how files are read")
    instances = read_suite(paths, ReadOptions(**options)) if paths else []
    if instances and not any(instance.problem for instance in instances):
        raise InputError(instances[0].fault)
    for name, given in listed:
        if isinstance(given, Problem | Instance):
            instances.append(Instance(name, given) if isinstance(given, Problem) else given)
        elif not isinstance(given, str | os.PathLike):
            raise InputError(f"expected a problem or a path, not {brief(given)}")
    for name, uses in Counter(instance.name for instance in instances).most_common(1):
        if uses > 1:
            raise InputError(f"two instances are called {brief(name)}; rename one")
    return instances


def listed_by_name(given: Any) -> list[tuple[str, Any]]:
    if isinstance(given, Mapping):
        for value in given.values():
            if isinstance(value, str | os.PathLike):
                raise InputError(f"a file is named by its path; pass {brief(value)} in a list")
        return [(str(name), value) for name, value in given.items()]
    is_one = isinstance(given, str) or hasattr(given, "adj") or not isinstance(given, Iterable)
    return [(str(at), one) for at, one in enumerate([given] if is_one else given, start=1)]


def for_own_problem(
    options: ReadOptions, kind: type[Problem], predicate: Callable[..., object]
) -> tuple[ReadOptions, Callable[[Loaded], Problem]]:
    """How a file is read for a user's cycle family or proper function."""
    like: dict[str, Any] = {"problem": "fvs"}
    if kind.connects:
        like = {"problem": "steiner-tree", "terminals": []}
    return replace(options, **like), lambda loaded: loaded.built(kind, predicate)


def read_suite(
    paths: Sequence[FilePath],
    options: ReadOptions,
    build: Callable[[Loaded], Problem] = Loaded.problem,
) -> list[Instance]:
    """Named by their paths below the folder given. A file that cannot be read is listed too."""
    files = list(dict.fromkeys(found for path in paths for found in instance_files(Path(path))))
    if not files:
        raise InputError(f"there is no instance file in {', '.join(map(str, paths))}")
    uses = Counter(name for _, name in files)
    return [
        instance
        for file, name in files
        for instance in _instances(
            file, name if uses[name] == 1 else file.as_posix(), options, build
        )
    ]


def instance_files(path: Path) -> Iterator[tuple[Path, str]]:
    if not path.is_dir():
        yield path, path.name
        return
    for file in sorted(path.rglob("*")):
        below = file.relative_to(path)
        hidden = any(part.startswith((".", "__")) for part in below.parts)
        prose = file.stem.upper() in ("README", "LICENSE", "LICENCE")
        other = plain_name(file).suffix.lower() in _NOT_INSTANCES
        if not (file.is_dir() or hidden or prose or other or _is_our_output(file)):
            yield file, below.as_posix()


def _is_our_output(file: Path) -> bool:
    try:
        suits = plain_name(file).suffix.lower() in (".json", ".xml", ".cert")
        return suits and bool(_OUR_OUTPUT.match(read_bytes(file)))
    except InputError:
        return False


def _instances(
    file: Path, name: str, options: ReadOptions, build: Callable[[Loaded], Problem]
) -> Iterator[Instance]:
    try:
        if options.index is not None:
            graphs = [load(file, options)]
        else:
            graphs = [prepare(file, network, options) for network in read_file(file, options)]
    except InputError as error:
        yield Instance(name, None, str(error))
        return
    for number, loaded in enumerate(graphs, start=1):
        instance = Instance(f"{name}#{number}" if len(graphs) > 1 else name, None)
        try:
            yield replace(
                instance, problem=(problem := build(loaded)), notes=loaded.summary(problem)
            )
        except InputError as error:
            yield replace(instance, fault=str(error))
