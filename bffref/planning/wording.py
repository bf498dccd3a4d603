"""A plan in words, for a terminal, a notebook and a plot."""

import textwrap
from collections.abc import Iterator, Sequence
from fractions import Fraction
from html import escape
from typing import NamedTuple

from bffref.bayes_factor.wording import SYMBOLS, digits_for, effect_in_words, prior_in_words, short
from bffref.cases.designs import ESTIMATE
from bffref.cases.measures import MEASURES
from bffref.formulas.notation import SIDED_TESTS
from bffref.planning import chances
from bffref.planning.chances import Look
from bffref.planning.sample_size import sizes_to_try
from bffref.planning.search import EVERY_UP_TO, STEP, Best
from bffref.planning.sequential import PLACES
from bffref.planning.setting import Setting, standard_error
from bffref.support.formatting import html_table

_WIDTH = 88

Cells = tuple[str, ...]


class Summary(NamedTuple):
    answer: str  # to a question of sample size
    facts: list[Cells]
    tables: list[list[Cells]]  # each with its heading


def summary(setting: Setting, n: Fraction | None, looks: Sequence[Look], answer: str) -> Summary:
    """`n` is the size at the last look."""
    tables = [_outcomes(setting, looks)] if looks else []
    tables += [_stops(setting, looks)] if setting.sequential else []
    return Summary(answer, _facts(setting, n, looks), tables)


def answer(setting: Setting, power: float, best: Best | None, looks: Sequence[Look]) -> str:
    """To a question of sample size. `best` has the power, or else came nearest to it."""
    hypothesis = "null" if setting.seeks_null else "alternative"
    goal = f"a chance of {100 * power:.8g}% of evidence for the {hypothesis}"
    if best and best.chance >= power:
        first = "first look" if setting.sequential else "least size"
        return f"{_size(setting, Fraction(best.n))} is the {first} with {goal}."
    tried = [look["n"] for look in looks] or sizes_to_try(setting)
    span = f"from {tried[0]:,.0f} to {tried[-1]:,.0f}"
    reasons = _why_unreached(setting, power, best, looks, tried[-1])
    return " ".join([f"No {'look' if looks else 'n'} {span} has {goal}.", *reasons])


def title(setting: Setting) -> str:
    prior = prior_in_words(setting.prior.name, setting.prior.shape, with_symbol=True)
    scale = _mode(setting, "ω") or f"τ² = {number(setting.tau2)}"
    test = _test(setting) + (f", df = {number(setting.k)}" if setting.k else "")
    lines = test, f"true effect: {_effect(setting)}", f"{prior}, {scale}"
    return "\n".join(line[0].upper() + line[1:] for line in lines)


def size_label(setting: Setting) -> str:
    if setting.design == ESTIMATE:
        return "Standard error of the " + ("log ratio" if setting.measured else "estimate")
    if setting.design.groups != 2:
        return "Sample size n"
    if setting.n2_per_n1 == 1:
        return "Size n of each group"
    return f"Size n₁ of the first group, with n₂ = {float(setting.n2_per_n1):.3g}·n₁"


def number(value: Fraction | float) -> str:
    if value == int(value) and abs(int(value)) < 10**12:
        return f"{int(value):,}"
    return f"{float(value):.8g}"


def threshold(setting: Setting) -> str:
    """Like any ratio, it must not be rounded to 1."""
    k = setting.threshold
    return short(k, digits_for(MEASURES["ratio"], k, 8)) if k < 2 else number(k)


def as_text(summary: Summary, notes: Sequence[str]) -> str:
    tables = map(_aligned, [summary.facts, *summary.tables])
    cautions = "\n".join(textwrap.fill(f"Note: {note}.", _WIDTH) for note in notes)
    return "\n\n".join(filter(None, [textwrap.fill(summary.answer, _WIDTH), *tables, cautions]))


def as_html(summary: Summary, notes: Sequence[str]) -> str:
    parts = [html_table(summary.answer, summary.facts)]
    parts += [html_table("", rows, heading) for heading, *rows in summary.tables]
    parts += [f"<p>Note: {escape(note)}.</p>" for note in notes]
    return "\n".join(parts).replace("BF10", "BF<sub>10</sub>")


def _aligned(rows: list[Cells]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, cells, widths)).rstrip() for cells in rows)


def _why_unreached(
    setting: Setting, power: float, best: Best | None, looks: Sequence[Look], largest: float
) -> Iterator[str]:
    if best and best.chance < 5e-9 and not looks:
        yield "The chance is 0 to eight places throughout."
    elif best:
        at = _size(setting, Fraction(best.n))
        yield f"The highest chance is {_chance(setting, best.chance)}, at {at}."
    if (other := chances.totals(looks)[not setting.seeks_null]) > 1 - power:
        yield (
            "Later looks could not reach it, since the chance of having stopped for the other "
            f"hypothesis is already {_chance(setting, other)}."
        )
    if not looks and largest > (every_up_to := setting.spent + EVERY_UP_TO):
        yield f"Past {every_up_to:,}, sizes were tried {STEP - 1:.0%} apart, and at peaks."
    if (limit := setting.chance_on_side) is not None and limit <= power:
        yield (
            f"The power is beyond the limit of {limit:.8f} for a very large study of fixed size, "
            "which is the chance that the true effect is on the alternative's side."
        )


