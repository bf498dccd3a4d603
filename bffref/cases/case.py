"""One Bayes factor's inputs, validated and exact."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from bffref.cases.defaults import TWO_SIDED, UNSTATED, is_stated
from bffref.cases.families import DEFAULT_FAMILY, FAMILIES
from bffref.cases.values import check_choice, non_negative, number, positive
from bffref.errors import InputError
from bffref.formulas.moment_prior import MomentPrior
from bffref.formulas.notation import ALTERNATIVES, DEGREES_OF_FREEDOM, SIDED_TESTS, TESTS
from bffref.formulas.prior import Prior
from bffref.support.loading import LOADING
from bffref.support.messages import option
from bffref.support.rationals import Real

Given = TypeVar("Given")


@dataclass(frozen=True)
class Case:
    """`df` is the paper's ν for t and k for χ² and F; `df2` is m for F."""

    test: str
    stat: Fraction
    tau2: Fraction
    prior: Prior
    df: Fraction | None = None
    df2: Fraction | None = None
    alternative: str = "two-sided"

    @property
    def r(self) -> Fraction:
        """The prior's order, for code that is about the paper's priors alone."""
        if not isinstance(self.prior, MomentPrior):
            raise TypeError(f"the {self.prior.name} prior has no r")
        return Fraction(self.prior.shape)


def make_case(
    test: str,
    stat: Real,
    *,
    tau2: Real,
    r: Real = UNSTATED,
    df: Real | None = None,
    df2: Real | None = None,
    alternative: str = TWO_SIDED,
    prior: str = DEFAULT_FAMILY,
    shape: Real = UNSTATED,
) -> Case:
    test, stat, df, df2, alternative = unpacked(test, stat, df, df2, alternative)
    check_df_given(test, df, df2)
    return Case(
        test,
        statistic(test, stat),
        non_negative(tau2, "tau2"),
        make_prior(prior, r, shape),
        None if df is None else positive(df, "df"),
        None if df2 is None else positive(df2, "df2"),
        alternative,
    )


def make_prior(prior: str = DEFAULT_FAMILY, r: Real = UNSTATED, shape: Real = UNSTATED) -> Prior:
    family, given = choose_family(prior, r, shape)
    validated = non_negative if family.shape_may_be_zero else positive
    return family(validated(given, family.shape_name))


def choose_family(prior: str, r: Given, shape: Given) -> tuple[type[Prior], Given]:
    """The family that `prior` names, and the one of `r` and `shape` that it takes."""
    family, given = FAMILIES[check_choice(prior, "prior", FAMILIES)], {"r": r, "shape": shape}
    for name, value in given.items():
        if name != family.shape_name and is_stated(value):
            takers = [option(prior=f.name) for f in FAMILIES.values() if f.shape_name == name]
            raise InputError(
                f"{name} does not apply to the {family.name} prior, which takes "
                f"{family.shape_name}: leave it out, or give {' or '.join(takers)}",
                name,
                "inapplicable",
            )
    return family, given[family.shape_name]


def unpacked(test: str, stat: Any, df: Any, df2: Any, alternative: str) -> list[Any]:
    """The same arguments of an evaluator, with any result of SciPy's or R's in `stat` taken apart.

    `stat` may also be a list of such results.
    """
    test, side = check_test(test, alternative)
    items = stat[:1] if isinstance(stat, list | tuple) else ()
    if not any(map(is_test_result, (stat, *items))):
        return [test, stat, df, df2, side]
    # This is the core's only use of the code above it, and no number ever comes this way.
    with LOADING:
        from bffref.reading.scipy_results import evaluator_arguments

    stated_side = side if is_stated(alternative) else None
    return [test, *evaluator_arguments(test, stat, df, df2, stated_side)]


def is_test_result(value: Any) -> bool:
    """Say whether this is what a test in scipy.stats or in R returns.

    SciPy's is known by its class's module, so that SciPy need not be loaded to ask.
    """
    is_scipys = type(value).__module__.startswith("scipy.") and hasattr(value, "pvalue")
    return is_scipys or is_r_result(value)


def is_r_result(value: Any) -> bool:
    """R passes an htest as a dict. A table made from one has no `data.name`."""
    return isinstance(value, dict) and {"method", "p.value", "data.name"} <= value.keys()


def check_test(test: str, alternative: str = "two-sided") -> tuple[str, str]:
    """The test and the alternative, validated and in their usual spellings."""
    test = check_choice(test, "test", TESTS)
    alternative = check_choice(alternative, "alternative", ALTERNATIVES)
    if alternative != "two-sided" and test not in SIDED_TESTS:
        message = f"alternative cannot be {alternative!r} for the {test} test, which has no sides"
        raise InputError(f"{message}; leave it out", "alternative", "inapplicable")
    return test, alternative


def check_df_given(test: str, df: object, df2: object) -> None:
    for name, value in (("df", df), ("df2", df2)):
        needed = name in DEGREES_OF_FREEDOM[test]
        if needed and value is None:
            message = f"{name} is missing: the {test} test needs {name} > 0"
            raise InputError(message, name, "missing")
        if not needed and value is not None:
            message = f"{name} does not apply to the {test} test; leave it out"
            raise InputError(message, name, "inapplicable")


def statistic(test: str, value: object) -> Fraction:
    return number(value, "stat") if test in SIDED_TESTS else non_negative(value, "stat")
