"""The function `plan`: from a user's arguments to a `Plan`, or to one for each true effect."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from bffref.cases import effects, measures
from bffref.cases.case import check_test, make_prior
from bffref.cases.defaults import UNSTATED
from bffref.cases.effects import Effect
from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.measures import Measure
from bffref.cases.samples import Sample
from bffref.cases.values import check_one_given, non_negative, number
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.formulas.prior import Prior
from bffref.planning import arguments, outcomes, sizes_given
from bffref.planning.result import assemble, together
from bffref.planning.scenario import Scenario
from bffref.planning.setting import Mode, Setting
from bffref.reading.fields import PRIOR_FIELDS, SCALE_FIELDS, Fields, read_fields
from bffref.support.rationals import Real, square_root, to_float


def plan(
    test: str,
    *,
    effect: Real | Sequence[Real] | None = None,
    threshold: Real | None = None,
    power: Real | None = None,
    n: Real | None = None,
    n1: Real | None = None,
    n2: Real | None = None,
    predictors: Real | None = None,
    df: Real | None = None,
    df2: Real | None = None,
    alternative: str = "two-sided",
    design: str | None = None,
    convention: str = "published",
    omega: Real | None = None,
    omega_vector: Sequence[Real] | None = None,
    tau2: Real | None = None,
    r: Real = UNSTATED,
    prior: str = DEFAULT_FAMILY,
    shape: Real = UNSTATED,
    looks: Real | Sequence[Real] | None = None,
    effect_sd: Real | None = None,
    measure: str | None = None,
    se: Real | None = None,
    variance: Real | None = None,
    null_threshold: Real | None = None,
    allocation: Real | None = None,
) -> Any:
    """The chances that a study will give evidence for each hypothesis, or the size that it needs.

    Evidence for the alternative is BF₁₀ ≥ `threshold`. Evidence for the null is BF₀₁ ≥
    `null_threshold`, which is `threshold` unless it is given. `effect` is the true effect, and
    `omega` is the effect at the prior's mode. Both are on `measure`, as for `bf`. With no measure,
    the non-centrality is √N·effect for z and t, and N·df·effect² for χ² and F.

    `n` is the whole sample's size, but each group's in the two-sample design. An F test has
    df2 = n − df − 1 unless it is given. An estimate has `se` or `variance` in place of sizes.
    The result is a `Plan`, and its chances are right to 1e-8.

    >>> study = plan("t", design="two-sample", n=100, omega=0.5, effect=0.5, threshold=5)
    >>> round(study.for_alternative, 8), round(study.for_null, 8)
    (0.84299389, 0.00893509)

    With `power` in place of sizes, n is the least at which evidence for the alternative has that
    chance, or evidence for the null if `effect` is 0. It is None if no size is found to be enough.

    >>> [plan("z", omega=0.25, effect=true, threshold=6, power=0.95).n for true in (0.25, 0)]
    [302, 997]
    >>> plan("f", df=2, measure="f", omega=0.25, effect=0.25, threshold=10, power=0.8).n
    266

    With `looks` in place of sizes, a z or t test stops at the first of them that gives evidence.
    They are a sequence of sizes, or text such as "20,40,60" or "20:200:20". Chances are then right
    to 1e-8 for z and 1e-6 for t, and `power` finds the first look by which it is reached.

    >>> study = plan("t", looks=[12, 30], omega=0.5, effect=0.4, threshold=3)
    >>> round(study.for_alternative, 6), round(study.expected_n, 2)
    (0.517693, 22.34)

    `allocation` is the size of the first of two groups over that of the second. Then `n` and
    `looks` count the second group, and the first is rounded up to a whole number.

    >>> study = plan("t", allocation=1.5, n=25, omega=0.5, effect=0.5, threshold=10)
    >>> study.n1, study.n2
    (38, 25)

    If `effect` is a sequence, or text such as "0,0.3,0.5" or "0:0.8:0.1", the result is `Plans`,
    which holds a `Plan` for each effect.

    >>> rule = {"looks": "20:100:20", "threshold": 10, "null_threshold": 6}
    >>> [round(one.expected_n, 1) for one in plan("z", omega=0.5, effect=[0.3, 0.5], **rule)]
    [60.1, 40.5]

    `effect_sd` makes the true effect of a z or t test normal about `effect`. For a ratio, it is the
    standard deviation of the log.

    >>> plan("z", omega=0.25, effect=0.25, effect_sd=0.05, threshold=6, power=0.95).n
    429
    """
    test, alternative = check_test(test, alternative)
    fields = read_fields(
        {"test": test, "alternative": alternative, "design": design, "allocation": allocation}
        | {"n": n, "n1": n1, "n2": n2, "predictors": predictors, "df": df, "df2": df2}
        | {"se": se, "variance": variance, "convention": convention, "measure": measure}
        | {"omega": omega, "omega_vector": omega_vector, "tau2": tau2}
        | {"prior": prior, "r": r, "shape": shape}
    )
    varying = [name for name, value in (("looks", looks), ("power", power)) if value is not None]
    sizing, size, notes = sizes_given.read(fields, varying)
    sample = sizing.sample(size)
    sizes = [size] if looks is None else arguments.looks(looks, test, sizing.design)
    target = None if power is None else arguments.power(power)

    given_prior = make_prior(**{name: fields[name] for name in PRIOR_FIELDS if name in fields})
    _check_one_scale(fields)
    given_measure = None if measure is None else measures.choose(measure, test, sizing.design)
    scale, mode = _scale(fields, sample, given_prior, given_measure)
    stated = arguments.stated_effects(effect, given_measure)
    spread = arguments.effect_sd(effect_sd, test, given_measure)
    for_alternative, for_null = arguments.thresholds(threshold, null_threshold)
    setting = Setting(
        sizing=sizing,
        alternative=alternative,
        design_label=getattr(fields.get("design"), "label", sizing.design.name),
        prior=given_prior,
        mode=mode,
        tau2=scale,
        measure=given_measure or (None if test in SIDED_TESTS else measures.cohens(sizing.design)),
        is_measure_given=given_measure is not None,
        threshold=for_alternative,
        null_threshold=for_null,
        sequential=looks is not None,
    )
    scenarios = [_scenario(setting, sample, value, spread) for value in stated]

    if target and not setting.sequential:
        found = [outcomes.at_least_size(scenario, target) for scenario in scenarios]
    else:
        found = outcomes.at_sizes(scenarios, sizes, target)
    plans = [assemble(outcome, notes) for outcome in found]
    return together(plans) if arguments.are_several(effect) else plans[0]


def _check_one_scale(fields: Fields) -> None:
    if fields.keys().isdisjoint(SCALE_FIELDS):
        raise InputError(
            "tau2 or omega is missing: give the prior that the analysis will use. omega is the "
            "effect that the alternative expects, such as 0.5 for a medium d, and tau2 is the "
            "prior's scale",
            "tau2",
            "missing",
        )
    check_one_given(**{name: fields.get(name) for name in SCALE_FIELDS})


def _scale(
    fields: Fields, sample: Sample, prior: Prior, measure: Measure | None
) -> tuple[Fraction, Mode | None]:
    """The prior's τ² and its mode, as a `Setting` holds them."""
    if "tau2" in fields and measure is None:  # `effects.on_measure` refuses τ² with a measure.
        name, tau2, at_mode = "tau2", non_negative(fields["tau2"], "tau2"), None
    else:
        name, at_mode = "omega", _effect_at_mode(fields, sample, measure)
        tau2 = effects.tau2(sample, at_mode.squared, prior) / sample.effective_n()
    if tau2 == 0:
        raise InputError(f"{name} must allow an effect for a plan: else BF10 is always 1", name)
    if at_mode is None:
        return tau2, None
    # If ω was given by its components, this is their root mean square.
    omega = to_float(square_root(at_mode.squared / effects.per_squared_omega(sample), 15))
    if at_mode.value is None:
        return tau2, Mode(omega, None)
    return tau2, Mode(omega, _finite(at_mode.value, "omega"))


def _effect_at_mode(fields: Fields, sample: Sample, measure: Measure | None) -> Effect:
    omega = fields.get("omega")
    if measure is None:
        return effects.in_papers_units(sample, omega, fields.get("omega_vector"), arguments.DIGITS)
    effect = effects.on_measure(sample, measure, omega, arguments.DIGITS)
    measure.check_side(number(omega, "omega"), fields["alternative"])
    return effect


def _scenario(setting: Setting, sample: Sample, stated: Fraction, sd: Fraction) -> Scenario:
    measure = setting.measure if setting.is_measure_given else None
    effect = arguments.standardized(stated, sample, measure, setting.alternative)
    if measure:
        in_measure = _finite(stated, "effect")
    elif setting.measure:  # Cohen's w or f
        in_measure = to_float(square_root(effects.squared_effect(sample, effect), 15))
    else:
        in_measure = None
    return Scenario(setting, effect, sd, in_measure)


def _finite(value: Fraction, name: str) -> float:
    if math.isinf(rounded := to_float(value)):
        raise InputError(f"{name} is too large for a plan", name)
    return rounded
