"""A statistic with its design, validated and exact, and the case that a prior makes of it."""

from dataclasses import dataclass, field
from fractions import Fraction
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
from bffref.formulas.notation import TESTS
from bffref.formulas.prior import Prior
from bffref.formulas.table_2 import CONVENTIONS
from bffref.reading import remarks, stand_ins, typed
from bffref.reading.fields import PRIOR_FIELDS, SCALE_FIELDS, Fields, read_fields
from bffref.reading.stand_ins import GUARD_DIGITS
from bffref.support.rationals import Real, to_exact_text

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
    derived: str | None = None  # a sentence on how `stat` was derived, if it was not given
    caveats: tuple[Caveat, ...] = ()
    fields: Fields = field(default_factory=dict, compare=False, repr=False)  # as they were given
    digits: int = 50  # that a result is to have; what is derived has more

    @property
    def design_matters(self) -> bool:
        return remarks.design_matters(self.test, self.fields)

    @property
    def rounded_input(self) -> str | None:
        """What had to be derived, and so is outside any proof."""
        names = ["the statistic"] if self.derived else []
        if self.fields.get("measure") == "ratio":  # by way of its log
            names.append("tau2")
        return " and ".join(names) or None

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
        if tau2 is None or "measure" in self.fields:  # which refuses a measure with tau2
            scale = self.tau2(prior, omega, omega_vector)
        else:
            scale = non_negative(tau2, "tau2")
        return Case(self.test, self.stat, scale, prior, self.df, self.df2, self.alternative)


def make_study(test: Any = None, stat: Any = None, *, digits: int = 50, **others: Any) -> Study:
    return study_from_fields(read_fields({"test": test, "stat": stat, **others}), digits)


def study_from_fields(fields: Fields, digits: int = 50) -> Study:
    source = stand_ins.source_of(fields)
    stand_ins.refuse_bound(fields.get("stat"), "stat")
    if "test" not in fields and source != "correlation":
        if source == "stat":
            number(fields["stat"], "stat")  # "n.s." lacks more than its test
        raise InputError(f"test is missing: give one of {', '.join(TESTS)}", "test", "missing")
    test, side = check_test(fields.get("test", "t"), fields.get("alternative", "two-sided"))
    convention = fields.get("convention", "published")
    convention = check_choice(convention, "convention", CONVENTIONS)
    if source == "stat":
        stat, derived = statistic(test, fields["stat"]), None
    typed.check_df_is_single(fields)

    named = stated_design(fields)
    given = _numbers(fields, test, source, named)
    sample = samples.make_sample(test, named, given, convention, EXACTLY)
    check_df_given(test, sample.df, df2 := given.get("df2"))
    if source != "stat":
        stat, derived = stand_ins.derive(fields, test, side, sample.df, df2, digits)
    caveats = [one for one in samples.caveats(sample, given, "tau2" not in fields) if one.holds]
    if text := fields.get("reported"):
        caveats += remarks.unheeded_in(text, test, side, sample.design.name, fields)
        caveats += typed.second_result(text, fields.get("df"))
    return Study(
        **vars(sample),
        stat=stat,
        df2=df2,
        alternative=side,
        derived=derived,
        caveats=tuple(caveats),
        fields=fields,
        digits=digits,
    )


def case_of(study: Study) -> Case:
    """Under the prior that the study's own fields give."""
    fields = study.fields
    prior = make_prior(**{name: fields[name] for name in PRIOR_FIELDS if name in fields})
    return study.case(prior, **{name: fields.get(name) for name in SCALE_FIELDS})


def effect_of(study: Study) -> Effect | None:
    """None if the study's fields give τ² itself."""
    fields = study.fields
    if "tau2" in fields:
        return None
    return study.effect(fields.get("omega"), fields.get("omega_vector"))


def plain_fields(study: Study) -> dict[str, str]:
    """Text fields for the same study, with a derived statistic in place of its stand-ins."""
    left_out = (*stand_ins.STAND_IN_FIELDS, "reported")
    kept = {name: text for name, text in study.fields.items() if name not in left_out}
    if study.derived is None:
        return kept
    sizes = study.sizes.given() if stand_ins.source_of(study.fields) == "correlation" else []
    numbers = {"stat": study.stat} | {name: getattr(study.sizes, name) for name in sizes}
    return kept | {"test": study.test} | {n: to_exact_text(x) for n, x in numbers.items()}


def _numbers(fields: Fields, test: str, source: str, design: str | None) -> dict[str, Fraction]:
    """The sizes, df and standard error, as `samples.make_sample` takes them."""
    names: tuple[str, ...] = SAMPLE_NUMBERS
    if design == ESTIMATE.name:
        names = (*names, "se", "variance")
        if fields.keys().isdisjoint(("se", "variance")):
            fields = {**typed.beside_the_test(fields.get("reported", "")), **fields}
    given = {name: positive(fields[name], name) for name in names if name in fields}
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
