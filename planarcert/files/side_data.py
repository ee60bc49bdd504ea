"""Terminals, pairs and attributes that come from flags, attributes or a second file."""

import shlex
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from planarcert.files.accounts import unaccounted
from planarcert.files.costs import attribute_named, doubt_costs_of_roots
from planarcert.files.flag_values import Several, file_part_and_columns, is_file, marked
from planarcert.files.label_texts import numbers_by_text, spellings
from planarcert.files.maps.formats import is_a_map
from planarcert.files.source import Source, labeller
from planarcert.files.tables.cells import only_sheet
from planarcert.files.tables.ends import choose_ends
from planarcert.files.tables.flaws import require_sound
from planarcert.files.tables.keys import choose_flag, choose_key, doubt_marks
from planarcert.files.tables.lists import in_flag_syntax
from planarcert.files.tables.table import Table, label_in
from planarcert.files.tables.words import is_a_measure, truth_of
from planarmodel.coordinates import positions_of
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief, listing, suggestion
from planarmodel.maps import NO_ROOT, placed, placed_pairs
from planarmodel.maps.lists.site import ROOT
from planarmodel.network import Attributes, Located, Network
from planarmodel.storage.native import label_from_json
from planarmodel.storage.reading import FilePath, naming, parse_json, read_bytes

_NO_GROUP = {"", "0", "0.0", "false", "no", "n", "nan", "none", "-"}
_Records = list[tuple[list[str], Located]]


class UnknownNode(InputError):
    pass


