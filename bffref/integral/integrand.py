"""Likelihood × prior on one side of 0, with the accuracy to reach and the work that it may take."""

from bffref.densities.spans import Span
from bffref.errors import AccuracyError
from bffref.integral.likelihood import Likelihood, rounded_up
from bffref.integral.prior import PriorSide
from bffref.support.precision import Mpf, mp

GUARD_BITS = 64
MAX_PRECISION = 10_000
# Work is counted in operations of the formula, so that a refusal does not depend on the machine.
_WORK_PER_BIT = 8000
_COST_OF_THE_LIKELIHOOD = 20
_COST_OF_A_BOUND = 6  # for each operation


class Integrand:
    """A function of x = |λ|. With no likelihood it is the prior alone."""

    def __init__(self, prior: PriorSide, likelihood: Likelihood | None, bits: int) -> None:
        self.prior, self._likelihood, self.bits = prior, likelihood, bits
        self._work_left = float(_WORK_PER_BIT * max(bits, 100))

    def at(self, x: Mpf) -> Mpf:
        self._spend(self.prior.length)
        density = self.prior.at(x)
        if self._likelihood is None or not density:
            return density
        self._spend(_COST_OF_THE_LIKELIHOOD)
        return density * self._likelihood.at(self.prior.side * x, self.bits)

    def prior_over(self, low: Mpf, high: Mpf) -> Span:
        self._spend(_COST_OF_A_BOUND * self.prior.length)
        return self.prior.over(low, high)

    def weighted(self, mass: Mpf, low: Mpf, high: Mpf, *, is_sharp: bool) -> Mpf:
        """A bound on the integral from `low` to `high`, where the prior has at most this mass."""
        if self._likelihood is None or not mass or mass == mp.inf:
            return mass
        ends = sorted(mp.fmul(self.prior.side, end, exact=True) for end in (low, high))
        return mass * self._likelihood.ceiling(*ends, is_sharp=is_sharp)

    def precision_for(self, points: list[Mpf], least: int, most: int) -> int | None:
        """The bits to work with near these points, or None if `most` are not enough."""
        if self._likelihood is not None:
            least = max(least, self._likelihood.precision(max(points), self.bits))
        return self.prior_precision(points, least, most)

    def prior_precision(self, points: list[Mpf], precision: int, most: int) -> int | None:
        """Likewise for the prior alone. The precision is doubled until it is enough."""
        while precision <= most:
            precision = rounded_up(precision)
            with mp.workprec(precision):
                self._spend(_COST_OF_A_BOUND * self.prior.length * len(points))
                if all(self.prior.is_known(x, self.bits + 16) for x in points):
                    return precision
            precision *= 2
        return None

    def _spend(self, operations: int) -> None:
        self._work_left -= operations * max(1, mp.prec / (self.bits + 500))
        if self._work_left < 0:
            raise AccuracyError(
                "the integral did not reach the digits asked for within the work allowed. The "
                "density may oscillate without end, or be too sharp or too far out"
            )
