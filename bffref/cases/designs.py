"""The designs. Each is one record, and all other code asks the record.

A design says which sample sizes a study has, the N that turns an effect into a non-centrality
(the rows of the paper's Table 2), and the degrees of freedom of its t test. To add a design, write
its class and put it in `DESIGNS`. Numbers may be fractions, arrays of floats or SymPy symbols.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, ClassVar, Protocol

from bffref.cases.rules import Caveat, differ, is_fractional
from bffref.errors import InputError
from bffref.formulas.notation import Number
from bffref.support.messages import option

SIZE_NAMES = ("n", "n1", "n2", "predictors")


@dataclass(frozen=True)
class Sizes:
    """A study's sample sizes. Those that are not known are None."""

    n: Number = None
    n1: Number = None
    n2: Number = None
    predictors: Number = None

    def given(self) -> list[str]:
        return [name for name in SIZE_NAMES if getattr(self, name) is not None]


class Numbers(Protocol):
    """What a design may ask of a study. `samples.Sample` is one."""

    @property
    def test(self) -> str: ...
    @property
    def sizes(self) -> Sizes: ...
    @property
    def df(self) -> Number: ...
    @property
    def variance(self) -> Number: ...


@dataclass(frozen=True)
class Design(ABC):
    """What every design must say of itself. No formula has a default, so none is borrowed."""

    name: ClassVar[str]  # as users give it in `design`
    other_names: ClassVar[str] = ""  # that mean the same, with spaces between them
    # Words by which a sentence calls it instead, each with the names that ask for that word.
    labels: ClassVar[Mapping[str, str]] = MappingProxyType({})
    tests: ClassVar[tuple[str, ...]]
    size_names: ClassVar[tuple[str, ...]]  # the sample sizes that it takes
    implied_by: ClassVar[tuple[str, ...]] = ()  # sizes that select it, if no design is named
    measures: ClassVar[tuple[str, ...]]  # on which its effect can be stated; Cohen's is first
    groups: ClassVar[int] = 1  # how many independent samples it compares
    has_looks: ClassVar[bool] = False  # whether a sequential study of it can be planned
    has_spare_components: ClassVar[bool] = False  # whether its effect may have more than df
    # `effective_n` and `t_df` as text in Python's syntax, for accounts of what was computed.
    n_formula: ClassVar[str]
    df_formula: ClassVar[str]

    def __str__(self) -> str:
        return self.name

    @abstractmethod
    def effective_n(self, study: Numbers) -> Number:
        """The N for which the non-centrality is λ = √N·ω (z and t) or λ = N·ω′ω (χ² and F)."""

    def t_df(self, sizes: Sizes) -> Number:
        """The degrees of freedom that the sizes give a t test."""
        raise NotImplementedError(f"the {self.name} design does not give a t test its df")

    def missing_size(self, sizes: Sizes) -> str | None:
        """The first size that this design takes and that is not known."""
        return next((name for name in self.size_names if getattr(sizes, name) is None), None)

    def check_knows_n(self, study: Numbers) -> None:
        """Refuse a study that says too little for `effective_n`."""
        if missing := self.missing_size(study.sizes):
            needed = " and ".join(self.size_names)
            message = f"{missing} is missing: omega needs {needed} in the {self.name} design"
            raise InputError(message, missing, "missing")

    def own_sizes(self, given: Sizes) -> Sizes:
        """The sizes that this design takes, where the given ones are a shorthand for them."""
        return given

    def sizes_from_df(self, test: str, df: Number, df2: Number) -> Sizes:
        """The sizes that degrees of freedom imply, for a study that gives no size."""
        return Sizes()

    def df_is_impossible(self, sizes: Sizes, df: Number) -> Number:
        """Whether a t test's stated df contradicts its sizes."""
        # With 2 added, both are on the scale of the sizes, whose rounding is what may differ.
        return differ(df + 2, self.t_df(sizes) + 2)

    def df_advice(self) -> str:
        """Words that end the refusal of an impossible df."""
        return ""

    def caveats(
        self, study: Numbers, given: Mapping[str, Number], by_effect: bool
    ) -> Iterator[Caveat]:
        """What was assumed of the `given` numbers. `by_effect` is whether an effect sets τ²."""
        yield from ()


