"""The method-of-moments estimate of r from replicated studies."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from bffref.curves.moment_range import estimate_range
from bffref.curves.separate_effects import as_squares
from bffref.errors import InputError
from bffref.fast.moment import DOMAIN
from bffref.formulas import moment_prior
from bffref.formulas.estimators import moment_estimate
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading.printed import Range
from bffref.reading.studies import Study
from bffref.support.messages import option
from bffref.support.precision import bits_for, mp, to_mpf, working_bits
from bffref.support.rationals import to_decimal, to_float, to_fraction, to_text

# The estimate is carried this much further than the curve, so it does not limit its accuracy.
_GUARD_DIGITS = 30


def estimate_r(studies: Sequence[Study], ddof: int, digits: int | None) -> Fraction:
    """The estimate from two or more studies.

    The paper's n is taken as each design's N, so that stat²/n estimates ω² in all of them.
    """
    if ddof not in (0, 1):
        raise InputError(f"ddof must be 0 or 1, not {ddof!r}", "ddof")
    test = studies[0].test
    if test not in SIDED_TESTS and len({study.df for study in studies}) > 1:
        message = "the method of moments needs all studies to have the same df"
        raise InputError(f"{message}; {option(r='ml')} does not", "df")
    k, ratios = _dimensions(studies), [_ratio(study, study.stat) for study in studies]
    if len(set(ratios)) == 1:
        raise InputError(
            "r cannot be estimated: every study shows the same effect, so their variance is 0 "
            "and the estimate is infinite",
            "r",
        )
    estimate = _from_moments(ratios, k, int(ddof), (digits or 17) + _GUARD_DIGITS)
    if estimate < 0 or moment_prior.mode_per_tau2(test, estimate, k) <= 0:
        least = least_order(studies)
        raise InputError(
            f"the estimate of r is {to_text(estimate, 4)}, and this design needs "
            f"r > {to_text(least)}: the effects vary too much between studies, so give r a value",
            "r",
        )
    most = DOMAIN[test]["r"][1]
    if estimate > most:
        raise InputError(
            f"the estimate of r is {to_text(estimate, 4)}, which is over {most:,g}: the effects' "
            "variance between studies is almost 0, so give r a value",
            "r",
        )
    return estimate


def least_order(studies: Sequence[Study]) -> Fraction:
    """The r below which some study's prior has no mode away from 0, or is no prior at all."""
    if studies[0].test in SIDED_TESTS:
        return Fraction(0)
    return max(Fraction(0), *(1 - (study.df or Fraction(1)) / 2 for study in studies))


def share_of_sampling_error(studies: Sequence[Study], ddof: int) -> float:
    """About how much of the variance that the estimate divides by is due to sampling alone.

    For a fixed non-centrality λ, the variance of z², t², χ² or k·F is 2k + 4λ + 2(k + λ)²/m, to
    first order in 1/m. Each study's λ is estimated by how far that statistic exceeds k.
    """
    k, m, squares = as_squares(studies)
    sizes = np.array([to_float(study.effective_n()) for study in studies])
    excess = np.maximum(0, squares - k)
    by_sampling = np.mean((2 * k + 4 * excess + 2 * (k + excess) ** 2 / m) / sizes**2)
    return float(by_sampling / np.var(squares / sizes, ddof=int(ddof)))


def range_of_r(studies: Sequence[Study], stats: Sequence[Range], ddof: int) -> tuple[float, float]:
    """The least and the greatest estimate, as each statistic moves over its range."""
    ratios = [
        Range(*(_ratio(study, magnitude) for magnitude in ends.magnitudes()))
        for study, ends in zip(studies, stats, strict=True)
    ]
    return estimate_range(ratios, _dimensions(studies), int(ddof))


def _dimensions(studies: Sequence[Study]) -> Fraction:
    return Fraction(1) if studies[0].test in SIDED_TESTS else studies[0].df or Fraction(1)


def _ratio(study: Study, stat: Fraction) -> Fraction:
    return (stat**2 if study.test in SIDED_TESTS else stat) / Fraction(study.effective_n())


def _from_moments(ratios: list[Fraction], k: Fraction, ddof: int, digits: int) -> Fraction:
    with working_bits(bits_for(digits) + 32):
        # Exact differences keep a tiny variance accurate.
        offsets = [to_mpf(ratio - ratios[0]) for ratio in ratios]
        centre = mp.fsum(offsets) / len(ratios)
        variance = mp.fsum((x - centre for x in offsets), squared=True) / (len(ratios) - ddof)
        estimate = moment_estimate(to_mpf(ratios[0]) + centre, variance, to_mpf(k))
        # Rounding mean²/variance to decimals lets an estimate that is exactly 0 come out so.
        return Fraction(to_decimal(to_fraction(estimate, "r") + k / 2, digits)) - k / 2
