"""Hold a suite of instances to a committed baseline."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from planarcert.comparing import Comparison, compare
from planarcert.files.options import ReadOptions
from planarcert.solving.plugins import Method
from planarcert.suites import regression
from planarcert.suites.baseline import Baseline
from planarcert.suites.instances import Problems, instances_in
from planarcert.suites.regression import Finding
from planarmodel.errors import InputError
from planarmodel.storage.reading import FilePath
from planarmodel.storage.writing import format_for, require_writable, write_file
from planarmodel.weights import amount


@dataclass(frozen=True, repr=False)
class RegressReport:
    """What `regress` found. It is true if the suite `passed`, and prints as the command does."""

    findings: list[Finding]
    """Each has `instance`, `method`, `cause`, `detail`, and `fails`, which is false for a note."""
    rows: Comparison
    """The results of this run."""
    accepted: list[Finding]
    """With `update`, the changes that the baseline has taken in."""

    @property
    def passed(self) -> bool:
        """Whether no finding fails."""
        return not any(finding.fails for finding in self.findings)

    def to_json(self) -> dict[str, Any]:
        """What `planarcert regress --json` prints."""
        findings = list(map(asdict, self.findings))
        return {"passed": self.passed, "findings": findings, "rows": list(self.rows)}

    def save(self, path: FilePath) -> None:
        """Write JUnit's .xml, or a summary as .md."""
        is_junit = format_for(path, None, ("xml", "md")) == "xml"
        report = regression.junit if is_junit else regression.markdown
        write_file(path, report(self.rows, self.findings))

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return "\n".join([*map(str, self.findings), regression.headline(self.rows, self.findings)])

    def __repr__(self) -> str:
        return f"<{regression.headline(self.rows, self.findings)}>"


def to_tolerance(given: object) -> Fraction:
    is_percent = isinstance(given, str) and given.endswith("%")
    share = amount(str(given)[:-1] if is_percent else given, "the tolerance")
    return Fraction(share, 100 if is_percent else 1)


def regress(
    problems: Problems,
    baseline: FilePath,
    methods: Iterable[Method] = (),
    *,
    update: bool = False,
    tolerance: float | Fraction | str | None = None,
    **options: Any,
) -> RegressReport:
    """Solve a suite of instances, and hold the results to those in a baseline file.

    Args:
        problems: As for `compare`. The baseline knows them by their names.
        baseline: The file.
        methods: As for `compare`. Pass the same ones each time.
        update: Whether to write the baseline anew, which is done only if no answer fails.
        tolerance: By what share a cost or a bound may get worse, such as 0.01 or "1%". By default
            it is the baseline's, which at first is 0.
        options: Keywords of `compare`, such as `time_limit` and `jobs`.

    Returns: A `RegressReport`, which is true if nothing fails.

    >>> import planarcert
    >>> suite = {"grid": planarcert.generate("grid", 9)}
    >>> planarcert.regress(suite, "baseline.json", ["faces"], update=True).passed
    True
    >>> planarcert.regress(suite, "baseline.json", ["faces"])
    <regress: 1 passed, 0 failed>
    """
    if Path(baseline).exists():
        old = Baseline.load(baseline)
    elif update:
        old = Baseline(Fraction(0), {})
    else:
        raise InputError(f"{baseline}: there is no such baseline; --update makes one")
    if update:
        require_writable(baseline)
    share = old.tolerance if tolerance is None else to_tolerance(tolerance)
    reading = {key: options.pop(key) for key in vars(ReadOptions()) if key in options}
    is_strict = reading.pop("strict", False)
    if not (instances := instances_in(problems, reading)):
        raise InputError("there is no instance, so nothing would be tested")
    rows = compare(instances, methods, strict=is_strict, **options)
    new, faults = Baseline.of(instances, rows, share), regression.own_faults(rows)
    changes = list(regression.differences(old, new, rows))
    if not update or faults:
        return RegressReport(faults if update else faults + changes, rows, [])
    new.keeping_optima_of(old).save(baseline)
    return RegressReport([], rows, changes if old.instances else [])
