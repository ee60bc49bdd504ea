"""GraphML, OSMnx's included.

networkx's reader rounds decimals to floats, merges edges that share an id and expands entities,
so this one is built on expat.
"""

import json
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any, NoReturn
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from planarcert.files.formats.left_out import left_out
from planarcert.files.formats.markup.node_link import blobs_in_hex, to_json
from planarcert.files.source import Format, Source, at, is_whole
from planarcert.files.tables.numbers import is_number
from planarmodel.attributes import is_from_osmnx
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.limits import MAX_NESTING
from planarmodel.network import Located, Network

_TYPES = {bool: "boolean", int: "long", float: "double"}
_TAGS = ("", "graphml", "key", "default", "desc", "data", "graph", "node", "edge", "port")
_FREE = ("data", "default", "desc", "")
_OWN = re.compile(r"id|source|target|directed|(source|target)port|parse\..*|.* .*")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NESTED = Doubt(
    "nested graphs were read as one, in which each group is a node of its own; ungroup them",
    "groups",
)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.doubted = source, set[str]()
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.EntityDeclHandler = lambda *_: self.fail("XML entities are refused; remove it")
        self.text: list[str] = []
        self.parser.CharacterDataHandler = self.text.append
        self.networks: list[Network] = []
        self.keys: dict[str, dict[str, str]] = {}
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}, "graph": {}}
        self.open: list[tuple[str, dict[str, str]]] = []
        self.owners = [Located()]
        self.edge_defaults = [False]
        self.stated: list[dict[str, Any]] = [{}]

    def doubt(self, what: str, remedy: str = "mend or remove it") -> None:
        """Once for each kind."""
        if what not in self.doubted and len(self.doubted) < 10:
            self.doubted.add(what)
            left_out(self.source, self.parser.CurrentLineNumber, what, remedy)

    def fail(self, message: str) -> NoReturn:
        raise at(self.parser.CurrentLineNumber, message)

    def start(self, name: str, given: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        if not self.open and tag != "graphml":
            self.fail(f"this XML is {brief(tag)}, not GraphML; export it as GraphML")
        if len(self.open) >= MAX_NESTING:
            self.fail(f"the XML nests deeper than the limit of {MAX_NESTING}")
        # What drawing programs put inside a data element is none of ours.
        self.open.append(("" if self.open and self.open[-1][0] in _FREE else tag, given))
        self.text.clear()
        tag = self.open[-1][0]
        for key in {"key": ["id"], "node": ["id"], "edge": ["source", "target"]}.get(tag, ()):
            if key not in given:
                self.fail(f"a {tag} has no {key}; add it")
        if tag == "key":
            self.keys[given["id"]] = given
        elif tag == "hyperedge":
            self.fail("hyperedges are not supported; replace it by a node and edges")
        elif tag == "locator":
            self.fail("a locator points to another file, which is not read; put its graph here")
        elif tag not in _TAGS:
            self.doubt(f"the element {brief(tag)}")
        elif tag in self.defaults:
            self.stated.append({})
            self.owners.append(Located(f"line {self.parser.CurrentLineNumber}", self.defaults[tag]))
            self.add(tag, given, self.owners[-1])

    def add(self, tag: str, given: dict[str, str], data: Located) -> None:
        if tag == "graph":
            self.edge_defaults.append(given.get("edgedefault") == "directed")
            if len(self.open) == 2:
                self.networks.append(Network(self.edge_defaults[-1], attributes=data))
            elif self.networks and _NESTED not in self.networks[-1].doubts:
                self.networks[-1].doubts.append(_NESTED)
            return
        for name, value in given.items():
            if is_number(value) and not _OWN.fullmatch(name):
                self.doubt(f"the XML attribute {brief(name)}", "put it in a data element")
        if not self.networks:
            self.fail(f"a {tag} is outside every graph; move it")
        network = self.networks[-1]
        if tag == "edge":
            stated = given.get("directed", "").strip()
            directed = stated in ("true", "1") if stated else self.edge_defaults[-1]
            if network.edges and directed != network.directed:
                self.fail("the graph mixes edges and arcs; use one kind")
            network.directed = directed
            if is_whole(name := given.get("id", "")) and len(name) < 19:
                data.key, network.is_multigraph = int(name), True
            network.edges.append((given["source"], given["target"], data))
        elif network.nodes.setdefault(given["id"], data) is not data:
            self.fail(f"node {brief(given['id'])} is listed twice; keep one")

    def end(self, name: str) -> None:
        tag, given = self.open.pop()
        if name.endswith((" NodeLabel", " EdgeLabel")) and (label := "".join(self.text).strip()):
            self.owners[-1].setdefault("label", label)  # Where yEd keeps it.
        if tag in self.defaults:
            self.owners.pop()
            self.stated.pop()
            if tag == "graph":
                self.edge_defaults.pop()
        elif tag == "data":
            if (key := self.keys.get(given.get("key", ""))) is None:
                self.fail(f"the key {brief(given.get('key'))} is not declared; declare it")
            ((field, value),) = self.value(key).items()
            if self.open[-1][0] == "port":
                return self.doubt("the data of a port", "move it to the node")
            if self.stated[-1].get(field, value) != value and len(self.stated) > 1:
                self.doubt(f"the earlier of two values of {brief(field)}", "keep one")
            self.owners[-1][field] = self.stated[-1][field] = value
        elif tag == "default" and self.open[-1][0] == "key":
            key = self.open[-1][1]
            for owner, defaults in self.defaults.items():
                if key.get("for", "all") in (owner, "all"):
                    defaults.update(self.value(key))

    def value(self, key: dict[str, str]) -> dict[str, Any]:
        text, kind = "".join(self.text), key.get("attr.type")
        value: Any = text
        try:
            if kind == "boolean":
                value = text.strip().lower() in ("true", "1")
            elif kind in ("int", "long"):
                value = int(text)
            elif kind in ("float", "double") and Decimal(text).is_finite():
                value = Decimal(text)
        except (ValueError, InvalidOperation):
            pass  # It stays text, and is reported if it is ever needed as a number.
        return {key.get("attr.name", key["id"]): value}


def _read(source: Source) -> list[Network]:
    reader = _Reader(source)
    text = source.text
    start = len(text) - len(text.lstrip())
    # The declaration must come first; the blank lines go after it to keep the line numbers.
    head, mark, rest = text[start:].partition(">")
    try:
        reader.parser.Parse(head + mark + text[:start] + rest, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise at(error.lineno, f"not valid XML ({cause}); is the file cut short?") from None
    except UnicodeError:
        raise InputError("not valid XML: it has a broken character; save it as UTF-8") from None
    for network in reader.networks:
        network.require_known_ends()
    return reader.networks


def _quoted(value: object) -> str:
    return quoteattr(_NOT_XML.sub("\ufffd", str(value)))


def write(network: Network) -> str:
    """Labels become text, and lists become JSON text. OSMnx wants every attribute as text."""
    as_text = is_from_osmnx(network)
    if len({_quoted(label) for label in network.nodes}) < len(network.nodes):
        raise InputError("two labels have the same text, so GraphML would merge them; write JSON")
    keys: dict[tuple[str, str], tuple[str, set[type]]] = {}

    def data(owner: str, attributes: Mapping[str, Any]) -> Iterable[str]:
        for name, value in to_json(blobs_in_hex(attributes)).items():
            if value is not None:
                key, types = keys.setdefault((owner, name), (f"d{len(keys)}", set()))
                types.add(type(value))
                text = (
                    str(value)
                    if isinstance(value, str) or (as_text and isinstance(value, bool))
                    else json.dumps(value)
                )
                text = escape(_NOT_XML.sub("\ufffd", text), {"\r": "&#13;"})
                yield f'<data key="{key}">{text}</data>'

    body = [f'<graph edgedefault="{"directed" if network.directed else "undirected"}">']
    body += data("graph", network.attributes)
    for label, attributes in network.nodes.items():
        body.append(f"<node id={_quoted(label)}>{''.join(data('node', attributes))}</node>")
    for tail, head, attributes in network.edges:
        ends = f"source={_quoted(tail)} target={_quoted(head)}"
        if isinstance(attributes, Located) and attributes.key is not None:
            ends += f" id={_quoted(attributes.key)}"
        body.append(f"<edge {ends}>{''.join(data('edge', attributes))}</edge>")
    head_lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ]
    for (owner, name), (key, types) in keys.items():
        kinds = {str} if as_text else {float} if types == {int, float} else types
        kind = _TYPES.get(kinds.pop(), "string") if len(kinds) == 1 else "string"
        head_lines.append(
            f'<key id="{key}" for="{owner}" attr.name={_quoted(name)} attr.type="{kind}"/>'
        )
    return "\n".join([*head_lines, *body, "</graph>", "</graphml>", ""])


GRAPHML = Format("graphml", lambda source: source.start.startswith("<"), _read)
