"""The likelihood ratio L(λ) of one statistic, to any accuracy, and its greatest value on a range.

`likelihood_ratios` gives L for t as an integral, and for χ² and F as a sum. Where few terms matter
they are added one by one, as a hypergeometric series. Otherwise they form a bell, which the
trapezoid rule sums from a few dozen points.

All four likelihoods are log-concave in λ, so each rises to one peak and then falls.
"""

import math
from collections.abc import Callable
from functools import cache, cached_property, partial
from itertools import count
from typing import TypeAlias

from bffref.cases.case import Case
from bffref.densities.points import wide_exp
from bffref.errors import AccuracyError
from bffref.formulas import likelihood_ratios as ratios
from bffref.support.precision import Mpf, mp, size_in_bits, to_mpf

_GUARD_BITS = 16
_MAX_TERMS = 500  # A series that peaks later than this is summed as a bell.
_MAX_CANCELLED_BITS = 192  # in the series for a t whose sign is not that of λ
_ROUGH_BITS = 16  # are enough to find the peak, and to bound L
_MAX_HALVINGS = 12
_MAX_INPUT_DIGITS = 50  # The search for the peak takes longer with every digit.


Ratio: TypeAlias = Callable[[Mpf], Mpf]


class Likelihood:
    """L as a function of λ, for one case."""

    def __init__(self, case: Case) -> None:
        inputs = [x for x in (case.stat, case.df, case.df2) if x]
        if any(abs(x) > 10**_MAX_INPUT_DIGITS for x in inputs):
            raise AccuracyError(f"the integral takes no statistic or df over 1e{_MAX_INPUT_DIGITS}")
        self._case, self._input_bits = case, sum(map(size_in_bits, inputs))
        self._ratio = cache(self._prepare)
        self._roughly = cache(partial(self.at, bits=_ROUGH_BITS))

    def at(self, lam: Mpf, bits: int) -> Mpf:
        """L, with a relative error of about 2^−bits."""
        precision = self.precision(lam, bits)
        with mp.workprec(precision):
            return self._ratio(bits, precision)(lam)

    def precision(self, lam: Mpf, bits: int) -> int:
        """The bits to work with, and to know λ to. The terms of log L can be huge, and cancel."""
        return rounded_up(bits + _GUARD_BITS + self._input_bits + 2 * max(4, mp.mag(lam)))

    def ceiling(self, low: Mpf, high: Mpf, *, is_sharp: bool) -> Mpf:
        """A bound on L from `low` to `high`. Only a sharp one looks at huge λ, which is slow."""
        nearest = min(max(low, self._peak), high)
        if not is_sharp:
            far = 32 * (abs(self._peak) + 1)
            nearest = min(max(-far, nearest), far)
        return 2 * self._roughly(nearest)

    @cached_property
    def _peak(self) -> Mpf:
        """A λ at which L is within a factor of 2 of its greatest value."""
        side = -1 if self._case.stat < 0 else 1

        def height(x: Mpf) -> Mpf:
            return self._roughly(side * x)

        with mp.workprec(2 * self._input_bits + 64):
            left, middle, right = mp.zero, mp.one, mp.mpf(2)
            while height(right) > height(middle):
                left, middle, right = middle, right, 2 * right
            while True:
                # The three points are about evenly spaced, and the peak lies between the ends.
                heights = [height(x) for x in (left, middle, right)]
                if max(heights) < 1.2 * min(heights):
                    return side * middle
                five = [left, (left + middle) / 2, middle, (middle + right) / 2, right]
                best = max(range(1, 4), key=lambda i: height(five[i]))
                left, middle, right = five[best - 1 : best + 2]

    def _prepare(self, bits: int, precision: int) -> Ratio:
        """L for one precision, with all that is free of λ worked out once."""
        case = self._case
        with mp.workprec(precision + _MAX_CANCELLED_BITS):
            stat, df, df2 = (x if x is None else to_mpf(x) for x in (case.stat, case.df, case.df2))
            if case.test == "z":
                return lambda lam: wide_exp(ratios.log_z_ratio(stat, lam))
            if case.test == "t":
                return _student(stat, df, bits)
            return _poisson_mixture(*ratios.mixture(stat, df, df2), bits)


def rounded_up(precision: int) -> int:
    """Few precisions are used, so that what is cached for one is used again."""
    return precision + -precision % 32


