"""The loop that raises the working precision until a case's error is as small as promised.

Each family of priors has a module here with a function `estimate(case, bits)`, which returns log
BF₁₀ with a bound on its error. A value is returned only when that bound is small enough.
"""

from collections.abc import Callable, Iterable, Sequence

from bffref.cases.case import Case
from bffref.cases.families import part_for
from bffref.errors import AccuracyError
from bffref.exact import moment
from bffref.exact.estimate import GUARD_BITS
from bffref.support.precision import Mpf, bits_for, mp, working_bits

# Returned values are this much better than promised, so they nearly always round correctly.
_SPARE_BITS = 12
# How much may cancel, beyond the digits asked for, before a case is refused.
_MAX_CANCELLED_DIGITS = 2500


def log_bf10(case: Case, digits: int) -> Mpf:
    """The result is log BF₁₀, with a relative error below 10^−digits."""
    return _log_value(case, digits, relative=True)


def log_bf10_to_places(case: Case, places: int) -> Mpf:
    """The result is log BF₁₀, with an absolute error below 10^−places.

    That absolute error is the relative error of BF₁₀ itself.
    """
    return _log_value(case, places, relative=False)


def bf10(case: Case, digits: int) -> Mpf:
    """The result is BF₁₀, with a relative error below 10^−digits."""
    log_value = log_bf10_to_places(case, digits)
    with working_bits(bits_for(digits) + GUARD_BITS):
        return mp.exp(log_value)


def combined_log_bf10(cases: Sequence[Case], digits: int) -> Mpf:
    """The result is the sum of the cases' log BF₁₀, with a relative error below 10^−digits."""
    if len(cases) == 1:
        return log_bf10(cases[0], digits)
    extras = (3, 12, 48, 192, 768)
    return sum_to(
        digits, lambda more: [log_bf10(c, more) for c in cases], extras, "combined log BF10"
    )


def sum_to(
    digits: int, terms_to: Callable[[int], list[Mpf]], extras: Iterable[int], name: str
) -> Mpf:
    """Add terms of both signs, so that the sum has `digits` significant digits.

    `terms_to(n)` gives the terms to n digits. It is asked for each number of extra digits in
    `extras` in turn, until those make up for the digits that cancel. An error calls the sum `name`.
    """
    for extra in extras:
        with working_bits(bits_for(digits + extra) + GUARD_BITS):
            terms = terms_to(digits + extra)
            total = mp.fsum(terms)
            if mp.fsum(terms, absolute=True) <= abs(total) * 10**extra:
                return total
    raise AccuracyError(f"the {name} is too close to 0 to give its significant digits")


def _log_value(case: Case, digits: int, *, relative: bool) -> Mpf:
    """Estimate log BF₁₀ at ever more bits, until its relative or absolute error is allowed."""
    if case.tau2 == 0:
        return mp.zero
    estimate = part_for(type(case.prior), "exact").estimate
    needed = bits_for(digits) + _SPARE_BITS
    limit = needed + bits_for(_MAX_CANCELLED_DIGITS)
    bits = needed + 12  # enough for the mild cancellation of most cases
    while True:
        with working_bits(bits + GUARD_BITS):
            value, error = estimate(case, bits)
            allowed = mp.ldexp(abs(value) if relative else 1, -needed)
            if error <= allowed:
                return value
            sign_known = error < abs(value) / 2
            if not sign_known and moment.is_exactly_one(case):
                return mp.zero
            if bits >= limit:
                break
            # A value whose sign is unknown does not show how far short it is, so the bits double.
            shortfall = mp.mag(error / allowed) + 8 if sign_known or not relative else bits
        bits = min(bits + shortfall, limit)
    if relative:
        raise AccuracyError(
            f"log BF10 is too close to 0 to give {digits} significant digits: its two terms "
            f"agree to over {_MAX_CANCELLED_DIGITS} digits"
        )
    raise AccuracyError(
        f"BF10 is too large or small: its exponent has over {_MAX_CANCELLED_DIGITS} digits"
    )
