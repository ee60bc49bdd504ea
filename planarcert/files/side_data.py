"""Terminals, pairs and attributes that come from flags, attributes or a second file."""

from collections.abc import Hashable, Iterable, Mapping
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from planarcert.files.costs import attribute_named
from planarcert.files.maps.formats import has_layers
from planarcert.files.source import Source, labeller
from planarcert.files.tables.cells import sheets_of
from planarcert.files.tables.ends import choose_ends
from planarcert.files.tables.keys import choose_flag, choose_key
from planarcert.files.tables.table import Table
from planarcert.files.tables.words import truth_of
from planarmodel.errors import InputError, brief, listing, suggestion
from planarmodel.maps import placed
from planarmodel.network import Attributes, Located, Network
from planarmodel.storage.native import label_from_json
from planarmodel.storage.reading import FilePath, naming, parse_json, read_bytes
from planarmodel.storage.writing import plain_name

_NO_GROUP = {"", "0", "0.0", "false", "no", "n", "nan", "none", "-"}
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".geojson", ".gpkg", ".shp")
_Records = list[tuple[list[str], Located]]


class Several(tuple[str, ...]):
    """The values of a flag that was given more than once."""


class UnknownNode(InputError):
    pass


class SideData:
    def __init__(self, network: Network, encoding: str | None, decimal: str | None) -> None:
        self.network, self.encoding, self.decimal = network, encoding, decimal
        self._bytes = cache(read_bytes)  # A pipe can be read only once.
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
            hint = suggestion(label, islice(self.network.nodes, 50_000))
            raise UnknownNode(
                f"{place and place + ': '}{role} {brief(label)} is not a node of the graph{hint}; "
                f"its nodes are {listing(list(self.network.nodes), 5) or 'none'}"
            )
        return found[0]

    def nodes(self, given: Any, role: str) -> list[Hashable]:
        """From a list, `a,b,c`, `attr:NAME`, `attr:NAME=VALUE` or a file."""
        if isinstance(given, Several):
            return [node for part in given for node in self.nodes(part, role)]
        if (text := _text(given)) is None:
            items = given if hasattr(given, "crs") else _items(given, role)
            return [self.label(item, role) for item in placed(self.network, items, role)]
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
            return [label for (label,) in self._file_rows(text, 1, role)]
        return [self.label(word, role) for word in text.split(",") if word.strip()]

    def pairs(self, given: Any) -> list[list[Hashable]]:
        """From a list, `a:b,c:d`, a file, or `attr:NAME` to join the nodes that share a value."""
        if isinstance(given, Several):
            return [pair for part in given for pair in self.pairs(part)]
        text = _text(given)
        if text is not None and text.startswith("attr:"):
            first: dict[str, Hashable] = {}
            values = self._values(text.removeprefix("attr:")).items()
            return [[first.setdefault(v, node), node] for node, v in values if v not in _NO_GROUP]
        if text is not None and _is_file(text):
            return self._file_rows(text, 2, "terminal")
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
        records = self._records(path, 1)
        numbered = all(isinstance(node, int) for node in network.nodes)
        for (name,), data in records:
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
        network, records = self.network, self._records(path, 2)
        rows: dict[Hashable, Located] = {}
        for key, data in records:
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
            present = listing(
                names := sorted({str(key) for data in nodes.values() for key in data}), 60
            )
            raise InputError(
                f"no node has the attribute {brief(name)}{suggestion(name, names)}; "
                f"they have {present or 'none'}"
            )
        return {node: str(data.get(key, "")).strip().lower() for node, data in nodes.items()}

    def _records(self, given: FilePath, keys: int, role: str | None = None) -> _Records:
        """With a `role`, the file is a list, whose rows a yes/no column may pick."""
        path, named = file_and_columns(str(given))
        labels = set(map(str, self.network.nodes))
        hint = path.replace("{", "{{").replace("}", "}}") + ":{}"
        with naming(path):
            source = Source(self._bytes(path), encoding=self.encoding, decimal=self.decimal)
            sheet, *others = sheets_of(source)
            if others:
                raise InputError("it has several sheets; save the one that is meant on its own")
            table = Table.of(sheet, keys, labels, named)
            if named and len(named) != keys:
                raise InputError(
                    f"name {'one column' if keys == 1 else 'two columns'} after the colon"
                )
            if named:
                columns = list(map(table.column_named, named))
            else:
                columns = (
                    [choose_key(table, labels, hint)]
                    if keys == 1
                    else list(choose_ends(table, hint, labels))
                )
            if role and keys == 1 and not named and not table.header and table.width > 1:
                raise InputError(
                    f"expected one {role} a line; "
                    f"put each on its own line, or pass {hint.format(1)}"
                )
            source.notes.append(f"nodes from {' and '.join(map(table.title, columns))}")
            records = table.records(columns, source.notes, f"{path}: ")
            if (
                role
                and keys == 1
                and not named
                and (flag := choose_flag(table, columns, role, hint)) is not None
            ):
                records = [
                    record for record in records if truth_of(record[1].get(table.names[flag], ""))
                ]
                source.notes.append(f"only the rows that {table.title(flag)} marks")
        self.network.notes.append(f"{path}: {', '.join(source.notes)}")
        return records

    def _places(self, given: str, keys: int, role: str) -> list[list[Hashable]] | None:
        path, named = file_and_columns(given)
        if not (self.network.geography or self.network.positions()):
            with naming(path):
                if has_layers(Source(self._bytes(path), encoding=self.encoding)):
                    raise InputError("it holds places, but the graph's nodes have no coordinates")
            return None
        from planarcert.files.maps.sites import nodes_in

        with naming(path):
            source = Source(self._bytes(path), "", self.encoding, self.decimal, path=path)
            found = nodes_in(self.network, source, named, role, as_pairs=keys == 2)
        if found is not None:
            self.network.notes.append(f"{path}: {', '.join(source.notes)}")
        return found

    def _file_rows(self, path: str, keys: int, role: str) -> list[list[Hashable]]:
        if (found := self._places(path, keys, role)) is not None:
            return found
        return [
            [self.label(name, role, data.place) for name in key]
            for key, data in self._records(path, keys, role)
        ]


