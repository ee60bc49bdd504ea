"""`solve` with a list of budgets."""

import json
from argparse import Namespace
from functools import partial

from planarcert.cli import common
from planarcert.cli.live import live_line
from planarcert.cli.output import deliver, note, note_doubts
from planarcert.curve import TABLE_FORMATS, budget_curve
from planarcert.files.doubts import doubts_of
from planarcert.solving.plugins import Plugin
from planarmodel.errors import InputError
from planarmodel.storage.writing import format_for

_FOR_ONE_PLAN = ("certificate", "html", "write_model", "relaxation")


def require_fit_for_budgets(arguments: Namespace) -> None:
    for key in _FOR_ONE_PLAN:
        if getattr(arguments, key):
            raise InputError(f"--{key.replace('_', '-')} is for one plan; give one budget")
    for path in arguments.output:
        format_for(path, None, TABLE_FORMATS)


def run_budgets(arguments: Namespace, method: str | Plugin) -> int:
    budgets, arguments.budget = common.budgets_of(arguments), None
    arguments.problem = arguments.problem or "prize-collecting-tree"
    _, problem = common.read_instance(arguments)
    is_piped = "-" in (*arguments.output, *arguments.plot)
    if arguments.json or is_piped:
        note_doubts(doubts_of(problem))
    keys = ("time_limit", "gap", "solver", "formulation", "prove")
    with live_line() as progress:
        options = {key: getattr(arguments, key) for key in keys}
        curve = budget_curve(problem, budgets, method=method, progress=progress, **options)
    results = [result for result in curve.results.values() if result is not None]
    if missed := sum(result.gap_reached is False for result in results):
        note(f"the gap of {arguments.gap} was not reached for {missed} of the budgets")
    delivered = deliver(
        None if is_piped else json.dumps(curve.to_json()) if arguments.json else str(curve),
        (arguments.output, curve.save),
        (arguments.plot, partial(curve.plot, title=arguments.title)),
    )
    if len(results) < len(budgets) or not all(result.verified for result in results):
        return common.FAILED
    if not delivered:
        return common.BAD_INPUT
    return common.INFEASIBLE if all(result.cost is None for result in results) else common.DONE
