"""Audit many instances, and say what was found."""

import json
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any

from planarcert.files.doubts import doubts_of
from planarcert.files.options import ReadOptions
from planarcert.solving.plugins import Oracle, Plugin
from planarcert.suites.batch.cache import key_of
from planarcert.suites.batch.runner import Batch, Job
from planarcert.suites.batch.worker import Outcome
from planarcert.suites.comparison import method_key, problem_key
from planarcert.suites.tables import aligned
from planarmodel.choices import unknown
from planarmodel.errors import InputError
from planarmodel.problem import Problem
from planarmodel.storage.reading import FilePath

_ORACLES = ("faces", "pocket", "three-pocket")


@dataclass
class Coverage:
    """How far one statement was tested."""

    instances: int = 0
    cases: int = 0
    too_large: int = 0
    """Instances that had too many cases to try."""
    failures: int = 0


@dataclass(frozen=True)
class Failure:
    """A counterexample, or a job that did not end as it should."""

    instance: str
    statement: str
    """Or else `crashed` or `timeout`."""
    reason: str
    problem: Problem
    evidence: dict[str, Any] | None = None
    """A counterexample's edges, and the sets that are at fault."""


@dataclass(frozen=True, repr=False)
class AuditReport:
    """What `audit` found. It is true if the audit `passed`, and prints as the command does."""

    statements: dict[str, Coverage]
    """By name. Each has the counts `instances`, `cases`, `too_large` and `failures`."""
    failures: list[Failure] = field(default_factory=list)
    """Each has `instance`, `statement`, `reason`, `evidence`, and the `problem` itself."""
    unreadable: list[str] = field(default_factory=list)
    """For each file that could not be read, the cause."""
    doubts: list[tuple[str, str]] = field(default_factory=list)
    """Pairs of an instance's name and a doubt about how it was read."""
    _has_claim: bool = False

    @property
    def _is_tested(self) -> bool:
        """Whether any statement had a case. If your oracle has a claim, that must have had one."""
        tested = {name for name, coverage in self.statements.items() if coverage.instances}
        return "claim" in tested if self._has_claim else bool(tested)

    @property
    def passed(self) -> bool:
        """Whether something was tested, your claim included, and nothing failed or was unread."""
        return self._is_tested and not self.failures and not self.unreadable

    def to_json(self) -> dict[str, Any]:
        """What `planarcert audit --json` prints."""
        totals = {name: asdict(coverage) for name, coverage in self.statements.items()}
        failures = [
            {
                key: value
                for key, value in vars(found).items()
                if key != "problem" and value is not None
            }
            for found in self.failures
        ]
        return {"passed": self.passed, "statements": totals, "failures": failures}

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        cases = sum(coverage.cases for coverage in self.statements.values())
        outcome = "passed" if self.passed else "NOT passed"
        return f"<audit: {outcome}, {cases} cases, {len(self.failures)} failures>"

    def __str__(self) -> str:
        from planarcert.auditing.statements import STATEMENTS

        table = [["statement", "instances", "cases", "too large", "failures", ""]]
        for name, coverage in self.statements.items():
            table.append([name, *map(str, vars(coverage).values()), STATEMENTS[name].says])
        lines, shown = aligned(table), set()
        for found in self.failures:
            if found.statement not in shown or found.evidence is None:
                shown.add(found.statement)
                lines += ["", f"FAIL {found.statement} on {found.instance}: {found.reason}"]
                lines += [f"  {key}: {value}" for key, value in (found.evidence or {}).items()]
        lines += [f"NOT READ: {fault}" for fault in self.unreadable]
        if not (self._is_tested or self.failures):
            lines.append(
                f"NOT PASSED: {'the claim had' if self._has_claim else 'there was'} no case"
            )
        return "\n".join(lines)

    def _add(self, name: str, problem: Problem, outcome: Outcome) -> None:
        if "failure" in outcome:
            self.failures.append(Failure(name, outcome["failure"], outcome["reason"], problem))
            return
        for statement, found in outcome.items():
            coverage = self.statements[statement]
            coverage.instances += bool(found.get("cases") or "counterexample" in found)
            coverage.cases += found.get("cases", 0)
            coverage.too_large += "too_large" in found
            if reason := found.get("counterexample"):
                coverage.failures += 1
                edges = json.dumps(list(map(problem.node_labels, problem.edges)), default=str)
                evidence = {"edges": json.loads(edges)} | found["evidence"]
                self.failures.append(Failure(name, statement, reason, problem, evidence))