def _student(t: Mpf, df: Mpf, bits: int) -> Ratio:
    """exp(−λ²/2)·E[exp(μU)], where U is χ on ν + 1 df."""
    tilt, chi_df = ratios.t_tilt(mp, t, df), df + 1
    mean = cache(lambda: ratios.chi_mean(mp, chi_df))
    slope, parameters = mp.sqrt(chi_df), [(chi_df / 2, mp.mpf(0.5)), (df / 2 + 1, mp.mpf(1.5))]
    full_precision = mp.prec

    @cache  # The two sides of a two-sided prior share these.
    def even_and_odd(mu: Mpf, precision: int) -> tuple[Mpf, Mpf]:
        """The even and the odd terms of Σ μʲ·E[Uʲ]/j!."""
        with mp.workprec(full_precision):
            scale = mu * mean()
        with mp.workprec(precision):
            even, odd = (_series([upper], lower, mu * mu / 2) for upper, lower in parameters)
            return even, scale * odd

    def ratio(lam: Mpf) -> Mpf:
        mu = lam * tilt
        magnitude = abs(mu)
        growth = magnitude * (slope + magnitude / 2)  # The terms reach about exp(growth).
        if (cancelled := 3 * growth) < _MAX_CANCELLED_BITS:
            even, odd = even_and_odd(magnitude, mp.prec + int(cancelled))
            expectation = even + odd if mu > 0 else even - odd
        elif mu > 0 and growth < _MAX_TERMS:
            expectation = sum(even_and_odd(mu, mp.prec))
        else:
            expectation = _tilted_chi(mu, chi_df, bits)
        return wide_exp(-lam * lam / 2) * expectation

    return ratio


def _tilted_chi(mu: Mpf, df: Mpf, bits: int) -> Mpf:
    """E[exp(μU)] for U of χ on `df`, as an integral over v = log(u/mode)."""
    root = mp.sqrt(mu * mu + 4 * df)
    mode = (root + mu) / 2 if mu > 0 else 2 * df / (root - mu)

    def log_bell(v: Mpf) -> Mpf:
        u = mode * mp.exp(v)
        return df * v + (u - mode) * (mu - (u + mode) / 2)

    top = mode * wide_exp(ratios.log_chi_density(mp, mode, df) + mu * mode)
    return top * _area_of_bell(log_bell, _first_step(mode * mode + df, bits), bits)


def _poisson_mixture(upper: list[Mpf], c: Mpf, x: Mpf, bits: int) -> Ratio:
    """exp(−λ/2)·Σ yʲ/j!·Π(upper)ⱼ/(c)ⱼ, where y = xλ/2."""

    @cache
    def log_coefficient(j: Mpf) -> Mpf:
        return sum(mp.loggamma(b + j) for b in upper) - mp.loggamma(c + j) - mp.loggamma(j + 1)

    def ratio(lam: Mpf) -> Mpf:
        y = x * lam / 2
        # The terms peak where j(c + j) equals y, or y(b + j) if there is an upper parameter b.
        linear, constant = (c - y, y * upper[0]) if upper else (c, y)
        peak = (mp.sqrt(linear * linear + 4 * constant) - linear) / 2
        if peak < max(_MAX_TERMS, 4 * bits):
            return wide_exp(-lam / 2) * _series(upper, c, y)

        # A smooth bell that is this wide has the same sum over whole numbers as it has area.
        step = _first_step(1 / peak + 1 / (c + peak) - sum(1 / (b + peak) for b in upper), bits)
        middle = mp.nint(peak / step) * step  # so that nearby λ share their coefficients
        log_y, top = mp.ln(y), log_coefficient(middle)
        area = _area_of_bell(lambda i: i * log_y + log_coefficient(middle + i) - top, step, bits)
        return wide_exp(middle * log_y + top - log_coefficient(mp.zero) - lam / 2) * area

    return ratio


def _series(upper: list[Mpf], c: Mpf, y: Mpf) -> Mpf:
    """Σ yʲ/j! · Π(upper)ⱼ/(c)ⱼ, term by term. Every term is positive."""
    kinds = ("R",) * (len(upper) + 1)
    return mp.hypsum(len(upper), 1, kinds, [*upper, c], y, maxterms=10**6)


def _shared_bits(bits: int) -> int:
    """Halving the step of the trapezoid rule at least doubles its correct bits.

    So a result has `bits` once it shares this many with the result for twice its step.
    """
    return 2 * bits // 3 + 4


def _first_step(curvature: Mpf, bits: int) -> Mpf:
    """A round step that needs only one halving, for a normal curve whose log bends this much."""
    step = math.pi * mp.sqrt(2 / ((0.7 * _shared_bits(bits) + 2) * curvature))
    return mp.fadd(step, 0, prec=3, rounding="d")


def _area_of_bell(log_bell: Callable[[Mpf], Mpf], step: Mpf, bits: int) -> Mpf:
    """∫ exp(log_bell), for a smooth bell that is 1 at 0 and has its top within half a step."""
    negligible = mp.ldexp(1, -bits - 8)

    def outwards(first: Mpf, step: Mpf) -> Mpf:
        total = mp.zero
        for direction in (1, -1):
            for i in count():
                term = mp.exp(log_bell(direction * (first + i * step)), prec=bits + _GUARD_BITS)
                total += term
                if term < negligible:
                    break
        return total

    area = step * (1 + outwards(step, step))
    for _ in range(_MAX_HALVINGS):
        between = step * outwards(step / 2, step)
        area, step = (area + between) / 2, step / 2
        if abs(area - between) < mp.ldexp(area, -_shared_bits(bits)):
            return area
    raise AccuracyError("the likelihood could not be worked out to the digits asked for")