class OneSample(Design):
    """One sample of n, or the differences within n pairs."""

    name, other_names = "one-sample", "1sample"
    labels = MappingProxyType({"paired": "pairedsamples within withinsubject withinsubjects"})
    tests, size_names, measures = ("z", "t"), ("n",), ("d",)
    has_looks = True
    n_formula, df_formula = "n", "n - 1"

    def effective_n(self, study: Numbers) -> Number:
        return study.sizes.n

    def t_df(self, sizes: Sizes) -> Number:
        return sizes.n - 1

    def sizes_from_df(self, test: str, df: Number, df2: Number) -> Sizes:
        return Sizes(n=df + 1) if test == "t" else Sizes()

    def check_knows_n(self, study: Numbers) -> None:
        """A z or t test with no sizes has this design by default, so the advice lists the rest."""
        if study.sizes.n is not None:
            return
        reason, ways = "omega needs sizes", [option("n"), f"{option('n1', 'n2')} for two groups"]
        if study.test == "t":
            reason = "df alone does not say what the design is"
            ways += [
                f"{option(design='one-sample')} for n = df + 1",
                f"{option(design='two-sample')} for equal groups",
                f"{option(design='regression')} for a coefficient",
            ]
        ways += [
            f"{option(design='estimate')} for an effect in the units of an estimate with its se"
        ]
        raise InputError(f"n is missing: {reason}; give {', or '.join(ways)}", "n", "missing")

    def df_advice(self) -> str:
        return (
            f"; for two groups give {option('n1', 'n2')}, or {option(design='two-sample')} if "
            f"they are equal, and for a regression {option('predictors')}"
        )


class TwoSample(Design):
    """Two independent groups of n1 and n2. A df below n1 + n2 − 2 is taken as Welch's."""

    name = "two-sample"
    other_names = "2sample independent independentsamples unpaired between betweensubjects"
    tests, size_names, measures = ("z", "t"), ("n1", "n2"), ("d",)
    implied_by = ("n1", "n2")
    groups, has_looks = 2, True
    n_formula, df_formula = "n1*n2/(n1 + n2)", "n1 + n2 - 2"

    def effective_n(self, study: Numbers) -> Number:
        n1, n2 = study.sizes.n1, study.sizes.n2
        return n1 * n2 / (n1 + n2)

    def t_df(self, sizes: Sizes) -> Number:
        return sizes.n1 + sizes.n2 - 2

    def own_sizes(self, given: Sizes) -> Sizes:
        return Sizes(n1=given.n / 2, n2=given.n / 2) if given.given() == ["n"] else given

    def sizes_from_df(self, test: str, df: Number, df2: Number) -> Sizes:
        return Sizes(n1=df / 2 + 1, n2=df / 2 + 1) if test == "t" else Sizes()

    def df_is_impossible(self, sizes: Sizes, df: Number) -> Number:
        below_n1, below_n2 = ((df + 1 < n) & differ(df + 1, n) for n in (sizes.n1, sizes.n2))
        is_outside_welchs_range = (df > self.t_df(sizes)) | (below_n1 & below_n2)
        return super().df_is_impossible(sizes, df) & is_outside_welchs_range

    def df_advice(self) -> str:
        return ", and Welch's df is from min(n1, n2) − 1 to that"

    def caveats(
        self, study: Numbers, given: Mapping[str, Number], by_effect: bool
    ) -> Iterator[Caveat]:
        sizes, stated = study.sizes, [name for name in SIZE_NAMES if name in given]
        if stated == ["n"]:
            yield from _equal_groups("n", "the total", given["n"], sizes.n1)
        elif by_effect and sizes.given() and not stated:
            yield from _equal_groups("df", "that", given["df"], sizes.n1)
        if study.test == "t" and not self.missing_size(sizes):
            df, pooled = study.df, self.t_df(sizes)
            yield Caveat(
                "df = {} is below n1 + n2 − 2 = {}, and is taken as Welch's: the Bayes factor is "
                "then an approximation",
                (df, pooled),
                (df < pooled) & differ(df + 2, pooled + 2),
            )


def _equal_groups(name: str, role: str, value: Number, each: Number) -> Iterator[Caveat]:
    shown = (value, each)
    yield Caveat(
        f"{name} = {{}} is taken as {role} of two equal groups of {{}}", shown, is_note=True
    )
    yield Caveat(f"{name} = {{}} makes no equal groups: give n1 and n2", shown, is_fractional(each))


