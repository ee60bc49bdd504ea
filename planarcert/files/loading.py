"""From a file and the user's options to a problem."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from planarcert.files.accounts import unaccounted
from planarcert.files.choices import (
    ROLES,
    directed_as_needed,
    name_of_problem,
    require_distinct_spellings,
    require_one_row_an_edge,
    weight_attributes,
)
from planarcert.files.costs import attribute_named, cost_doubts, drop_units, is_cost_settled
from planarcert.files.doubts import require_no_doubt
from planarcert.files.flag_values import file_and_part
from planarcert.files.formats import read_networks
from planarcert.files.formats.lines.graph_lists import GRAPH6, PLANAR_CODE
from planarcert.files.maps.formats import with_key
from planarcert.files.options import ReadOptions
from planarcert.files.overrides import apply_overrides
from planarcert.files.prizes import prize_doubts, prizes_of
from planarcert.files.side_data import SideData, UnknownNode
from planarcert.files.source import Source
from planarmodel.attributes import with_values
from planarmodel.choices import unknown
from planarmodel.doubt import Doubt
from planarmodel.errors import InputError, brief
from planarmodel.export import weight_text
from planarmodel.maps.labels import relabelled
from planarmodel.maps.model import Model
from planarmodel.network import Network
from planarmodel.problem import FEEDBACK_ARC_SET, Problem
from planarmodel.problems import FILE_PROBLEMS
from planarmodel.storage.reading import FilePath, naming, read_bytes
from planarmodel.storage.writing import plain_name


@dataclass(frozen=True)
class Loaded:
    """A graph of a file, with the options applied."""

    path: FilePath
    network: Network
    problem_name: str | None
    weight: str | None
    edge_weight: str | None
    options: ReadOptions
    side: SideData
    prize: Any = None

    def problem(self) -> Problem:
        with naming(self.path):
            if self.problem_name is None:
                raise InputError(
                    f"it names no problem; pass --problem ({', '.join(FILE_PROBLEMS)})"
                )
            kind, attributes = FILE_PROBLEMS[self.problem_name], self.network.attributes
            if kind.has_prizes:
                lists = (attributes.get(key, ()) for key in kind.parameters)
                terms: dict[str, Any] = {"prize": self.prize, "budget": attributes.get("budget")}
                return self.built(partial(kind, **terms), *lists)
            for key in kind.parameters:
                if key not in attributes:
                    raise InputError(f"{kind.name} needs {key}, and there are none; pass --{key}")
            return self.built(kind, *(attributes[key] for key in kind.parameters))

    def built(self, kind: Callable[..., Problem], *given: Any) -> Problem:
        """Every problem from a file is made here, and leaves with its doubts."""
        weights = {"weight": self.weight, "edge_weight": self.edge_weight}
        with naming(self.path):
            problem = kind(replace(self.network), *given, **weights, remove=self.options.remove)
            problem.source.doubts = self.doubts(problem)
        return problem

    def doubts(self, problem: Problem | None) -> list[Doubt]:
        """Those that no flag has settled."""
        options, side, doubts = self.options, self.side, list(self.network.doubts)
        is_settled = options.unweighted
        if problem is not None and not is_settled:
            is_settled = is_cost_settled(problem, [options.weight, options.edge_weight])
            doubts += cost_doubts(problem, is_settled, side.taken, side.joined)
        doubts += prize_doubts(problem) if problem else ()
        lapsed = {"cost": is_settled, "sheet": options.index is not None}
        lapsed["route"] = problem is None or not problem.connects
        ignored = [options.ignore] if isinstance(options.ignore, str) else options.ignore or ()
        accepted = {*map(str, ignored), *side.parts_used}
        doubts = [d for d in doubts if not (lapsed.get(d.kind) or (d.part and d.part in accepted))]
        if options.strict:
            require_no_doubt(list(map(str, doubts)))
        return doubts

    def summary(self, problem: Problem | None) -> list[str]:
        """What was read, and how."""
        notes = list(self.network.notes)
        if problem is not None:
            sizes = {key: len(getattr(problem, key)) for key in problem.parameters}
            counts = [_counted(n, key) for key, n in sizes.items() if n or not problem.has_prizes]
            counts += [self._terms(problem)] if problem.has_prizes else []
            used = {"node weights": problem.node_attribute, "edge costs": problem.edge_attribute}
            weights = [f"{what} from {name!r}" for what, name in used.items() if name]
            plain = f"every {'edge' if problem.removes_edges else 'node'} weighs 1"
            notes[1:1] = [", ".join([problem.title, *counts]), *(weights or [plain])]
        return notes

    def _terms(self, problem: Problem) -> str:
        prizes, budget = problem.objective.prizes, getattr(problem, "budget", None)
        text = _counted(len(prizes), "prizes")
        text += f" from {self.prize!r}" if isinstance(self.prize, str) and prizes else ""
        return text if budget is None else f"{text}, a budget of {weight_text(budget)}"


def _counted(count: int, plural: str) -> str:
    return f"{count} {plural.removesuffix('s') if count == 1 else plural}"


def load(path: FilePath, options: ReadOptions) -> Loaded:
    """The file's graph; of several, the first or the one that `options.index` picks."""
    networks = read_file(path, options)
    index = 1 if options.index is None else options.index
    if not 1 <= index <= len(networks):
        raise InputError(f"{path}: --index must be from 1 to {len(networks)}, not {index}")
    if len(networks) > 1 and options.index is None and networks[0].must_be_picked:
        found = ", ".join(
            f"{at} for {network.notes[1]}" for at, network in enumerate(networks, start=1)
        )
        raise InputError(f"{path}: it holds several graphs; say which with --index: {found}")
    if len(networks) > 1:
        networks[index - 1].notes.append(f"graph {index} of {len(networks)} (--index picks one)")
    is_collection = networks[0].notes[0].startswith((GRAPH6.name, PLANAR_CODE.name))
    if len(networks) > 1 and options.index is None and not is_collection:
        text = f"only the first of its {len(networks)} graphs was read; pass --index 1, or another"
        networks[0].doubts.append(Doubt(text))
    return prepare(path, networks[index - 1], options)


