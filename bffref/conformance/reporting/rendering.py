"""A report as one screen of text, or at more length as Markdown."""

import re
import statistics
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bffref.bayes_factor.bounds import ENCLOSURE_FIELDS, RANGE_FIELDS
from bffref.conformance.asking.problems import ALL_TESTS
from bffref.conformance.asking.suite import TIERS
from bffref.conformance.diagnosis.cause import Cause
from bffref.conformance.reporting.tally import Tally
from bffref.conformance.verdicts.result import (
    NOT_ANSWERED,
    NOT_FINITE,
    NOT_JUDGED,
    WRONG,
    Result,
    answer_in_words,
)
from bffref.support.terminal import printable

_WIDTH = 100
_MAX_ERROR_LINES, _MAX_COMMANDS, _MAX_IDS = 200, 5, 20
_NO_REVERSAL = "No error reverses the evidence."
_WITH_COMMANDS = "each with a command that gives the true value"


class _Item(NamedTuple):
    """A sentence on one case or probe, and the lines of its commands."""

    said: str
    commands: list[str]


class _Section(NamedTuple):
    title: str
    remarks: list[str]
    items: list[_Item]


def text(report: Tally) -> str:
    table = _table(report, crossed=False)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [*map(_wrapped, _headline(report)), ""]
    for name, *cells in table:
        lines.append("  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]))
    if reasons := list(_reasons(report, most=3)):
        lines.append("")
        lines += [_wrapped(f"{count:>5,}  {why}", 7) for count, why in reasons]
        lines += [_wrapped(" " * 7 + remark, 7) for remark in report.observations]
    for title, remarks, items in _sections(report, cases=3, ids=4):
        lines += ["", *map(_wrapped, remarks), f"{title}, {_WITH_COMMANDS}:"]
        for said, commands in items:
            lines += [_wrapped(f"  {said}", 4), *commands]
    if error_lines := _error_lines(report):
        lines += ["", "The program's error output:", *error_lines]
    return "\n".join(lines)


def markdown(report: Tally) -> str:
    heading, *body = _table(report, crossed=True)
    lines = ["# Conformance report", "", *map(_escaped, _headline(report)), ""]
    lines += [_markdown_row(heading), "|---" + "|--:" * (len(heading) - 1) + "|"]
    lines += map(_markdown_row, body)
    if reasons := list(_reasons(report, most=10)):
        lines += ["", "## Causes", "", "| Cases | Cause |", "|--:|---|"]
        lines += [_markdown_row([f"{count:,}", why]) for count, why in reasons]
        for remark in report.observations:
            lines += ["", _escaped(remark)]
    for title, remarks, items in _sections(report, cases=10, ids=50):
        lines += ["", f"## {title}", *(f"\n{_escaped(remark)}" for remark in remarks)]
        for said, commands in items:
            lines += ["", f"Case {_escaped(said)}", "", *commands]
    if error_lines := _error_lines(report):
        lines += ["", "## The program's error output", "", *error_lines]
    return "\n".join(lines)


def _markdown_row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(map(_escaped, cells))} |"


def _sections(report: Tally, cases: int, ids: int) -> Iterator[_Section]:
    """The probes, and the worst `cases`. At most so many `ids` are listed."""
    if report.probes:
        items = [_item(f"{p.test}: {p.description}", p.commands) for p in report.probes]
        yield _Section("Probes", [], items)
    if worst := _worst(report.newly_failing, cases):
        reversals = _listed([row for row in report.rows if row.reversed], ids)
        remark = f"The evidence is reversed in {reversals}." if reversals else _NO_REVERSAL
        items = [_item(described(row, report.error_output), [row.command]) for row in worst]
        yield _Section("Worst cases", [remark], items)


def _item(said: str, commands: Sequence[str]) -> _Item:
    """Of a long sequence only the end is shown, since the last case is the one that fails."""
    shown = commands if len(commands) <= _MAX_COMMANDS else ["…", *commands[-_MAX_COMMANDS:]]
    return _Item(printable(said), [f"    {printable(command)}" for command in shown])


