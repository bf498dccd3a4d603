"""The words on the figures of a plan: their titles, their axes and their keys."""

from collections.abc import Sequence

from bffref.bayes_factor.wording import prior_in_words
from bffref.planning import wording
from bffref.planning.outcomes import Outcome
from bffref.planning.scenario import Scenario
from bffref.planning.setting import Setting
from bffref.planning.sizing import standard_error
from bffref.planning.wording import number, percentage


def title(scenario: Scenario) -> str:
    effect = wording.distribution(scenario, wording.effect(scenario))
    return _lines(_test(scenario.setting), f"true effect: {effect}", _prior(scenario.setting))


def title_of_several(outcomes: Sequence[Outcome]) -> str:
    """The true effect is on an axis, so the title gives the sizes in its place."""
    longest = max(outcomes, key=lambda outcome: len(outcome.looks))
    setting, n = longest.scenario.setting, longest.size
    if n is None or (longest.power and not setting.sequential):
        return _lines(_test(setting), _prior(setting))
    if setting.sizing.is_estimate:
        size = f"standard error: {number(standard_error(n))}"
    elif longest.power:
        size = f"each study ends at the first look with a chance of {percentage(longest.power)}"
    elif setting.sequential:
        size = f"looks: {len(longest.looks)}, the last at {wording.size_at(setting, n)}"
    else:
        size = f"size: {wording.size_at(setting, n)}"
    return _lines(_test(setting), size.replace("n1", "n₁").replace("n2", "n₂"), _prior(setting))


def endings(setting: Setting) -> tuple[str, str, str]:
    """The key to the three chances."""
    return (
        f"for the alternative\nBF₁₀ ≥ {wording.threshold(setting.threshold)}",
        f"for the null\nBF₁₀ ≤ 1/{wording.threshold(setting.null_threshold)}",
        "inconclusive",
    )


def size_axis(setting: Setting) -> str:
    sizing = setting.sizing
    if sizing.is_estimate:
        return "Standard error of the " + ("log ratio" if setting.measure else "estimate")
    if not sizing.has_two_groups:
        return "Number n of pairs" if setting.is_paired else "Sample size n"
    if sizing.has_equal_groups:
        return "Size n of each group"
    if sizing.allocation:
        return f"Size n₂ of the second group, with n₁ = {float(sizing.allocation):.4g}·n₂"
    return f"Size n₁ of the first group, with n₂ = {float(sizing.n2_per_n1):.3g}·n₁"


def size_symbol(setting: Setting) -> str:
    if setting.sizing.counts_second_group:
        return "size n₂"
    return "n per group" if setting.sizing.has_two_groups else "size n"


def effect_axis(scenario: Scenario) -> str:
    setting = scenario.setting
    label = "True effect"
    if setting.measure and setting.is_measure_given:
        label += f", as {setting.measure.label}"
    if scenario.effect_sd:
        label += f" ({wording.distribution(scenario, 'this')})"
    return label


def _test(setting: Setting) -> str:
    df = setting.sizing.held.get("df")
    return f"{wording.test(setting)}, df = {number(df)}" if df else wording.test(setting)


def _prior(setting: Setting) -> str:
    prior = prior_in_words(setting.prior.name, setting.prior.shape, with_symbol=True)
    scale = wording.mode(setting, "ω") or f"τ² = {number(setting.tau2)}"
    return f"{prior}, {scale}"


def _lines(*lines: str) -> str:
    """Each line begins with a capital, but for χ², which is a symbol."""
    return "\n".join(line[0].upper() + line[1:] if line[0].isascii() else line for line in lines)
