"""The likelihood ratio L(λ) of one statistic, to any accuracy, and its greatest value on a range.

`likelihood_ratios` gives L for t as an integral, and for χ² and F as a sum. Where few terms matter
they are added one by one, as a hypergeometric series. Otherwise they form a bell, which the
trapezoid rule sums from a few dozen points.

All four likelihoods are log-concave in λ, so each rises to one peak and then falls.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import count

from bffref.cases.case import Case
from bffref.errors import AccuracyError
from bffref.formulas import likelihood_ratios as ratios
from bffref.support.precision import Mpf, mp, size_in_bits, to_mpf

_GUARD_BITS = 16
_MAX_TERMS = 1000  # A series that peaks later than this is summed as a bell.
_MAX_CANCELLED_BITS = 192  # in the series for a t whose sign is not that of λ
_ROUGH_BITS = 16  # are enough to find the peak, and to bound L
_MAX_HALVINGS = 12


class Likelihood:
    """L at λ = side·x, for x > 0. `side` is 1, or for z and t it may be −1."""

    def __init__(self, case: Case, side: int) -> None:
        self._test, self._numbers = case.test, (side * case.stat, case.df, case.df2)
        self._input_bits = sum(size_in_bits(number) for number in self._numbers if number)
        self._roughly = cache(partial(self.at, bits=_ROUGH_BITS))

    def at(self, x: Mpf, bits: int) -> Mpf:
        """L, with a relative error of about 2^−bits."""
        with mp.workprec(self.precision(x, bits)):
            stat, df, df2 = (None if one is None else to_mpf(one) for one in self._numbers)
            if self._test == "z":
                return mp.exp(ratios.log_z_ratio(stat, x))
            if self._test == "t":
                return mp.exp(-x * x / 2) * _tilted_chi(x, *self._numbers[:2], bits)
            return mp.exp(-x / 2) * _mixture_sum(x / 2, *ratios.mixture(stat, df, df2), bits)

    def precision(self, x: Mpf, bits: int) -> int:
        """The bits to work with, and to know x to. The terms of log L can be huge, and cancel."""
        return bits + _GUARD_BITS + self._input_bits + 2 * max(0, int(mp.mag(x)))

    def ceiling(self, low: Mpf, high: Mpf, *, is_sharp: bool) -> Mpf:
        """A bound on L from `low` to `high`. Only a sharp one looks at huge x, which is slow."""
        peak = self._peak
        if not is_sharp:
            low = min(low, 32 * (peak + 1))
        return 2 * self._roughly(min(max(low, peak), high))

    @cached_property
    def _peak(self) -> Mpf:
        """An x at which L is within a factor of 2 of its greatest value."""
        height = self._roughly
        with mp.workprec(2 * self._input_bits + 64):
            left, middle, right = mp.zero, mp.one, mp.mpf(2)
            while height(right) > height(middle):
                left, middle, right = middle, right, 2 * right
            while True:
                # The three points are about evenly spaced, and the peak lies between the ends.
                heights = [height(x) if x else mp.one for x in (left, middle, right)]
                if max(heights) < 1.2 * min(heights):
                    return middle
                five = [left, (left + middle) / 2, middle, (middle + right) / 2, right]
                best = max(range(1, 4), key=lambda i: height(five[i]))
                left, middle, right = five[best - 1 : best + 2]


def _tilted_chi(lam: Mpf, t: Fraction, exact_df: Fraction, bits: int) -> Mpf:
    """E[exp(μU)], where U is χ on ν + 1 df."""
    df = to_mpf(exact_df)
    mu = lam * ratios.t_tilt(mp, to_mpf(t), df)
    growth = abs(mu) * mp.sqrt(df + 1) + mu * mu / 2  # The terms reach about exp(growth).
    if growth < (_MAX_TERMS / 2 if mu >= 0 else _MAX_CANCELLED_BITS / 3):
        mean = _chi_mean(exact_df + 1, bits + _GUARD_BITS + _MAX_CANCELLED_BITS)
        with mp.extraprec(0 if mu >= 0 else int(3 * growth)):
            df = to_mpf(exact_df)
            even = _series([(df + 1) / 2], mp.mpf(0.5), mu * mu / 2)
            odd = _series([df / 2 + 1], mp.mpf(1.5), mu * mu / 2)
            return even + mu * mean * odd

    # The integral is over v = log(u/mode), in which the integrand is a bell with its top at 0.
    root = mp.sqrt(mu * mu + 4 * (df + 1))
    mode = (root + mu) / 2 if mu > 0 else 2 * (df + 1) / (root - mu)

    def log_bell(v: Mpf) -> Mpf:
        u = mode * mp.exp(v)
        return (df + 1) * v + (u - mode) * (mu - (u + mode) / 2)

    top = mode * mp.exp(ratios.log_chi_density(mp, mode, df + 1) + mu * mode)
    return top * _area_of_bell(log_bell, 1 / mp.sqrt(mode * mode + df + 1), bits)


@cache
def _chi_mean(df: Fraction, bits: int) -> Mpf:
    with mp.workprec(bits + 2 * size_in_bits(df)):
        return ratios.chi_mean(mp, to_mpf(df))


def _mixture_sum(mean: Mpf, upper: list[Mpf], c: Mpf, x: Mpf, bits: int) -> Mpf:
    """Σ meanʲ/j! · xʲ·Π(upper)ⱼ/(c)ⱼ."""
    y = mean * x
    # The terms peak where j(c + j) equals y, or y(b + j) if there is an upper parameter b.
    linear, constant = (c - y, y * upper[0]) if upper else (c, y)
    peak = (mp.sqrt(linear * linear + 4 * constant) - linear) / 2
    if peak < max(_MAX_TERMS, 4 * bits):
        return _series(upper, c, y)

    log_y = mp.ln(y)

    def log_term(j: Mpf) -> Mpf:
        above = sum(mp.loggamma(b + j) for b in upper)
        return j * log_y + above - mp.loggamma(c + j) - mp.loggamma(j + 1)

    # A smooth bell that is this wide has the same sum over whole numbers as it has area.
    top = log_term(peak)
    curvature = 1 / peak + 1 / (c + peak) - sum(1 / (b + peak) for b in upper)
    area = _area_of_bell(lambda step: log_term(peak + step) - top, 1 / mp.sqrt(curvature), bits)
    return mp.exp(top - log_term(mp.zero)) * area


def _series(upper: list[Mpf], c: Mpf, y: Mpf) -> Mpf:
    """Σ yʲ/j! · Π(upper)ⱼ/(c)ⱼ, term by term. Every term is positive."""
    kinds = ("R",) * (len(upper) + 1)
    return mp.hypsum(len(upper), 1, kinds, [*upper, c], y, maxterms=10**6)


def _area_of_bell(log_bell: Callable[[Mpf], Mpf], width: Mpf, bits: int) -> Mpf:
    """∫ exp(log_bell), for a smooth bell of height 1 at 0 with about this standard deviation.

    Halving the step of the trapezoid rule at least doubles its correct bits. So it is halved until
    the last two results share well over half of the bits that are needed.
    """
    negligible, shared_bits = mp.ldexp(1, -bits - 8), 2 * bits // 3 + 4

    def outwards(first: Mpf, step: Mpf) -> Mpf:
        total = mp.zero
        for direction in (1, -1):
            for i in count():
                total += (term := mp.exp(log_bell(direction * (first + i * step))))
                if term < negligible:
                    break
        return total

    step = width * math.pi * math.sqrt(2 / (0.7 * shared_bits + 2))  # would do for a normal curve
    area = step * (1 + outwards(step, step))
    for _ in range(_MAX_HALVINGS):
        between = step * outwards(step / 2, step)
        area, step = (area + between) / 2, step / 2
        if abs(area - between) < mp.ldexp(area, -shared_bits):
            return area
    raise AccuracyError("the likelihood could not be worked out to the digits asked for")
