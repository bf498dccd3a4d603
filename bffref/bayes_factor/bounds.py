"""What may stand beside a value: a proved enclosure, and its range over rounded statistics.

Cases are replications, whose log BF₁₀ add. Most often there is one.
"""

from collections.abc import Sequence
from fractions import Fraction

from bffref.bayes_factor import moving_scale
from bffref.cases.case import Case
from bffref.exact import evaluate as exact
from bffref.reading.printed import Range
from bffref.reading.rounding import Rounding, extremes
from bffref.reading.stand_ins import GUARD_DIGITS
from bffref.support.formatting import significant
from bffref.support.loading import LOADING
from bffref.support.precision import Mpf, bits_for, for_caller, to_mpf, working_bits
from bffref.support.rationals import mpf_as_fraction, rounded_towards, to_text

ENCLOSURE_FIELDS = ("log_bf10_lower", "log_bf10_upper")
RANGE_FIELDS = ("log_bf10_least", "log_bf10_greatest")
FIELDS = (*ENCLOSURE_FIELDS, *RANGE_FIELDS, "stat_low", "stat_high", "proof")
_PLACES = 10  # of each value from which a bound is made


def outside_the_proof(derived: str) -> str:
    return f"for {derived} as derived; deriving it is outside the proof"


OUTSIDE_THE_PROOF = outside_the_proof("the statistic")


def confirmed(cases: Sequence[Case], value: Mpf, digits: int) -> tuple[Mpf, Mpf]:
    with LOADING:
        from bffref.certified import evaluate  # which loads python-flint

    lower, upper = evaluate.confirm_combined(cases, value, digits)
    return lower, upper


def log_bf10_range(case: Case, rounding: Rounding, digits: int, certify: bool) -> tuple[Mpf, Mpf]:
    """The least and the greatest log BF₁₀, or where τ² moves too, close bounds on them."""
    if rounding.se_factors and case.tau2:
        ends = moving_scale.bounds(case, rounding, _proved_range if certify else _close_range)
        with working_bits(bits_for(digits + 10)):
            return for_caller(to_mpf(ends.low)), for_caller(to_mpf(ends.high))
    weakest, strongest = at_extremes([case], [rounding.stats])
    least, greatest = (exact.combined_log_bf10(each, digits) for each in (weakest, strongest))
    if certify:
        return confirmed(weakest, least, digits)[0], confirmed(strongest, greatest, digits)[1]
    return for_caller(least), for_caller(greatest)


def _close_range(case: Case) -> Range:
    value, error = (
        mpf_as_fraction(exact.log_bf10_to_places(case, _PLACES)),
        Fraction(1, 10**_PLACES),
    )
    return Range(value - error, value + error)


def _proved_range(case: Case) -> Range:
    lower, upper = confirmed([case], exact.log_bf10(case, _PLACES), _PLACES)
    return Range(mpf_as_fraction(lower), mpf_as_fraction(upper))


def at_extremes(cases: Sequence[Case], stats: Sequence[Range]) -> tuple[list[Case], list[Case]]:
    pairs = [extremes(case, ends) for case, ends in zip(cases, stats, strict=True)]
    return [weakest for weakest, _ in pairs], [strongest for _, strongest in pairs]


def statistic_fields(stats: Range, digits: int) -> dict[str, str]:
    """The ends as text, with as many digits as a derived statistic has if fewer are not exact."""
    low, high = (to_text(end, digits + GUARD_DIGITS) for end in stats)
    return {"stat_low": low, "stat_high": high}


def outwards(ends: tuple[Mpf, Mpf], digits: int) -> tuple[str, str]:
    """The two ends as text, each rounded away from the other.

    >>> from mpmath import mpf
    >>> outwards((mpf("-1.231"), mpf("9.991")), 3)
    ('-1.24', '10.0')
    """
    return _bound(ends[0], digits, up=False), _bound(ends[1], digits, up=True)


def _bound(value: Mpf, digits: int, up: bool) -> str:
    rounded = rounded_towards(mpf_as_fraction(value), digits, up)
    with working_bits(bits_for(digits + 3)):
        return significant(to_mpf(Fraction(rounded)), digits)
