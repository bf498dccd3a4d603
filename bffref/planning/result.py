"""What `bffref.plan` returns: a `Plan` for one true effect, and `Plans` for several."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

from bffref.formulas.notation import SIDED_TESTS
from bffref.planning import chances, summaries, wording
from bffref.planning.chances import Look
from bffref.planning.outcomes import Outcome
from bffref.planning.sizing import plain, standard_error
from bffref.support.loading import LOADING

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, kw_only=True)
class Plan:
    """A study's chances of evidence. What does not apply, or does not exist, is None.

    n                         the size: of each of two groups, or of the second under `allocation`.
                              It is None if no size is enough, or if unequal n1 and n2 were given
    for_alternative           the chance that BF₁₀ ≥ `threshold`
    for_null                  the chance that BF₁₀ ≤ 1/`null_threshold`
    inconclusive              the chance of neither
    critical_for_alternative  the statistic at which BF₁₀ = `threshold`; if two-sided, its magnitude
    critical_for_null         the one at which BF₁₀ = 1/`null_threshold`
    best_n, best_chance       if no n reaches `power`, the one that came nearest, and its chance
    notes                     cautions to read with the result
    looks                     a dict for each look: its n, n1 and n2, its two critical statistics,
                              and the chances of stopping there `for_alternative` and `for_null`
    expected_n                the mean n at which a study with looks ends
    expected_n1               under `allocation`, the same for the first group
    misleading                "for_null" or "for_alternative": the evidence for what is false
    omega, effect             as they would be given with no `measure`
    measure                   the one given, or else Cohen's "w" or "f" for χ² and F
    omega_in_measure          the effect at the prior's mode, on that measure
    effect_in_measure         the true effect on it

    With looks, the three chances are the whole study's, and what depends on n is the last look's.
    The other attributes are the arguments of `plan`, as used.

    >>> from bffref.planning import plan
    >>> study = plan("z", n=200, omega=0.25, effect=0, threshold=10)
    >>> round(study.for_null, 8), round(study.critical_for_null, 4)
    (0.55889436, 0.7703)
    """

    n: float | None = None
    for_alternative: float | None = None
    for_null: float | None = None
    inconclusive: float | None = None
    critical_for_alternative: float | None = None
    critical_for_null: float | None = None
    power: float | None
    best_n: int | None = None
    best_chance: float | None = None
    effect: float
    threshold: float
    test: str
    alternative: str | None
    design: str
    n1: float | None = None
    n2: float | None = None
    predictors: float | None
    df: float | None
    df2: float | None
    prior: str
    omega: float | None
    tau2: float | None
    r: float | None = None
    shape: float | None = None
    convention: str | None
    notes: tuple[str, ...]
    looks: tuple[Look, ...] | None = field(default=None, hash=False)
    expected_n: float | None = None
    misleading: str | None
    effect_sd: float | None
    measure: str | None = None
    omega_in_measure: float | None = None
    effect_in_measure: float | None = None
    se: float | None = None
    null_threshold: float
    allocation: float | None
    expected_n1: float | None = None
    _outcome: Outcome = field(compare=False)

    def __repr__(self) -> str:
        return summaries.of_one(self._outcome).as_text(self.notes)

    def _repr_html_(self) -> str:
        return summaries.of_one(self._outcome).as_html(self.notes)

    def to_dict(self) -> dict[str, Any]:
        """The attributes, as `bffref plan --json` gives them."""
        return {f.name: getattr(self, f.name) for f in fields(self) if not f.name.startswith("_")}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the three chances against n. With looks, they are cumulative."""
        with LOADING:
            from bffref.plots.chances import draw_against_size

        return draw_against_size(self._outcome, ax)