class SideData:
    def __init__(self, network: Network, encoding: str | None, decimal: str | None) -> None:
        self.network, self.encoding, self.decimal = network, encoding, decimal
        self._bytes: Callable[[Any], bytes] = cache(read_bytes)  # A pipe can be read only once.
        self._by_text: dict[str, list[Hashable]] | None = None
        self._typed: list[Hashable] = []
        """The nodes that the user has named by their labels."""
        self.taken: set[str] = set()
        self.joined: set[str] = set()
        """The attributes that have a role here, and those that came from a table."""
        self.parts_used: set[str] = set()

    def label(self, given: Any, role: str, place: str = "") -> Hashable:
        """The node that is meant. Text can stand for a number, and a number for its text."""
        if isinstance(given, _Found):
            return given.node
        self._typed.append(label := self._label(label_from_json(given), role, place))
        return label

    def _label(self, label: Hashable, role: str, place: str) -> Hashable:
        if label in self.network.nodes:
            return label
        if self.network.grid:
            number = numbers_by_text(self.network).get(text := str(label).strip())
            self._by_text = {} if number is None else {text: [self.network.labels()[number]]}
        elif self._by_text is None:
            self._by_text = {}
            for node in self.network.nodes:
                for text in {str(node), label_in(str(node))}:
                    self._by_text.setdefault(text, []).append(node)
        text = str(label).strip()
        found = self._by_text.get(text) or self._by_text.get(label_in(text), [])
        if len(found := [node for node in found if str(node) == text] or found) != 1:
            hint = suggestion(label, islice(self.network.nodes, 50_000))
            raise UnknownNode(
                f"{place and place + ': '}{role} {brief(label)} is not a node of the graph{hint}; "
                f"its nodes are {listing(self.network.labels(), 5) or 'none'}"
            )
        return found[0]

    def doubt_numbers(self, costs: Collection[str | None]) -> None:
        """We number a map's features ourselves, and its owner may be thinking of other ids."""
        if not (self.network.geography and self._typed and isinstance(self._typed[0], int)):
            return
        for name in next(iter(self.network.nodes.values())):
            by_value = {} if name in costs or is_a_measure(name) else self._by_attribute(name)
            meant = [by_value.get(str(label)) for label in self._typed]
            if None not in meant and meant != self._typed:
                text = f"{listing(self._typed, 4)} are taken as the features' numbers, from 1"
                other = f"they could be values of {name!r}; pass --label {shlex.quote(name)}"
                self.network.doubts.append(Doubt(f"{text}, but {other}", name))

    def _by_attribute(self, name: str) -> dict[str, Hashable]:
        """Empty unless each node has a value of its own."""
        nodes = self.network.nodes
        found = {label_in(str(data.get(name))): node for node, data in nodes.items()}
        return found if len(found) == len(nodes) else {}

    def nodes(self, given: Any, role: str) -> list[Hashable]:
        """From a list, `a,b,c`, `attr:NAME`, `attr:NAME=VALUE` or a file."""
        if isinstance(given, Several):
            return [node for part in given for node in self.nodes(part, role)]
        if (text := _text(given)) is None:
            items = (
                given
                if hasattr(given, "crs") or getattr(given, "ndim", 0) == 2
                else _items(given, role)
            )
            return [self.label(item, role) for item in placed(self.network, items, role)]
        if text.startswith("attr:"):
            return marked(self._values(text.removeprefix("attr:").partition("=")[0]), text, "node")
        if is_file(text):
            found = [label for (label,) in self._file_rows(text, 1, role)]
        else:
            found = [self.label(word, role) for word in text.split(",") if word.strip()]
        if role == ROOT and not found:
            raise InputError(NO_ROOT)
        return found

    def pairs(self, given: Any) -> list[list[Hashable]]:
        """From a list, `a:b,c:d`, a file, or `attr:NAME` to join the nodes that share a value."""
        if isinstance(given, Several):
            return [pair for part in given for pair in self.pairs(part)]
        text = _text(given)
        if text is not None and text.startswith("attr:"):
            first: dict[str, Hashable] = {}
            values = self._values(text.removeprefix("attr:")).items()
            return [[first.setdefault(v, node), node] for node, v in values if v not in _NO_GROUP]
        if text is not None and is_file(text):
            return self._file_rows(text, 2, "terminal")
        pairs = _items(given, "pair") if text is None else [p.split(":") for p in text.split(",")]
        for pair in pairs:
            if not isinstance(pair, list | tuple) or len(pair) != 2:
                raise InputError(f"{brief(pair)} is not a pair; write pairs like a:b,c:d")
        return [
            [self.label(end, "terminal") for end in pair]
            for pair in placed_pairs(self.network, pairs)
        ]

    def lists_edges(self, given: str) -> bool:
        """Whether the file reads as pairs of nodes, each of which is an edge."""
        trial = SideData(replace(self.network, notes=[], doubts=[]), self.encoding, self.decimal)
        trial._bytes, edges = self._bytes, {frozenset(edge[:2]) for edge in self.network.edges}
        try:
            pairs = trial.pairs(given)
        except InputError:
            return False
        return bool(pairs) and not trial.network.sites and edges >= {*map(frozenset, pairs)}

    def stored(self, key: str) -> Any:
        """A list that the file itself holds. It never names another file."""
        value = self.network.attributes[key]
        return _items(parse_json(value) if isinstance(value, str) else value, key.removesuffix("s"))

    def join_nodes(self, path: FilePath) -> None:
        """Add a table's columns to the nodes. An edge table cannot list lone nodes, so it may."""
        network, seen = self.network, set()
        with self.opened(path) as (source, named):
            records = self.records(source, named, 1)
        self._note_joined(records)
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
        with self.opened(path) as (source, named):
            network, records = self.network, self.records(source, named, 2)
        self._note_joined(records)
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

    def _note_joined(self, records: _Records) -> None:
        self.joined.update(name for _, data in records[:1000] for name in data)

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
        self.taken.add(key)
        require_sound(data.get(key) for data in nodes.values())
        return {node: str(data.get(key, "")).strip().lower() for node, data in nodes.items()}

    @contextmanager
    def opened(self, given: FilePath) -> Iterator[tuple[Source, list[str]]]:
        """Every second file passes through here, and leaves its notes and doubts on the graph."""
        path, part, named = file_part_and_columns(str(given), self._bytes)
        with naming(path):
            source = Source(
                self._bytes(path), "", self.encoding, self.decimal, path=path, part=part
            )
            yield source, named
        self.network.notes.append(f"{given}: {', '.join(source.notes)}")
        self.network.doubts += unaccounted(source, source.part)
        self.parts_used.add(f"{source.name}:{source.part}")

    def records(self, source: Source, named: list[str], keys: int, role: str = "") -> _Records:
        """With a `role`, the file is a list, whose rows a yes/no column may pick."""
        labels, sheet = spellings(self.network), only_sheet(source)
        whole = ":".join(filter(None, (str(source.path), source.part)))
        hint, table = (
            whole.replace("{", "{{").replace("}", "}}") + ":{}",
            Table.of(sheet, keys, labels, named),
        )
        if named and len(named) != keys:
            raise InputError(f"name {'one column' if keys == 1 else 'two columns'} after the colon")
        if named:
            columns = list(map(table.column_named, named))
        elif keys == 1:
            columns = [choose_key(table, labels, hint)]
        else:
            columns = list(choose_ends(table, hint, labels))
        if role and keys == 1 and not named and not table.header and table.width > 1:
            remedy = (
                f"put each on its own line, or pass {hint.format(1)} for the first column alone"
            )
            raise InputError(f"expected one {role} a line; {remedy}")
        if table.is_header_a_guess and table.header and not named:
            text = f"line {table.header.line} of {source.name} is taken as a header"
            flag = shlex.quote(hint.format(table.spec(columns)))
            source.doubts.append(
                Doubt(f"{text}, but may name a missing node; mend it, or pass {flag}")
            )
        source.notes.append(f"nodes from {' and '.join(map(table.title, columns))}")
        records = table.records(columns, source.notes, f"{source.path}: ")
        if role and not named and keys == 2:
            doubt_marks(table, columns, "pair", hint)
        elif role and not named and (mark := choose_flag(table, columns, role, hint)) is not None:
            records = [
                record for record in records if truth_of(record[1].get(table.names[mark], ""))
            ]
            source.notes.append(f"only the rows that {table.title(mark)} marks")
        return self._by_own_ids(records, table.names[columns[0]], source) if keys == 1 else records

    def _by_own_ids(self, records: _Records, header: str, source: Source) -> _Records:
        """On a map, a column that is headed like an attribute holds that attribute's values."""
        name = attribute_named(header, islice(self.network.nodes.values(), 1000))
        by_value = self._by_attribute(name) if name and self.network.geography else {}
        if not by_value or not all(key in by_value for (key,), _ in records):
            return records
        source.notes.append(f"matched with the attribute {name!r}")
        return [([_Found(by_value[key])], data) for (key,), data in records]

    def _file_rows(self, given: str, keys: int, role: str) -> list[list[Hashable]]:
        with self.opened(given) as (source, named):
            if (found := self._places(source, named, keys, role)) is not None:
                return found
            labels = spellings(self.network)
            labels = labels if self.network.grid else {*labels, *numbers_by_text(self.network)}
            listed = None if named else in_flag_syntax(source, keys, labels)
            if not (records := listed or self.records(source, named, keys, role)):
                text = f"{source.name} lists no {role}, which may be a slip; add some"
                source.doubts.append(Doubt(text, source.name))
            doubt_costs_of_roots(source, [data for _, data in records], role)
        return [[self.label(name, role, data.place) for name in key] for key, data in records]

    def may_hold_places(self, source: Source) -> bool:
        has_map = bool(self.network.geography or positions_of(self.network))
        if not has_map and is_a_map(source):
            raise InputError("it holds places, but the graph's nodes have no coordinates")
        return has_map

    def _places(
        self, source: Source, named: list[str], keys: int, role: str
    ) -> list[list[Hashable]] | None:
        if not self.may_hold_places(source):
            return None
        from planarcert.files.maps.sites import nodes_in

        return nodes_in(self.network, source, named, role, as_pairs=keys == 2)


class _Found(str):
    """A node that has been found already, and not by its label."""

    def __init__(self, node: Hashable) -> None:
        self.node = node


def _text(given: Any) -> str | None:
    return str(given) if isinstance(given, str | Path) else None


def _items(given: Any, role: str) -> list[Any]:
    if not isinstance(given, Iterable) or isinstance(given, str | Mapping):
        raise InputError(f"expected a list of {role}s, not {brief(given)}")
    return list(given)


def _overlaid(old: Attributes, new: Located) -> Located:
    replaced = {key.lower() for key in new}
    values = {k: v for k, v in old.items() if k.lower() not in replaced} | new
    return Located(new.place, values, old.key if isinstance(old, Located) else None)