def read_file(path: FilePath, options: ReadOptions) -> list[Network]:
    path, part = file_and_part(path)
    with naming(path):
        if options.decimal not in (None, "point", "comma"):
            raise InputError(f"decimal must be point or comma, not {brief(options.decimal)}")
        suffix = plain_name(path).suffix.lower()
        source = Source(
            read_bytes(path),
            suffix,
            options.encoding,
            options.decimal,
            _ends(options.ends),
            options.format is not None,
            path,
            Model(*(getattr(options, name) for name in Model._fields)),
            part,
        )
        format_name, networks = read_networks(source, options.format)
        parts = [network.part for network in networks]
        if part and not (networks := [n for n in networks if n.part.casefold() == part.casefold()]):
            raise unknown("sheet or layer", part, filter(None, parts))
    for network in networks:
        network.doubts = [*network.doubts, *unaccounted(source, network.part, parts)]
        counts = f"{len(network.nodes)} nodes, {len(network.edges)} edges"
        network.notes = [f"{format_name}, {counts}", *network.notes, *source.notes]
        network.is_from_file = True
    return networks


def _ends(given: Any) -> tuple[str, ...]:
    names = given.split(",") if isinstance(given, str) else given or ()
    if given is not None and (not isinstance(names, list | tuple) or len(names) != 2):
        raise InputError(f"--ends takes two columns, such as from,to or 2,3, not {brief(given)}")
    return tuple(map(str, names))


def prepare(path: FilePath, network: Network, options: ReadOptions) -> Loaded:
    """A drawing program's names for the nodes are used only where its ids fail, or if asked for."""
    if options.label is not None:
        network = with_key(network, options.label)
        with naming(path):
            if (name := attribute_named(options.label, network.nodes.values())) is None:
                raise network.no_attribute("node", options.label)
            return _prepare(path, _labelled_by(network, name), options)
    first = next(iter(network.nodes.values()), {})
    names = [
        name for name in ("name", "label", "shared name") if name in first and not network.is_table
    ]
    try:
        loaded = _prepare(path, network, options)
    except UnknownNode:
        for name in names:
            with suppress(InputError):
                return _prepare(path, _labelled_by(network, name), options)
        raise
    for name in names[:1]:
        if any(str(data.get(name)) != str(node) for node, data in network.nodes.items()):
            loaded.network.notes.append(
                f"nodes go by their ids (--label {name!r} uses that instead)"
            )
    return loaded


