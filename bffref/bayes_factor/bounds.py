"""What may stand beside a value: a proved enclosure, and its range over rounded statistics.

Cases are replications, whose log BF₁₀ add. Most often there is one.
"""

from collections.abc import Sequence
from fractions import Fraction

from bffref.cases.case import Case
from bffref.exact import evaluate as exact
from bffref.reading.rounding import Range, extremes
from bffref.reading.stand_ins import GUARD_DIGITS
from bffref.support.formatting import significant
from bffref.support.precision import Mpf, bits_for, for_caller, to_mpf, working_bits
from bffref.support.rationals import mpf_as_fraction, rounded_towards, to_text

ENCLOSURE_FIELDS = ("log_bf10_lower", "log_bf10_upper")
RANGE_FIELDS = ("log_bf10_least", "log_bf10_greatest")
FIELDS = (*ENCLOSURE_FIELDS, *RANGE_FIELDS, "stat_low", "stat_high", "proof")


def outside_the_proof(derived: str) -> str:
    return f"for {derived} as derived; deriving it is outside the proof"


OUTSIDE_THE_PROOF = outside_the_proof("the statistic")


def confirmed(cases: Sequence[Case], value: Mpf, digits: int) -> tuple[Mpf, Mpf]:
    from bffref.certified import evaluate  # which loads python-flint

    lower, upper = evaluate.confirm_combined(cases, value, digits)
    return lower, upper


def log_bf10_range(case: Case, stats: Range, digits: int, certify: bool) -> tuple[Mpf, Mpf]:
    weakest, strongest = at_extremes([case], [stats])
    least, greatest = (exact.combined_log_bf10(each, digits) for each in (weakest, strongest))
    if certify:
        return confirmed(weakest, least, digits)[0], confirmed(strongest, greatest, digits)[1]
    return for_caller(least), for_caller(greatest)


def at_extremes(cases: Sequence[Case], stats: Sequence[Range]) -> tuple[list[Case], list[Case]]:
    pairs = [extremes(case, ends) for case, ends in zip(cases, stats, strict=True)]
    return [weakest for weakest, _ in pairs], [strongest for _, strongest in pairs]


def statistic_fields(stats: Range, digits: int) -> dict[str, str]:
    """With as many digits as a derived statistic has, where fewer are not exact."""
    low, high = (to_text(end, digits + GUARD_DIGITS) for end in stats)
    return {"stat_low": low, "stat_high": high}


def outwards(ends: tuple[Mpf, Mpf], digits: int) -> tuple[str, str]:
    """
    >>> from mpmath import mpf
    >>> outwards((mpf("-1.231"), mpf("9.991")), 3)
    ('-1.24', '10.0')
    """
    return _bound(ends[0], digits, up=False), _bound(ends[1], digits, up=True)


def _bound(value: Mpf, digits: int, up: bool) -> str:
    rounded = rounded_towards(mpf_as_fraction(value), digits, up)
    with working_bits(bits_for(digits + 3)):
        return significant(to_mpf(Fraction(rounded)), digits)