@dataclass(frozen=True, repr=False)
class Plans:
    """A `Plan` for each of several true effects, in the order given. It prints as one table.

    plans    the plans, which can also be had by indexing or by a loop
    notes    the plans' cautions, each once, with the effects that it is about unless that is all

    >>> from bffref.planning import plan
    >>> several = plan("z", omega=0.25, effect=[0.25, 0], threshold=6, power=0.95)
    >>> [study.n for study in several], several[0].effect
    ([302, 997], 0.25)
    """

    plans: tuple[Plan, ...]
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.plans)

    def __iter__(self) -> Iterator[Plan]:
        return iter(self.plans)

    def __getitem__(self, index: int) -> Plan:
        return self.plans[index]

    def __repr__(self) -> str:
        return summaries.of_several(self._outcomes).as_text(self.notes)

    def _repr_html_(self) -> str:
        return summaries.of_several(self._outcomes).as_html(self.notes)

    @property
    def _outcomes(self) -> list[Outcome]:
        return [one._outcome for one in self.plans]

    def to_dict(self) -> dict[str, Any]:
        """The attributes, as `bffref plan --json` gives them."""
        return {"plans": [one.to_dict() for one in self.plans], "notes": self.notes}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the chances against the true effect, or with a power the size that each needs.

        With looks, the lower part of `ax` is given to a second panel, for the expected size.
        """
        with LOADING:
            from bffref.plots.chances import draw_against_effect

        return draw_against_effect(self._outcomes, ax)


def assemble(outcome: Outcome, notes: Sequence[str]) -> Plan:
    """The plan that reports an outcome. `notes` are those on the sizes that were given."""
    scenario, setting = outcome.scenario, outcome.scenario.setting
    sizing, mode = setting.sizing, setting.mode
    tau2, df, df2 = setting.tau2_and_df(outcome.size)
    shape = {setting.prior.shape_name: plain(setting.prior.shape)}
    return Plan(
        **_chances(outcome),
        **_sizes(outcome),
        **shape,
        power=outcome.power,
        effect=float(scenario.effect),
        threshold=float(setting.threshold),
        test=setting.test,
        alternative=setting.alternative if setting.test in SIDED_TESTS else None,
        design=sizing.design.name,
        predictors=plain(sizing.held.get("predictors")),
        df=plain(df),
        df2=plain(df2),
        prior=setting.prior.name,
        omega=mode.omega if mode else None,
        tau2=None if tau2 is None else float(tau2),
        convention=setting.convention,
        notes=(*notes, *outcome.notes),
        misleading=scenario.misleading,
        effect_sd=float(scenario.effect_sd) or None,
        measure=setting.measure.name if setting.measure else None,
        omega_in_measure=mode.in_measure if mode else None,
        effect_in_measure=scenario.in_measure,
        null_threshold=float(setting.null_threshold),
        allocation=plain(sizing.allocation),
        _outcome=outcome,
    )


def together(plans: Sequence[Plan]) -> Plans:
    """The plans as one result. A note that only some of them have says which those are."""
    notes = []
    for note, count in Counter(note for one in plans for note in one.notes).items():
        effects = [wording.effect(one._outcome.scenario) for one in plans if note in one.notes]
        is_shared = count == len(plans)
        notes.append(note if is_shared else f"at a true effect of {' or '.join(effects)}, {note}")
    return Plans(tuple(plans), tuple(notes))


def _chances(outcome: Outcome) -> dict[str, Any]:
    """The attributes that come from the looks. A study of fixed size has one, or none."""
    setting, looks = outcome.scenario.setting, outcome.looks
    if not looks:
        return {}
    found: dict[str, Any] = chances.totals(looks)._asdict()
    found["critical_for_alternative"] = looks[-1]["critical_for_alternative"]
    found["critical_for_null"] = looks[-1]["critical_for_null"]
    if setting.sequential:
        found |= {"looks": tuple(looks), "expected_n": chances.expected_size(looks)}
        if setting.sizing.allocation:
            found["expected_n1"] = chances.expected_size(looks, "n1")
    return found


def _sizes(outcome: Outcome) -> dict[str, Any]:
    """The attributes that say how large the study is, or which size came nearest to the power."""
    sizing = outcome.scenario.setting.sizing
    if outcome.misses_power or outcome.size is None:
        best_n, best_chance = outcome.best or (None, None)
        return {"best_n": best_n, "best_chance": best_chance}
    if sizing.is_estimate:
        return {"se": standard_error(outcome.size)}
    last = outcome.looks[-1]
    return {"n": last["n"] if sizing.n2_per_n1 == 1 else None, "n1": last["n1"], "n2": last["n2"]}
