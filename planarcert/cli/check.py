"""Check a certificate, or another tool's solution, against its instance."""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from certify.report import fields_of, text_of
from planarcert.api import check
from planarcert.cli import common
from planarcert.cli.output import deliver, note
from planarcert.files.doubts import doubts_of
from planarcert.files.flag_values import file_and_part
from planarcert.files.maps.formats import ASCII_GRID, GEOJSON, GEOPACKAGE, GEOTIFF
from planarcert.files.source import Format, Source
from planarcert.solving.bare_solutions import Numbered, cheapest_forest, parse_solution, solution_of
from planarcert.tally import FIGURES, Tally
from planarmodel.certificate import Certificate
from planarmodel.certificate.certificate import from_file_of, read_unpadded
from planarmodel.errors import InputError, brief, printable
from planarmodel.numbers import exact_text
from planarmodel.problem import Problem
from planarmodel.storage.reading import naming, parse_json


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the instance")
    parser.add_argument(
        "certificate",
        metavar="CERTIFICATE",
        help="or a list of nodes, as text or JSON; or an answer as a map",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    common.add_reading_flags(parser)


def run(arguments: Namespace) -> int:
    _, problem = common.read_instance(arguments)
    path, layer = file_and_part(arguments.certificate)
    with naming(path):
        data, stored = read_unpadded(path)
        source = Source(data, encoding=arguments.encoding, path=path, part=layer)
        answer = _read_answer(problem, source, stored)
        del data, source
        verdict = check(problem, answer)
    is_certificate = isinstance(answer, Certificate)
    if not is_certificate:
        note(f"read {arguments.certificate} as a bare solution: only feasibility is its claim")
    doubts = doubts_of(problem)
    lines = [text_of(verdict, "verified" if is_certificate else "feasible")]
    fields = fields_of(problem, verdict) | {"doubts": doubts}
    if problem.has_prizes and verdict.lower_bound is not None:
        solution = answer.solution if is_certificate else solution_of(problem, answer)
        tally = Tally(problem, set(solution), verdict.lower_bound)
        lines.append(f"the plan {tally.in_words()}")
        lines += [] if tally.collected_bound is None else [tally.bound_in_words()]
        fields |= {name: exact_text(getattr(tally, name)) for name in FIGURES}
    lines += [f"doubt: {printable(doubt)}" for doubt in doubts]
    delivered = deliver(json.dumps(fields) if arguments.json else "\n".join(lines))
    if not verdict:
        return common.FAILED
    return common.DONE if delivered else common.BAD_INPUT


def _read_answer(problem: Problem, source: Source, stored: int) -> Any:
    if source.part and not GEOPACKAGE.recognises(source):
        raise InputError(f"only a GeoPackage has layers; drop {brief(':' + source.part)}")
    for format in GEOTIFF, GEOPACKAGE, ASCII_GRID, GEOJSON:
        if format.recognises(source):
            return _read_map(problem, source, format)
    if not source.start.startswith(("{", "[")):
        return parse_solution(problem, source)
    data = parse_json(source.text)
    if isinstance(data, dict) and ("format" in data or not data.keys() & {"nodes", "edges"}):
        return from_file_of(stored, Certificate.from_json(data))
    if isinstance(data, dict) and "cost" in data:
        # Saying "verified" of this would seem to vouch for its cost and bound.
        raise InputError("this is a report, not a certificate; save one with solve --certificate")
    return data


def _read_map(problem: Problem, source: Source, format: Format) -> Numbered:
    from planarcert.files.maps.answers.reading import chosen_in

    chosen = chosen_in(problem, source, format)
    if format in (GEOTIFF, ASCII_GRID) and problem.connects and problem.graph.subdivided:
        chosen.update(cheapest_forest(problem, chosen))
        note(
            "a mask has cells and no steps, so the cheapest steps that join its cells are taken; "
            "check a .gpkg or .geojson for the cost of the lines themselves"
        )
    return Numbered(chosen)