def _headline(report: Tally) -> Iterator[str]:
    tally = report.verdicts | {"not offered": report.not_offered}
    tally[NOT_ANSWERED] -= report.not_offered
    counts = ", ".join(f"{count:,} {verdict}" for verdict, count in tally.items() if count)
    cases = "1 case" if report.total == 1 else f"{report.total:,} cases"
    but = ", but the program broke off" if report.fault else ""
    yield f"{'PASS' if report.is_pass else 'FAIL'}: {cases}, {counts}{but}."
    if report.fault:
        yield _short(report.fault, 600)
    if report.fault and report.had_fault_before:
        yield "It broke off in the baseline too."
    if report.not_judged == report.total:
        yield "No answer could be judged, so nothing is known of the program."
    if report.has_baseline:
        for how, rows in (("failing", report.newly_failing), ("right", report.newly_right)):
            yield f"Since the baseline, newly {how} in {_listed(rows, _MAX_IDS) or 'no case'}."
    yield from _standard(report)
    if overflows := sum(row.overflow for row in report.rows):
        yield f"Not finite because the true Bayes factor overflows a double: {overflows:,}."


def _standard(report: Tally) -> Iterator[str]:
    """What an answer had to meet, and what the true values rest on."""
    share = "it if it exceeds" if report.density else "its terms if they exceed"
    printed = ", or to the digits printed" if report.rounded else ""
    yield f"Right means log BF₁₀ to within {report.tolerance}, or that share of {share} 1{printed}."
    if report.density:
        prior = _short(report.density, 200)
        yield f"The true values are integrals under the density {prior}. Their error is estimated."
    if report.rounded_inputs:
        yield "It may be that of any statistic that rounds to the one typed."
    if report.certify:
        yield "Each verdict rests on a proved enclosure of log BF₁₀."
        if derived := sum("proof" in row.bounds for row in report.rows):
            yield f"A statistic was derived in {derived:,}, and that step is outside the proof."


def _table(report: Tally, crossed: bool) -> list[list[str]]:
    """The headings, and then a row of counts for each part of the cases."""
    verdicts = [name for name in report.verdicts if name != NOT_JUDGED or report.not_judged]
    table = [["", "Cases", *map(str.capitalize, verdicts), "Median digits", "Fewest"]]
    for name, rows in _parts(report.rows, crossed):
        counts = Counter(row.verdict for row in rows)
        cells = [f"{count:,}" for count in (len(rows), *(counts[each] for each in verdicts))]
        if digits := [row.digits for row in rows if row.digits is not None]:
            cells += [f"{statistics.median(digits):.1f}", f"{min(digits):.1f}"]
        else:
            cells += ["–", "–"]
        table.append([name, *cells])
    return table


def _parts(rows: Sequence[Result], crossed: bool) -> Iterator[tuple[str, list[Result]]]:
    """The rows by test, then by tier, and if `crossed` by both."""
    tests = [test for test in ALL_TESTS if any(row.test == test for row in rows)]
    named = Counter(row.tier for row in rows if row.tier is not None)
    own = [tier for tier, _ in named.most_common(6) if tier not in TIERS]  # a user's may be many
    tiers = [tier for tier in (*TIERS, *own) if tier in named]
    for test in tests:
        yield test, [row for row in rows if row.test == test]
    for tier in tiers:
        yield f"tier {_short(tier, 20)}", [row for row in rows if row.tier == tier]
    for test in tests if crossed else ():
        for tier in tiers:
            if both := [row for row in rows if (row.test, row.tier) == (test, tier)]:
                yield f"{test}, {_short(tier, 20)}", both


def _reasons(report: Tally, most: int) -> Iterator[tuple[int, str]]:
    """Each reason why cases are not right, after their number. At most so many notes are shown."""
    for cause in report.causes:
        yield cause.explains, _named(cause)
    if report.not_offered:
        yield report.not_offered, f"not offered{_advice(report)}"
    if report.failed:
        yield report.unexplained, "unexplained" if report.diagnosis else "not diagnosed"
    unanswered = [row for row in report.rows if row.verdict == NOT_ANSWERED and row.offered]
    notes = [_note(row, report.error_output) or "empty or NA" for row in unanswered]
    yield from _commonest("of those, not answered", notes, most)
    notes = [row.note or "" for row in report.rows if row.verdict == NOT_JUDGED]
    yield from _commonest(NOT_JUDGED, notes, most)