def _labelled_by(network: Network, name: str) -> Network:
    blobs = {
        node: with_values(data, {**data, name: str(data[name])})
        for node, data in network.nodes.items()
        if isinstance(data.get(name), bytes)
    }
    # A blob labels its node by its text, and stays a blob among the attributes.
    other = relabelled(replace(network, nodes={**network.nodes, **blobs}), name)
    other.nodes = dict(zip(other.nodes, network.nodes.values(), strict=True))
    other.notes = [*network.notes, f"nodes go by {name!r}"]
    # The file's own lists speak of its ids.
    side = SideData(network, None, None)
    new = dict(zip(network.nodes, other.nodes, strict=True))
    other.attributes = dict(network.attributes)
    for key in other.attributes.keys() & ROLES.keys():
        # For any other problem, "roots" may hold anything.
        with suppress(InputError) if key == "roots" else nullcontext():
            listed = side.nodes(side.stored(key), ROLES[key])
            other.attributes[key] = [new[node] for node in listed]
    if "pairs" in other.attributes:
        other.attributes["pairs"] = [
            [new[node] for node in pair] for pair in side.pairs(side.stored("pairs"))
        ]
    return other


def _prepare(path: FilePath, network: Network, options: ReadOptions) -> Loaded:
    if str(options.problem).strip().lower() == FEEDBACK_ARC_SET:
        options = replace(options, problem="directed-fvs", remove="edges")
    if not network.grid or options.nodes is not None or options.edges is not None:
        network = replace(network, nodes=dict(network.nodes), edges=list(network.edges))
    network = replace(
        network,
        attributes=dict(network.attributes),
        notes=list(network.notes),
        doubts=list(network.doubts),
    )
    side = SideData(network, options.encoding, options.decimal)
    if (options.streets or options.distance) and (options.nodes or options.edges):
        raise InputError(
            "--streets and --distance make a graph of their own; drop --nodes and --edges"
        )
    if options.nodes is not None:
        side.join_nodes(options.nodes)
    if options.edges is not None:
        side.join_edges(options.edges)
    with naming(path):
        if network.is_table and not options.exact_labels:
            require_distinct_spellings(network)
        name = name_of_problem(network, options)
        kind = FILE_PROBLEMS[name] if name else None
        weight, edge_weight = weight_attributes(network, options, name)
        apply_overrides(side, options)
        for key in kind.parameters if kind else ():
            _gather(side, key, getattr(options, key))
        prize = prizes_of(side, options.prize) if kind and kind.has_prizes else None
        if options.budget is not None:
            network.attributes["budget"] = options.budget
        if name:
            network.attributes["problem"] = name
        if options.label is None:
            side.doubt_numbers([weight])
        side.taken.add(options.label or "")
        drop_units(network, weight, edge_weight)
        network = directed_as_needed(network, options, kind, edge_weight or weight)
    if not (network.repeats_are_parallel or options.keep_repeats):
        listed, network = len(network.edges), network.without_repeats()
        if merged := listed - len(network.edges):
            network.notes.append(f"{merged} repeated edges merged (--keep-repeats keeps them)")
    if (
        kind
        and not kind.connects
        and not kind.needs_arcs
        and network.is_table
        and not options.keep_repeats
    ):
        with naming(path):
            require_one_row_an_edge(network)
    return Loaded(path, network, name, weight, edge_weight, options, side, prize)


def _gather(side: SideData, key: str, given: Any) -> None:
    """Put one of the problem's lists in the graph's attributes, from a flag, the file or marks."""
    network, mark = side.network, key.removesuffix("s")
    if given is None and key in network.attributes:
        given = side.stored(key)
    elif given is None and attribute_named(mark, network.rows(of_edges=False)):
        given = f"attr:{mark}"
        network.notes.append(f"{key} from the node attribute {mark!r}")
    if given is not None:
        network.attributes[key] = (
            side.pairs(given) if key == "pairs" else side.nodes(given, ROLES[key])
        )
