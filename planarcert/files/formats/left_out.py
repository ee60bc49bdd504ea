"""The doubt about a part of a file that its format gives us no use for."""

from planarcert.files.source import Source
from planarmodel.doubt import Doubt


def left_out(source: Source, line: int, what: str, remedy: str = "mend or remove it") -> None:
    text = f"line {line} of {source.name}: {what} was not read, and may be data; {remedy}"
    source.doubts.append(Doubt(text, f"{source.name}:{line}"))