class Regression(Design):
    """One coefficient of a linear model with an intercept. This is not in the paper."""

    name = "regression"
    tests, size_names = ("t",), ("n", "predictors")
    measures = ("f", "f2", "eta2", "correlation")
    implied_by = ("predictors",)
    n_formula, df_formula = "df", "n - predictors - 1"

    def effective_n(self, study: Numbers) -> Number:
        return study.df

    def t_df(self, sizes: Sizes) -> Number:
        return sizes.n - sizes.predictors - 1

    def check_knows_n(self, study: Numbers) -> None:
        """N is the df, which every t test has."""


class Counts(Design):
    """Pearson's χ² for n multinomial or Poisson counts."""

    name, other_names = "counts", "multinomial poisson"
    tests, size_names, measures = ("chi2",), ("n",), ("w",)
    has_spare_components = True  # There is one for each cell, and a table has more cells than df.
    n_formula = "n"

    def effective_n(self, study: Numbers) -> Number:
        return study.sizes.n


class LikelihoodRatio(Design):
    """Twice the log of a likelihood ratio, from n observations."""

    name, other_names = "likelihood-ratio", "lrt"
    tests, size_names, measures = ("chi2",), ("n",), ("w",)
    n_formula = "n"

    def effective_n(self, study: Numbers) -> Number:
        return study.sizes.n


class LinearModel(Design):
    """The F test of a linear model, from n observations."""

    name, other_names = "linear-model", "anova"
    tests, size_names, measures = ("f",), ("n",), ("f", "f2", "eta2")
    n_formula = "n"

    def effective_n(self, study: Numbers) -> Number:
        return study.sizes.n

    def sizes_from_df(self, test: str, df: Number, df2: Number) -> Sizes:
        """This is the N of Cohen's λ = f²(u + v + 1)."""
        return Sizes() if df2 is None else Sizes(n=df + df2 + 1)

    def caveats(
        self, study: Numbers, given: Mapping[str, Number], by_effect: bool
    ) -> Iterator[Caveat]:
        n, df, df2 = study.sizes.n, study.df, given.get("df2")
        if "n" in given:
            yield Caveat(
                "df = {} and df2 = {} cannot fit n = {}: in a linear model n counts all the "
                "observations, and is at least df + df2. For repeated measures, leave n out",
                (df, df2, n),
                df + df2 > n,
            )
        elif by_effect:
            text = (
                "with no n, N is taken as df + df2 + 1 = {}, which makes the effect a partial one"
            )
            yield Caveat(text, (n,), is_note=True)


class Estimate(Design):
    """An estimate with its standard error, and ω in its own units. This is not in the paper."""

    name = "estimate"
    tests, size_names, measures = ("z", "t"), (), ("ratio",)
    n_formula = "1/se**2"

    def effective_n(self, study: Numbers) -> Number:
        return 1 / study.variance


ONE_SAMPLE, TWO_SAMPLE, REGRESSION = OneSample(), TwoSample(), Regression()
COUNTS, LIKELIHOOD_RATIO, LINEAR_MODEL = Counts(), LikelihoodRatio(), LinearModel()
ESTIMATE = Estimate()

# A test's first design here is its default.
DESIGNS: dict[str, Design] = {
    design.name: design
    for design in (
        *(ONE_SAMPLE, TWO_SAMPLE, REGRESSION),
        *(COUNTS, LIKELIHOOD_RATIO, LINEAR_MODEL),
        ESTIMATE,
    )
}


def designs_of(test: str) -> list[Design]:
    return [design for design in DESIGNS.values() if test in design.tests]


def names_with_sizes() -> tuple[str, ...]:
    """The designs whose N comes from sample sizes, which are the ones that vectors cover."""
    return tuple(name for name, design in DESIGNS.items() if design.size_names)


def stated_design(fields: Mapping[str, Any]) -> Any:
    """The name of the design that a study states, or None if its sizes are left to imply one.

    A ratio, as the result or as the measure of the effect, states the design `estimate`, since no
    other design has one.
    """
    has_ratio = "ratio" in fields or fields.get("measure") == "ratio"
    is_implied = has_ratio and fields.get("test") not in ("chi2", "f")
    return fields.get("design", ESTIMATE.name if is_implied else None)
