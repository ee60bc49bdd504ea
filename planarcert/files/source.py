"""A file's content, and what the line-based readers share."""

import os
import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from planarcert.files.sheets import Sheet
from planarcert.files.text import decode_text
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.limits import MAX_EDGES, MAX_NODES
from planarmodel.maps.model import Model
from planarmodel.network import Attributes, Network
from planarmodel.storage.reading import FilePath, read_bytes
from planarmodel.storage.writing import plain_name
from planarmodel.weights import to_weight

NO_ATTRIBUTES: Attributes = {}
"""Shared by all that have none, so never changed in place."""
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")


@dataclass
class Source:
    data: bytes
    suffix: str = ""
    encoding: str | None = None
    decimal: str | None = None
    """`point` or `comma`, where the user has said which marks decimals in a table."""
    ends: tuple[str, ...] = ()
    """The columns of an edge's ends, where the user has named them."""
    is_format_named: bool = False
    path: FilePath = "-"
    model: Model = field(default_factory=Model)
    part: str = ""
    """The sheet or layer that the user has named."""
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    sheets: list[Sheet] | None = None
    """Once they have been asked for. `accounts.py` doubts each row that is then left unmarked."""
    sidecars_read: list[Path] = field(default_factory=list)

    @property
    def name(self) -> str:
        return "standard input" if str(self.path) == "-" else Path(self.path).name

    def beside(self, ending: str, *, appended: bool = False) -> bytes | None:
        """A sidecar: the file of the same name, with this ending for its suffix or after it."""
        for spelling in (ending, ending.upper()) if str(self.path) != "-" else ():
            for path in map(Path, (self.path, os.path.realpath(self.path))):
                other = path.with_name(
                    (path.name if appended else plain_name(path).stem) + spelling
                )
                if other.is_file():
                    self.sidecars_read.append(other)
                    return read_bytes(other)
        return None

    @cached_property
    def text(self) -> str:
        return decode_text(self.data, self.encoding, self.notes)

    @cached_property
    def start(self) -> str:
        """Enough of the text to tell its format."""
        return self.text.lstrip()[:200_000]

    def lines(self, comments: str = "", *, blanks: bool = False) -> Iterator[tuple[int, list[str]]]:
        """Each line's number and words, but for lines that start with a comment character."""
        for number, line in enumerate(re.finditer(r"[^\n]*\n|[^\n]+", self.text), start=1):
            words = line[0].split()
            if words[0][0] not in comments if words else blanks:
                yield number, words


@dataclass(frozen=True)
class Format:
    name: str
    recognises: Callable[[Source], object]
    read: Callable[[Source], Iterable[Network]]
    is_binary: bool = False


def at(line: int, message: str) -> InputError:
    return InputError(f"line {line}: {message}")


def expect(line: int, words: list[str], count: int, form: str) -> None:
    if len(words) != count:
        raise at(line, f"expected '{form}', not {brief(' '.join(words))}")


def is_whole(word: str) -> bool:
    return word.isascii() and word.isdigit()


def _whole(line: int, word: str, what: str, least: int, most: int, excess: str) -> int:
    if not is_whole(word):
        raise at(line, f"{what} must be a whole number, not {brief(word)}")
    if len(word) > 18 or not least <= int(word) <= most:
        raise at(line, f"{what} {brief(word, 24)} {excess}")
    return int(word)


def node_count(line: int, word: str) -> int:
    return _whole(line, word, "the node count", 0, MAX_NODES, f"is past the limit of {MAX_NODES}")


def item_count(line: int, word: str, what: str = "the edge count") -> int:
    return _whole(line, word, what, 0, MAX_EDGES, f"is past the limit of {MAX_EDGES}")


def node_number(line: int, word: str, count: int) -> int:
    if len(word) < 10 and word.isascii() and word.isdigit() and 0 < (number := int(word)) <= count:
        return number
    return _whole(line, word, "node", 1, count, f"is not in 1..{count}; mend it or the header")


def weight_at(line: int, word: str) -> Attributes:
    try:
        weight = to_weight(int(word) if len(word) < 19 and is_whole(word) else word)
    except InputError as error:
        raise at(line, f"the weight {error}") from None
    return {"weight": "inf" if weight is None else weight}


def numbered_nodes(count: int) -> dict[Hashable, Attributes]:
    return dict.fromkeys(range(1, count + 1), NO_ATTRIBUTES)


def check_count(line: int, what: str, claimed: int, found: int) -> None:
    if claimed != found:
        remedy = "is the file cut short?" if found < claimed else "correct the count"
        raise at(line, f"{claimed} {what} are announced, but there are {found}; {remedy}")


def labeller(words: Iterable[str]) -> Callable[[str], Hashable]:
    """`int` if that loses nothing of any label, such as a leading zero; otherwise `str`."""
    return int if all(map(_INTEGER.fullmatch, words)) else str


def from_edges(edges: list[tuple[str, str, Any]], **fields: Any) -> Network:
    """A network whose nodes are the ends of its edges, in order of appearance."""
    ends = dict.fromkeys(end for tail, head, _ in edges for end in (tail, head))
    label = labeller(ends)
    return Network(
        nodes=dict.fromkeys(map(label, ends), NO_ATTRIBUTES),
        edges=[(label(tail), label(head), attributes) for tail, head, attributes in edges],
        repeats_are_parallel=False,
        **fields,
    )