def _commonest(what: str, notes: Sequence[str], most: int) -> Iterator[tuple[int, str]]:
    ranked = Counter(notes).most_common()
    for note, count in ranked[:most]:
        yield count, f"{what}: {_short(note, 300)}"
    if others := sum(count for _, count in ranked[most:]):
        yield others, f"{what} for other reasons, which the JSON has"


def _advice(report: Tally) -> str:
    share = "them" if report.filtered == report.not_offered else f"{report.filtered:,} of them"
    if filters := report._filters_to_type or report.filters:
        return f". To leave {share} out of the vectors, add {filters}"
    return ", as the program says"


def _note(row: Result, error_output: str) -> str:
    """The row's note, less any of the program's own words that the report shows in full."""
    note = row.note or ""
    for end in (match.start() for match in re.finditer(": ", note)):
        if error_output and note[end + 2 :] in error_output:
            return f"{note[:end]}; see its error output"
    return note


def _error_lines(report: Tally) -> list[str]:
    """The program's error output, if anything went wrong."""
    if not (report.failed or report.fault):
        return []
    lines = [f"    {printable(line.expandtabs())}" for line in report.error_output.splitlines()]
    if (more := len(lines) - _MAX_ERROR_LINES) > 0:
        half = _MAX_ERROR_LINES // 2
        lines[half:-half] = [f"    … and {more:,} more lines, which the JSON has"]
    return lines


def _named(cause: Cause) -> str:
    also = f" Equally: {', '.join(cause.also)}." if cause.also and not cause.likely else ""
    name = f"{cause.id} (likely)" if cause.likely else cause.id
    return f"{name}: {cause.description}{also}"


def _listed(rows: Sequence[Result], most: int) -> str:
    ids = ", ".join(_short(row.id, 60) for row in rows[:most])
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return f"{len(rows):,}: {ids}{more}" if rows else ""


def _worst(failures: Sequence[Result], most: int) -> list[Result]:
    """The worst failure of each cause, and then the worst of the rest."""
    rank = {WRONG: 0, NOT_FINITE: 1, NOT_ANSWERED: 2}

    def mildness(row: Result) -> tuple[int, bool, bool, float]:
        """A wrong number is the worst, as it passes unnoticed. A group is harder to follow up."""
        return rank[row.verdict], len(row.rows) > 1, not row.reversed, -(row.error or 0)

    firsts: dict[str | None, Result] = {}
    others = []
    for row in sorted((row for row in failures if row.offered), key=mildness):
        if row.cause in firsts:
            others.append(row)
        else:
            firsts[row.cause] = row
    return [*firsts.values(), *others][:most]


def described(row: Result, error_output: str = "") -> str:
    """One line on a case: what it gave, the true value, and any remarks."""
    given = f"gave {answer_in_words(row)}" if row.answer else NOT_ANSWERED
    said = f"{_short(row.id, 60)}: {given}"
    if row.log_bf10 is not None:
        said += f", true log_bf10 {row.log_bf10}"
    for words, names in (("proved to be", ENCLOSURE_FIELDS), ("over the rounding", RANGE_FIELDS)):
        if names[0] in row.bounds:
            said += f", {words} from {' to '.join(row.bounds[name] for name in names)}"
    remarks = (
        row.cause,
        "reversed" if row.reversed else None,
        NOT_JUDGED if row.verdict == NOT_JUDGED else None,
        _short(_note(row, error_output), 80),
    )
    remark = ", ".join(filter(None, remarks))
    return f"{said} ({remark})" if remark else said


def _short(label: str, length: int) -> str:
    label = printable(label)
    return label if len(label) <= length else label[: length - 1] + "…"


def _wrapped(line: str, indent: int = 2) -> str:
    return textwrap.fill(line, _WIDTH, subsequent_indent=" " * indent, break_on_hyphens=False)


def _escaped(plain: str) -> str:
    """Markdown that shows as `plain`. An underscore inside a word is already safe."""
    return re.sub(r"[\\`*\[\]<>|~$&]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", plain)
