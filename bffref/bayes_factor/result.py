"""What `bffref.bf` returns."""

import html
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from bffref.bayes_factor import wording
from bffref.bayes_factor.evidence import Evidence, effect_fields
from bffref.bayes_factor.wording import prior_as_keywords, short, statistic_in_words
from bffref.cases import measures
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading.rounding import rounding_of
from bffref.reading.studies import Study, case_of, effect_of
from bffref.support import formatting
from bffref.support.formatting import ROUNDING_DIGITS
from bffref.support.precision import bits_for, for_result, mp, mpf, working_bits
from bffref.support.rationals import ResultFraction, to_exact_text, to_float, to_text

_BOUND_LABELS = {
    "log_bf10_lower": "proved >=",
    "log_bf10_upper": "proved <=",
    "proof": "proof",
    "log_bf10_least": "least log",
    "log_bf10_greatest": "greatest log",
}


class BayesFactor:
    """What `bffref.bf` returns. `print` shows it as the command does.

    bf10, bf01, log_bf10    mpf, each with relative error below 10^−digits
    test, stat, df, df2     the statistic, in exact fractions; `derived` says how, if it was
    alternative             None for χ² and F
    prior, r, shape         the family, with the one of r and shape that it takes
    tau2, omega             the prior's scale, and the effect in the paper's units if that set it
    measure                 the one given, or else Cohen's "w" or "f" for a χ² or F with an effect
    omega_in_measure        the effect on that measure
    design, convention      None where the result does not depend on them
    enclosure               with `certify`, (lower, upper), proved to hold log BF₁₀ at `stat`
    stat_range              with `rounded_inputs`, the (low, high) that `stat` stands for
    log_bf10_range          and the (least, greatest) log BF₁₀ there; with `certify`, proved bounds
    sentence                for a results section: the statistic as typed, the prior and the result
    """

    def __init__(self, study: Study, certify: bool = False, rounded_inputs: bool = False) -> None:
        case, effect, digits = case_of(study), effect_of(study), study.digits
        rounding = rounding_of(study) if rounded_inputs else None
        evidence = Evidence.of(case, digits, certify, rounding, study.rounded_input)
        self._se_moves = bool(rounding and rounding.se_factors)
        self._study, self._prior, self._effect, self._evidence = study, case.prior, effect, evidence
        self._fine_log = evidence.fine_log
        self.log_bf10: mpf = for_result(evidence.log_bf10)
        with working_bits(bits_for(digits + ROUNDING_DIGITS)):
            self.bf10: mpf = for_result(mp.exp(self._fine_log))
            self.bf01: mpf = for_result(mp.exp(mp.fneg(self._fine_log, exact=True)))

        shapes = {case.prior.shape_name: case.prior.shape}
        self.test: str = case.test
        self.stat: Fraction = ResultFraction(case.stat)
        self.derived: str | None = study.derived
        self.alternative: str | None = case.alternative if case.test in SIDED_TESTS else None
        self.df: Fraction | None = _fraction(case.df)
        self.df2: Fraction | None = _fraction(case.df2)
        self.prior: str = case.prior.name
        self.r: Fraction | None = _fraction(shapes.get("r"))
        self.shape: Fraction | None = _fraction(shapes.get("shape"))
        self.tau2: Fraction = ResultFraction(case.tau2)
        self.omega: Fraction | None = _fraction(effect.omega) if effect else None
        self.measure: str | None = effect.measure.name if effect and effect.measure else None
        self.omega_in_measure: Fraction | None = _fraction(effect.value) if effect else None
        self.design: str | None = study.design.name if effect else None
        self.convention: str | None = study.convention if effect and case.test == "f" else None
        self.digits: int = digits
        self.enclosure: tuple[mpf, mpf] | None = _pair(evidence.enclosure)
        self.stat_range: tuple[Fraction, Fraction] | None = None
        if stats := evidence.stats:
            self.stat_range = ResultFraction(stats.low), ResultFraction(stats.high)
        self.log_bf10_range: tuple[mpf, mpf] | None = _pair(evidence.range)
        self.sentence: str = self._sentence()

    def to_dict(self) -> dict[str, str | int | None]:
        """The command's JSON. Numbers are text, so that they keep their digits."""
        evidence = self._evidence.fields()
        effect = effect_fields(self._study, self._effect, max(self.digits, 17))
        return {
            "log_bf10": evidence["log_bf10"],
            "bf10": evidence["bf10"],
            "test": self.test,
            "stat": _text(self.stat),
            "alternative": self.alternative,
            "df": _text(self.df),
            "df2": _text(self.df2),
            "tau2": to_text(self.tau2, max(self.digits, 17)),
            "r": _text(self.r),
            "design": self.design,
            "convention": self.convention,
            "digits": self.digits,
            "bf01": formatting.exponential(mp.fneg(self._fine_log, exact=True), self.digits),
            "prior": self.prior,
            "shape": _text(self.shape),
            "omega": effect.get("omega", _text(self.omega)),
            "derived": self.derived,
            **evidence,
            "measure": self.measure,
            "omega_in_measure": effect.get("omega_in_measure"),
            "sentence": self.sentence,
        }

    def to_floats(self) -> dict[str, Any]:
        """The attributes, with every number as a float: for a data frame's row, or for R."""
        return {name: _floats(value) for name, value in vars(self).items() if name[0] != "_"}

    def __str__(self) -> str:
        """The two numbers, the result in words, and then what went into it."""
        texts = self.to_dict()
        answer = {"log BF10": texts["log_bf10"], "BF10": texts["bf10"]}
        answer |= {"in short": formatting.verdict(self._fine_log), "rounding": self._rounding()}
        details = {label: texts.get(name) for name, label in _BOUND_LABELS.items()}
        return "\n\n".join([_lines(answer), self.sentence, _lines(details | self._inputs())])

    def _inputs(self) -> dict[str, str | None]:
        is_on_measure = "measure" in self._study.fields
        numbers = {name: getattr(self, name) for name in ("df", "df2", "r", "shape", "omega")}
        shown = {name: None if x is None else short(x, 12) for name, x in numbers.items()}
        return {
            "test": self.test,
            "stat": short(self.stat, 6 if self.derived else 17),
            "alternative": self.alternative,
            "df": shown["df"],
            "df2": shown["df2"],
            "design": self.design and self._study.design_label,
            "convention": None if is_on_measure else self.convention,
            "prior": self.prior,
            self._prior.shape_name: shown[self._prior.shape_name],
            "omega": None if is_on_measure else shown["omega"],
            "effect": self._on_measure(),
            "tau2": short(self.tau2, 6 if self._effect else 17),
        }

    def __repr__(self) -> str:
        inverse = mp.fneg(self._fine_log, exact=True)
        return (
            f"BayesFactor(bf10={formatting.ordinary(self._fine_log)}, "
            f"bf01={formatting.ordinary(inverse)}, "
            f"log_bf10={formatting.significant(self.log_bf10, 6)}; "
            f"{', '.join(text for _, text in self._used())}"
            f"{''.join(f'; {text}' for _, text in self._extras())})"
        )

    def _repr_html_(self) -> str:
        rows = [
            ("Bayes factor", formatting.verdict(self._fine_log)),
            ("log BF10", formatting.significant(self.log_bf10, 6)),
            *self._used(),
            *([("derived", self._study.derivation)] if self.derived else []),
            *self._extras(),
        ]
        return f"{formatting.html_table('', rows)}<p>{html.escape(self.sentence)}</p>"

    def _sentence(self) -> str:
        study, effect = self._study, self._effect
        if effect is None:
            setting = f"scale τ² = {short(self.tau2)}"
        else:
            measure, sides = effect.measure or measures.cohens(study.design), [study.alternative]
            value = effect.omega if effect.value is None else effect.value
            is_converted = effect.measure is not None and "measure" not in study.fields
            place = wording.effect_in_words(measure, value or 0, sides, 3 if is_converted else 6)
            if is_converted and effect.omega is not None:
                place = f"ω = {short(effect.omega)} ({place})"
            setting = wording.mode_in_words(study, place)
        data, result = wording.study_in_words(study), formatting.verdict(self._fine_log, 3)
        return wording.under_prior(self._prior, [study], setting, data, result)

    def _on_measure(self) -> str | None:
        if not (self._effect and self._effect.measure and self.omega_in_measure is not None):
            return None
        return f"{self._effect.measure.label} of {short(self.omega_in_measure, 4)}"

    def _rounding(self) -> str | None:
        if not (self.stat_range and self.log_bf10_range):
            return None
        stats = (to_text(end, 7 if self.derived else 17) for end in self.stat_range)
        factors = map(formatting.ordinary, self.log_bf10_range)
        with_se = ", with the τ² that goes with it," if self._se_moves else ""
        return f"stat from {' to '.join(stats)}{with_se} gives BF10 from {' to '.join(factors)}"

    def _extras(self) -> list[tuple[str, str]]:
        proof = f"certified {self._evidence.proof}" if self.enclosure else None
        rows = {"rounding": self._rounding(), "proof": proof}
        return [(name, text) for name, text in rows.items() if text]

    def _used(self) -> list[tuple[str, str]]:
        convention = f"{self.convention} convention" if self.convention else None
        scales = {"omega": self.omega, "tau2": self.tau2}
        parts: dict[str, list[str | None]] = {
            "statistic": [statistic_in_words(self._study)],
            "design": [self.design and self._study.design_label, self.alternative, convention],
            "effect": [self._on_measure()],
            "prior": [
                prior_as_keywords(self.prior, self._prior.shape),
                *(f"{name}={short(value)}" for name, value in scales.items() if value is not None),
            ],
        }
        return [(name, ", ".join(filter(None, each))) for name, each in parts.items() if any(each)]


def _lines(rows: Mapping[str, object]) -> str:
    return "\n".join(f"{label:<12} {text}" for label, text in rows.items() if text)


def _text(value: Fraction | None) -> str | None:
    return None if value is None else to_exact_text(value)


def _fraction(value: Fraction | None) -> Fraction | None:
    return None if value is None else ResultFraction(value)


def _pair(ends: tuple[mpf, mpf] | None) -> tuple[mpf, mpf] | None:
    return None if ends is None else (for_result(ends[0]), for_result(ends[1]))


def _floats(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_floats, value))
    return to_float(value) if isinstance(value, Fraction | mpf) else value
