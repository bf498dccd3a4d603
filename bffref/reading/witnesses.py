"""A study held against its own p-value, or its estimate and standard error.

Each printed number stands for all that round to it. A witness agrees with the statistic, as it
was read, if the two intervals meet.
"""

import math
import re
from collections.abc import Iterator
from enum import Enum, auto
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from bffref.cases.numerals import StoredNumber, decimal_mark_shown, tidy
from bffref.cases.values import number
from bffref.errors import AccuracyError, InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import remarks, stand_ins, typed
from bffref.reading.fields import Fields
from bffref.reading.p_values import upper_tail
from bffref.reading.rounding import Range, printed_range, statistic_range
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
        # Programs print a two-sided p whichever side the Bayes factor is to have.
        sides: tuple[str, ...] = tuple(dict.fromkeys((study.alternative, "two-sided")))
        if remarks.ONE_SIDED in remarks.made_in(study.fields.get("reported", "")):
            sides = (*sides, "greater", "less")  # the remark has its own warning
        low, high = statistic_range(study)
        slack = (1 + max(-low, high)) * _SLACK
        values = Range(low - slack, high + slack)
        return cls(study.test, values, _df_range(study, "df"), _df_range(study, "df2"), sides)

    def p_range(self, side: str) -> tuple[Mpf, Mpf]:
        stats = self.values.magnitudes() if side == "two-sided" else self.values
        corners = product(stats, self.dfs, self.df2s)
        found = [p_value(self.test, *corner, side) for corner in corners]
        return min(found), max(found)


class PValue(NamedTuple):
    name: str  # as the user knows it
    text: str
    is_minus_log10: bool = False

    def compare(self, statistic: Statistic) -> Verdict | None:
        """None if it says nothing."""
        try:
            with working_bits(64):
                if (printed := self._range()) is None:
                    return None
                for side in statistic.sides:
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

    def _range(self) -> tuple[Mpf, Mpf] | None:
        parts = _BOUND.fullmatch(tidy(self.text.strip()))
        if not parts or not re.search(r"\d", parts["number"]):
            return None
        # A stored number must stay one, since its format says how many digits it shows.
        is_stored = isinstance(self.text, StoredNumber)
        text = self.text if is_stored else parts["number"].replace(",", ".")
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


class Ratio(NamedTuple):
    """An estimate over its standard error."""

    name: str
    estimate: Any
    spread: Any
    kind: str = "se"  # or variance
    positions: tuple[int, int] | None = None  # of its columns, if their headings suggested it
    of_log: bool = False  # the estimate is a ratio, such as of odds, and the se is that of its log

    def values(self) -> Range:
        estimates = printed_range(self.estimate, "estimate")
        spreads = printed_range(self.spread, self.kind)
        if spreads.low <= 0:
            raise InputError("a standard error that may be 0 says nothing")
        if self.of_log:
            if estimates.low <= 0:
                raise InputError("this is no ratio")
            estimates = Range(*(Fraction(math.log(to_float(end))) for end in estimates))
        errors = spreads if self.kind == "se" else [square_root(end, 20) for end in spreads]
        ratios = [estimate / error for estimate, error in product(estimates, errors)]
        return Range(min(ratios), max(ratios))

    def compare(self, statistic: Statistic) -> Verdict | None:
        """As for a p. Signs count only for a one-sided test, since papers often drop them."""
        try:
            own, read = self.values(), statistic.values
        except (ValueError, OverflowError):
            return None
        if statistic.test not in SIDED_TESTS:
            return None
        if statistic.sides[0] == "two-sided":
            own, read = own.magnitudes(), read.magnitudes()
        if own.low > read.high:
            return Verdict.TOO_LARGE
        return Verdict.TOO_SMALL if own.high < read.low else Verdict.AGREES

    def contrast(self, study: Study) -> str:
        root = "" if self.kind == "se" else "√"
        estimate = f"log({self.estimate})" if self.of_log else self.estimate
        low, high = (to_text(end, 5) for end in self.values())
        return f"{_named(study)}, but {estimate}/{root}{self.spread} is from {low} to {high}"


Witness = PValue | Ratio


def witnesses_in(study: Study) -> Iterator[Witness]:
    """Those among a study's own fields and in its typed result, but not its statistic's source."""
    fields, source = study.fields, stand_ins.source_of(study.fields)
    for given in (fields, _beside_the_test(fields)):
        if source != "p" and (p := given.get("p", given.get("own_p"))) is not None:
            yield PValue("p", str(p if isinstance(p, str | float) else to_float(number(p, "p"))))
        kind = "se" if "se" in given else "variance"
        if not source.startswith("estimate") and "estimate" in given and kind in given:
            yield Ratio(f"estimate and {kind}", given["estimate"], given[kind], kind)


def _beside_the_test(fields: Fields) -> dict[str, str]:
    """With decimal points. A number such as 1,234 is unclear, and is left to say nothing."""
    texts = typed.beside_the_test(fields.get("reported", ""))
    return {
        name: text.replace(",", ".") if decimal_mark_shown(text) == "," else text
        for name, text in texts.items()
    }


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
    dfs = ", ".join(to_text(df, 6) for df in (study.df, study.df2) if df)
    symbol = f"{study.test}({dfs})" if dfs else study.test
    return f"{symbol} = {to_text(study.stat, 6)}"
