"""Solve one instance, and check the answer."""

from argparse import ArgumentParser, Namespace

import certify
from planarcert.api import solve
from planarcert.cli import common
from planarcert.result import Interrupted, Result
from planarmodel.errors import InfeasibleError, NotPlanarError, listing
from planarmodel.formats.node_link import to_json
from planarmodel.problem import Problem
from planarmodel.writing import SOLUTION_FORMATS, format_for, write_solution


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
    add("--certificate", metavar="OUT", help="save the certificate")
    add("--output", "-o", metavar="OUT", help="save the solution: .sol (PACE), .csv or .graphml")
    add("--plot", metavar="OUT", help="draw the answer: .svg or .png")
    add("--html", metavar="OUT", help="write a page that steps through the run")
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
    exact.add_argument("--write-model", metavar="OUT", help="save the paper's program: .lp or .mps")
    exact.add_argument(
        "--relaxation", action="store_true", help="report the value of its LP relaxation"
    )
    common.add_reading_flags(parser)


def run(arguments: Namespace) -> int:
    outputs = [
        getattr(arguments, key) for key in ("certificate", "output", "plot", "html", "write_model")
    ]
    common.require_writable(*outputs)
    common.require_apart(arguments.file, *outputs)
    if arguments.output:
        format_for(arguments.output, None, SOLUTION_FORMATS)
    if arguments.plot:
        from planarcert.pictures.drawing import picture_format

        picture_format(arguments.plot)
    method = common.only_method(
        common.chosen_methods(arguments), "exact" if arguments.prove else "auto"
    )
    loaded, problem = common.read_instance(arguments)
    status = common.DONE
    try:
        result = solve(
            problem,
            method,
            time_limit=arguments.time_limit,
            solver=arguments.solver,
            formulation=arguments.formulation,
            prove=arguments.prove,
            model_file=arguments.write_model,
        )
    except Interrupted as interruption:
        common.note("planarcert: interrupted; this is the best checked answer so far")
        result, status = interruption.result, common.INTERRUPTED
    except InfeasibleError as error:
        return _report_infeasible(arguments, problem, error)
    except NotPlanarError as error:
        if arguments.json:
            common.print_json({"planar": False, "kuratowski": to_json(error.kuratowski)})
        raise

    if not result.planar and arguments.json:
        common.note("the graph is not planar, so the planar guarantee does not apply")
    if arguments.certificate:
        result.certificate.save(arguments.certificate)
    if arguments.output and result.verified:
        write_solution(arguments.output, problem, result.certificate.solution or [], loaded.network)
    if "-" not in outputs:
        _print(arguments, result, relax=arguments.relaxation and status == common.DONE)
    if arguments.plot:
        result.plot(arguments.plot)
    if arguments.html and result.verified:
        from planarcert.pictures.page import write_run_page

        write_run_page(arguments.html, arguments.file, result, seek_optimum=status == common.DONE)
    return status or (common.DONE if result.verified else common.FAILED)


def _print(arguments: Namespace, result: Result, *, relax: bool) -> None:
    extra = {}
    if relax:
        import exact

        extra["relaxation"] = exact.relaxation_value(
            result.problem, time_limit=arguments.time_limit
        )
    if arguments.json:
        common.print_json(result.to_json() | extra)
        return
    print(result)
    for name, value in extra.items():
        print(f"{name:<12} {'not reached' if value is None else f'{value:.10g}'}")


def _report_infeasible(arguments: Namespace, problem: Problem, error: InfeasibleError) -> int:
    from approx import is_planar

    assert error.certificate is not None
    if arguments.certificate:
        error.certificate.save(arguments.certificate)
    if arguments.json:
        verdict = certify.check(problem, error.certificate)
        method, planar = error.certificate.method, is_planar(problem)
        result = Result(problem, method, "infeasible", planar, error.certificate, verdict)
        common.print_json(
            result.to_json() | {"reason": str(error), "witness": to_json(error.witness)}
        )
    else:
        print(f"status       infeasible\nwitness      {listing(error.witness, 30)}")
    common.note(f"planarcert: {error}")
    return common.INFEASIBLE
