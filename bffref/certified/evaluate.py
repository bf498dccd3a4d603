"""The loop that raises the precision until an enclosure is tight, and a value's check by it."""

from collections.abc import Sequence
from typing import NamedTuple

from mpmath import libmp

from bffref.cases.case import Case
from bffref.cases.families import part_for
from bffref.certified import moment
from bffref.certified.balls import accurate_to, arb
from bffref.errors import AccuracyError
from bffref.support.precision import Mpf, bits_for, for_caller, mp, size_in_bits
from bffref.support.rationals import mpf_as_fraction, to_text

# How much may cancel, beyond the digits asked for and those of 1/τ², before a case is refused.
_MAX_CANCELLED_DIGITS = 2500
# An enclosure is padded by 2⁻⁴ of its allowed width on each side. It then also holds any value that
# is a little better than the same digits promise, as the exact evaluator's are.
_PADDING_BITS = 4
_SPARE_BITS = 8


class Enclosure(NamedTuple):
    """The ends are plain mpfs, with lower ≤ log BF₁₀ ≤ upper. They are equal only if both are 0."""

    lower: Mpf
    upper: Mpf


class Contradiction(ArithmeticError):
    """A value is proved wrong. That is a fault of bffref, so it is no ValueError to be skipped."""


def combined_log_bf10(cases: Sequence[Case], digits: int) -> Enclosure:
    """Enclose the sum of log BF₁₀ to a relative width below 10^−digits. A proved 0 gives (0, 0)."""
    bits = bits_for(digits)
    value = tight_ball(cases, bits + _SPARE_BITS)
    middle, radius = _exactly(value.mid()), _exactly(value.rad())
    padding = libmp.mpf_shift(libmp.mpf_abs(middle), -bits - _PADDING_BITS)
    reach = libmp.mpf_add(radius, padding, _SPARE_BITS, libmp.round_ceiling)
    lower = libmp.mpf_sub(middle, reach, bits + _SPARE_BITS, libmp.round_floor)
    upper = libmp.mpf_add(middle, reach, bits + _SPARE_BITS, libmp.round_ceiling)
    return Enclosure(for_caller(mp.make_mpf(lower)), for_caller(mp.make_mpf(upper)))


def confirm_combined(cases: Sequence[Case], value: Mpf, digits: int) -> Enclosure:
    """Return the enclosure if it holds `value` to the promised 10^−digits, and raise if not."""
    enclosure = combined_log_bf10(cases, digits)
    lower, upper = map(mpf_as_fraction, enclosure)
    allowed = max(abs(lower), abs(upper)) / 10**digits
    claimed = mpf_as_fraction(value) if mp.isfinite(value) else None
    if claimed is None or not lower - allowed <= claimed <= upper + allowed:
        shown = value if claimed is None else to_text(claimed, digits + 3)
        raise Contradiction(
            f"log BF10 was computed as {shown}, but is proved to lie between about "
            f"{to_text(lower, digits + 3)} and {to_text(upper, digits + 3)}; this is a fault in "
            "bffref, so please report it"
        )
    return enclosure


def tight_ball(cases: Sequence[Case], needed: int) -> arb:
    """The ball holds the sum of log BF₁₀, with a radius of at most 2^−needed of its magnitude."""
    cases = [case for case in cases if case.tau2]  # at τ² = 0 the two hypotheses are the same
    smallness = max((size_in_bits(1 / case.tau2) for case in cases), default=0)
    limit = needed + bits_for(_MAX_CANCELLED_DIGITS) + smallness
    bits = needed + 16
    while True:
        with accurate_to(bits):
            value = sum((_enclose(case, bits) for case in cases), arb(0))
            if value.is_finite() and value.rad() * 2**needed <= value.abs_lower():
                return value
            if value.contains(0) and all(map(moment.is_exactly_one, cases)):
                return arb(0)
            if bits >= limit:
                raise _not_tight(value)
        known = value.rel_accuracy_bits()
        bits = min(limit, bits + (max(0, needed - known) + 16 if known > 2 else bits))


def _enclose(case: Case, bits: int) -> arb:
    return part_for(type(case.prior), "certified").enclose(case, bits)


def _not_tight(value: arb) -> AccuracyError:
    if value.contains(0) and abs(value) < 1:
        distance = (2 * value.abs_upper()).str(2, radius=False)
        return AccuracyError(
            f"log BF10 is within {distance} of 0. It is not proved to be exactly 0, and is too "
            "close to 0 for an enclosure to give its significant digits"
        )
    return AccuracyError("no enclosure of log BF10 could be made narrow enough for these digits")


def _exactly(point: arb) -> object:
    """Convert a midpoint or a radius to the form that mpmath's low-level functions take."""
    mantissa, exponent = point.man_exp()
    return libmp.from_man_exp(int(mantissa), int(exponent))
