"""A plan worked out: for each true effect, the size, the chances and any cautions."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from bffref.planning import chances, sample_size
from bffref.planning.chances import Look
from bffref.planning.scenario import Scenario
from bffref.planning.search import Best
from bffref.support.messages import option
from bffref.support.rationals import to_text


class Outcome(NamedTuple):
    scenario: Scenario
    power: float | None
    size: Fraction | None  # n at the last look
    looks: Sequence[Look]  # A study of fixed size has one, or none if no size is enough.
    best: Best | None  # what the search for `power` found
    notes: Sequence[str]

    @property
    def misses_power(self) -> bool:
        return self.power is not None and (self.best is None or self.best.chance < self.power)


def at_sizes(
    scenarios: Sequence[Scenario], sizes: Sequence[Fraction], power: float | None
) -> list[Outcome]:
    """The outcomes at one size, or at several looks. A power ends each at its first that has it."""
    notes: list[str] = []
    each = sample_size.until_enough(scenarios, power, chances.looks(scenarios, sizes, notes))
    outcomes = []
    for scenario, looks in zip(scenarios, each, strict=True):
        used = sizes[: len(looks)]
        best = sample_size.by_last_look(scenario, looks) if power else None
        cautions = [*_cautions(scenario, power), *_rounding(scenario, used), *notes]
        outcomes.append(Outcome(scenario, power, used[-1], looks, best, cautions))
    return outcomes


def at_least_size(scenario: Scenario, power: float) -> Outcome:
    """The outcome at the least fixed size that has the power."""
    best = sample_size.least_n(scenario, power)
    if best is None or best.chance < power:
        return Outcome(scenario, power, None, [], best, list(_cautions(scenario, power)))
    (found,) = at_sizes([scenario], [Fraction(best.n)], power)
    notes = list(found.notes)
    if later := sample_size.first_fall_back(scenario, power, best.n):
        notes.append(f"the chance does not rise steadily: at n = {later:,} it is too low again")
    return found._replace(best=best, notes=notes)


def _cautions(scenario: Scenario, power: float | None) -> Iterator[str]:
    """What in the arguments may not be what the user meant."""
    setting = scenario.setting
    if scenario.points_away:
        yield f"the effect points away from the alternative, which is {setting.alternative}"
    scales_differ = setting.convention == "published" and not setting.is_measure_given
    if setting.mode and scales_differ and scenario.effect:
        yield (
            "omega and effect are on different scales under the published convention: the prior "
            f"puts the mode of f² at Cohen's f = {setting.mode.in_measure:.3g}, and the true "
            f"effect is f = {scenario.in_measure:.3g}. To give both as Cohen's f, add "
            f"{option(measure='f')}"
        )
    if (power or setting.sequential) and setting.mode is None:
        yield "tau2 is held fixed, so the prior's effect shrinks as n grows; omega would keep it"
    if power and "df2" in setting.sizing.held:
        yield "df2 is held fixed; leave it out for df2 = n − df − 1"


def _rounding(scenario: Scenario, sizes: Sequence[Fraction]) -> Iterator[str]:
    """A caution, if the allocation gives no whole first group at one of the sizes."""
    sizing = scenario.setting.sizing
    if (allocation := sizing.allocation) is None:
        return
    if uneven := [n for n in sizes if (allocation * n).denominator != 1]:
        n1, n2 = sizing.groups(uneven[0])
        others = ", and likewise at later looks" if len(uneven) > 1 else ""
        yield (
            f"the first group is rounded up to a whole number: at n2 = {to_text(n2)}, n1 is "
            f"{to_text(n1)} and not {to_text(allocation * n2, 12)}{others}"
        )
