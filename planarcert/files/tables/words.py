"""What a column's header says of it, whatever its case, units, prefixes and suffixes."""

import re
import unicodedata
from functools import cache

_FROM = (
    "from source src start begin origin orig tail u first upstream up parent von de desde da van"
)
_TO = (
    "to target tgt dst dest destination end sink head "
    "v second downstream down child nach vers hasta naar"
)
_OPPOSITES = ["01", "12", "ab", "ij", "ft", "st", "od", ("left", "right"), ("de", "a"), ("da", "a")]
_NODES = (
    "node nodes vertex bus junction station stop city town site point terminal region osmid knoten"
)
_IDS = "id fid oid gid uid objectid index idx key no nr num number row unnamed"
_COSTS = (
    "weight weights wt cost costs length len distance "
    "dist price kosten laenge lange gewicht longueur cout"
)
_UNITS = "m km mi ft metres meters metre meter miles feet eur usd gbp in total edge node shape leng"
_MEASURES = (
    "x y z lat lon lng latitude longitude time date "
    "year day hour elev elevation height depth level "
    "measure speed capacity lanes voltage flow diameter "
    "type kind class count per rate pop population"
)
_PLACES = "x y lon lat lng longitude latitude pos easting northing intptlat intptlon"
_YES = {"1", "1.0", "true", "yes", "y", "x", "t", "ja", "oui", "si", "wahr"}
_NO = {"", "0", "0.0", "false", "no", "n", "f", "nan", "none", "-", "nein", "non", "falsch"}
_NODE = _NODES.replace(" ", "|")
_GLUED = re.compile(
    f"(from|to|start|end|source|target|src|dst|f|t)({_NODE}|id)(id)?|({_NODE})(id|a|b)"
)


@cache
def words_of(header: str) -> tuple[str, ...]:
    plain = (
        unicodedata.normalize("NFKD", re.sub(r"\(.*?\)|\[.*?\]", " ", header))
        .encode("ascii", "ignore")
        .decode()
    )
    found = (word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+", plain))
    return tuple(part for word in found for part in _unglued(word))


def _unglued(word: str) -> list[str]:
    match = _GLUED.fullmatch(word)
    return [part for part in match.groups() if part] if match else [word]


def _has(header: str, vocabulary: str) -> bool:
    return not set(words_of(header)).isdisjoint(vocabulary.split())


def names_a_node(header: str) -> bool:
    return _has(header, _NODES) and not is_a_measure(header)


def names_an_end(header: str) -> bool:
    return _has(header, "from to source target")


def is_an_id(header: str) -> bool:
    """Of the row itself, such as `line_id`, and not of a node."""
    return header.strip() == "#" or (
        _has(header, _IDS) and not _has(header, f"{_NODES} {_FROM} {_TO}")
    )


def is_a_measure(header: str) -> bool:
    return _has(header, _MEASURES) or cost_rank(header) > 0


def cost_rank(header: str) -> int:
    """3 for `weight`, 2 for a plain cost such as `Length (m)`, 1 for one such as `capital_cost`."""
    words = set(words_of(header))
    rest = words.difference(_UNITS.split())
    if header.strip().lower() == "weight":
        return 3
    if rest:
        is_cost = not rest.isdisjoint(_COSTS.split()) and not _has(
            header, f"{_IDS} per type class unit unused"
        )
        return 0 if not is_cost else 2 if len(rest) == 1 else 1
    return int(not words.isdisjoint(["km", "miles", "metres", "meters", "leng"]))


def is_a_header_word(cell: str) -> bool:
    """Whether it is made of the words of headers alone, as no label such as `Bus 7` is."""
    known = (
        f"{_NODES} {_IDS} {_COSTS} {_UNITS} name label terminals "
        "special sources destinations source destination"
    )
    return len(cell) > 1 and bool(words_of(cell)) and set(known.split()).issuperset(words_of(cell))


def as_ends(first: str, second: str) -> int:
    """2 if these name an edge's tail and head, 1 if they might, as `zone1` and `zone2` do, or 0."""
    one, other = words_of(first), words_of(second)
    if is_a_measure(first) or is_a_measure(second):
        return 0
    differing = [(a, b) for a, b in zip(one, other, strict=False) if a != b]
    is_parallel = len(one) == len(other) and len(differing) == 1
    if (
        _has(first, _FROM)
        and _has(second, _TO)
        and not _has(first, _TO)
        and not _has(second, _FROM)
    ):
        plain = {*f"{_NODES} {_IDS} {_FROM} {_TO} name code label".split()}
        return 2 if is_parallel or plain.issuperset(one + other) else 1
    if is_parallel and differing[0] in map(tuple, _OPPOSITES):
        return 2 if names_a_node(first) or _has(first, "end id") else 1
    return 0


def truth_of(cell: str) -> bool | None:
    word = cell.strip().lower()
    return True if word in _YES else False if word in _NO else None


def is_a_total(cell: str, *, wholly: bool = False) -> bool:
    """A name such as `Total Garage` only starts like one."""
    end = r"\W*(\s(cost|length)s?)?\W*$" if wholly else r"\b"
    total = r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|average|mean|count)"
    return bool(re.match(f"(?i){total}{end}|σ", cell))


def is_a_coordinate(header: str) -> bool:
    return bool(re.match(r"(?i)[xyz](coord|$)", header)) or _has(header, _PLACES)
