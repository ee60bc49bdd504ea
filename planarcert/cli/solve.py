"""Solve one instance, and check the answer."""

import json
import tempfile
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from planarcert.api import solve
from planarcert.cli import common
from planarcert.cli.budgets import require_fit_for_budgets, run_budgets
from planarcert.cli.destinations import add_output_flag, files_read, require_safe
from planarcert.cli.live import live_line
from planarcert.cli.output import deliver, note, note_doubts
from planarcert.curve import infeasible_result
from planarcert.files.doubts import doubts_of
from planarcert.files.formats.markup.node_link import to_json
from planarcert.files.writing import require_fit
from planarcert.result import OUTPUT_FORMATS, Interrupted, Result
from planarcert.solving.goal import goal_of
from planarcert.solving.optional_steps import optional
from planarmodel.errors import InputError, listing
from planarmodel.failures import InfeasibleError, NotPlanarError
from planarmodel.numbers import readable
from planarmodel.problem import Problem
from planarmodel.storage.writing import format_for, write_file


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the instance, or - for standard input")
    common.add_method_flags(parser, "auto")
    add(
        "--time-limit",
        type=common.seconds,
        metavar="S",
        help="for auto and exact, which use it all if need be",
    )
    add("--gap", metavar="P%", help="stop once the cost is checked to be this close, as in 2%%")
    add_output_flag(parser, "--certificate", help="save the certificate")
    add_output_flag(
        parser,
        "--output",
        "-o",
        help="save the solution: .sol (PACE), .csv, .graphml, .json, .geojson, .gpkg, .tif or .asc",
    )
    add_output_flag(parser, "--plot", help="draw the answer: .svg, .png or .pdf")
    add_output_flag(parser, "--html", help="write a page that steps through the run")
    add("--title", metavar="TEXT", help="a heading for --plot and --html")
    add("--json", action="store_true", help="print one JSON object")
    exact = parser.add_argument_group("for --method exact")
    common.add_solver_flag(exact)
    exact.add_argument(
        "--prove", action="store_true", help="put a proof of optimality in the certificate"
    )
    exact.add_argument(
        "--formulation",
        choices=("strong", "plain"),
        default="strong",
        help="plain is the paper's program alone",
    )
    add_output_flag(exact, "--write-model", help="save the paper's program: .lp or .mps")
    exact.add_argument(
        "--relaxation", action="store_true", help="report the value of its LP relaxation"
    )
    common.add_reading_flags(parser)


