"""A statistic with its design, validated and exact, and the case that a prior makes of it."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from bffref.cases import effects, measures, samples
from bffref.cases.case import Case, check_df_given, check_test, make_prior, statistic
from bffref.cases.designs import ESTIMATE, stated_design
from bffref.cases.effects import Effect
from bffref.cases.measures import Measure
from bffref.cases.rules import EXACTLY, Caveat
from bffref.cases.samples import SAMPLE_NUMBERS, Sample
from bffref.cases.values import check_choice, check_one_given, non_negative, number, positive
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS, TESTS
from bffref.formulas.prior import Prior
from bffref.formulas.table_2 import CONVENTIONS
from bffref.reading import estimates, remarks, stand_ins, typed
from bffref.reading.fields import PRIOR_FIELDS, SCALE_FIELDS, Fields, read_fields
from bffref.reading.stand_ins import GUARD_DIGITS
from bffref.support.messages import option
from bffref.support.rationals import Real, to_decimal, to_exact_text, to_text

_NO_SCALE = (
    "tau2 or omega is missing: give one of them. omega is the standardized effect that the "
    "alternative expects, such as 0.5 for a medium d, and goes with the sample sizes; tau2 is the "
    "prior's scale. To see every effect at once, use curve"
)


@dataclass(frozen=True, kw_only=True)
class Study(Sample):
    """A sample in exact numbers, with the statistic that it gave."""

    stat: Fraction
    df2: Fraction | None
    alternative: str
    origin: str | None = None  # words for what `stat` was derived from, if it was not given
    caveats: tuple[Caveat, ...] = ()
    fields: Fields = field(default_factory=dict, compare=False, repr=False)  # as they were given
    digits: int = 50  # that a result is to have; what is derived has more

    @property
    def derived(self) -> str | None:
        """A sentence on how the statistic was derived and how many digits it has, if it was."""
        if self.origin is None:
            return None
        value = f"{self.test} = {to_text(self.stat)}"
        if self.origin == "estimate/se":
            return f"{value} is estimate/se, with all its digits kept"
        digits = f"{self.digits + GUARD_DIGITS} significant digits"
        return f"{value} is derived, to {digits}, from {self.origin}, which is taken as exact"

    @property
    def derivation(self) -> str:
        """The same in short, for a note."""
        return f"{self.test} = {to_text(self.stat, 6)} comes from {self.origin}"

    @property
    def design_matters(self) -> bool:
        return remarks.design_matters(self.test, self.fields)

    @property
    def design_label(self) -> str:
        """The design as the user called it, such as paired for one sample of differences."""
        return getattr(self.fields.get("design"), "label", self.design.name)

    @property
    def se_sets_tau2(self) -> bool:
        return self.variance is not None and "tau2" not in self.fields

    @property
    def is_ratio_or_interval(self) -> bool:
        return not typed.all_stated(self.fields).keys().isdisjoint(("ratio", "lower"))

    @property
    def rounded_input(self) -> str | None:
        """What had to be derived, and so is outside any proof."""
        names = ["the statistic"] if self.origin else []
        # A ratio gives τ² by way of its log, and so may a standard error that had to be derived.
        has_derived_se = self.se_sets_tau2 and self.fields.keys().isdisjoint(("se", "variance"))
        if self.fields.get("measure") == "ratio" or (has_derived_se and self.is_ratio_or_interval):
            names.append("tau2")
        return " and ".join(names) or None

    def on_one_df(self) -> str | None:
        """A note for a χ² or F on 1 df, which is the square of a z or t but has another prior."""
        if self.test in SIDED_TESTS or self.df != 1 or "tau2" in self.fields:
            return None
        return (
            f"on 1 df, the same test given as a {'z' if self.test == 'chi2' else 't'} can have "
            "another Bayes factor: its prior has its mode at the effect, and this one at the "
            "effect's square"
        )

    def measure(self) -> Measure | None:
        """The measure that was asked for, if any."""
        name = self.fields.get("measure")
        return None if name is None else measures.choose(name, self.test, self.design)

    def effect(self, omega: Real | None = None, omega_vector: object = None) -> Effect:
        """The effect at the prior's mode. `omega` is on the study's measure, if it has one."""
        digits, measure = self.digits + GUARD_DIGITS, self.measure()
        if measure is None:
            return effects.in_papers_units(self, omega, omega_vector, digits)
        effect = effects.on_measure(self, measure, omega, digits)
        measure.check_side(number(omega, "omega"), self.alternative)
        return effect

    @cached_property
    def own_effect(self) -> Effect:
        """The effect that the study's own fields give. A table asks for it twice in each row."""
        return self.effect(self.fields.get("omega"), self.fields.get("omega_vector"))

    def tau2(
        self, prior: Prior, omega: Real | None = None, omega_vector: object = None
    ) -> Fraction:
        """The τ² that puts the prior's mode at the effect."""
        return Fraction(effects.tau2(self, self.effect(omega, omega_vector).squared, prior))

    def case(
        self,
        prior: Prior,
        *,
        tau2: Real | None = None,
        omega: Real | None = None,
        omega_vector: object = None,
    ) -> Case:
        if tau2 is None and omega is None and omega_vector is None:
            raise InputError(_NO_SCALE, "tau2", "missing")
        check_one_given(tau2=tau2, omega=omega, omega_vector=omega_vector)
        # With a measure and no omega, `self.tau2` raises the error that a measure needs one.
        if tau2 is None or "measure" in self.fields:
            scale = self.tau2(prior, omega, omega_vector)
        else:
            scale = non_negative(tau2, "tau2")
        return self.case_at(prior, scale)

    def case_at(self, prior: Prior, tau2: Fraction) -> Case:
        return Case(self.test, self.stat, tau2, prior, self.df, self.df2, self.alternative)


