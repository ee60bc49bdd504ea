"""Start a hunt, and say what it found."""

import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from planarcert.files.writing import write_instance
from planarcert.solving.plugins import Method, Plugin, to_factor
from planarcert.suites.batch.runner import Batch
from planarmodel.choices import unknown
from planarmodel.errors import InputError
from planarmodel.failures import SolverError
from planarmodel.numbers import readable
from planarmodel.problem import Problem
from planarmodel.problems import PROBLEMS
from planarmodel.storage.reading import FilePath
from planarsearch.runtime.deadline import Deadline

if TYPE_CHECKING:
    from planarcert.hunting.trial import Trial

DEFAULT_SECONDS = 55
_ONLY_FOR = {"cycle": "fvs", "bafna-berman-fujito": "fvs", "klein-ravi": "steiner-tree"}
_TIMED_SECONDS = 3


@dataclass(frozen=True, repr=False)
class HuntReport:
    """What `hunt` found. It is true if the claim `passed`, and prints as the command does."""

    claim: Fraction
    rounds: int
    trials: int
    lost_rounds: list[str]
    """For each round that crashed or hung, the cause."""
    worst_ratio: Fraction
    """The largest cost ÷ that of another solution."""
    worst_step: Fraction
    """The largest c_M(H) / |M|."""
    broken: str | None = None
    """`factor`, `iteration` or `answer`. It and the next four are None if nothing was found."""
    reason: str | None = None
    counterexample: Problem | None = None
    ratio: Fraction | None = None
    """On it, the method's cost ÷ that of `rival`."""
    rival: list[Hashable] | None = None
    """The cheapest solution to it that was seen."""
    _savable: Problem | None = field(default=None, compare=False)

    @property
    def passed(self) -> bool:
        """Whether nothing was found, which proves nothing."""
        return self.broken is None

    def to_json(self) -> dict[str, Any]:
        """What `planarcert hunt --json` prints, but for the name of its `output`."""
        fields = {
            "claim": str(self.claim),
            "broken": self.broken,
            "rounds": self.rounds,
            "lost_rounds": len(self.lost_rounds),
            "trials": self.trials,
            "worst_ratio": str(self.worst_ratio),
            "worst_step": str(self.worst_step),
        }
        found = {"reason": self.reason, "ratio": str(self.ratio), "rival": self.rival}
        return fields if self.passed else fields | found

    def save(self, path: FilePath) -> None:
        """Write the counterexample, as `write` does. One for your own family is saved as FVS."""
        if self._savable is None:
            raise InputError("the hunt found no counterexample to save")
        write_instance(path, self._savable)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        outcome = "not broken" if self.passed else f"BROKEN ({self.broken})"
        return f"<hunt: {self.claim} is {outcome} in {self.trials} trials>"

    def __str__(self) -> str:
        return (
            f"{self.trials} trials in {self.rounds} rounds: "
            f"worst ratio {readable(self.worst_ratio, 5)}, "
            f"worst iteration {readable(self.worst_step, 5)}\n"
            + (f"no instance breaks {self.claim}" if self.passed else f"BROKEN: {self.reason}")
        )


