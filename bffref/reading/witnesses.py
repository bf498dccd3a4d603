"""A study held against its own p-value, its estimate and standard error, or its interval.

A *witness* is a printed number that the statistic did not come from, and that should follow from
it. Each printed number stands for all that round to it. A witness agrees with the statistic, as it
was read, if the two ranges meet.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from enum import Enum, auto
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from bffref.cases.numerals import StoredNumber, tidy
from bffref.cases.values import number
from bffref.errors import AccuracyError, InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import estimates, remarks, stand_ins, typed
from bffref.reading.p_values import upper_tail
from bffref.reading.printed import Range, printed_range
from bffref.reading.rounding import statistic_range
from bffref.reading.studies import Study
from bffref.support.precision import Mpf, mp, to_mpf, working_bits
from bffref.support.rationals import square_root, to_float, to_text

# Words that say that a p is adjusted. "Adjusted for age" and "Holm 2001" do not.
ADJUSTED = re.compile(
    r"(?<![a-z])(?:bonf(?:erroni)?|holm|tukey|[sš]id[aá]k|scheff[eé]|dunnett|fdr|hochberg"
    r"|greenhouse|huynh)(?![a-z]|,? \(?\d{4}| et al)|multiple (?:comparisons|testing)|ε ?="
    r"|\b(?:GG|HF)[- ](?:corr|adj)|(?<![a-z])p(?:[- .]?values?)?(?: are| is)?[-_ .]*(?:adj|corr)"
    r"|(?<!un)(?:adjusted|corrected)[ ,]+(?:p|sig)\b|\bp ?[=<] ?[\d.]+,? \(?(?:adjusted|corrected)",
    re.IGNORECASE,
)
# Programs print more digits than they get right, some having worked in single precision.
_SLACK = Fraction(1, 10**4)
# An interval from a profile likelihood or a bootstrap is only near to Wald's.
_INTERVAL_SLACK = Fraction(1, 10)
_ROUNDING_OF_ONE = 5e-16  # a p that was found as 1 − cdf may be off by this much
_UNDERFLOW = (4e-324, 1e-299)  # a p in this range may stand for any smaller one
_BOUND = re.compile(
    r"(?:p ?)?(?:(?P<below><=?|≤)|(?P<above>>=?|≥)|=)? *(?P<number>.*?)[ *†‡a-dᵃᵇᶜ]*"
)


class Verdict(Enum):
    AGREES = auto()
    TOO_LARGE = auto()
    TOO_SMALL = auto()


class Statistic(NamedTuple):
    """One way to read a row."""

    test: str
    values: Range
    dfs: tuple[Fraction | None, ...]  # the ends of its range, if it is printed with decimals
    df2s: tuple[Fraction | None, ...]
    sides: tuple[str, ...]  # that its p may have, with the study's own first

    @classmethod
    def of(cls, study: Study) -> "Statistic":
        """The reading that the study has."""
        # Programs print a two-sided p whichever side the Bayes factor is to have.
        sides: tuple[str, ...] = tuple(dict.fromkeys((study.alternative, "two-sided")))
        if remarks.ONE_SIDED in remarks.made_in(study.fields.get("reported", "")):
            sides = (*sides, "greater", "less")  # The remark has its own warning.
        low, high = statistic_range(study)
        slack = (1 + max(-low, high)) * _SLACK
        least = low - slack if study.test in SIDED_TESTS else max(low - slack, Fraction(0))
        values = Range(least, high + slack)
        return cls(study.test, values, _df_range(study, "df"), _df_range(study, "df2"), sides)

    def p_range(self, side: str) -> tuple[Mpf, Mpf]:
        stats = self.values.magnitudes() if side == "two-sided" else self.values
        corners = product(stats, self.dfs, self.df2s)
        found = [p_value(self.test, *corner, side) for corner in corners]
        return min(found), max(found)

    def against(self, implied: Range) -> Verdict | None:
        """Whether a witness that implies these values of a z or t agrees with this one.

        Signs count only in a one-sided test, since papers often drop them.
        """
        if self.test not in SIDED_TESTS:
            return None
        read = self.values
        if self.sides[0] == "two-sided":
            implied, read = implied.magnitudes(), read.magnitudes()
        if implied.meets(read):
            return Verdict.AGREES
        return Verdict.TOO_LARGE if implied.low > read.high else Verdict.TOO_SMALL


class PValue(NamedTuple):
    name: str  # as the user knows it
    text: str
    is_minus_log10: bool = False
    is_one_sided: bool = False

    @property
    def is_telling(self) -> bool:
        """Almost any reading agrees with p > .05."""
        return not re.search("[>≥]", self.text)

    def compare(self, statistic: Statistic) -> Verdict | None:
        """The verdict, or None if this p says nothing."""
        sides = statistic.sides
        if self.is_one_sided:
            sides = ("greater", "less") if sides[0] == "two-sided" else sides[:1]
        try:
            with working_bits(64):
                if (printed := self.range()) is None:
                    return None
                for side in sides:
                    low, high = statistic.p_range(side)
                    if printed[0] <= high and low <= printed[1]:
                        return Verdict.AGREES
                return Verdict.TOO_LARGE if printed[0] > high else Verdict.TOO_SMALL
        except (InputError, AccuracyError):
            return None

    def contrast(self, study: Study) -> str:
        with working_bits(64):
            p = p_value(study.test, study.stat, study.df, study.df2, study.alternative)
            name, value = ("−log10 p", -mp.log10(p)) if self.is_minus_log10 else ("p", p)
            return f"{_named(study)} has {name} = {mp.nstr(value, 5)}, not {self.text.strip()}"

    def range(self) -> tuple[Mpf, Mpf] | None:
        """The p-values that the text stands for, at the working precision."""
        parts = _BOUND.fullmatch(tidy(self.text.strip()))
        if not parts or not re.search(r"\d", parts["number"]):
            return None
        # A stored number must stay one, since its format says how many digits it shows.
        is_stored = isinstance(self.text, StoredNumber)
        text = self.text if is_stored else parts["number"].replace(",", ".").replace("·", ".")
        low, high = map(to_mpf, printed_range(text, "p"))
        if parts["below"]:
            low = 0
        if parts["above"]:
            high = mp.inf
        if self.is_minus_log10:  # or else the log itself, which is negative
            low, high = (-high, -low) if high < 0 else (low, high)
            return mp.power(10, -high), mp.power(10, -low)
        if low > 1 or high < 0:
            return None
        if _UNDERFLOW[0] < high < _UNDERFLOW[1]:
            return 0, high
        margin = _ROUNDING_OF_ONE if high > _ROUNDING_OF_ONE / 10 else 0
        return low * (1 - 1e-6) - margin, high * (1 + 1e-6) + margin


class Quotient(NamedTuple):
    """An estimate, or the log of a ratio, over its standard error."""

    fields: tuple[str, str]  # "estimate" or "ratio"; and "se", "variance" or "ratio_se"
    numbers: tuple[Any, Any]  # as printed
    headings: tuple[str, str] | None = None  # of its columns, if their headings suggested it

    @property
    def name(self) -> str:
        if self.headings:
            return quotient_in_words(self.fields, *map(repr, self.headings))
        return " and ".join(self.fields)

    def values(self) -> Range:
        centres, spreads = map(printed_range, self.numbers, self.fields)
        if "variance" in self.fields and spreads.low > 0:
            spreads = Range(*(square_root(end, 20) for end in spreads))
        if "ratio_se" in self.fields:
            spreads = spreads.over(centres)
        return (centres.logs() if "ratio" in self.fields else centres).over(spreads)

    def compare(self, statistic: Statistic) -> Verdict | None:
        try:
            return statistic.against(self.values())
        except (ValueError, OverflowError):
            return None

    def contrast(self, study: Study) -> str:
        low, high = (to_text(end, 5) for end in self.values())
        quotient = quotient_in_words(self.fields, *self.numbers).replace(" over ", "/")
        return f"{_named(study)}, but {quotient} is from {low} to {high}"


def quotient_in_words(fields: tuple[str, ...], centre: str, spread: str) -> str:
    """
    >>> [quotient_in_words((centre, "se"), "x", "s") for centre in ("estimate", "ratio")]
    ['x over s', 'ln(x) over s']
    """
    below = {"se": spread, "variance": f"√{spread}", "ratio_se": f"({spread}/{centre})"}[fields[1]]
    return f"ln({centre}) over {below}" if fields[0] == "ratio" else f"{centre} over {below}"


class Interval(NamedTuple):
    """A confidence interval. Its midpoint over its width implies a statistic, on either scale."""

    name: str
    given: Mapping[str, Any]  # lower and upper, and perhaps level
    estimate: Any = None  # if the statistic came from one, which must then be no ratio

    def compare(self, statistic: Statistic) -> Verdict | None:
        with suppress(InputError):
            ends = (self.given["lower"], self.given["upper"])
            scales = [] if self.estimate is None else estimates.scales_of(self.estimate, *ends)
            if "ratio" in scales:  # A narrow interval fits both scales, and so shows neither.
                return None if "estimate" in scales else Verdict.TOO_LARGE
        verdicts = [statistic.against(each) for each in self._implied(statistic.dfs[0])]
        return Verdict.AGREES if Verdict.AGREES in verdicts else next(iter(verdicts), None)

    def contrast(self, study: Study) -> str:
        ends = f"{self.given['lower']} to {self.given['upper']}"
        middles = [to_text((low + high) / 2, 3) for low, high in self._implied(study.df)]
        implied = ", or on the log scale ".join(middles)
        return f"{_named(study)}, but the interval {ends} implies about {implied}"

    def agrees_with(self, study: Study) -> bool:
        with suppress(InputError, ArithmeticError):
            return self.compare(Statistic.of(study)) is Verdict.AGREES
        return False

    def _implied(self, df: Fraction | None) -> list[Range]:
        """The statistic if this is a difference's interval, and then if it is a ratio's."""
        found = []
        with suppress(InputError, AccuracyError):
            lower, upper = (printed_range(self.given[end], end) for end in ("lower", "upper"))
            # Beside a t, an interval may have been made with its quantile or with that of z.
            level = estimates.level_of(self.given)
            quantiles = Range(*(estimates.quantile(level, each, 10) for each in (None, df)))
            found.append(_statistic_of(lower, upper, quantiles))
            found.append(_statistic_of(lower.logs(), upper.logs(), quantiles))
        return found


def _statistic_of(lower: Range, upper: Range, quantiles: Range) -> Range:
    sums = Range(lower.low + upper.low, lower.high + upper.high)
    widths = Range(upper.low - lower.high, upper.high - lower.low)
    low, high = sums.over(widths.over(quantiles)).widened(_INTERVAL_SLACK)
    return Range(low - _INTERVAL_SLACK, high + _INTERVAL_SLACK)


Witness = PValue | Quotient | Interval


def witnesses_in(study: Study) -> Iterator[Witness]:
    """Those among a study's own fields and in its typed result, but not its statistic's source."""
    fields, source = study.fields, stand_ins.source_of(study.fields)
    if not stand_ins.spare(fields) and fields.keys().isdisjoint(("reported", "own_p")):
        return
    stated, needs = typed.all_stated(fields), stand_ins.SOURCES[source]
    beside = typed.beside_the_test(fields.get("reported", ""))
    if source not in stand_ins.P_FIELDS:
        p_values = [(name, fields.get(name)) for name in (*stand_ins.P_FIELDS, "own_p")]
        for name, p in (*p_values, ("p", beside.get("p"))):
            if p is not None:
                text = str(p if isinstance(p, str | float) else to_float(number(p, name)))
                yield PValue("p", text, name == "minus_log10_p", name == "one_sided_p")
    for given in (fields, beside):
        centre = "ratio" if "ratio" in given else "estimate"
        spread = next((name for name in ("se", "variance", "ratio_se") if name in given), None)
        if centre in given and spread and centre not in needs:
            numbers = (given[centre], given[spread])
            yield Quotient((centre, spread), numbers)
            if (centre, spread) == ("ratio", "se") and study.variance is None:  # Either would do.
                yield Quotient((centre, "ratio_se"), numbers)
    if "lower" in stated and "upper" in stated and "lower" not in needs:
        yield Interval("the interval", stated, fields["estimate"] if "estimate" in needs else None)


def p_value(test: str, stat: Fraction, df: Fraction | None, df2: Fraction | None, side: str) -> Mpf:
    tail = upper_tail(test, stat, df, df2)
    if side == "two-sided":
        return tail
    return tail / 2 if (stat > 0) == (side == "greater") else 1 - tail / 2


def _df_range(study: Study, name: str) -> tuple[Fraction | None, ...]:
    """A df with decimals, such as Welch's, was rounded. A whole one is exact."""
    df, given = getattr(study, name), study.fields.get(name)
    return printed_range(given, name) if given is not None and "." in str(given) else (df,)


def _named(study: Study) -> str:
    """The statistic with six digits, which are enough to show a disagreement."""
    dfs = ", ".join(to_text(df, 6) for df in (study.df, study.df2) if df)
    symbol = f"{study.test}({dfs})" if dfs else study.test
    return f"{symbol} = {to_text(study.stat, 6)}"
