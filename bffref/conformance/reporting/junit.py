"""A report as JUnit XML, with a test for each case.

Readers of JUnit differ. Some show a failure's `message`, but GitLab shows only its content, and
drops a test whose name is repeated. Others refuse a file that has no `time`. Cases are answered in
batches and are not timed, so every time is 0.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from bffref.conformance.reporting import rendering
from bffref.conformance.reporting.tally import Tally
from bffref.conformance.verdicts.result import NOT_JUDGED, Result
from bffref.support.terminal import printable

_EXCUSED = "failed in the baseline too. "


class _Outcome(NamedTuple):
    """What is said of a test that did not pass."""

    tag: str  # "failure" or "skipped"
    kind: str
    message: str
    details: str


def junit(report: Tally) -> str:
    """A case that failed in the baseline too is skipped, to agree with the exit status."""
    tests = [
        (f"bffref.{row.test}", name, _outcome_of(row))
        for row, name in zip(report.rows, _unique_names(report.rows), strict=True)
    ]
    if report.fault:
        fault = _failure("fault", report.fault, report.error_output, report.had_fault_before)
        tests.append(("bffref.program", "whole runs", fault))
    if report.not_judged == report.total:
        nothing = _Outcome("failure", NOT_JUDGED, "No answer could be judged.", "")
        tests.append(("bffref.check", "some answer is judged", nothing))

    tags = Counter(outcome.tag for _, _, outcome in tests if outcome)
    counts = {"tests": len(tests), "failures": tags["failure"], "errors": 0, "time": 0}
    root = ElementTree.Element("testsuites", {name: str(count) for name, count in counts.items()})
    suite = _child(root, "testsuite", name="bffref check", skipped=tags["skipped"], **counts)
    for classname, name, outcome in tests:
        case = _child(suite, "testcase", classname=classname, name=name, time=0)
        if outcome:
            kind = {"type": outcome.kind} if outcome.tag == "failure" else {}
            content = f"{outcome.message}\n{outcome.details}".strip()
            _child(case, outcome.tag, content, **kind, message=outcome.message)
    _child(suite, "system-out", rendering.text(report))
    _child(suite, "system-err", report.error_output)
    ElementTree.indent(root)
    encoded: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return encoded.decode()


def _outcome_of(row: Result) -> _Outcome | None:
    if row.verdict == NOT_JUDGED:
        return _Outcome("skipped", NOT_JUDGED, rendering.described(row), row.command)
    if not row.fails:
        return None
    kind = row.verdict if row.offered else "not offered"
    return _failure(kind, rendering.described(row), row.command, bool(row.failed_before))


def _failure(kind: str, message: str, details: str, is_excused: bool) -> _Outcome:
    if is_excused:
        return _Outcome("skipped", kind, _EXCUSED + message, details)
    return _Outcome("failure", kind, message, details)


def _unique_names(rows: Sequence[Result]) -> Iterator[str]:
    """Each case's id, with its row in the file added if another case has that id too."""
    labels = [_legal(row.id) for row in rows]
    counts, taken = Counter(labels), set(labels)
    for row, name in zip(rows, labels, strict=True):
        if counts[name] > 1:
            while name in taken:
                name = f"{name} (row {row.rows[0]})"
            taken.add(name)
        yield name


def _child(
    parent: ElementTree.Element, tag: str, text: str = "", /, **attributes: object
) -> ElementTree.Element:
    child = ElementTree.SubElement(parent, tag, {n: _legal(str(x)) for n, x in attributes.items()})
    child.text = _legal(text)
    return child


def _legal(text: str) -> str:
    """ElementTree escapes markup, but passes on the characters that XML forbids."""
    return printable(text, keep="\n\t").replace("\ufffe", r"\ufffe").replace("\uffff", r"\uffff")