def hunt(
    method: Method = "three-pocket",
    claim: object = None,
    *,
    problem: str | Iterable[str] | None = None,
    family: Callable[..., object] | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    rounds: int | None = None,
    max_nodes: int = 16,
    random_only: bool = False,
    progress: Callable[[str], object] | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    cache: FilePath | None = None,
) -> HuntReport:
    """Search for a small instance on which a method breaks a claimed factor.

    Args:
        method: As for `solve`.
        claim: The factor, such as "9/4". By default, that of your `Oracle` or `Algorithm`.
        problem: The name of one problem, or several. By default, all that the method solves.
        family: Your own cycle family, as for `CycleFamily`, in place of a problem.
        seed: With `rounds`, the result depends on this alone.
        time_limit: In seconds. By default 55, or none if `rounds` is given.
        rounds: How many searches to make, each of about 150 trials.
        max_nodes: Of the random graphs.
        random_only: Whether to leave out the tight families.
        progress: Called with a sentence on how long the hunt should take. Try `print`.
        jobs: As for `compare`.
        timeout: As for `compare`.
        scheduler: As for `compare`.
        cache: As for `compare`.

    Returns: A `HuntReport`. If the claim is `broken`, it has a `counterexample`, shrunk.

    >>> import planarcert
    >>> report = planarcert.hunt("faces", claim=2, rounds=40)
    >>> report.broken, report.ratio > 2
    ('factor', True)
    """
    from planarcert.hunting.search import Hunt
    from planarcert.hunting.trial import Quarry
    from planarcert.solving.methods import resolve

    chosen, say = resolve(method), progress or (lambda _: None)
    if (claim := chosen.factor if claim is None and isinstance(chosen, Plugin) else claim) is None:
        raise InputError("say what to break with --claim, such as --claim 9/4")
    if max_nodes < 4:
        raise InputError("--max-nodes must be 4 or more")
    if rounds is not None and rounds < 0:
        raise InputError(f"the rounds are a count, not {rounds}")
    kinds = ["fvs"] if family else _kinds(chosen, problem)
    search = Hunt(Quarry(chosen, family), to_factor(claim), kinds, seed, max_nodes, random_only)
    batch = Batch.of(jobs, timeout, scheduler, cache, time_limit)
    seconds = time_limit if time_limit or rounds else DEFAULT_SECONDS
    if seconds:
        say(f"the hunt takes at most {_duration(seconds)}, and ends sooner if it finds a case")
    on_round = _forecaster(rounds, say) if rounds and not seconds else lambda: None
    found = search.run(batch, Deadline(seconds), rounds, on_round)
    has_run = found.worst_step if search.quarry.has_iterations else found.worst_ratio
    if not (found.trial or has_run):
        lost = found.lost_rounds
        cause = f"; {len(lost)} rounds were lost: {lost[0]}" if lost else ""
        raise SolverError(f"no trial ran the method to its end, so the claim was not tested{cause}")
    figures = found.rounds, found.trials, found.lost_rounds, found.worst_ratio, found.worst_step
    report = HuntReport(search.claim, *figures)
    if (trial := found.trial) is None:
        return report
    return replace(
        report,
        broken=found.broken,
        reason=_reason(trial, search.claim),
        counterexample=trial.specimen.problem(family),
        ratio=trial.ratio,
        rival=list(trial.rival),
        _savable=trial.specimen.problem(),
    )


def _kinds(method: str | Plugin, problem: str | Iterable[str] | None) -> list[str]:
    asked = [problem] if isinstance(problem, str) else list(problem or ())
    if problem is not None and not asked:
        raise InputError("the list of problems is empty")
    for name in set(asked) - PROBLEMS.keys():
        raise unknown("problem", name, PROBLEMS)
    only = _ONLY_FOR.get(method) if isinstance(method, str) else None
    return asked or ([only] if only else list(PROBLEMS))


def _forecaster(rounds: int, say: Callable[[str], object]) -> Callable[[], None]:
    """To be called after each round. The first is not timed, since it waits for the workers."""
    started, ends = time.monotonic(), list[float]()

    def on_round() -> None:
        is_timing = not ends or ends[-1] - ends[0] < _TIMED_SECONDS
        ends.append(now := time.monotonic())
        if is_timing and now - ends[0] >= _TIMED_SECONDS and len(ends) < rounds:
            whole = ends[0] - started + (now - ends[0]) * (rounds - 1) / (len(ends) - 1)
            say(f"{rounds} rounds should take about {_duration(whole)}, unless a case is found")

    say(f"timing the first of {rounds} rounds")
    return on_round


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s" if seconds >= 1 else f"{seconds:g} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


def _reason(trial: "Trial", claim: Fraction) -> str:
    if trial.fault:
        return f"the answer is not valid: {trial.fault}"
    if trial.ratio <= claim:
        return (
            f"an iteration has c_M(H)/|M| = {trial.step}, above {claim}, so the usual proof fails"
        )
    if not (least := sum(trial.specimen.weights[node] for node in trial.rival)):
        return "the answer costs something, though a solution is free"
    figures = f"{trial.ratio * least}, and another solution {least}"
    return f"the answer costs {figures}: a ratio of {readable(trial.ratio, 5)}, above {claim}"
