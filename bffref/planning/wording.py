"""The phrases that describe a plan, which its text and its plot share."""

from collections.abc import Iterator
from fractions import Fraction

from bffref.bayes_factor.wording import SYMBOLS, digits_for, effect_in_words, short
from bffref.cases.measures import MEASURES
from bffref.formulas.notation import SIDED_TESTS
from bffref.planning import chances
from bffref.planning.chances import Look
from bffref.planning.outcomes import Outcome
from bffref.planning.sample_size import sizes_to_try
from bffref.planning.scenario import Scenario
from bffref.planning.search import EVERY_UP_TO, STEP
from bffref.planning.sequential import PLACES
from bffref.planning.setting import Setting

# In a z or t test these are proportional to the non-centrality, so they share its mode.
_PROPORTIONAL = ("d", "f")


def number(value: Fraction | float) -> str:
    if value == int(value) and abs(int(value)) < 10**12:
        return f"{int(value):,}"
    return f"{float(value):.8g}"


def threshold(k: Fraction) -> str:
    """A threshold is a ratio, and so must not be rounded to 1."""
    return short(k, digits_for(MEASURES["ratio"], k, 8)) if k < 2 else number(k)


def chance(setting: Setting, value: float) -> str:
    """A chance, to the places that are promised."""
    return f"{value:.{PLACES[setting.test] if setting.sequential else 8}f}"


def percentage(power: float) -> str:
    return f"{100 * power:.8g}%"


def hypothesis(for_null: bool) -> str:
    return "the null" if for_null else "the alternative"


def test(setting: Setting) -> str:
    """The design, the test and its side."""
    name = f"{setting.design_label} {SYMBOLS[setting.test]} test"
    if setting.sizing.is_estimate:
        name = f"Wald {setting.test} test of an estimate"
    if setting.test not in SIDED_TESTS:
        return name.replace("counts χ² test", "χ² test of counts")
    side = f"one-sided ({setting.alternative})" if setting.one_sided else "two-sided"
    return f"{name}, {side}"


def size(setting: Setting, *groups: Fraction | float) -> str:
    """The size of the one sample, or of both groups."""
    if setting.sizing.has_equal_groups:
        return f"n = {number(groups[0])} in each group"
    if setting.sizing.has_two_groups:
        return f"n1 = {number(groups[0])} and n2 = {number(groups[1])}"
    return f"n = {number(groups[0])} pairs" if setting.is_paired else f"n = {number(groups[0])}"


def size_at(setting: Setting, n: Fraction | int) -> str:
    return size(setting, *setting.sizing.groups(Fraction(n)))


def mode(setting: Setting, omega: str) -> str | None:
    """Where the prior has its mode, or None if τ² was given. `omega` is how ω is to be written.

    A mode moves when the scale changes. The prior's is that of the non-centrality, which for χ² and
    F is proportional to w² or f², so it is not the mode of the density of w or of f.
    """
    if setting.mode is None:
        return None
    measure, value = setting.measure, setting.mode.in_measure
    standardized = f"{omega} = {number(setting.mode.omega)}"
    if measure is None or value is None:
        return standardized
    digits = 8 if setting.is_measure_given else 3
    place = effect_in_words(measure, value, [setting.alternative], digits)
    if setting.test not in SIDED_TESTS:
        words = f"mode of {'w²' if setting.test == 'chi2' else 'f²'} at {place}"
    elif measure.name in _PROPORTIONAL:
        words = f"mode at {place}"
    elif measure.name == "ratio":
        words = f"mode of the log ratio at {place}"
    else:
        words = f"mode of Cohen's f at {place}"
    return words if setting.is_measure_given else f"{standardized} ({words})"


def effect(scenario: Scenario) -> str:
    """The true effect, or the centre of an uncertain one."""
    setting, value, standardized = scenario.setting, scenario.in_measure, number(scenario.effect)
    if setting.measure is None or value is None:
        return standardized
    if setting.is_measure_given:
        return effect_in_words(setting.measure, value, ["less" if value < 0 else "greater"], 8)
    if value == 0:
        return standardized
    return f"{standardized} ({effect_in_words(setting.measure, value, ['greater'], 3)})"


def distribution(scenario: Scenario, centre: str) -> str:
    """The true effect with its uncertainty, if it has any. `centre` is the effect in words."""
    if not scenario.effect_sd:
        return centre
    measure, sd = scenario.setting.measure, number(scenario.effect_sd)
    if measure and measure.name == "ratio":
        return f"log-normal about {centre}, with sd {sd} in its log"
    return f"normal about {centre}, with sd {sd}"


def rules(setting: Setting, look: Look) -> tuple[str, str]:
    """The statistics that are evidence for the alternative, and for the null."""
    name = SYMBOLS[setting.test]
    if setting.test in SIDED_TESTS and not setting.one_sided:
        name = f"|{name}|"
    outward, inward = ("≤", "≥") if setting.alternative == "less" else ("≥", "≤")

    def rule(sign: str, critical: float | None) -> str:
        return "never" if critical is None else f"{name} {sign} {critical:.6g}"

    return rule(outward, look["critical_for_alternative"]), rule(inward, look["critical_for_null"])


def answer(outcome: Outcome) -> str:
    """The answer to a question of sample size. It is empty if no power was asked for."""
    if outcome.power is None:
        return ""
    scenario, setting = outcome.scenario, outcome.scenario.setting
    sought = hypothesis(scenario.seeks_null)
    goal = f"a chance of {percentage(outcome.power)} of evidence for {sought}"
    if outcome.best and not outcome.misses_power:
        if setting.sequential:
            return f"{size_at(setting, outcome.best.n)} is the first look with {goal}."
        return f"{size_at(setting, outcome.best.n)} is the least size with {goal}."
    if setting.sequential:
        what, tried = "look", [look["n"] for look in outcome.looks]
    else:
        what, tried = "n2" if setting.sizing.counts_second_group else "n", sizes_to_try(scenario)
    failure = f"No {what} from {tried[0]:,.0f} to {tried[-1]:,.0f} has {goal}."
    return " ".join([failure, *_why_unreached(outcome, outcome.power, tried[-1])])


def _why_unreached(outcome: Outcome, power: float, largest_tried: float) -> Iterator[str]:
    scenario, setting, best = outcome.scenario, outcome.scenario.setting, outcome.best
    if best and best.chance < 5e-9 and not setting.sequential:
        yield "The chance is 0 to eight places throughout."
    elif best:
        highest = chance(setting, best.chance)
        yield f"The highest chance is {highest}, at {size_at(setting, best.n)}."
    if (other := chances.totals(outcome.looks).of(not scenario.seeks_null)) > 1 - power:
        yield (
            "Later looks could not reach it, since the chance of having stopped for the other "
            f"hypothesis is already {chance(setting, other)}."
        )
    every_up_to = setting.sizing.spent + EVERY_UP_TO
    if not setting.sequential and largest_tried > every_up_to:
        yield f"Past {every_up_to:,}, sizes were tried {STEP - 1:.0%} apart, and at peaks."
    if (limit := scenario.chance_on_side) is not None and limit <= power:
        yield (
            f"The power is beyond the limit of {limit:.8f} for a very large study of fixed size, "
            "which is the chance that the true effect is on the alternative's side."
        )