def make_study(test: Any = None, stat: Any = None, *, digits: int = 50, **others: Any) -> Study:
    return study_from_fields(read_fields({"test": test, "stat": stat, **others}), digits)


def study_from_fields(fields: Fields, digits: int = 50) -> Study:
    fields, scale_caveats = _with_the_scale_of_se(fields)
    source = stand_ins.source_of(fields)
    stand_ins.refuse_bound(fields.get("stat"), "stat")
    test = fields["test"] if "test" in fields else stand_ins.implied_test(fields, source)
    if test is None:
        if source == "stat":
            number(fields["stat"], "stat")  # "n.s." lacks more than its test
        raise InputError(f"test is missing: give one of {', '.join(TESTS)}", "test", "missing")
    test, side = check_test(test, fields.get("alternative", "two-sided"))
    convention = fields.get("convention", "published")
    convention = check_choice(convention, "convention", CONVENTIONS)
    if source == "stat":
        stat, origin = statistic(test, fields["stat"]), None
    typed.check_df_is_single(fields)

    named, given = stated_design(fields), _numbers(fields, test, source)
    needs_se = named == ESTIMATE.name and test in SIDED_TESTS
    if needs_se or stand_ins.centre_of(source):
        scale_caveats += estimates.check_interval(typed.all_stated(fields))
    if needs_se:
        given |= _spread(fields, test, side, given, digits)
    sample = samples.make_sample(test, named, given, convention, EXACTLY)
    check_df_given(test, sample.df, df2 := given.get("df2"))
    if source != "stat":
        stat, origin = stand_ins.derive(fields, test, side, sample.df, df2, digits)
    caveats = [one for one in samples.caveats(sample, given, "tau2" not in fields) if one.holds]
    caveats += scale_caveats
    if "ratio" in fields and "omega" in fields and fields.keys().isdisjoint(("measure", "design")):
        way = f"if omega is itself a ratio give {option(measure='ratio')}"
        said = f"{way}, and if it is a log {option(design=ESTIMATE.name)} says so"
        caveats.append(Caveat(f"omega is taken as the log of a ratio: {said}"))
    if text := fields.get("reported"):
        caveats += remarks.unheeded_in(text, test, side, sample.design.name, fields)
        caveats += typed.second_result(text, fields.get("df"))
    return Study(
        **vars(sample),
        stat=stat,
        df2=df2,
        alternative=side,
        origin=origin,
        caveats=tuple(caveats),
        fields=fields,
        digits=digits,
    )


def case_of(study: Study) -> Case:
    """Under the prior that the study's own fields give."""
    fields = study.fields
    prior = make_prior(**{name: fields[name] for name in PRIOR_FIELDS if name in fields})
    scales = {name: fields[name] for name in SCALE_FIELDS if name in fields}
    if len(scales) != 1 or "tau2" in scales:
        return study.case(prior, **scales)
    return study.case_at(prior, effects.tau2(study, study.own_effect.squared, prior))


