"""From a user's arguments to a `Plan`."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from bffref.cases import effects, measures
from bffref.cases.case import check_test
from bffref.cases.defaults import UNSTATED
from bffref.cases.designs import DESIGNS, ESTIMATE, SIZE_NAMES, stated_design
from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.values import number, positive
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.planning import arguments, chances, sample_size
from bffref.planning.result import Plan, assemble
from bffref.planning.setting import Measured, Setting
from bffref.reading.fields import Fields, read_fields
from bffref.reading.studies import Study, case_of, effect_of, study_from_fields
from bffref.support.messages import option
from bffref.support.rationals import Real, square_root, to_float, to_text

# Any size that every design allows, with which to check the other arguments when n varies.
_ANY_SIZE = 10**30


def plan(
    test: str,
    *,
    effect: Real | None = None,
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
) -> Plan:
    """The chances that a study will give BF₁₀ ≥ K, BF₁₀ ≤ 1/K or neither, or the size it needs.

    K is `threshold`. `effect` is the true effect. It and `omega` are on `measure`, as for `bf`, or
    else in the paper's units: the non-centrality is √N·effect for z and t, and N·df·effect² for χ²
    and F. `n` is the whole sample's size, but each group's in the two-sample design. An F test has
    df2 = n − df − 1 unless it is given, and an estimate has `se` or `variance` in place of sizes.
    Chances are right to 1e-8.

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

    `effect_sd` makes the true effect of a z or t test normal about `effect`; of a ratio, its log.

    >>> plan("z", omega=0.25, effect=0.25, effect_sd=0.05, threshold=6, power=0.95).n
    429
    """
    test, alternative = check_test(test, alternative)
    fields = read_fields(
        {"test": test, "stat": 0, "alternative": alternative, "design": design}
        | {"n": n, "n1": n1, "n2": n2, "predictors": predictors, "df": df, "df2": df2}
        | {"se": se, "variance": variance, "convention": convention, "measure": measure}
        | {"omega": omega, "omega_vector": omega_vector, "tau2": tau2}
        | {"prior": prior, "r": r, "shape": shape}
    )
    varying = [name for name, value in (("looks", looks), ("power", power)) if value is not None]
    is_estimate = stated_design(fields) == ESTIMATE.name
    if is_estimate or se is not None or variance is not None:
        study = _study_of_estimate(fields, varying)
    else:
        study = _study_of_sample(fields, varying)
    size = _size(study)
    sizes = [size] if looks is None else arguments.looks(study, looks)
    target = None if power is None else arguments.power(power)
    case, at_mode = case_of(study), effect_of(study)
    if case.tau2 == 0:
        name = "omega" if tau2 is None else "tau2"
        raise InputError(f"{name} must allow an effect for a plan: else BF10 is always 1", name)
    setting = Setting(
        test=test,
        alternative=alternative,
        design=study.design,
        prior=case.prior,
        effect=arguments.effect(study, effect),
        effect_sd=arguments.effect_sd(study, effect_sd),
        threshold=arguments.threshold(threshold),
        omega=_root_mean_square(study, at_mode.squared) if at_mode else None,
        tau2=case.tau2 / study.effective_n() if at_mode else case.tau2,
        convention=study.convention if test == "f" and at_mode else None,
        measured=_measured(study, effect),
        k=None if test == "t" and study.design != ESTIMATE else study.df,
        df2=None if df2 is None else study.df2,
        predictors=study.sizes.predictors,
        n2_per_n1=(study.sizes.n2 or size) / size,
        sequential=looks is not None,
    )
    if setting.at(size).df != study.df:
        raise InputError("df must be n1 + n2 − 2, or left out: Welch's test has no plan", "df")
    notes = [*(caveat.text() for caveat in study.caveats), *_notes(setting, target)]
    return _work_out(setting, sizes, target, notes)


def _work_out(
    setting: Setting, sizes: Sequence[Fraction], power: float | None, notes: list[str]
) -> Plan:
    """The chances at `sizes`. With a `power` and no looks, the size is searched for first."""
    best = None
    if power and not setting.sequential:
        best = sample_size.least_n(setting, power)
        if best is None or best.chance < power:
            return assemble(setting, None, [], power, best, notes)
        if later := sample_size.first_fall_back(setting, power, best.n):
            notes.append(f"the chance does not rise steadily: at n = {later:,} it is too low again")
        sizes = [Fraction(best.n)]
    if power and setting.sequential:
        looks, best = sample_size.until_enough(setting, power, chances.looks(setting, sizes, notes))
    else:
        looks = list(chances.looks(setting, sizes, notes))
    return assemble(setting, sizes[len(looks) - 1], looks, power, best, notes)


def _study_of_sample(fields: dict[str, Any], varying: list[str]) -> Study:
    """`varying` names the arguments given that make the size vary."""
    sizes = ("n", "n1", "n2", "df") if fields["test"] == "t" else ("n", "n1", "n2")
    given = [name for name in sizes if name in fields]
    if given and varying:
        message = f"{given[0]} and {varying[0]} are both given: each sets the size, so give one"
        advice = f"; for two equal groups, give {option(design='two-sample')}" * ("n1" in given)
        raise InputError(message + advice, varying[0], "contradiction")
    if not (given or varying):
        message = f"give {option('n')} or {option('looks')} for chances, or {option('power')} for n"
        raise InputError(f"n or power is missing: {message}", "n", "missing")
    if "n" in given and ("n1" in given or "n2" in given):
        message = "n is the size of each group: give it, or n1 and n2, but not both"
        raise InputError(message, "n", "contradiction")
    may_be_regression = fields.get("design", "regression") == "regression" and "n1" not in given
    if fields.get("measure") == "correlation" and fields["test"] == "t" and may_be_regression:
        fields.setdefault("predictors", 1)  # with more, it is a partial correlation
    if varying:
        fields["n"] = _ANY_SIZE
    named = DESIGNS.get(fields.get("design", ""))
    if "n" in fields and named and named.groups == 2:
        fields["n1"] = fields["n2"] = positive(fields.pop("n"), "n")
    if fields["test"] == "f" and {"n", "df"} <= set(fields) and "df2" not in fields:
        fields["df2"] = left = positive(fields["n"], "n") - positive(fields["df"], "df") - 1
        if left <= 0:
            raise InputError(f"n is too small: df2 = n − df − 1 would be {to_text(left)}", "n")
    return study_from_fields(fields)


def _study_of_estimate(fields: Fields, varying: list[str]) -> Study:
    if unwanted := [*varying, *(name for name in SIZE_NAMES if name in fields)]:
        message = (
            f"{unwanted[0]} does not apply to an estimate, which has no sample size: give "
            f"{option('se')}, the standard error that the study is expected to have"
        )
        raise InputError(message, unwanted[0], "inapplicable")
    if fields.get("design", ESTIMATE.name) != ESTIMATE.name or fields["test"] not in SIDED_TESTS:
        message = "se, variance and a ratio are only for the estimate design, with a z or t test"
        raise InputError(message, "design", "contradiction")
    return study_from_fields({**fields, "design": ESTIMATE.name})


def _size(study: Study) -> Fraction:
    """An estimate's size is its precision, 1/se²."""
    if study.design == ESTIMATE:
        if not 1e-200 <= (precision := study.effective_n()) <= 1e200:
            raise InputError("se must be from 1e-100 to 1e100 for a plan: change its units", "se")
        return Fraction(precision)
    needed = study.design.size_names
    for name in needed:
        if getattr(study.sizes, name) is None:
            message = f"a plan needs {' and '.join(needed)} in the {study.design} design"
            raise InputError(f"{name} is missing: {message}", name, "missing")
    return Fraction(getattr(study.sizes, needed[0]))


