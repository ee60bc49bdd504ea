"""SteinLib's STP, with its PACE 2018, Steiner forest and prize-collecting dialects."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from planarcert.files.formats.left_out import left_out
from planarcert.files.source import (
    NO_ATTRIBUTES,
    Format,
    Source,
    at,
    check_count,
    expect,
    is_whole,
    item_count,
    node_count,
    node_number,
    numbered_nodes,
    weight_at,
)
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.export import weight_text
from planarmodel.network import Network
from planarmodel.problem import Problem
from planarmodel.problems import DEFAULT_PRIZE, FILE_PROBLEMS, PrizeCollectingTree

_Lines = list[tuple[int, list[str]]]
_MAGIC = "33D32945 STP File, STP Format Version 1.0"
_DIRECTED = "this is a directed STP (a Steiner arborescence), which planarcert does not solve"
_OTHER_PROBLEMS = re.compile(r"maximum|group|budget|\bhop\b|degree|arborescence", re.I)


def _sections(source: Source) -> Iterator[tuple[int, str, _Lines]]:
    name, opened, number, has_magic = "", 0, 0, False
    body: _Lines = []
    lines, stray = enumerate(source.text.split("\n"), start=1), 0
    for number, line in lines:
        if not name.startswith("comment"):
            line = re.split("[#;]", line, maxsplit=1)[0].replace(":", " ").replace("=", " ")
        if not (words := line.split()):
            continue
        key = words[0] = words[0].lower()
        if key == "section":
            if name:
                raise at(number, f"section {brief(name)} has no END; add it")
            if stray and not opened:
                left_out(source, stray, "the text above the first section")
            name, opened, body = " ".join(words[1:]).lower() or "?", number, []
        elif name and key == "end":
            if any(map(is_whole, words)):
                left_out(source, number, "the text after END")
            yield opened, name, body
            name = ""
        elif name:
            body.append((number, words))
        elif key == "eof":
            if after := next((n for n, text in lines if re.match(r"\s*[^\s#;\x1a]", text)), 0):
                left_out(source, after, "the text after EOF")
            return
        elif key == "33d32945":
            has_magic = True
        elif opened:
            raise at(number, f"{brief(line.strip())} is outside every section; move or remove it")
        elif key == "nodes" or (words[1:] and all(map(is_whole, words[1:3]))):
            stray = stray or number  # Any other text up here is a title.
    # The Steiner forest library has neither the first line nor EOF.
    if name or has_magic:
        raise at(number, f"the file ends without {'END' if name else 'EOF'}; is it cut short?")


def _comment(network: Network, _: int, body: _Lines) -> None:
    for line, (key, *rest) in body:
        value = " ".join(rest).strip('"')
        if key == "problem" and value.lower() in FILE_PROBLEMS:
            network.attributes["problem"] = value.lower()
        elif key == "problem" and _OTHER_PROBLEMS.search(value):
            raise at(line, f"this is a {brief(value)}, which planarcert does not solve")
        elif key == "problem" and "prize" in value.lower():
            network.attributes["problem"] = PrizeCollectingTree.name


def _graph(network: Network, opened: int, body: _Lines) -> None:
    size, claimed, kinds = 0, None, set()
    for line, words in body:
        if words[0] in ("e", "a"):
            if len(words) != 3:
                expect(line, words, 4, "E tail head cost")
            ends = node_number(line, words[1], size), node_number(line, words[2], size)
            network.edges.append((*ends, weight_at(line, words[3]) if words[3:] else NO_ATTRIBUTES))
            kinds.add(words[0])
        elif words[0] == "nodes" and not network.nodes:
            expect(line, words, 2, "Nodes count")
            network.nodes = numbered_nodes(size := node_count(line, words[1]))
        elif words[0] in ("edges", "arcs"):
            expect(line, words, 2, "Edges count")
            claimed = line, item_count(line, words[1])
            kinds.add(words[0][0])
        else:
            raise at(line, f"{brief(words[0])} does not belong here; use Nodes, Edges and E lines")
    if len(kinds) > 1:
        raise at(opened, "the graph mixes edges and arcs; use one kind")
    if claimed:
        check_count(claimed[0], "edges", claimed[1], len(network.edges))
    network.directed = "a" in kinds


def _terminals(network: Network, opened: int, body: _Lines) -> None:
    size, pair_lines = len(network.nodes), sum(words[0] == "tp" for _, words in body)
    stated = network.attributes.get("problem")
    if stated == PrizeCollectingTree.name or any(words[0] == "rootp" for _, words in body):
        return _prizes(network, body)
    if pair_lines and not stated and ["terminals", str(pair_lines)] in (w for _, w in body):
        text = "with one TP line for each terminal, TP is taken to give a prize"
        remedy = "for pairs, the count must be that of their ends"
        network.doubts.append(Doubt(f"{text}; {remedy}", "TP"))
        return _prizes(network, body)
    claimed, terminals, pairs = None, [], []
    for line, words in body:
        if words[0] == "terminals":
            expect(line, words, 2, "Terminals count")
            claimed = line, item_count(line, words[1], "the terminal count")
        elif words[0] == "t" and not pair_lines:
            expect(line, words, 2, "T node")
            terminals.append(node_number(line, words[1], size))
        elif words[0] == "tp":
            expect(line, words, 3, "TP node node")
            pairs.append([node_number(line, word, size) for word in words[1:]])
        elif words[0] == "root" and network.directed:
            raise at(line, _DIRECTED)
        else:
            raise at(line, f"{brief(words[0])} is not supported here; use only T or only TP lines")
    if claimed:
        check_count(claimed[0], "terminals", claimed[1], len(terminals) + 2 * len(pairs))
    elif pairs:
        raise at(opened, "TP lines can be pairs or prizes; add 'Terminals k', counting both ends")
    problem = network.attributes.setdefault(
        "problem", "steiner-forest" if pairs else "steiner-tree"
    )
    ends = {"sources": [s for s, _ in pairs], "destinations": [t for _, t in pairs]}
    given = {"terminals": terminals, "special": terminals, "pairs": pairs, **ends}
    for key in FILE_PROBLEMS[problem].parameters:
        if (terminals or pairs) and not given[key]:
            raise at(opened, f"these lines do not give the {key} that {problem} needs")
        network.attributes[key] = given[key]


def _prizes(network: Network, body: _Lines) -> None:
    size, claimed, terminals, listed = len(network.nodes), None, [], set[int]()
    for line, words in body:
        if words[0] == "terminals":
            expect(line, words, 2, "Terminals count")
            claimed = line, item_count(line, words[1], "the terminal count")
        elif words[0] in ("t", "rootp"):
            expect(line, words, 2, "RootP node")
            terminals.append(node_number(line, words[1], size))
        elif words[0] == "tp":
            expect(line, words, 3, "TP node prize")
            if (node := node_number(line, words[1], size)) in listed:
                raise at(line, f"node {node} has a prize already; keep one")
            listed.add(node)
            network.nodes[node] = {DEFAULT_PRIZE: weight_at(line, words[2])["weight"]}
        else:
            raise at(line, f"{brief(words[0])} is not supported here; use TP and RootP lines")
    # Some files count a root, and some do not.
    if claimed and claimed[1] not in (len(listed), len(listed.union(terminals))):
        check_count(claimed[0], "terminals", claimed[1], len(listed) + len(terminals))
    network.attributes |= {"problem": PrizeCollectingTree.name, "terminals": terminals}


def _node_weights(network: Network, opened: int, body: _Lines) -> None:
    check_count(opened, "nodes", len(network.nodes), len(body))
    for node, (line, words) in enumerate(body, start=1):
        expect(line, words, 2, "NW weight")
        network.nodes[node] = {**network.nodes[node], **weight_at(line, words[1])}
    if all(data.get("weight") == 0 for _, _, data in network.edges):
        network.edges = [(tail, head, NO_ATTRIBUTES) for tail, head, _ in network.edges]


def _coordinates(network: Network, _: int, body: _Lines) -> None:
    for line, words in body:
        if len(words) >= 4:
            node = node_number(line, words[1], len(network.nodes))
            network.nodes[node] = {**network.nodes[node], "x": words[2], "y": words[3]}


def _degrees(network: Network, opened: int, body: _Lines) -> None:
    raise at(opened, "this is a degree-constrained instance, which planarcert does not solve")


_SECTIONS: dict[str, Callable[[Network, int, _Lines], None]] = {
    "comment": _comment,
    "comments": _comment,
    "graph": _graph,
    "terminals": _terminals,
    "nodeweights": _node_weights,
    "coordinates": _coordinates,
    "maximumdegrees": _degrees,
}
_NOT_OF_THE_INSTANCE = ("tree decomposition", "drawing", "presolve")


def _read(source: Source) -> list[Network]:
    sections: dict[str, tuple[int, _Lines]] = {}
    for opened, name, body in _sections(source):
        if name in sections:
            raise at(opened, f"section {brief(name)} appears twice; keep one")
        sections[name] = opened, body
    if "graph" not in sections:
        raise InputError("there is no SECTION Graph; is the file cut short?")
    network = Network()
    for name, reader in _SECTIONS.items():
        if name in sections:
            reader(network, *sections[name])
    for name, (opened, body) in sections.items():
        if body and name not in _SECTIONS and name not in _NOT_OF_THE_INSTANCE:
            left_out(source, opened, f"the section {brief(name)}")
    if "presolve" in sections:
        fixed = [words[-1] for _, words in sections["presolve"][1] if words[0] == "fixed"]
        offset = f", so costs leave out its fixed part of {brief(fixed[0])}" if fixed else ""
        source.notes.append(f"the Presolve section is not used{offset}")
        if fixed and fixed[0].strip("0."):
            text = f"the Presolve section is not used{offset}; add that to them"
            source.doubts.append(Doubt(text, "Presolve"))
    if network.directed and network.attributes.get("problem") != "directed-fvs":
        network.direction_fault = _DIRECTED
    return [network]


def write(problem: Problem) -> str:
    """Nodes are numbered from 1, in order. The comment names the problem."""
    kind, costs = "Arcs" if problem.needs_arcs else "Edges", problem.edge_costs
    if costs and not any(cost != 0 for cost in costs) and not problem.connects:
        raise InputError("STP cannot tell free edges from edges without costs; write JSON instead")
    pairs = problem.pairs or list(zip(problem.sources, problem.destinations, strict=True))
    nodes = [] if pairs else problem.terminals or problem.special
    sections = {
        "Comment": [f'Problem "{problem.name}"'],
        "Graph": [f"Nodes {problem.graph.own_size}", f"{kind} {len(problem.edges)}"]
        + [
            f"{kind[0]} {tail + 1} {head + 1} {weight_text(costs[edge]) if costs else 0}"
            for edge, (tail, head) in enumerate(problem.edges)
        ],
        "Terminals": [f"Terminals {len(nodes) + 2 * len(pairs)}"]
        + [f"T {node + 1}" for node in nodes]
        + [f"TP {first + 1} {second + 1}" for first, second in pairs],
    }
    if problem.has_prizes:
        sections["Terminals"] = _prize_lines(problem)
    if not (problem.connects and costs and set(problem.node_weights) == {0}):
        sections["NodeWeights"] = [f"NW {weight_text(w)}" for w in problem.node_weights]
    if problem.positions:
        points = enumerate(problem.positions, start=1)
        sections["Coordinates"] = [f"DD {node} {x!r} {y!r}" for node, (x, y) in points]
    blocks = ["\n".join([f"SECTION {name}", *body, "END"]) for name, body in sections.items()]
    return "\n\n".join([_MAGIC, *blocks, "EOF\n"])


def _prize_lines(problem: Problem) -> list[str]:
    if problem.roots or problem.objective.budget is not None:
        raise InputError("STP has no place for roots or a budget; write JSON or GraphML instead")
    prizes, scale = problem.objective.prizes, problem.graph.scale
    lines = [f"RootP {node + 1}" for node in problem.terminals]
    lines += [f"TP {v + 1} {weight_text(Fraction(units, scale))}" for v, units in prizes.items()]
    return [f"Terminals {len(lines)}", *lines]


STP = Format(
    "stp",
    lambda source: re.search(r"(?im)^[ \t]*(33d32945|section\s+(graph|comment))", source.start),
    _read,
)
