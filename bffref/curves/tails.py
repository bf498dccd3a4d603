"""How each study's curve begins and ends, which is all that curves need to know of a family."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from bffref.curves.scale import Floats
from bffref.errors import AccuracyError, InputError
from bffref.formulas.inverse_moment_prior import InverseMomentPrior
from bffref.formulas.moment_prior import MomentPrior
from bffref.formulas.prior import Prior
from bffref.support.rationals import to_float

_TOO_FAR = "under the inverse-moment prior a curve reaches only to the omega where tau2 is 1e15"


@dataclass(frozen=True)
class Tails(ABC):
    """Arrays have an entry for each study. k is 1 for z and t, and m is infinite for z and χ²."""

    shape: float
    k: Floats
    m: Floats
    squares: Floats  # z², t², χ² or k·F

    NOISE: ClassVar[float]  # the rounding error in one study's log BF near 0
    # Below this τ², a curve has its limiting form to double precision.
    TINY: ClassVar[float]

    @abstractmethod
    def faint(self) -> Floats:
        """The τ² below which log BF has fallen by no more than about 1e-6."""

    @abstractmethod
    def falling(self) -> Floats:
        """A τ² above which log BF falls, as the prior is past any effect that the data suggest."""

    @abstractmethod
    def last(self, units: Floats) -> float:
        """The largest ω to evaluate, where `units` are the studies' τ² at ω = 1."""

    def needs_exact(self) -> NDArray[np.bool_]:
        """Whether the fast evaluator, which is taken past its own bound on τ², fails there."""
        return np.zeros(len(self.k), bool)

    @abstractmethod
    def continued(self, values: Floats, ratios: Floats) -> Floats:
        """Each study's log BF at `ratios` times TINY's ω or `last`, from its `values` there."""

    @abstractmethod
    def log_ratio_to_fall(self, total: float, level: float) -> float:
        """How much further in log ω than `last` the combined log BF falls to `level`."""


class _Moment(Tails):
    """In the end only the factor (1 + τ²)^(−r−k/2) changes."""

    NOISE, TINY = 1e-13, 0

    @property
    def _powers(self) -> Floats:
        return self.shape + self.k / 2

    def faint(self) -> Floats:
        return 1e-12 / (self._powers * np.maximum(1, self.squares * (1 + self.k / self.m)))

    def falling(self) -> Floats:
        return 4 * (1 + (1 + self.k / self.m) * self.squares / self.k)

    def last(self, units: Floats) -> float:
        # From here τ²/(1 + τ²) is 1 to double precision, even beside the largest statistic.
        return float(np.sqrt(1e60 / units.min()))

    def needs_exact(self) -> NDArray[np.bool_]:
        # The evaluator sees τ² only through x/(1 − x), which is below both τ² and k·F/m. While
        # the second is within its bound on τ², any τ² is as safe as one in its domain.
        return self.squares / self.m > 1e12

    def continued(self, values: Floats, ratios: Floats) -> Floats:
        return values - 2 * self._powers[:, None] * np.log(ratios)

    def log_ratio_to_fall(self, total: float, level: float) -> float:
        return (total - level) / (2 * float(self._powers.sum()))


class _InverseMoment(Tails):
    """The prior's tail has mass like τ^(shape/2), so BF − 1 starts so; log BF ends like −√τ."""

    NOISE, TINY = 1e-12, 1e-60

    def faint(self) -> Floats:
        if self.shape < 0.25:
            raise InputError("a curve needs a shape of 0.25 or more", "shape")
        tau: Floats = 1e-12 ** max(1, 1 / self.shape) / np.maximum(1, self.squares)
        return tau

    def falling(self) -> Floats:
        # The slope in log τ is shape/2 less the posterior mean of τ/λ² (τ/λ for χ² and F).
        return 2 * (self.shape + 2) * (1 + self.squares)

    def last(self, units: Floats) -> float:
        # At z = 1,000 the curve is back at 1 only near τ = 1e12. The fast evaluator keeps its
        # accuracy that far and to 1e15, as tests/curves/test_inverse_moment.py checks.
        return float(np.sqrt(1e15 / units.max()))

    def continued(self, values: Floats, ratios: Floats) -> Floats:
        if ratios.max() > 1:
            raise AccuracyError(_TOO_FAR)
        with np.errstate(all="ignore"):
            log_excess = values + np.log(-np.expm1(-values)) + self.shape * np.log(ratios)
            return np.where(values > 0, np.logaddexp(0, log_excess), values * ratios)

    def log_ratio_to_fall(self, total: float, level: float) -> float:
        raise AccuracyError(_TOO_FAR)


_OF_FAMILY: dict[str, type[Tails]] = {
    MomentPrior.name: _Moment,
    InverseMomentPrior.name: _InverseMoment,
}


def tails_of(prior: Prior, k: Floats, m: Floats, squares: Floats) -> Tails:
    """A family that has no entry here is refused, since another's limits would be wrong for it."""
    if prior.name not in _OF_FAMILY:
        message = f"a curve does not take the {prior.name} prior: give {' or '.join(_OF_FAMILY)}"
        raise InputError(message, "prior", "inapplicable")
    return _OF_FAMILY[prior.name](to_float(prior.shape), k, m, squares)
