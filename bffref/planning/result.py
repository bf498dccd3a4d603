"""What `bffref.plan` returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from bffref.cases.designs import ESTIMATE
from bffref.formulas.notation import SIDED_TESTS
from bffref.planning import chances, wording
from bffref.planning.chances import Look
from bffref.planning.search import Best
from bffref.planning.setting import Setting, plain, standard_error

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, kw_only=True)
class Plan:
    """A study's chances of evidence. What does not apply, or does not exist, is None.

    n                         the size, of each group if two; None if they differ or none is enough
    for_alternative           the chance that BF₁₀ ≥ `threshold`
    for_null                  the chance that BF₁₀ ≤ 1/`threshold`
    inconclusive              the chance of neither
    critical_for_alternative  the statistic (its size, if two-sided) at which BF₁₀ = `threshold`
    critical_for_null         the one at which BF₁₀ = 1/`threshold`
    best_n, best_chance       if no n reaches `power`, the one that came nearest, and its chance
    notes                     cautions to read with the result
    looks                     a dict for each look: its n, its two critical statistics, and the
                              chances of stopping there `for_alternative` and `for_null`
    expected_n                the mean n at which a study with looks ends
    misleading                "for_null" or "for_alternative": the evidence for what is false
    omega, effect             in the paper's units, however they were given
    measure                   the one given, or else Cohen's "w" or "f" for χ² and F
    omega_in_measure          the prior's mode on that measure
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
    _setting: Setting = field(compare=False)
    _summary: wording.Summary = field(compare=False)

    def __repr__(self) -> str:
        return wording.as_text(self._summary, self.notes)

    def _repr_html_(self) -> str:
        return wording.as_html(self._summary, self.notes)

    def to_dict(self) -> dict[str, Any]:
        """The attributes, as `bffref plan --json` gives them."""
        return {f.name: getattr(self, f.name) for f in fields(self) if not f.name.startswith("_")}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the three chances against n; with looks, cumulatively. Groups keep their ratio."""
        from bffref.plots.chances import draw_chances

        return draw_chances(self, self._setting, ax)


def assemble(
    setting: Setting,
    size: Fraction | None,
    looks: Sequence[Look],
    power: float | None,
    best: Best | None,
    notes: Sequence[str],
) -> Plan:
    """`size` is the last look's. A study of fixed size has one look, or none if no size is enough.

    `best` is what the search for `power` found.
    """
    found: dict[str, Any] = {setting.prior.shape_name: plain(setting.prior.shape)}
    tau2, df, df2 = setting.tau2_and_df(size)
    if looks:
        found |= looks[-1] | {"n": None}
        found["for_alternative"], found["for_null"], found["inconclusive"] = chances.totals(looks)
    if setting.sequential:
        found |= {"looks": tuple(looks), "expected_n": chances.expected_n(looks)}
    if on := setting.measured:
        found["measure"] = on.measure.name
        found["omega_in_measure"], found["effect_in_measure"] = on.omega, on.effect
    if best and power and best.chance < power:
        found["best_n"], found["best_chance"] = best
    elif size and setting.design == ESTIMATE:
        found["se"] = standard_error(size)
    elif size:
        if setting.n2_per_n1 == 1:
            found["n"] = plain(size)
        if setting.design.groups == 2:
            found |= {"n1": plain(size), "n2": plain(size * setting.n2_per_n1)}
    answer = wording.answer(setting, power, best, looks) if power else ""
    return Plan(
        **found,
        power=power,
        effect=float(setting.effect),
        threshold=float(setting.threshold),
        test=setting.test,
        alternative=setting.alternative if setting.test in SIDED_TESTS else None,
        design=setting.design.name,
        predictors=plain(setting.predictors),
        df=plain(df),
        df2=plain(df2),
        prior=setting.prior.name,
        omega=setting.omega,
        tau2=None if tau2 is None else float(tau2),
        convention=setting.convention,
        notes=tuple(notes),
        misleading=setting.misleading,
        effect_sd=float(setting.effect_sd) or None,
        _setting=setting,
        _summary=wording.summary(setting, size, looks, answer),
    )
