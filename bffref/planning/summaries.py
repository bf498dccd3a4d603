"""A plan laid out for reading: its answer, its facts and its tables, as text or as HTML."""

import textwrap
from collections.abc import Sequence
from fractions import Fraction
from html import escape
from typing import NamedTuple

from bffref.planning import chances, wording
from bffref.planning.chances import Look
from bffref.planning.outcomes import Outcome
from bffref.planning.setting import Setting
from bffref.planning.sizing import standard_error
from bffref.planning.wording import number
from bffref.support.formatting import html_table

_WIDTH = 88

Cells = tuple[str, ...]
Table = list[Cells]  # Its first row is its heading.


class Summary(NamedTuple):
    answer: str  # to a question of sample size
    facts: dict[str, str]
    tables: list[Table]
    remarks: Sequence[str] = ()  # paragraphs that follow the tables

    def as_text(self, notes: Sequence[str]) -> str:
        parts = [textwrap.fill(self.answer, _WIDTH), _aligned(list(self.facts.items()))]
        parts += map(_aligned, self.tables)
        parts += [textwrap.fill(remark, _WIDTH) for remark in self.remarks]
        parts.append("\n".join(textwrap.fill(f"Note: {note}.", _WIDTH) for note in notes))
        return "\n\n".join(filter(None, parts))

    def as_html(self, notes: Sequence[str]) -> str:
        parts = [html_table(self.answer, self.facts.items())]
        parts += [html_table("", rows, heading) for heading, *rows in self.tables]
        parts += [f"<p>{escape(remark)}</p>" for remark in self.remarks]
        parts += [f"<p>Note: {escape(note)}.</p>" for note in notes]
        return "\n".join(parts).replace("BF10", "BF<sub>10</sub>")


def of_one(outcome: Outcome) -> Summary:
    scenario, setting, looks = outcome.scenario, outcome.scenario.setting, outcome.looks
    facts = _test_and_size(setting, outcome.size, len(looks))
    if setting.sequential:
        facts["Expected size"] = _expected_size(setting, looks)
    facts["Prior"] = _prior(setting, outcome.size)
    facts["True effect"] = wording.distribution(scenario, wording.effect(scenario))
    if setting.sequential:
        facts["Misleading"] = _misleading(outcome)
        tables = [_endings(setting, looks), _stops(setting, looks)]
    elif looks:
        tables = [_endings(setting, looks)]
    else:
        facts["Evidence"], tables = _evidence(setting), []
    return Summary(wording.answer(outcome), facts, tables)


def of_several(outcomes: Sequence[Outcome]) -> Summary:
    """One row for each true effect. The critical statistics are the same for all, if n is."""
    longest = max(outcomes, key=lambda outcome: len(outcome.looks))
    scenario, setting, power = longest.scenario, longest.scenario.setting, longest.power
    shares_sizes = power is None or setting.sequential
    size = longest.size if shares_sizes else None
    facts = _test_and_size(setting, size, len(longest.looks))
    facts |= {"Prior": _prior(setting, size), "Evidence": _evidence(setting)}
    if scenario.effect_sd:
        facts["True effect"] = wording.distribution(scenario, "each value below")
    tables = [_by_effect(outcomes)]
    if shares_sizes:
        tables.append(_rules(setting, longest.looks))
    answer = ""
    if power:
        first = "first look" if setting.sequential else "least size"
        answer = (
            f"Each row has the {first} with a chance of {wording.percentage(power)} of evidence "
            "for the alternative"
        )
        has_null = any(outcome.scenario.seeks_null for outcome in outcomes)
        answer += ", or for the null in the row where that is true." if has_null else "."
    misses = [
        f"True effect {wording.effect(outcome.scenario)}: {wording.answer(outcome)}"
        for outcome in outcomes
        if outcome.misses_power
    ]
    return Summary(answer, facts, tables, misses)


def _aligned(rows: Sequence[Cells]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, cells, widths)).rstrip() for cells in rows)


def _test_and_size(setting: Setting, n: Fraction | None, look_count: int) -> dict[str, str]:
    """The first facts. `n` is the last look's size, or None if there is no one size."""
    sizing = setting.sizing
    _, df, df2 = setting.tau2_and_df(None if setting.sequential else n)
    counts = {"predictors": sizing.held.get("predictors"), "df": df, "df2": df2}
    test = [wording.test(setting), *(f"{name} = {number(v)}" for name, v in counts.items() if v)]
    if setting.convention and not setting.is_measure_given:
        test.append(f"{setting.convention} convention")
    facts = {"Test": ", ".join(test)}
    if n is None:
        return facts
    if setting.sequential:
        facts["Looks"] = f"{look_count}, the last at {wording.size_at(setting, n)}"
    elif sizing.is_estimate:
        facts["Standard error"] = number(standard_error(n))
    elif sizing.has_two_groups:
        facts["Size"] = f"{wording.size_at(setting, n)}, {number(sum(sizing.groups(n)))} in all"
    else:
        facts["Size"] = wording.size_at(setting, n)
    return facts


