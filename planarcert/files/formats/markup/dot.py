"""Graphviz DOT, by the grammar at graphviz.org/doc/info/lang.html."""

import re
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise, product
from typing import NoReturn

from planarcert.files.costs import Style
from planarcert.files.formats.markup.dot_tokens import Token, fault_at, tokens
from planarcert.files.source import Format, Source, labeller
from planarmodel.errors import InputError, brief
from planarmodel.limits import MAX_EDGES, MAX_NESTING
from planarmodel.network import Network

_Values = dict[str, str]
_NAMES = ("word", "quoted", "html")
_STYLES = "color|fillcolor|fontcolor|fontsize|layer|penwidth|showboxes"
_NODE_STYLE = re.compile(
    f"{_STYLES}|distortion|gradientangle|group|height|margin|orientation|peripheries|"
    "samplepoints|sides|skew|sortv|width|z"
)
_EDGE_STYLE = re.compile(
    f"{_STYLES}|arrowsize|label(angle|distance|fontcolor|fontsize)|minlen|(head|tail)port|"
    "same(head|tail)"
)
"""The drawing attributes at graphviz.org/doc/info/attrs.html whose values can be numbers."""


@dataclass
class _Scope:
    """A graph or subgraph. One that is opened again still has its nodes and its own defaults."""

    members: dict[str, None] = field(default_factory=dict)
    children: dict[str, "_Scope"] = field(default_factory=dict)
    own: dict[str, _Values] = field(default_factory=lambda: {"node": {}, "edge": {}})
    defaults: dict[str, _Values] = field(default_factory=lambda: {"node": {}, "edge": {}})


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.tokens = text, tokens(text)
        self.next = next(self.tokens)

    def take(self, *kinds: str) -> Token | None:
        if (token := self.next).kind not in kinds:
            return None
        self.next = next(self.tokens)
        return token

    def fail(self, wanted: str, remedy: str = "mend it") -> NoReturn:
        found = f", not {brief(self.next.text)}; {remedy}"
        found = "; is the file cut short?" if self.next.kind == "end" else found
        raise fault_at(self.text, self.next.place, f"expected {wanted}{found}")

    def name(self) -> str:
        token = self.take(*_NAMES) or self.fail("a name")
        parts = [token.text]
        while token.kind == "quoted" and self.take("+"):
            parts.append((self.take("quoted") or self.fail("quoted text after '+'")).text)
        return "".join(parts)

    def graph(self) -> Network:
        self.is_strict = bool(self.take("strict"))
        start = self.take("graph", "digraph") or self.fail(
            "'graph', 'digraph' or the end of the file", "is there a '}' too many above?"
        )
        self.operator = "->" if start.kind == "digraph" else "--"
        self.nodes: dict[str, _Values] = {}
        self.spellings: dict[str, str] = {}
        self.edges: dict[Hashable, tuple[str, str, _Values]] = {}
        self.stated = 0
        if self.next.kind in _NAMES:
            self.name()
        self.open = [_Scope()]
        self.body()
        self.take(";")
        label = labeller(self.nodes)
        return Network(
            start.kind == "digraph",
            {label(name): _set(values, _NODE_STYLE) for name, values in self.nodes.items()},
            [(label(u), label(v), _set(data, _EDGE_STYLE)) for u, v, data in self.edges.values()],
            repeats_are_parallel=not self.is_strict,
        )

    def body(self) -> None:
        if not self.take("{"):
            self.fail("'{'")
        while not self.take("}"):
            if not self.take(";"):
                self.statement()

    def statement(self) -> None:
        if owner := self.take("graph", "node", "edge"):
            if self.next.kind != "[":
                self.fail("'['", f"put quotation marks round {owner.text} if it is a name")
            given, scope = self.attributes(), self.open[-1]
            if owner.kind != "graph":
                scope.own[owner.kind].update(given)
                scope.defaults[owner.kind].update(given)
            return
        if not (chain := self.chain()):
            return
        given = self.attributes()
        # Attributes after a lone subgraph go to none of its nodes.
        if len(chain) == 1 and isinstance(chain[0], list):
            for name in chain[0]:
                self.nodes[name].update(given)
        for tails, heads in pairwise(chain):
            self.stated += len(tails) * len(heads)
            if self.stated > MAX_EDGES:
                raise InputError(f"the graph is past the limit of {MAX_EDGES} edges")
            for tail, head in product(tails, heads) if tails and heads else ():
                self.edge(tail, head, given)

    def chain(self) -> list[Collection[str]]:
        """The groups of nodes that edges join; none for a statement such as `rankdir=LR`."""
        chain: list[Collection[str]] = []
        while not chain or self.take(self.operator):
            if self.next.kind in ("subgraph", "{"):
                chain.append(self.subgraph())
                continue
            is_html, name = self.next.kind == "html", self.name()
            if not chain and self.take("="):
                self.name()
                return []
            names = [self.node(name, is_html)]
            while self.take(","):
                is_html = self.next.kind == "html"
                names.append(self.node(self.name(), is_html))
            chain.append(names)
        if self.next.kind in ("--", "->"):
            self.fail(repr(self.operator), "a graph has '--', and a digraph has '->'")
        return chain

    def subgraph(self) -> Collection[str]:
        parent, scope = self.open[-1], _Scope()
        if self.take("subgraph") and self.next.kind in _NAMES:
            scope = parent.children.setdefault(self.name(), scope)
        if len(self.open) >= MAX_NESTING:
            raise InputError(f"the DOT nests deeper than the limit of {MAX_NESTING}")
        scope.defaults = {owner: parent.defaults[owner] | own for owner, own in scope.own.items()}
        self.open.append(scope)
        self.body()
        return self.open.pop().members

    def node(self, name: str, is_html: bool) -> str:
        name = self.spellings.setdefault(name[1:-1] if is_html else name, name)
        for _ in ("port", "compass point"):
            if self.take(":"):
                self.name()
        if name not in self.nodes:
            self.nodes[name] = dict(self.open[-1].defaults["node"])
        for scope in self.open[1:]:
            scope.members[name] = None
        return name

    def edge(self, tail: str, head: str, given: _Values) -> None:
        """In a strict graph, or under the same `key`, an edge stated again is the same edge."""
        identity: Hashable = len(self.edges)
        if self.is_strict or "key" in given:
            ends = (tail, head) if self.operator == "->" else frozenset((tail, head))
            identity = ends, self.is_strict or given["key"]
        if identity not in self.edges:
            self.edges[identity] = tail, head, dict(self.open[-1].defaults["edge"])
        self.edges[identity][2].update(given)

    def attributes(self) -> _Values:
        given = {}
        while self.take("["):
            while not self.take("]"):
                key = self.name()
                if self.take("="):
                    given[key] = self.name()
                self.take(",", ";")
        return given


def _set(values: _Values, style: re.Pattern[str]) -> _Values:
    """Graphviz writes an attribute that is not set as an empty one."""
    return {key: Style(v) if style.fullmatch(key) else v for key, v in values.items() if v}


def _read(source: Source) -> Iterator[Network]:
    parser = _Parser(source.text)
    while parser.next.kind != "end":
        yield parser.graph()


def _recognises(source: Source) -> bool:
    kinds = ""
    try:
        for token in islice(tokens(source.start), 20):
            kinds += f"{token.kind} "
            if token.kind == "{":
                break
    except InputError:
        return False
    return bool(re.fullmatch(r"(strict )?(di)?graph (word |html |quoted (\+ quoted )*)?\{ ", kinds))


DOT = Format("dot", _recognises, _read)
