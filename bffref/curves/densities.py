"""The prior and posterior densities of an effect: one study's own, or one that several share."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from bffref.bayes_factor.wording import mode_in_words, prior_as_keywords, prior_in_words
from bffref.cases.case import Case
from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.measures import Measure
from bffref.cases.values import positive
from bffref.curves.common_effect import CommonEffect
from bffref.curves.coverage import covering_points
from bffref.curves.scale import Floats, Scale
from bffref.curves.separate_effects import outside_fast_domain
from bffref.errors import AccuracyError, InputError
from bffref.exact.evaluate import log_bf10
from bffref.fast import selector
from bffref.fast.arrays import FUNCTIONS
from bffref.fast.forms import Even, OneSided
from bffref.fast.inputs import as_numbers, refuse_where
from bffref.formulas.notation import SIDED_TESTS
from bffref.formulas.prior import Prior
from bffref.reading.studies import Study
from bffref.support.loading import LOADING
from bffref.support.rationals import Real

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# ₀F₁(; c; x) is the limit of ₁F₁(a; c; x/a), and at this a they agree to double precision.
_AS_INFINITE = 1e40
# A posterior reaches to where it is e^−25 of its peak.
_LOG_RANGE = 25
# The log likelihood is a difference of terms as large as λ² (λ for χ² and F). A posterior that
# lies past the first bound would lose its accuracy; one within it is 0 in floats past the second.
_MAX_ACCURATE_SQUARE = 1e10
_MAX_SQUARE = 1e12


@dataclass(frozen=True, eq=False, repr=False)
class Densities:
    """The densities `prior` and `posterior` at each `effect`; see `Curve.densities`.

    The alternative is the one for `omega` in the `family` of priors, with `r` or `shape`. If the
    curve was given a `measure`, `effect` is on it, and for a ratio the densities are of its log.
    """

    effect: Floats
    prior: Floats
    posterior: Floats
    omega: float
    r: float | None
    convention: str | None
    family: str = DEFAULT_FAMILY
    shape: float | None = None
    measure: str | None = None
    omega_in_measure: float | None = None
    _caption: "Caption" = field(default_factory=lambda: Caption("prior", "Standardized effect"))

    def __repr__(self) -> str:
        convention = f"{self.convention} convention, " if self.convention else ""
        prior = prior_as_keywords(self.family, self.r or self.shape or 0)
        place = f"omega={self.omega:.6g}"
        place += f" ({self.measure}={self.omega_in_measure:.6g})" if self.measure else ""
        return f"Densities({place}, {prior}, {convention}{self.effect.size} effects)"

    def to_dict(self) -> dict[str, Floats]:
        """The columns for `pandas.DataFrame`."""
        return {"effect": self.effect, "prior": self.prior, "posterior": self.posterior}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw both densities, on new axes or beside those that `ax` has."""
        with LOADING:
            from bffref.plots.densities import draw

        return draw([self], ["posterior"], ax)


class Caption(NamedTuple):
    """How densities are shown."""

    prior: str
    axis: str
    is_log: bool = False
    stretch: float = 1  # `effect` times this is the place on the axis
    # A long tail piles up at the end of a measure that stops at 1, so a prior is cut off here.
    end: float = math.inf


def densities_of(
    study: Study, prior: Prior, omega: Real, effect: Any, common: CommonEffect | None = None
) -> Densities:
    """The densities of the study's effect, which with `common` is that of all those studies.

    `omega` and `effect` are on the study's measure, if it has one.
    """
    scale = Scale([study])
    if not (magnitude := scale.magnitude_of(omega) if scale.asked else positive(omega, "omega")):
        raise InputError("omega must be an effect for densities, and not the null", "omega")
    scale.take_side_of(np.ravel(as_numbers(omega, "omega")))
    case = study.case(prior, omega=omega)
    if reason := outside_fast_domain(study, prior):
        raise InputError(f"densities are floats, and are not available where {reason}")
    if not 1e-30 < case.tau2 <= 1e12:
        raise InputError("omega must give a tau2 from 1e-30 to 1e12 for densities", "omega")
    in_floats = replace(prior, shape=float(prior.shape))
    if common is None:
        model = EffectModel(case, float(study.effective_n()), float(log_bf10(case, 17)), in_floats)
    else:
        model = CommonEffectModel(common, case, float(magnitude), in_floats)
    # Cohen's w or f is √k times the model's effect.
    root_k = 1 if study.test in SIDED_TESTS else math.sqrt(study.df or 0)
    if effect is not None:
        effect = np.ravel(as_numbers(effect, "effect")).astype(float)
        refuse_where(abs(effect) > 1e15, effect, "effect", "between −1e15 and 1e15")
    with np.errstate(all="ignore"):
        at = model.grid(float(magnitude))  # which also refuses a posterior that is out of reach
        if scale.asked:
            columns = _on_measure(model, scale.asked, root_k, at, effect)
        else:
            at = at if effect is None else effect
            columns = at, np.exp(model.log_prior(at)), np.exp(model.log_posterior(at))
    shapes = {prior.shape_name: float(prior.shape)}
    side = "one-sided " if study.alternative != "two-sided" else "two-sided "
    mode = mode_in_words(study, scale.in_words(magnitude, is_chosen=True))
    name = f"{side if scale.sides else ''}{prior_in_words(prior.name, prior.shape)},\nwith {mode}"
    is_bounded = abs(scale.value(math.inf)) == 1
    end = abs(scale.value(4 * max(1, float(magnitude)))) if is_bounded else math.inf
    axis = scale.axis_label(has_negatives=bool((columns[0] < scale.null).any()))
    return Densities(
        *columns,
        omega=scale.omega(float(magnitude)),
        r=shapes.get("r"),
        convention=study.convention if study.test == "f" else None,
        family=prior.name,
        shape=shapes.get("shape"),
        measure=scale.measure.name if scale.measure else None,
        omega_in_measure=scale.value(float(magnitude)) if scale.measure else None,
        _caption=Caption(name, axis, scale.is_log, 1 if scale.asked else root_k, end),
    )