def _prior(setting: Setting, n: Fraction | None) -> str:
    prior = setting.prior
    tau2, _, _ = setting.tau2_and_df(None if setting.sequential else n)
    parts = [prior.name, f"{prior.shape_name} = {number(prior.shape)}"]
    if mode := wording.mode(setting, "omega"):
        parts.append(mode)
    if tau2:
        parts.append(f"tau2 = {number(tau2)}")
    return ", ".join(parts)


def _bayes_factors(setting: Setting) -> tuple[str, str]:
    """Those that are evidence for the alternative, and for the null."""
    upper, lower = map(wording.threshold, (setting.threshold, setting.null_threshold))
    return f"BF10 ≥ {upper}", f"BF10 ≤ 1/{lower}"


def _evidence(setting: Setting) -> str:
    return "{} for the alternative, and {} for the null".format(*_bayes_factors(setting))


def _expected_size(setting: Setting, looks: Sequence[Look]) -> str:
    if not setting.sizing.counts_second_group:
        return wording.size(setting, round(chances.expected_size(looks), 2))
    n1, n2 = chances.expected_size(looks, "n1"), chances.expected_size(looks, "n2")
    groups = wording.size(setting, round(n1, 2), round(n2, 2))
    return f"{groups}, {number(round(n1 + n2, 2))} in all"


def _misleading(outcome: Outcome) -> str:
    scenario, setting = outcome.scenario, outcome.scenario.setting
    if scenario.misleading is None:
        null = setting.measure.null if setting.measure else 0
        side = f"above {null}" if setting.direction > 0 else f"below {null}"
        return f"evidence for the null if the effect is {side}, and else for the alternative"
    for_null = scenario.misleading == "for_null"
    chance = wording.chance(setting, chances.totals(outcome.looks).of(for_null))
    return f"evidence for {wording.hypothesis(for_null)}, with a chance of {chance}"


def _endings(setting: Setting, looks: Sequence[Look]) -> Table:
    """The three ways in which the study can end, with the chance of each."""
    if setting.sequential:
        when = ("at any look", "at any look", "at every look")
    else:
        when = (*wording.rules(setting, looks[0]), "otherwise")
    rows = zip(
        ("for the alternative", "for the null", "inconclusive"),
        (*_bayes_factors(setting), "between"),
        when,
        (wording.chance(setting, chance) for chance in chances.totals(looks)),
        strict=True,
    )
    return [("Evidence", "Bayes factor", "When", "Chance"), *rows]


def _stops(setting: Setting, looks: Sequence[Look]) -> Table:
    """Each look's critical statistics, and the chances of stopping there."""
    heading = ("For the alternative", "Chance", "For the null", "Chance", "Neither yet")
    rows = [(*_size_headings(setting, "n"), *heading)]
    for count, look in enumerate(looks, 1):
        upper, lower = wording.rules(setting, look)
        going_on = chances.totals(looks[:count]).inconclusive
        stops = look["for_alternative"], look["for_null"], going_on
        for_alternative, for_null, neither = (wording.chance(setting, chance) for chance in stops)
        rows.append((*_sizes(setting, look), upper, for_alternative, lower, for_null, neither))
    return rows


def _rules(setting: Setting, looks: Sequence[Look]) -> Table:
    """The critical statistics alone, which do not depend on the true effect."""
    heading = ("Evidence for the alternative", "Evidence for the null")
    if not setting.sequential:
        return [heading, wording.rules(setting, looks[0])]
    rows = [(*_sizes(setting, look), *wording.rules(setting, look)) for look in looks]
    return [(*_size_headings(setting, "n"), *heading), *rows]


def _by_effect(outcomes: Sequence[Outcome]) -> Table:
    setting, has_power = outcomes[0].scenario.setting, outcomes[0].power is not None
    size_headings = _size_headings(setting, "n") if has_power else ()
    heading = ("True effect", *size_headings, "For the alternative", "For the null", "Inconclusive")
    if setting.sequential:
        heading += _size_headings(setting, "Expected n")
    rows = [heading]
    for outcome in outcomes:
        cells, looks = [wording.effect(outcome.scenario)], outcome.looks
        if outcome.misses_power:
            cells += ["none" for _ in size_headings]
        elif has_power:
            cells += _sizes(setting, looks[-1])
        cells += [wording.chance(setting, one) if looks else "" for one in chances.totals(looks)]
        if setting.sequential:
            cells += [f"{chances.expected_size(looks, name):,.2f}" for name in _size_names(setting)]
        rows.append(tuple(cells))
    return rows


def _size_names(setting: Setting) -> tuple[chances.SizeName, ...]:
    return ("n1", "n2") if setting.sizing.counts_second_group else ("n",)


def _size_headings(setting: Setting, n: str) -> Cells:
    if setting.sizing.counts_second_group:
        return f"{n}1", f"{n}2"
    return (f"{n} per group",) if setting.sizing.has_two_groups else (n,)


def _sizes(setting: Setting, look: Look) -> Cells:
    return tuple(number(look[name] or 0) for name in _size_names(setting))