def file_and_columns(text: str) -> tuple[str, list[str]]:
    """`FILE`, or `FILE:COLUMN`, or `FILE:A,B`."""
    path, colon, columns = text.rpartition(":")
    if (
        colon
        and len(text) < 250
        and not Path(text).exists()
        and "." in path
        and Path(path).is_file()
    ):
        return path, columns.split(",")
    return text, []


def _text(given: Any) -> str | None:
    return str(given) if isinstance(given, str | Path) else None


def _items(given: Any, role: str) -> list[Any]:
    if not isinstance(given, Iterable) or isinstance(given, str | Mapping):
        raise InputError(f"expected a list of {role}s, not {brief(given)}")
    return list(given)


def _is_file(text: str) -> bool:
    if len(text) > 250 or not Path(text).name:
        return False
    text, _ = file_and_columns(text)
    named = plain_name(text).suffix.lower() in _SUFFIXES
    return named or (not text.isalnum() and Path(text).is_file())


def _is_true(value: str, node: Hashable, name: str) -> bool:
    if truth_of(value) is None:
        raise InputError(
            f"node {brief(node)} has {name} = {brief(value)}, which is neither yes nor no; "
            f"say which value counts, as in attr:{name}=VALUE"
        )
    return bool(truth_of(value))


def _overlaid(old: Attributes, new: Located) -> Located:
    replaced = {key.lower() for key in new}
    values = {k: v for k, v in old.items() if k.lower() not in replaced} | new
    return Located(new.place, values, old.key if isinstance(old, Located) else None)
