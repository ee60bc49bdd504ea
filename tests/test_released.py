"""What has been released stays: names, members, parameters, flags and their choices.

Run as a module, this adds the present interface to `released.json`. It never removes anything.
"""

import argparse
import dataclasses
import inspect
import json
from importlib import import_module
from pathlib import Path

from planarcert.cli import build_parser

PINNED = Path(__file__).with_name("released.json")
MODULES = ["approx", "certify", "exact", "planarmodel", "planarcert", "planarcert.testing"]


def parameters(name, function):
    """Facts that stay true when an optional parameter is added at the end."""
    try:
        listed = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return
    for place, parameter in enumerate(listed):
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name}({parameter.name} at {place})"
        optional = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({parameter.name}{optional})"


def python_facts():
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            yield f"{module.__name__}.{name}"
            # A class that two packages export is described once.
            name = name if inspect.isclass(value) else f"{module.__name__}.{name}"
            yield from parameters(name, value)
            if inspect.isclass(value):
                yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-1])
                fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
                for member in {*vars(value), *(field.name for field in fields)}:
                    if not member.startswith("_"):
                        yield f"{name}.{member}"
                        if inspect.isfunction(method := getattr(value, member, None)):
                            yield from parameters(f"{name}.{member}", method)


def command_facts():
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"planarcert {command} {flag}"
                yield from (f"planarcert {command} {flag} {c}" for c in action.choices or ())


def facts():
    return {*python_facts(), *command_facts()}


def test_nothing_that_was_released_is_gone():
    assert sorted(set(json.loads(PINNED.read_text())) - facts()) == []


def test_the_keywords_that_signatures_hide_are_still_taken(tmp_path):
    import networkx as nx

    import planarcert as pc

    options = {"weight": None, "edge_weight": None, "time_limit": None, "solver": None}
    result = pc.feedback_vertex_set(nx.cycle_graph(3), method="exact", prove=True, **options)
    fields = "problem method planar status nodes edges cost lower_bound guarantee worst_step"
    assert result.to_json().keys() >= {
        *fields.split(),
        "verified",
        "failed_check",
        "reason",
        "solver",
    }
    pc.write(result.problem, tmp_path / "g.json")
    keywords = "problem weight edge_weight unweighted terminals pairs special sources destinations"
    keywords += " nodes edges undirected keep_repeats exact_labels format encoding decimal index"
    assert (
        pc.read(tmp_path / "g.json", **dict.fromkeys(keywords.split())).digest
        == result.problem.digest
    )


if __name__ == "__main__":
    known = json.loads(PINNED.read_text()) if PINNED.exists() else []
    PINNED.write_text(json.dumps(sorted(facts().union(known)), indent=0) + "\n")
