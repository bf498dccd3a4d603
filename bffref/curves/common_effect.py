"""The meta-analyst's way to combine z and t studies: they all share one effect δ.

    BF₁₀ = ∫ Π Lᵢ(√Nᵢ·δ) π(δ) dδ,

where Lᵢ is a study's likelihood ratio and π is the prior on the effect. The integral is taken on
each side of 0 that the alternative allows, over u = log λ, where λ = √(ΣN)·|δ|.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from bffref.cases import effects
from bffref.curves.combination import COMMON, SEPARATE, Combination
from bffref.curves.joint_likelihood import JointLikelihood, shares_of
from bffref.curves.quadrature import NEGLIGIBLE, Indices, log_integrals
from bffref.curves.scale import Floats, unit_square
from bffref.curves.separate_effects import SeparateEffects, as_squares
from bffref.curves.tails import tails_of
from bffref.errors import InputError
from bffref.fast.arrays import FUNCTIONS
from bffref.formulas.notation import SIDED_TESTS
from bffref.formulas.prior import Prior
from bffref.reading import stand_ins
from bffref.reading.printed import Range
from bffref.reading.rounding import extremes
from bffref.reading.studies import Study
from bffref.support.messages import option
from bffref.support.rationals import to_float

SIGNS = {"two-sided": (-1, 1), "greater": (1,), "less": (-1,)}
# The error in log BF₁₀ near 0 is largest at r = 10,000, where it is about a tenth of this.
_NOISE = 2e-10
# Below this √τ², log BF₁₀ is 0 to far more places than are promised.
_LEAST_SPREAD = 1e-100
_EFFECTS_AT_ONCE = 256


def obstacle(studies: Sequence[Study]) -> str | None:
    """Why these studies cannot be given one effect in common, or None if they can."""
    if any(study.test not in SIDED_TESTS for study in studies):
        return (
            "a chi2 or F statistic does not say which way its effect points, so studies of that "
            "kind cannot be shown to share one. On 1 df, give the signed z or t"
        )
    if len({study.alternative for study in studies}) > 1:
        return (
            "the studies' alternatives differ, and one effect has one side. Sign every statistic "
            "in the same direction, and give them one alternative"
        )
    if len(studies) > 1 and not all(map(_has_sign, studies)):
        return (
            "a two-sided p does not say which way a study points. Give the statistics, or an "
            "estimate beside each p for its sign"
        )
    return None


def _has_sign(study: Study) -> bool:
    is_from_two_sided_p = stand_ins.source_of(study.fields) in ("p", "minus_log10_p")
    has_direction = "estimate" in study.fields or "ratio" in study.fields
    return has_direction or not is_from_two_sided_p or study.stat == 0


class CommonEffect(Combination):
    """The curve of studies that share one effect. `obstacle` must have found nothing in them."""

    name = COMMON

    def __init__(self, studies: Sequence[Study], prior: Prior) -> None:
        unit = math.fsum(to_float(effects.tau2(one, unit_square(one), prior)) for one in studies)
        # The joint likelihood peaks no further out than the furthest of the studies' own. So the
        # curve has begun to fall by the place where that of one z study with this square has.
        _, df, squares = as_squares(studies)
        square = np.max(squares * (1 + 1 / df) / shares_of(studies), keepdims=True)
        tails = tails_of(prior, np.ones(1), np.full(1, math.inf), square)
        super().__init__(studies, prior, np.array([unit]), tails)
        self.noise = _NOISE
        signs = SIGNS[studies[0].alternative]
        self.likelihoods = {sign: JointLikelihood(studies, sign) for sign in signs}
        in_floats = replace(prior, shape=to_float(prior.shape))
        self._sides = [_Side(likelihood, in_floats) for likelihood in self.likelihoods.values()]

    def _terms_in_range(self, magnitudes: Floats) -> Floats:
        return self.heights_above(0, magnitudes)[None]

    def heights_above(self, base: float, magnitudes: Floats) -> Floats:
        spreads = math.sqrt(self.units[0]) * magnitudes
        heights = np.zeros(len(spreads)) - base
        wanted = np.flatnonzero(spreads > _LEAST_SPREAD)
        for start in range(0, len(wanted), _EFFECTS_AT_ONCE):
            some = wanted[start : start + _EFFECTS_AT_ONCE]
            halves = [side.log_integrals(np.log(spreads[some]), base) for side in self._sides]
            # A one-sided prior is twice the two-sided one on its own side.
            heights[some] = np.logaddexp.reduce(halves) + math.log(2 / len(halves))
        return heights

    def each(self, magnitudes: Any) -> Floats:
        return self._alone.each(magnitudes)

    @cached_property
    def _alone(self) -> SeparateEffects:
        return SeparateEffects(self.studies, self.prior)

    def weakest_and_strongest(self, ranges: Sequence[Range]) -> Sequence[Combination]:
        """A likelihood ratio at a positive effect rises with its statistic, and so does BF₁₀.

        A two-sided BF₁₀ also has the negative effects, at which the ratio falls. If no statistic is
        negative, the positive effects have both the greater likelihood and the steeper slope, so
        they prevail. Otherwise the extreme statistics may differ from one effect to the next.
        """
        has_both_signs = min(ends.low for ends in ranges) < 0 < max(ends.high for ends in ranges)
        if has_both_signs and len(self.likelihoods) == 2:
            raise InputError(
                "for a common effect, rounded inputs need a one-sided alternative, or statistics "
                f"of one sign. Give {option('alternative')}, or {option(combine=SEPARATE)}",
                "rounded_inputs",
                "inapplicable",
            )
        pairs = [extremes(study, ends) for study, ends in zip(self.studies, ranges, strict=True)]
        return [CommonEffect(studies, self.prior) for studies in zip(*pairs, strict=True)]


class _Side:
    """The integral of likelihood × prior over one side of 0, for any τ².

    The limits rest on two facts. The log likelihood is concave in λ, with a curvature of at most 1.
    The log of the prior's density of u is concave in u, under either family.
    """

    def __init__(self, likelihood: JointLikelihood, prior: Prior) -> None:
        self._likelihood, self._prior = likelihood, prior
        offsets = np.linspace(-60, 10, 701)
        logs = self._log_prior(offsets)
        self._mode = float(offsets[np.argmax(logs)])
        self._left_tail = self._mode - float(offsets[np.argmax(logs > logs.max() - NEGLIGIBLE) - 1])
        # Left of this u, the likelihood ratio is within a small factor of 1.
        self._flat_until = 0
        while abs(self._log_likelihood(self._flat_until)) > 1:
            self._flat_until -= 1
        # From half a unit before this u, the likelihood only falls.
        self._fallen = 1
        while self._log_likelihood(self._fallen - 0.5) > self._log_likelihood(self._fallen - 0.6):
            self._fallen += 1

    def log_integrals(self, log_spreads: Floats, base: float) -> Floats:
        """The log of the integral, less `base`, for each log √τ²."""

        def log_integrand(which: Indices, u: Floats) -> Floats:
            # The integrals share their nodes, so a tall likelihood has the same rounding in each.
            return (self._likelihood(np.exp(u)) - base) + self._log_prior(u - log_spreads[which])

        starts = np.minimum(log_spreads + self._mode, self._flat_until) - self._left_tail
        # Past the likelihood's peak the log is concave in u, so a steep fall only gets steeper.
        every, ends = np.arange(len(starts)), np.full(len(starts), self._fallen)
        while True:
            falls = log_integrand(every, ends - 0.5) - log_integrand(every, ends.astype(float))
            if not (is_short := falls < NEGLIGIBLE).any():
                return log_integrals(log_integrand, np.floor(starts).astype(np.int64), ends)
            ends[is_short] += 1

    def _log_likelihood(self, u: float) -> float:
        return float(self._likelihood(np.exp([u]))[0])

    def _log_prior(self, offsets: Floats) -> Floats:
        """The log density of u at log √τ² + `offsets`. τ² is a scale, so it is taken as 1."""
        logs: Floats = self._prior.log_density(FUNCTIONS, "z", np.exp(offsets), 1.0, 1) + offsets
        return logs
