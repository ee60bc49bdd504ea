"""Terminals, pairs and attributes that come from flags, attributes or a second file."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from planarmodel.errors import InputError, brief, listing
from planarmodel.io.files import FilePath, naming, parse_json, plain_name, read_bytes
from planarmodel.io.formats.node_link import label_from_json
from planarmodel.io.formats.source import Source, labeller
from planarmodel.io.formats.table import HEAD, NODE, TAIL, Table, read_table
from planarmodel.network import Attributes, Located, Network

_FALSE = {"", "0", "0.0", "false", "no", "n", "nan", "none", "-"}
_TRUE = {"1", "1.0", "true", "yes", "y", "x"}


def attribute_named(name: str, rows: Iterable[Attributes]) -> str | None:
    """The attribute with this name, in whatever letter case."""
    present = {key for data in rows for key in data}
    alike = [key for key in present if str(key).strip().lower() == name.strip().lower()]
    return name if name in present else alike[0] if len(alike) == 1 else None


class SideData:
    def __init__(self, network: Network, encoding: str | None, decimal: str | None) -> None:
        self.network, self.encoding, self.decimal = network, encoding, decimal
        self._by_text: dict[str, list[Hashable]] | None = None

    def label(self, given: Any, role: str, place: str = "") -> Hashable:
        """The node that is meant. Text can stand for a number, and a number for its text."""
        label = label_from_json(given)
        if label in self.network.nodes:
            return label
        if self._by_text is None:
            self._by_text = {}
            for node in self.network.nodes:
                self._by_text.setdefault(str(node), []).append(node)
        if len(found := self._by_text.get(str(label).strip(), [])) != 1:
            raise InputError(
                f"{place and place + ': '}{role} {brief(label)} is not a node of the graph; "
                f"its nodes are {listing(list(self.network.nodes), 5) or 'none'}"
            )
        return found[0]

    def nodes(self, given: Any, role: str) -> list[Hashable]:
        """From a list, `a,b,c`, `attr:NAME`, `attr:NAME=VALUE` or a file."""
        if (text := _text(given)) is None:
            return [self.label(item, role) for item in _items(given, role)]
        if text.startswith("attr:"):
            name, equals, wanted = text.removeprefix("attr:").partition("=")
            values = self._values(name)
            if equals:
                found = [node for node, value in values.items() if value == wanted.strip().lower()]
            else:
                found = [node for node, value in values.items() if _is_true(value, node, name)]
            if not found:
                raise InputError(f"no node matches {text}; check the value")
            return found
        if _is_file(text):
            return [label for (label,) in self._file_rows(text, [NODE], role)]
        return [self.label(word, role) for word in text.split(",") if word.strip()]

    def pairs(self, given: Any) -> list[list[Hashable]]:
        """From a list, `a:b,c:d`, a file, or `attr:NAME` to join the nodes that share a value."""
        text = _text(given)
        if text is not None and text.startswith("attr:"):
            first: dict[str, Hashable] = {}
            values = self._values(text.removeprefix("attr:")).items()
            return [[first.setdefault(v, node), node] for node, v in values if v not in _FALSE]
        if text is not None and _is_file(text):
            return self._file_rows(text, [TAIL, HEAD], "terminal")
        pairs = _items(given, "pair") if text is None else [p.split(":") for p in text.split(",")]
        for pair in pairs:
            if not isinstance(pair, list | tuple) or len(pair) != 2:
                raise InputError(f"{brief(pair)} is not a pair; write pairs like a:b,c:d")
        return [[self.label(end, "terminal") for end in pair] for pair in pairs]

    def stored(self, key: str) -> Any:
        """A list that the file itself holds. It never names another file."""
        value = self.network.attributes[key]
        return _items(parse_json(value) if isinstance(value, str) else value, key.removesuffix("s"))

    def join_nodes(self, path: FilePath) -> None:
        """Add a table's columns to the nodes. An edge table cannot list lone nodes, so it may."""
        network, seen = self.network, set()
        table = self._table(path, [NODE])
        numbered = all(isinstance(node, int) for node in network.nodes)
        for (name,), data in zip(table.keys, table.rows, strict=True):
            label = labeller([name])(name) if numbered else name
            if not network.is_table:
                label = self.label(name, "node", data.place)
            if label in seen:
                raise InputError(f"{data.place}: node {brief(label)} is listed twice; keep one")
            seen.add(label)
            network.nodes[label] = _overlaid(network.nodes.get(label, {}), data)
        self._by_text = None

    def join_edges(self, path: FilePath) -> None:
        """Add a table's columns to every edge between each row's two nodes."""
        network, table = self.network, self._table(path, [TAIL, HEAD])
        rows: dict[Hashable, Located] = {}
        for key, data in zip(table.keys, table.rows, strict=True):
            ends = tuple(self.label(name, "node", data.place) for name in key)
            if rows.setdefault(ends, data) != data:
                raise InputError(f"{data.place}: edge {'-'.join(key)} is listed twice; keep one")
        unused = dict(rows)
        for number, (tail, head, old) in enumerate(network.edges):
            if (new := rows.get((tail, head), rows.get((head, tail)))) is not None:
                network.edges[number] = tail, head, _overlaid(old, new)
                unused.pop((tail, head), None)
                unused.pop((head, tail), None)
        for data in unused.values():
            raise InputError(f"{data.place}: the graph has no such edge; mend or remove the row")

    def _values(self, name: str) -> dict[Hashable, str]:
        nodes = self.network.nodes
        if (key := attribute_named(name, nodes.values())) is None:
            present = listing(sorted({str(key) for data in nodes.values() for key in data}), 60)
            raise InputError(
                f"no node has the attribute {brief(name)}; they have {present or 'none'}"
            )
        return {node: str(data.get(key, "")).strip().lower() for node, data in nodes.items()}

    def _table(self, path: FilePath, keys: Sequence[re.Pattern[str]]) -> Table:
        with naming(path):
            source = Source(read_bytes(path), encoding=self.encoding, decimal=self.decimal)
            table = read_table(source, keys, f"{path}: ", set(map(str, self.network.nodes)))
        self.network.notes += [f"{path}: {note}" for note in source.notes]
        return table

    def _file_rows(
        self, path: str, keys: Sequence[re.Pattern[str]], role: str
    ) -> list[list[Hashable]]:
        table = self._table(path, keys)
        if len(keys) == 1 and any("weight" in data for data in table.rows[:1]):
            raise InputError(f"{path}: expected one {role} a line; put each on its own line")
        rows = zip(table.keys, table.rows, strict=True)
        return [[self.label(name, role, data.place) for name in key] for key, data in rows]


def _text(given: Any) -> str | None:
    return str(given) if isinstance(given, str | Path) else None


def _items(given: Any, role: str) -> list[Any]:
    if not isinstance(given, Iterable) or isinstance(given, str | Mapping):
        raise InputError(f"expected a list of {role}s, not {brief(given)}")
    return list(given)


def _is_file(text: str) -> bool:
    if len(text) > 250 or not Path(text).name:
        return False
    named = plain_name(text).suffix.lower() in (".csv", ".tsv", ".txt")
    return named or (not text.isalnum() and Path(text).is_file())


def _is_true(value: str, node: Hashable, name: str) -> bool:
    if value not in _TRUE | _FALSE:
        raise InputError(
            f"node {brief(node)} has {name} = {brief(value)}, which is neither yes nor no; "
            f"say which value counts, as in attr:{name}=VALUE"
        )
    return value in _TRUE


def _overlaid(old: Attributes, new: Located) -> Located:
    replaced = {key.lower() for key in new}
    return Located(new.place, {k: v for k, v in old.items() if k.lower() not in replaced} | new)
