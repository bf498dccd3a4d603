"""E[exp(−μS)] for S distributed as χ on 2b degrees of freedom, at many values of μ ≥ 0.

It is Hₙ/(2^(b−1)·Γ(b)) at n = 2b − 1, where Hₙ = ∫₀^∞ sⁿ·exp(−s²/2 − μs) ds. For a large n the
trapezoid rule on a lattice in s serves, and needs no new exponential for a new μ: the weights are
kept, and exp(−μs) is a geometric sequence. A small n is reached from above by n·Hₙ₋₁ = Hₙ₊₁ + μ·Hₙ,
which is an integration by parts and has only positive terms.
"""

import math
from fractions import Fraction

from bffref.exact.estimate import Estimate
from bffref.formulas.integrals import positive_root
from bffref.support.precision import Mpf, mp, to_mpf


class ChiMean:
    """An instance keeps its weights, so use it at one precision and for about `bits` bits."""

    def __init__(self, b: Fraction, bits: int) -> None:
        self._b, self._steps = b, max(0, math.ceil(bits - 2 * b))
        self._order = 2 * b - 1 + self._steps
        self._weights: dict[tuple[int, int], Mpf] = {}

    def log_at(self, mu: Mpf, bits: int) -> Estimate:
        """The result is log E[exp(−μS)]."""
        b, n = to_mpf(self._b), to_mpf(self._order)
        mode = positive_root(mp, 1, mu, n)
        level = mp.mag(4 / mp.sqrt(bits * (1 + n / mode**2))) - 2
        while True:
            coarse, between, above = self._sums(mu, int(mp.ldexp(mode, -level)), level, bits)
            # The rule at twice the step agrees to all the bits, so this one's error is far below.
            if abs(coarse - between) <= mp.ldexp(coarse, -bits):
                break
            level -= 1
        here = coarse + between
        for step in range(self._steps):
            here, above = (above + mu * here) / (n - step), here
        log_constant = (level - b + 1) * mp.ln2 - mp.loggamma(b)
        return Estimate(mp.ln(here) + log_constant, mp.ldexp(1, -bits))

    def _sums(self, mu: Mpf, middle: int, level: int, bits: int) -> list[Mpf]:
        """Sum Hₙ's terms at even multiples of the step 2^level, those at odd ones, and Hₙ₊₁'s."""
        sums, above, step = [mp.zero, mp.zero], mp.zero, mp.ldexp(1, level)
        for j, direction in ((middle, -1), (middle + 1, 1)):
            kernel, ratio = mp.exp(-mu * j * step), mp.exp(-mu * direction * step)
            negligible = mp.ldexp(kernel * self._weight(j, level), -bits - 16)
            while (term := kernel * self._weight(j, level)) > negligible:
                sums[j % 2] += term
                above += term * j
                j, kernel = j + direction, kernel * ratio
        return [*sums, above * step]

    def _weight(self, j: int, level: int) -> Mpf:
        if (j, level) not in self._weights:
            s = mp.ldexp(j, level)
            self._weights[j, level] = s ** to_mpf(self._order) * mp.exp(-s * s / 2)
        return self._weights[j, level]
