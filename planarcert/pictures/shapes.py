"""The few things that a picture is made of. Each format knows how to draw these and no more."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from planarcert.pictures.colours import INK
from planarcert.pictures.layout import Point


@dataclass(frozen=True)
class Dots:
    nodes: list[int]
    radius: float
    fill: str
    stroke: str
    square: bool = False
    meaning: str = ""


@dataclass(frozen=True)
class Lines:
    """Polylines, or with a fill the rings of areas. A `meaning` puts them in the legend."""

    lines: list[list[Point]]
    width: float
    colour: str
    meaning: str = ""
    fill: str = "none"
    opacity: float = 1
    """Of the fill."""
    hatched: bool = False
    dashed: bool = False


@dataclass(frozen=True)
class Text:
    """One line, with `y` at its baseline."""

    text: str
    x: float
    y: float
    size: float
    colour: str = INK
    centred: bool = False
    weight: Literal["normal", "bold"] = "normal"
    outlined: bool = False
    """In white, so that it can be read on any background."""


def rectangle(left: float, top: float, right: float, bottom: float) -> list[Point]:
    corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
    return [(round(x, 1), round(y, 1)) for x, y in corners]


def legible(value: object) -> str:
    """Without the characters that XML forbids."""
    return re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", str(value))


def width_of(text: str, size: float) -> float:
    """A generous guess, since the font of an SVG is chosen by whatever shows it."""
    return size * sum(map(_ems, text))


def _ems(letter: str) -> float:
    if letter in "MWmw@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1
    return 0.32 if letter in " .,:;'!|ijlIft" else 0.74 if letter.isupper() else 0.58


def wrapped(text: str, size: float, width: float, most: int) -> list[str]:
    """In up to `most` lines of that width. An ellipsis stands for what is left over."""
    rest, lines = " ".join(text.split()), list[str]()
    while rest and len(lines) < most:
        end, used = 0, 0.0
        while end < len(rest) and (used := used + size * _ems(rest[end])) <= width:
            end += 1
        if end < len(rest) and len(lines) == most - 1:
            return [*lines, rest[: end - 1].rstrip() + "…"]
        if end < len(rest) and " " in rest[: end + 1]:
            end = rest.rindex(" ", 0, end + 1)
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return lines