def audit(
    problems: Any = (),
    oracles: Iterable[str | Oracle] = (),
    *,
    atlas: int | None = None,
    statements: Iterable[str] = (),
    samples: int = 1,
    seed: int = 0,
    family: Callable[..., object] | None = None,
    function: Callable[..., object] | None = None,
    jobs: int | None = None,
    timeout: float | None = None,
    scheduler: str | None = None,
    cache: FilePath | None = None,
    **options: Any,
) -> AuditReport:
    """Test the paper's statements on small instances, by trying every case.

    Args:
        problems: As for `compare`. A networkx graph, or one in a graph6 or planar_code file, is
            *bare*: it is posed as every problem, with weights and terminals that we draw.
        oracles: Names, or your own `Oracle`. By default `faces`, `pocket` and `three-pocket`.
        atlas: Add all connected planar graphs of up to this many nodes, which is 7 at most.
        statements: Names from docs/guarantees.md. By default, all but those false as worded.
        samples: How many draws each bare graph gets.
        seed: For those draws.
        family: Your own cycle family, as for `CycleFamily`, to pose on bare graphs and files.
        function: The same for a proper function.
        jobs: As for `compare`.
        timeout: As for `compare`.
        scheduler: As for `compare`.
        cache: As for `compare`.
        options: How files are read, as for `read`. With `problem`, bare graphs pose only that one.

    Returns: An `AuditReport`, which is true if something was tested and nothing failed.

    >>> import planarcert
    >>> report = planarcert.audit(atlas=4, problem="fvs", statements=["theorem-b.1"])
    >>> report.passed, report.statements["theorem-b.1"].failures
    (True, 0)
    """
    from planarcert.auditing.statements import STATEMENTS, audit_one
    from planarcert.auditing.subjects import Subjects
    from planarcert.solving.methods import resolve_all

    asked = [name.lower() for name in ([statements] if isinstance(statements, str) else statements)]
    for name in set(asked) - STATEMENTS.keys():
        raise unknown("statement", name, STATEMENTS)
    names = [n for n, its in STATEMENTS.items() if (n in asked if asked else not its.known_false)]
    chosen: list[str | Plugin] = resolve_all(oracles) or list(_ORACLES)
    if not all(oracle in _ORACLES or isinstance(oracle, Oracle) for oracle in chosen):
        raise InputError(f"audit runs oracles: {', '.join(_ORACLES)}, or your own with --oracle")
    if samples < 0 or (atlas or 0) < 0:
        raise InputError("the samples and the atlas's nodes are counts, and cannot be negative")
    subjects = Subjects(ReadOptions(**options), family, function, samples, seed)
    instances = [*subjects.of_atlas(atlas or 0), *subjects.of(problems)]
    if not instances and atlas is None and not problems:
        raise InputError("give instance files, or --atlas N for all small planar graphs")
    has_claim = "claim" in names and any(isinstance(o, Oracle) and o.factor for o in chosen)
    report = AuditReport({name: Coverage() for name in names}, _has_claim=has_claim)
    report.unreadable.extend(instance.fault for instance in instances if instance.problem is None)
    posed = [(instance.name, instance.problem) for instance in instances if instance.problem]
    report.doubts.extend((name, doubt) for name, problem in posed for doubt in doubts_of(problem))
    identity = names, list(map(method_key, chosen))
    outcomes = Batch.of(jobs, timeout, scheduler, cache).run(
        [
            Job(key_of(identity, problem_key(p), p.labels), partial(audit_one, p, names, chosen))
            for _, p in posed
        ]
    )
    for (name, problem), outcome in zip(posed, outcomes, strict=True):
        report._add(name, problem, outcome)
    return report