def _root_mean_square(study: Study, squared_effect: Fraction) -> float:
    """ω, however it was given."""
    per_component = squared_effect / effects.per_squared_omega(study)
    return to_float(square_root(per_component, 15))


def _measured(study: Study, effect: Real | None) -> Measured | None:
    at_mode, true = effect_of(study), number(effect, "effect")
    omega = None if at_mode is None or at_mode.value is None else to_float(at_mode.value)
    if measure := study.measure():
        for name, value in (("omega", omega), ("effect", to_float(true))):
            if value == math.inf:
                raise InputError(f"{name} is too large for a plan", name)
        return Measured(measure, omega, to_float(true), is_given=True)
    if study.test in SIDED_TESTS or not (measure := measures.cohens(study.design)):
        return None
    size = square_root(effects.squared_effect(study, true), 15)
    return Measured(measure, omega, to_float(size), is_given=False)


def _notes(setting: Setting, power: float | None) -> Iterator[str]:
    if setting.points_away:
        yield f"the effect points away from the alternative, which is {setting.alternative}"
    on_f, is_halved = setting.measured, setting.convention == "published"
    if on_f and not on_f.is_given and is_halved and setting.effect:
        yield (
            "omega and effect are on different scales under the published convention: the "
            f"prior's mode is at Cohen's f = {on_f.omega:.3g}, and the true effect is "
            f"f = {on_f.effect:.3g}. To give both as Cohen's f, add {option(measure='f')}"
        )
    if (power or setting.sequential) and setting.omega is None:
        yield "tau2 is held fixed, so the prior's effect shrinks as n grows; omega would keep it"
    if power and setting.df2 is not None:
        yield "df2 is held fixed; leave it out for df2 = n − df − 1"
