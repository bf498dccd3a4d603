"""A study's design with its sizes and degrees of freedom, completed and checked against each other.

The numbers are fractions for one study, or arrays of floats for many. An `Enforcer` decides what a
broken rule does, so each rule is written once for both.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

from bffref.cases.designs import DESIGNS, ESTIMATE, SIZE_NAMES, Design, Sizes, designs_of
from bffref.cases.rules import Caveat, Enforcer, differ, is_fractional
from bffref.cases.values import check_choice
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS, Number
from bffref.support.messages import option

SAMPLE_NUMBERS = ("df", "df2", *SIZE_NAMES)


@dataclass(frozen=True)
class Sample:
    """All of a study that τ² depends on, apart from the prior and its effect."""

    test: str
    design: Design
    sizes: Sizes = field(default_factory=Sizes)
    df: Number = None
    variance: Number = None  # of the estimate, in that design
    convention: str = "published"

    def effective_n(self) -> Number:
        """The N that turns an effect into a non-centrality. Too few sizes for it are refused."""
        self.design.check_knows_n(self)
        return self.design.effective_n(self)


def make_sample(
    test: str, named: str | None, given: Mapping[str, Number], convention: str, rules: Enforcer
) -> Sample:
    """Infer what was left out, and refuse what contradicts.

    `named` is the design's name, if one was stated. `given` has any of `SAMPLE_NUMBERS`, and of
    `se` and `variance`. All are positive.
    """
    sizes, df = _given_sizes(test, given, rules), given.get("df")
    design = choose_design(test, named, sizes)
    if design == ESTIMATE:
        variance = _variance(given)
        return Sample(test, design, Sizes(), estimates_df(test, given, rules), variance, convention)
    # Degrees of freedom imply sizes only in a known design, which for F is the only one.
    is_known = named is not None or len(designs_of(test)) == 1
    if sizes.given():
        sizes = design.own_sizes(sizes)
    elif df is not None and is_known:
        sizes = design.sizes_from_df(test, df, given.get("df2"))
    for name in sizes.given():
        if name not in design.size_names:
            message = f"{name} does not apply to the {design} design, which takes {_takes(design)}"
            raise InputError(message, name, "inapplicable")
    if test == "t":
        df = _t_df(design, sizes, df, rules)
    return Sample(test, design, sizes, df, None, convention)


def choose_design(test: str, named: str | None, sizes: Sizes) -> Design:
    """The design that is named, or else one that the sizes imply, or else the test's default."""
    allowed = designs_of(test)
    if named is None:
        given = sizes.given()
        implied = (one for one in allowed if any(name in given for name in one.implied_by))
        return next(implied, allowed[0])
    design = DESIGNS[check_choice(named, "design", DESIGNS)]
    if design not in allowed:
        names = " or ".join(one.name for one in allowed)
        message = f"design must be {names} for the {test} test, not {design}"
        raise InputError(message, "design", "inapplicable")
    return design


def caveats(sample: Sample, given: Mapping[str, Number], by_effect: bool) -> Iterator[Caveat]:
    """What was assumed, and what is allowed but unlikely. `by_effect` is whether ω sets τ²."""
    if sample.design.size_names:
        for name in SIZE_NAMES:
            if name in given:
                size = given[name]
                yield Caveat(f"{name} = {{}} is not a whole number", (size,), is_fractional(size))
    yield from sample.design.caveats(sample, given, by_effect)


def _given_sizes(test: str, given: Mapping[str, Number], rules: Enforcer) -> Sizes:
    sizes = Sizes(*map(given.get, SIZE_NAMES))
    if sizes.predictors is not None:
        message = "{name} must be a whole number, 1 or more"
        rules.refuse(is_fractional(sizes.predictors), "predictors", message)
    if {"n", "n1", "n2"} <= given.keys() and test in SIDED_TESTS:
        total = sizes.n1 + sizes.n2
        message = "{name} must be n1 + n2 = {total} beside them, not {n}"
        rules.refuse(differ(sizes.n, total), "n", message, "contradiction", total=total, n=sizes.n)
        return replace(sizes, n=None)  # A total beside its two parts adds nothing.
    return sizes


def _variance(given: Mapping[str, Number]) -> Number:
    if "se" in given:
        return given["se"] * given["se"]
    if "variance" in given:
        return given["variance"]
    message = "se is missing: the estimate design needs the estimate's standard error"
    raise InputError(message, "se", "missing")


def estimates_df(test: str, given: Mapping[str, Number], rules: Enforcer) -> Number:
    """The df in the design `estimate`. It is stated, or comes from n1 and n2 or from predictors."""
    if test != "t" or "df" in given:
        return given.get("df")
    sizes = _given_sizes(test, given, rules)
    model = choose_design("t", None, sizes)
    if not model.implied_by:
        message = f"df is missing: give it, or n with {option('predictors')}, or n1 and n2"
        raise InputError(message, "df", "missing")
    return _t_df(model, sizes, None, rules)


def _t_df(design: Design, sizes: Sizes, df: Number, rules: Enforcer) -> Number:
    """A t test's degrees of freedom: those stated, if the sizes allow them, or else the sizes'."""
    takes = _takes(design)
    if missing := design.missing_size(sizes):
        if df is None:
            name = missing if sizes.given() else "df"
            message = f"{name} is missing: the t test needs df > 0, or {takes}"
            raise InputError(message, name, "missing")
        return df
    implied = design.t_df(sizes)
    rules.refuse(
        implied <= 0,
        design.size_names[0],
        f"{{name}} is too small: {takes} must give df > 0 in the {design} design, not df = {{df}}",
        df=implied,
    )
    if df is None:
        return implied
    rules.refuse(
        design.df_is_impossible(sizes, df),
        "df",
        f"{{name}} = {{df}} contradicts {takes}: the {design} design has df = {{implied}}"
        + design.df_advice(),
        "contradiction",
        df=df,
        implied=implied,
    )
    # A df that passed, and is still above the sizes', is so only by a rounding error.
    return implied if isinstance(df, Fraction) and df > implied else df


def _takes(design: Design) -> str:
    return " and ".join(design.size_names)