def effect_of(study: Study) -> Effect | None:
    """None if the study's fields give τ² itself."""
    return None if "tau2" in study.fields else study.own_effect


def plain_fields(study: Study) -> dict[str, str]:
    """Text fields for the same study, with a derived statistic in place of its stand-ins."""
    left_out = (*stand_ins.STAND_IN_FIELDS, "reported")
    kept = {name: text for name, text in study.fields.items() if name not in left_out}
    if study.origin is None:
        return kept
    sizes = study.sizes.given() if stand_ins.source_of(study.fields) == "correlation" else []
    numbers = {"stat": study.stat} | {name: getattr(study.sizes, name) for name in sizes}
    return kept | {"test": study.test} | {n: to_exact_text(x) for n, x in numbers.items()}


def variance_with(study: Study, changed: Fields) -> Fraction:
    """The variance that the study's estimate would have with some of its numbers changed.

    It is 0 if they give none.
    """
    fields, given = {**typed.all_stated(study.fields), **changed}, {"df": study.df}
    fields.pop("reported", None)
    spread = _spread(fields, study.test, study.alternative, given if study.df else {}, 20)
    return spread["se"] ** 2 if "se" in spread else spread.get("variance", Fraction(0))


def _with_the_scale_of_se(fields: Fields) -> tuple[Fields, list[Caveat]]:
    """The fields, with an se that proves to be a ratio's own under the name `ratio_se`."""
    if "ratio" not in fields and "reported" not in fields:
        return fields, []
    stated = typed.all_stated(fields)
    uses_se = "stat" not in fields or stated_design(fields) == ESTIMATE.name
    if not (uses_se and "ratio" in stated and "se" in stated):
        return fields, []
    is_own = estimates.se_is_the_ratios_own(stated)
    if is_own:
        others = {name: value for name, value in fields.items() if name != "se"}
        return {**others, "ratio": stated["ratio"], "ratio_se": stated["se"]}, []
    # As a keyword or a column `se` has one meaning, but the SE of a paper may have either.
    if is_own is None and "se" in typed.beside_the_test(fields.get("reported", "")):
        way = f"if it is the ratio's own, give {option('ratio', 'ratio_se')} in place of the text"
        return fields, [Caveat(f"the SE beside a ratio is taken as that of its log; {way}")]
    return fields, []


def _spread(
    fields: Fields, test: str, side: str, given: dict[str, Fraction], digits: int
) -> dict[str, Fraction]:
    """The se or variance in the design `estimate`. It is empty if the study gives neither."""
    stated = typed.all_stated(fields)
    needs = estimates.spread_fields(stated)
    if len(needs) == 1:
        return {needs[0]: positive(stated[needs[0]], needs[0])}
    if not needs and "ratio" not in stated:
        return {}
    df, working = samples.estimates_df(test, given, EXACTLY), digits + GUARD_DIGITS
    if needs:
        se = estimates.derived_se(stated, df, working)
    else:  # The statistic is the log of the ratio over the se, so the se follows from those two.
        if "stat" in fields:
            stat = statistic(test, fields["stat"])
        else:
            stat, _ = stand_ins.derive(fields, test, side, df, None, digits)
        se = abs(estimates.centre(stated, "ratio", working) / stat) if stat else Fraction(0)
    return {"se": Fraction(to_decimal(se, working))} if se else {}


def _numbers(fields: Fields, test: str, source: str) -> dict[str, Fraction]:
    """The sizes and df, as `samples.make_sample` takes them."""
    given = {name: positive(fields[name], name) for name in SAMPLE_NUMBERS if name in fields}
    if source != "correlation":
        return given
    # A correlation is a regression with one predictor, and a partial correlation one with more.
    if test != "t":
        message = f"a correlation gives a t test, not a {test} test"
        raise InputError(message, "correlation", "inapplicable")
    if "n" not in given and "df" not in given:
        raise InputError("n is missing: a correlation needs n, or df = n − 2", "n", "missing")
    predictors = given.setdefault("predictors", Fraction(1))
    if "n" not in given:
        given["n"] = given["df"] + predictors + 1
    return given