def run(arguments: Namespace) -> int:
    outputs = [
        getattr(arguments, key) for key in ("certificate", "output", "plot", "html", "write_model")
    ]
    require_safe(*outputs, reads=files_read(arguments))
    if has_budgets := len(common.budgets_of(arguments)) > 1:
        require_fit_for_budgets(arguments)
    formats = {path: format_for(path, None, OUTPUT_FORMATS) for path in arguments.output if path}
    models = {path: format_for(path, None, ("lp", "mps")) for path in arguments.write_model if path}
    model = next(iter(models.values()), "")
    if arguments.title and not any([*arguments.plot, *arguments.html]):
        raise InputError("--title is the heading of a picture; add --plot or --html")
    if arguments.gap is not None:
        share = goal_of(arguments.gap) - 1  # Refused before a large file is read.
        if share and "%" not in arguments.gap:
            note(f"--gap {arguments.gap} is taken as {readable(100 * share)}%")
    for path in filter(None, arguments.plot):
        from planarcert.pictures.drawing import picture_format

        picture_format(path)
    method = common.only_method(
        common.chosen_methods(arguments), "exact" if arguments.prove else "auto"
    )
    if has_budgets:
        return run_budgets(arguments, method)
    _, problem = common.read_instance(arguments)
    if arguments.json or any("-" in paths for paths in outputs):
        note_doubts(doubts_of(problem))
    for path, format in formats.items():
        require_fit(path, format, problem)
    # The model is kept aside until the result is out, since a failed write must not lose that.
    with tempfile.TemporaryDirectory(prefix="planarcert-") if model else nullcontext("") as folder:
        draft = Path(folder, f"model.{model}")
        status = common.DONE
        try:
            with live_line() as progress:
                result = solve(
                    problem,
                    method,
                    time_limit=arguments.time_limit,
                    gap=arguments.gap,
                    solver=arguments.solver,
                    formulation=arguments.formulation,
                    prove=arguments.prove,
                    model_file=draft if model else None,
                    progress=progress,
                )
        except Interrupted as interruption:
            note("planarcert: interrupted; this is the best checked answer so far")
            result, status = interruption.result, common.INTERRUPTED
        except InfeasibleError as error:
            return _report_infeasible(arguments, problem, error)
        except NotPlanarError as error:
            if arguments.json:
                deliver(json.dumps({"planar": False, "kuratowski": to_json(error.kuratowski)}))
            raise
        model_text = draft.read_bytes() if model else b""
    if result.gap_reached is False and (arguments.json or any("-" in paths for paths in outputs)):
        note(f"the gap of {arguments.gap} was not reached")
    if arguments.json and not (result.planar or problem.has_prizes):
        note("the graph is not planar, so the planar guarantee does not apply")
    unhurried = status == common.DONE

    def write_page(path: str) -> None:
        from planarcert.pictures.page import write_run_page

        write_run_page(path, arguments.file, result, seek_optimum=unhurried, title=arguments.title)

    def save_model(path: str) -> None:
        is_same = models[path] == model
        write_file(path, model_text if is_same else _translated(model_text, model, models[path]))

    delivered = deliver(
        None
        if any("-" in paths for paths in outputs)
        else _text(arguments, result, relax=arguments.relaxation and unhurried),
        (arguments.certificate, result.certificate.save),
        (arguments.output if result.verified else (), result.save_solution),
        (arguments.write_model, save_model),
        (arguments.plot, partial(result.plot, title=arguments.title)),
        (arguments.html if result.verified else (), write_page),
    )
    if status or not result.verified or result.claim_status == "refuted":
        return status or common.FAILED
    return common.DONE if delivered else common.BAD_INPUT


def _translated(model: bytes, old: str, new: str) -> bytes:
    """From LP to MPS or back, since one solve writes one model."""
    import highspy

    with tempfile.TemporaryDirectory(prefix="planarcert-") as folder:
        (given := Path(folder, f"model.{old}")).write_bytes(model)
        highs, wanted = highspy.Highs(), given.with_suffix(f".{new}")
        highs.silent()
        if highs.readModel(str(given)) != highspy.HighsStatus.kError:
            highs.writeModel(str(wanted))
        return wanted.read_bytes()


def _text(arguments: Namespace, result: Result, *, relax: bool) -> str:
    extra: dict[str, float | None] = {}
    if relax:
        import exact

        extra["relaxation"] = None
        with optional("the relaxation"):
            extra["relaxation"] = exact.relaxation_value(
                result.problem, time_limit=arguments.time_limit
            )
    if arguments.json:
        return json.dumps(result.to_json() | extra)
    lines = [
        f"{name:<12} {'not reached' if value is None else f'{value:.10g}'}"
        for name, value in extra.items()
    ]
    return "\n".join([str(result), *lines])


def _report_infeasible(arguments: Namespace, problem: Problem, error: InfeasibleError) -> int:
    assert error.certificate is not None
    text = "status       infeasible"
    if error.witness:
        text += f"\nwitness      {listing(error.witness, 30)}"
    for number, part in enumerate(error.stranded, start=1):
        text += (
            f"\n{'' if number > 1 else 'stranded':<12} "
            f"component {number}: {listing(part, len(part))}"
        )
    text += "".join(f"\n{'doubt':<12} {doubt}" for doubt in doubts_of(problem))
    if arguments.json:
        text = json.dumps(
            infeasible_result(problem, error).to_json()
            | {
                "reason": str(error),
                "witness": to_json(error.witness),
                "stranded": to_json(error.stranded),
            }
        )
    note(f"planarcert: {error}")
    delivered = deliver(
        None if "-" in arguments.certificate else text,
        (arguments.certificate, error.certificate.save),
    )
    return common.INFEASIBLE if delivered else common.BAD_INPUT