def _on_measure(
    model: "EffectModel", measure: Measure, root_k: float, grid: Floats, values: Floats | None
) -> tuple[Any, Any, Any]:
    """The values on a measure, and both densities there. If it has no sign, both signs count."""
    signs = (1,) if measure.is_signed else (1, -1)
    if values is None:
        magnitudes = root_k * (grid if measure.is_signed else np.unique(abs(grid)))
    else:
        magnitudes = np.array(
            [float(measure.signed_magnitude(value, "effect", 17)) for value in values]
        )
    # A tiny imaginary step gives a derivative with no cancellation.
    slopes = measure.value(np, magnitudes + 1e-100j).imag * 1e100
    if values is None:  # far in a tail, floats cannot tell the values apart
        kept = (slopes > 1e-12) & (slopes < 1e12)
        magnitudes, slopes, values = (
            magnitudes[kept],
            slopes[kept],
            measure.value(np, magnitudes[kept]),
        )
    widths = root_k * (1 if measure.null else np.where(slopes > 0, slopes, np.inf))
    before, after = (
        sum(np.exp(log_density(sign * magnitudes / root_k)) for sign in signs) / widths
        for log_density in (model.log_prior, model.log_posterior)
    )
    return values, before, after


class EffectModel:
    """The effect is λ/√n for z and t, and the root mean square √(λ/(nk)) for χ² and F."""

    def __init__(self, case: Case, n: float, log_bf10: float, prior: Prior) -> None:
        """`prior` is the case's own, with its shape as a float."""
        self._case, self._n, self._log_bf10 = case, n, log_bf10
        self._prior = prior
        self._sided = case.test in SIDED_TESTS
        self._signs = {"greater": (1,), "less": (-1,)}.get(
            case.alternative, (-1, 1) if self._sided else (1,)
        )

    def log_prior(self, effect: Any) -> Any:
        test, tau2, k = self._case.test, float(self._case.tau2), float(self._case.df or 0)
        log_density = self._prior.log_density(FUNCTIONS, test, self._lam(effect), tau2, k)
        if self._sided:
            log_density += math.log(self._n) / 2 + math.log(2 / len(self._signs))
        else:
            log_density += np.log(2 * self._n * k * abs(effect))
        inside = np.isin(np.sign(effect), self._signs)
        return np.where(np.isnan(effect), np.nan, np.where(inside, log_density, -np.inf))

    def log_posterior(self, effect: Any) -> Any:
        far = self._square(effect) > _MAX_SQUARE
        log_ratio = self._log_likelihood_ratio(np.where(far, 0, effect))
        return np.where(far, -np.inf, self.log_prior(effect) + log_ratio - self._log_bf10)

    def grid(self, omega: float) -> Any:
        """The points that cover both densities, however narrow or long-tailed."""
        both = (self.log_prior, self.log_posterior)
        points = np.unique(np.concatenate([covering_points(both, s, omega) for s in self._signs]))
        heights = self.log_posterior(points)
        bulk = points[heights >= np.nanmax(heights) - _LOG_RANGE]
        if self._square(bulk).max() > _MAX_ACCURATE_SQUARE:
            raise AccuracyError("the statistic is too large for an accurate posterior density")
        return points

    def _square(self, effect: Any) -> Any:
        return self._lam(effect) ** 2 if self._sided else self._lam(effect)

    def _lam(self, effect: Any) -> Any:
        if self._sided:
            return math.sqrt(self._n) * effect
        return self._n * float(self._case.df or 0) * effect * effect

    def _log_likelihood_ratio(self, effect: Any) -> Any:
        """The non-central over the central density, from the series of the Bayes factors."""
        case, lam = self._case, self._lam(effect)
        stat, df, df2 = float(case.stat), np.float64(case.df or 0), np.float64(case.df2 or 0)
        if case.test == "z":
            return lam * (stat - lam / 2)
        if case.test == "t":
            signal = (lam * stat) ** 2 / (2 * (df + stat * stat))
            form = OneSided(df / 2, np.float64(0.5), signal, None, 0, lam * stat)
            return selector.log_one_sided(form) - lam * lam / 2
        if case.test == "f":
            series = Even(df2 / 2, df / 2, lam * df * stat / (2 * (df2 + df * stat)))
        else:
            series = Even(np.float64(_AS_INFINITE), df / 2, lam * stat / (4 * _AS_INFINITE))
        return selector.log_even(series) - lam / 2


class CommonEffectModel(EffectModel):
    """The studies act as one, which has their summed N and their joint likelihood."""

    def __init__(self, common: CommonEffect, first: Case, magnitude: float, prior: Prior) -> None:
        """`first` is any one of the studies' cases, for its alternative."""
        pooled = replace(first, tau2=Fraction(common.units[0] * magnitude**2))
        n = float(sum(study.effective_n() for study in common.studies))
        super().__init__(pooled, n, float(common.total(magnitude)[0]), prior)
        self._likelihoods = common.likelihoods

    def _log_likelihood_ratio(self, effect: Any) -> Any:
        lam = self._lam(effect)
        logs = np.zeros(len(lam))  # Off the alternative's side, the prior is 0 anyway.
        for sign, likelihood in self._likelihoods.items():
            on_side = sign * lam > 0
            logs[on_side] = likelihood(abs(lam[on_side]))
        return logs
