"""The words and marks of Graphviz's DOT."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from planarcert.files.source import at
from planarmodel.errors import InputError, brief

_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_LETTER = r"[\w.\x80-\U0010ffff]"
# Graphviz would cut `main.py` and `1e3` in two, and complain. Nobody means that.
_TOKEN = re.compile(
    r"(?P<blank>\s+|(?://|#)[^\n]*|/\*.*?\*/)|(?P<mark>--|->|[{}\[\];,=:+])"
    rf"|(?P<word>(?<!{_LETTER})-?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?(?!{_LETTER})|{_LETTER}+)"
    r'|"(?P<quoted>(?:[^"\\]++|\\.)*+)"|(?P<html><)',
    re.DOTALL | re.ASCII,
)
_ANGLES = re.compile("[<>]")
_ESCAPES = {'\\"': '"', "\\\n": "", "\\\r\n": ""}


class Token(NamedTuple):
    kind: str
    """`word`, `quoted`, `html` or `end`; or the keyword or the mark itself."""
    text: str
    place: int


def fault_at(text: str, place: int, fault: str) -> InputError:
    return at(text.count("\n", 0, place) + 1, f"not valid DOT: {fault}")


def tokens(text: str) -> Iterator[Token]:
    place = 0
    while place < len(text):
        if not (found := _TOKEN.match(text, place)):
            is_open = text.startswith(('"', "/*"), place)
            remedy = "is never closed; close it" if is_open else "needs quotation marks round it"
            raise fault_at(text, place, f"the text at {brief(text[place : place + 20])} {remedy}")
        start, place, kind = place, found.end(), found.lastgroup
        if kind == "html":
            place = _end_of_html(text, start)
            yield Token(kind, text[start:place], start)
        elif kind == "quoted":
            plain = re.sub(r"\\\r?\n|\\.", lambda pair: _ESCAPES.get(pair[0], pair[0]), found[kind])
            yield Token(kind, plain, start)
        elif kind != "blank":
            is_fixed = kind == "mark" or found[0].lower() in _KEYWORDS
            yield Token(found[0].lower() if is_fixed else "word", found[0], start)
    yield Token("end", "", len(text.rstrip()))


def _end_of_html(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLES.finditer(text, start):
        if not (depth := depth + (1 if angle[0] == "<" else -1)):
            return angle.end()
    raise fault_at(text, start, "a '<' is never closed; close it")