def _outcomes(setting: Setting, looks: Sequence[Look]) -> list[Cells]:
    when = ("at any look", "at any look", "at every look")
    if not setting.sequential:
        when = (*_rules(setting, looks[0]), "otherwise")
    outcomes = zip(
        ("for the alternative", "for the null", "inconclusive"),
        (f"BF10 ≥ {threshold(setting)}", f"BF10 ≤ 1/{threshold(setting)}", "between"),
        when,
        (_chance(setting, chance) for chance in chances.totals(looks)),
        strict=True,
    )
    return [("Evidence", "Bayes factor", "When", "Chance"), *outcomes]


def _stops(setting: Setting, looks: Sequence[Look]) -> list[Cells]:
    heading = ("n", "For the alternative", "Chance", "For the null", "Chance", "Neither yet")
    rows: list[Cells] = [heading]
    for count, look in enumerate(looks, 1):
        upper, lower = _rules(setting, look)
        stops = look["for_alternative"], look["for_null"], chances.totals(looks[:count])[2]
        for_alternative, for_null, neither = (_chance(setting, chance) for chance in stops)
        rows.append((number(look["n"]), upper, for_alternative, lower, for_null, neither))
    return rows


def _chance(setting: Setting, chance: float) -> str:
    return f"{chance:.{PLACES[setting.test] if setting.sequential else 8}f}"


def _size(setting: Setting, n: Fraction) -> str:
    if setting.n2_per_n1 != 1:
        return f"n1 = {number(n)} and n2 = {number(n * setting.n2_per_n1)}"
    return f"n = {number(n)}" + (" in each group" if setting.design.groups == 2 else "")


def _test(setting: Setting) -> str:
    name = f"{setting.design} {SYMBOLS[setting.test]} test"
    if setting.design == ESTIMATE:
        name = f"Wald {setting.test} test of an estimate"
    if setting.test not in SIDED_TESTS:
        return name.replace("counts χ² test", "χ² test of counts")
    return f"{name}, " + (
        f"one-sided ({setting.alternative})" if setting.one_sided else "two-sided"
    )


def _facts(setting: Setting, n: Fraction | None, looks: Sequence[Look]) -> list[Cells]:
    tau2, df, df2 = setting.tau2_and_df(None if setting.sequential else n)
    counts = {"predictors": setting.predictors, "df": df, "df2": df2}
    test = [_test(setting), *(f"{name} = {number(v)}" for name, v in counts.items() if v)]
    prior = [setting.prior.name, f"{setting.prior.shape_name} = {number(setting.prior.shape)}"]
    prior += filter(None, [_mode(setting, "omega"), f"tau2 = {number(tau2)}" if tau2 else None])
    if setting.convention and not (setting.measured and setting.measured.is_given):
        test.append(f"{setting.convention} convention")
    facts = {"Test": ", ".join(test)}
    if n and setting.sequential:
        facts["Looks"] = f"{len(looks)}, the last at {_size(setting, n)}"
        facts["Expected size"] = _size(setting, Fraction(f"{chances.expected_n(looks):.2f}"))
    elif n and setting.design == ESTIMATE:
        facts["Standard error"] = number(standard_error(n))
    elif n:
        total = f", {number(n + n * setting.n2_per_n1)} in all" * (setting.design.groups == 2)
        facts["Size"] = _size(setting, n) + total
    facts |= {"Prior": ", ".join(prior), "True effect": _effect(setting)}
    if setting.sequential:
        facts["Misleading"] = _misleading(setting, looks)
    if not n:
        facts["Threshold"] = threshold(setting)
    return list(facts.items())


def _mode(setting: Setting, name: str) -> str | None:
    if setting.omega is None:
        return None
    on, text = setting.measured, f"{name} = {number(setting.omega)}"
    if on is None or on.omega is None:
        return text
    words = effect_in_words(on.measure, on.omega, [setting.alternative], 8 if on.is_given else 3)
    return f"mode at {words}" if on.is_given else f"{text} ({words})"


def _effect(setting: Setting) -> str:
    on, text, sd = setting.measured, number(setting.effect), number(setting.effect_sd)
    if on and (on.is_given or on.effect):
        side = "less" if on.effect < 0 else "greater"
        words = effect_in_words(on.measure, on.effect, [side], 8 if on.is_given else 3)
        text = words if on.is_given else f"{text} ({words})"
    if not setting.effect_sd:
        return text
    if on and on.measure.name == "ratio":
        return f"log-normal about {text}, with sd {sd} in its log"
    return f"normal about {text}, with sd {sd}"


def _misleading(setting: Setting, looks: Sequence[Look]) -> str:
    if setting.misleading is None:
        side = "above 0" if setting.direction > 0 else "below 0"
        return f"evidence for the null if the effect is {side}, and else for the alternative"
    for_null = setting.misleading == "for_null"
    chance = _chance(setting, chances.totals(looks)[for_null])
    return f"evidence for the {'null' if for_null else 'alternative'}, with a chance of {chance}"


def _rules(setting: Setting, look: Look) -> tuple[str, str]:
    """The statistics that are evidence for the alternative, and for the null."""
    name = SYMBOLS[setting.test]
    if setting.test in SIDED_TESTS and not setting.one_sided:
        name = f"|{name}|"

    def rule(critical: float | None, way: int) -> str:
        sign = "≥" if way * setting.direction > 0 else "≤"
        return "never" if critical is None else f"{name} {sign} {critical:.6g}"

    return rule(look["critical_for_alternative"], 1), rule(look["critical_for_null"], -1)
