"""Hold a suite's results against its baseline, and report on it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any
from xml.etree import ElementTree

from planarcert.suites.baseline import Baseline
from planarcert.suites.comparison import FAILED, Row, number_in
from planarcert.suites.exports import markdown_line
from planarcert.suites.tables import mean_and_worst, methods_in
from planarcert.tracebacks import apart
from planarmodel.numbers import readable


@dataclass(frozen=True)
class Finding:
    """A fault, or with `fails` false a note, about one instance and perhaps one method."""

    instance: str
    method: str | None
    cause: str
    detail: str
    fails: bool = True

    def __str__(self) -> str:
        where = f"{self.instance} [{self.method}]" if self.method else self.instance
        return f"{'FAIL' if self.fails else 'note'} {where}: {self.cause}: {self.detail}"


def own_faults(rows: Sequence[Row]) -> list[Finding]:
    """What is wrong whatever the baseline says, and so can never be recorded in one."""
    causes = {"rejected": "certificate rejected", "broken": "guarantee broken"}
    faults = [
        Finding(
            row["instance"],
            row["method"],
            causes.get(row["verdict"]) or row["verdict"],
            row["reason"],
        )
        for row in rows
        if row["verdict"] in (*FAILED, "unreadable")
    ]
    tested = {row["method"] for row in rows if row["verdict"] in ("verified", *FAILED)}
    is_idle = not faults and not any(row["verified"] for row in rows)
    return faults + [
        Finding("the suite", method, "not tested", "the method solved none of the instances")
        for method in methods_in(rows)
        if method not in tested and (is_idle or method.startswith("plugin:"))
    ]


def differences(old: Baseline, new: Baseline, rows: Sequence[Row]) -> Iterator[Finding]:
    """`new.tolerance` is the one in force."""
    present = {row["instance"] for row in rows}
    for name in sorted(old.instances.keys() - present):
        yield Finding(name, None, "missing", "it is in the baseline but not in the suite")
    for name, now in new.instances.items():
        if (before := old.instances.get(name)) is None:
            yield Finding(name, None, "new", "it is not in the baseline; --update adds it")
        elif (before["problem"], before["digest"]) != (now["problem"], now["digest"]):
            yield Finding(name, None, "altered", "its content changed; --update accepts that")
        else:
            yield from _optimum_differences(name, before, now)
            for method in {**before["methods"], **now["methods"]}:
                was, has = before["methods"].get(method), now["methods"].get(method)
                for cause, detail, fails in _method_differences(was, has, new.tolerance):
                    yield Finding(name, method, cause, detail, fails)


def _optimum_differences(name: str, before: Row, now: Row) -> Iterator[Finding]:
    was, has = number_in(before, "optimum"), number_in(now, "optimum")
    if was is not None and has is not None and was != has:
        yield Finding(name, None, "optimum changed", f"from {was} to {has}")
    elif was is not None and has is None:
        yield Finding(name, None, "optimum not reached", f"it was {was}; raise --time-limit", False)
        for method, figures in now["methods"].items():
            bound, cost, factor = (
                number_in(figures, k) for k in ("lower_bound", "cost", "guarantee")
            )
            if bound is not None and cost is not None and not bound <= was <= cost:
                yield Finding(name, method, "optimum changed", f"{was} is not in [{bound}, {cost}]")
            elif cost is not None and factor is not None and cost > factor * was:
                yield Finding(name, method, "guarantee broken", f"{cost} is above {factor} × {was}")


def _method_differences(
    was: Mapping[str, Any] | None, has: Mapping[str, Any] | None, tolerance: Fraction
) -> Iterator[tuple[str, str, bool]]:
    if has is None:
        yield "missing", "the method is in the baseline but was not run; pass it again", True
    elif has["verdict"] in FAILED:
        return
    elif was is None:
        yield "new", "the method is not in the baseline; --update adds it", True
    elif was["verdict"] != has["verdict"]:
        yield "verdict changed", f"from {was['verdict']} to {has['verdict']}", True
    else:
        for key, name, worse, slack in (
            ("cost", "cost", 1, tolerance),
            ("lower_bound", "bound", -1, tolerance),
            ("guarantee", "guarantee", 1, Fraction(0)),
        ):
            before, now = number_in(was, key), number_in(has, key)
            if before is None or before == now:
                continue
            change = f"from {readable(before)} to {readable(now)}"
            if now is None or worse * (now - before) > slack * before:
                yield (
                    f"{name} got worse",
                    f"{change}, past the tolerance of {readable(100 * slack)}%",
                    True,
                )
            elif worse * (now - before) < 0:
                yield f"{name} improved", f"{change}; --update keeps the gain", False


def _cases(
    rows: Sequence[Row], findings: Sequence[Finding]
) -> dict[tuple[str, str | None], list[Finding]]:
    cases: dict[tuple[str, str | None], list[Finding]] = {
        (r["instance"], r["method"]): [] for r in rows
    }
    for finding in findings:
        cases.setdefault((finding.instance, finding.method), []).append(finding)
    return cases


def headline(rows: Sequence[Row], findings: Sequence[Finding]) -> str:
    cases = _cases(rows, findings).values()
    failed = sum(any(finding.fails for finding in case) for case in cases)
    return f"regress: {len(cases) - failed} passed, {failed} failed"


def junit(rows: Sequence[Row], findings: Sequence[Finding]) -> bytes:
    def clean(text: str) -> str:
        return re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)

    suite = ElementTree.Element("testsuite", name="planarcert regress")
    seconds = {(row["instance"], row["method"]): row["seconds"] for row in rows}
    for (instance, method), found in _cases(rows, findings).items():
        names = {"classname": clean(instance), "name": clean(method or "instance")}
        case = ElementTree.SubElement(
            suite, "testcase", names, time=str(seconds.get((instance, method)) or 0)
        )
        if faults := [finding for finding in found if finding.fails]:
            failure = ElementTree.SubElement(case, "failure", message=faults[0].cause)
            failure.text = clean("\n".join(map(str, faults)))
        if notes := [str(finding) for finding in found if not finding.fails]:
            ElementTree.SubElement(case, "system-out").text = clean("\n".join(notes))
    suite.attrib.update(
        tests=str(len(suite)), failures=str(len(suite.findall("*/failure"))), errors="0"
    )
    root = ElementTree.Element("testsuites")
    root.append(suite)
    ElementTree.indent(root)
    xml: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return xml


def markdown(rows: Sequence[Row], findings: Sequence[Finding]) -> str:
    lines = [f"## planarcert {headline(rows, findings)}", ""]
    if findings:
        lines += [
            markdown_line("", "instance", "method", "cause", "detail"),
            markdown_line(*["---"] * 5),
        ]
        for found in sorted(findings, key=lambda finding: not finding.fails):
            mark = "FAIL" if found.fails else "note"
            lines.append(
                markdown_line(
                    mark, found.instance, found.method or "", found.cause, apart(found.detail)[0]
                )
            )
        lines.append("")
    lines += [
        markdown_line("method", "verified", "worst true ratio", "worst certified ratio"),
        markdown_line(*["---"] * 4),
    ]
    for method in methods_in(rows):
        own = [row for row in rows if row["method"] == method]
        worst = (mean_and_worst(own, method, key)[1] for key in ("true_ratio", "certified_ratio"))
        lines.append(
            markdown_line(method, f"{sum(row['verified'] for row in own)} of {len(own)}", *worst)
        )
    return "\n".join(lines) + "\n"
