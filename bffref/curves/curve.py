"""`Curve` and `Curves`, which `bffref.curve` returns. They present what an `Analysis` found."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from bffref.bayes_factor.wording import prior_as_keywords
from bffref.curves import reports, wording
from bffref.curves.analysis import Analysis, Values, log_of
from bffref.curves.band import Band
from bffref.curves.common_effect import CommonEffect
from bffref.curves.densities import Densities, densities_of
from bffref.curves.grids import grid_of
from bffref.curves.scale import Floats
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading.grids import is_sequence, one_or_more
from bffref.support.loading import LOADING
from bffref.support.messages import option
from bffref.support.precision import bits_for, for_result, mp, mpf, working_bits
from bffref.support.rationals import Real, quoted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Thresholds: TypeAlias = Real | Sequence[Real]

_MAX_PRIORS_DRAWN, _MAX_POSTERIORS_DRAWN = 6, 100


class _Point(NamedTuple):
    omega: float | mpf
    log_bf10: float | mpf


class Point(_Point):
    """A point on a curve. It unpacks as a pair, so `omega_in_measure` is an attribute alone."""

    omega_in_measure: float | mpf | None = None

    def __repr__(self) -> str:
        value = self.omega_in_measure
        return super().__repr__()[:-1] + (
            ")" if value is None else f", omega_in_measure={value!r})"
        )


class _Output:
    """What the command can show, of one curve or of several."""

    _analyses: Sequence[Analysis]

    def summary(self, threshold: Thresholds = ()) -> str:
        """What the command prints, with where BF₁₀ crosses 1 and each `threshold`."""
        return "\n".join(reports.as_lines(self._analyses, _levels(threshold)))

    def report(self, threshold: Thresholds = (), each: bool = False) -> dict[str, Any]:
        """The command's JSON. `each` adds every study's own curve."""
        return reports.as_json(self._analyses, _levels(threshold), each)

    def rows(self, each: bool = False) -> Iterable[list[str]]:
        """The command's CSV, as rows of text for `csv.writer`, headings first."""
        return reports.as_rows(self._analyses, each)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        studies: bool = False,
        threshold: Thresholds = (),
        **line: object,
    ) -> "Axes":
        """Draw on new axes, or beside the curves that `ax` has, with any band.

        `studies` adds each study's own curve, under the last prior, and `threshold` a line at one
        Bayes factor or several. Other keywords style the line.
        """
        with LOADING:
            from bffref.plots.curves import draw

        levels = list(map(log_of, one_or_more(threshold, "threshold")))
        return draw(self._analyses, ax, studies, levels, line)

    def plot_densities(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the prior for each `omega` that was given, and the posterior of every effect."""
        with LOADING:
            from bffref.plots.densities import draw

        first = self._analyses[0]
        studies, grid = first.combination.studies, first.grid
        if isinstance(first.combination, CommonEffect):
            studies, labels = studies[:1], ["posterior of the common effect"]
        else:
            labels = ["posterior"] if len(studies) == 1 else list(first.labels)
        if not grid.is_given:
            message = f"densities need {option('omega')}, the effect at the prior's mode"
            raise InputError(message, "omega", "missing")
        most = _MAX_PRIORS_DRAWN if len(studies) == 1 else 1
        if len(self._analyses) * len(grid.values) > most or len(studies) > _MAX_POSTERIORS_DRAWN:
            raise InputError(
                f"densities are drawn for up to {_MAX_PRIORS_DRAWN} priors and one study, or one "
                f"prior and up to {_MAX_POSTERIORS_DRAWN} studies; each omega makes a prior"
            )
        if len({one.alternative if one.test in SIDED_TESTS else one.df for one in studies}) > 1:
            raise InputError("densities have one prior, and these studies' sides or df differ")
        for omega in grid.values:
            for curve in (analysis.combination for analysis in self._analyses):
                common = curve if isinstance(curve, CommonEffect) else None
                each = [densities_of(study, curve.prior, omega, None, common) for study in studies]
                ax = draw(each, labels, ax)
        assert ax is not None
        return ax


class Curve(_Output):
    """A Bayes factor function. Values are floats, or mpf if `digits` was given.

    omega, log_bf10    the grid in the paper's units, and the combined log BF₁₀ on it
    measure            the one given, or else Cohen's "w" or "f" for χ² or F studies of one df
    omega_in_measure   the grid on that measure. With it, `omega` is NaN if the studies' df differ
    bf10               BF₁₀ on the grid; as a float it is inf past 1e308
    study_log_bf10     each study's own curve, a row for each of `labels`
    max                the highest (omega, log_bf10) over all effects, on the grid or not; (0, 0)
                       if the curve never rises above BF = 1. It has `omega_in_measure` too
    peaks              every local maximum, likewise, in floats
    prior, r, shape    the family, with the one of r and shape that it takes; the other is None
    combine            "separate" if each study has an effect of its own, and otherwise "common"
    r_method           "ml" or "mom" if r was estimated, and otherwise None
    r_interval         with "ml", the 95% profile interval; an end at a limit of r is None
    r_at_limit         "lower" or "upper" if "ml" gave that limit of r, and otherwise None
    derived            for each study, how its statistic was derived, or None
    design, digits     as used
    convention         the linear model's convention, and None for other designs
    band               with `rounded_inputs`, the Band of curves that the statistics allow
    """

    def __init__(self, analysis: Analysis) -> None:
        self._analysis, self._analyses = analysis, [analysis]
        used, (omega, values) = reports.what_was_used(analysis), reports.grid_columns(analysis)
        studies = analysis.combination.studies
        self.labels: tuple[str, ...] = tuple(analysis.labels)
        self.prior: str = used["prior"]
        self.r: float | None = used["r"]
        self.shape: float | None = used["shape"]
        self.combine: str = used["combine"]
        self.r_method: str | None = used["r_method"]
        profile = analysis.chosen.profile
        self.r_interval: tuple[float | None, float | None] | None = profile and profile.interval
        self.r_at_limit: str | None = used["r_at_limit"]
        self.derived: tuple[str | None, ...] = tuple(study.derived for study in studies)
        self.design: str = used["design"]
        self.convention: str | None = used["convention"]
        self.digits: int | None = analysis.digits
        self.omega: Floats = omega
        self.measure: str | None = used["measure"]
        self.omega_in_measure: Floats | None = values
        self.peaks: tuple[Point, ...] = tuple(self._point(*at) for at in analysis.landmarks.peaks)
        self.max: Point = self._point(*analysis.maximum, self.digits)
        self.study_log_bf10: Values = analysis.each
        self.log_bf10: Values = analysis.total
        self.band: Band | None = analysis.band

    def _point(self, magnitude: Any, log_bf10: Any, digits: int | None = None) -> Point:
        scale = self._analysis.scale
        point = Point(scale.omega(magnitude, digits), log_bf10)
        point.omega_in_measure = scale.value(magnitude, digits) if scale.measure else None
        return point

    def __call__(self, omega: Real | ArrayLike | Sequence[Real]) -> float | mpf | Values:
        """log BF₁₀ at any effect, on the `measure` if one was given, or an array for a sequence.

        >>> import bffref
        >>> curve = bffref.curve("t", 2.5, n=40)
        >>> round(curve(0.5), 4), curve([0, 0.5]).round(4)
        (1.583, array([0.   , 1.583]))
        """
        grid = grid_of(one_or_more(omega, "omega"), self._analysis.scale, self.digits)
        values = self._analysis.combination.on_grid(grid.magnitudes, self.digits)
        result: float | mpf | Values = values if is_sequence(omega, "omega") else values.item()
        return result

    @cached_property
    def bf10(self) -> Values:
        if self.digits is None:
            with np.errstate(over="ignore", under="ignore"):
                return np.exp(self.log_bf10)
        # Each digit before log BF's decimal point costs BF one of its own.
        digits = self.digits + len(str(int(max(abs(self.log_bf10)))))
        logs = self._analysis.combination.on_grid(self._analysis.grid.magnitudes, digits)
        with working_bits(bits_for(digits + 5)):
            return np.array([for_result(mp.exp(value)) for value in logs], dtype=object)

    def __repr__(self) -> str:
        design = self.design + (f", {self.convention} convention" if self.convention else "")
        count = len(self.labels)
        studies = "1 study" if count == 1 else f"{count} studies, combine={self.combine!r}"
        scale, grid = self._analysis.scale, self._analysis.grid.values
        top = scale.place(self._analysis.landmarks.maximum()[0], 6)
        prior = prior_as_keywords(self.prior, self.r or self.shape or 0)
        name = self.measure if scale.asked else "omega"
        return (
            f"Curve({studies}, {design}, {prior}, max log BF10 {float(self.max.log_bf10):.6g} at "
            f"{top.replace(' = ', '=')}, {grid.size} values of {name} in "
            f"[{grid.min():g}, {grid.max():g}])"
        )

    def _repr_html_(self) -> str:
        return reports.as_html(self._analysis)

    def sentence(self) -> str:
        """A sentence for a paper, with BF at the few `omega` given, or at Cohen's benchmarks."""
        return wording.sentence(self._analysis)

    def crossings(self, threshold: Real = 1) -> Values:
        """Every effect where BF₁₀ passes through `threshold`, from the null outwards.

        They are on the `measure` if one was given. Strong evidence may last past the largest
        float, and under the inverse-moment prior it may begin below 1e-300. As values of ω, those
        crossings are given as inf and 0.
        """
        scale, found = self._analysis.scale, self._analysis.crossings(threshold)
        values = (
            [scale.value(magnitude, self.digits) for magnitude in found] if scale.asked else found
        )
        return np.array(values, dtype=float if self.digits is None else object)

    def densities(
        self, omega: Real, *, effect: ArrayLike | None = None, study: int | None = None
    ) -> Densities:
        """The prior and posterior of the effect, when the prior is the one for `omega`.

        If several studies each have an effect of their own, give the index of one as `study`.
        """
        curve, count = self._analysis.combination, len(self.labels)
        if isinstance(curve, CommonEffect):
            if study is not None:
                message = "the studies share one effect, and so one posterior: leave out study"
                raise InputError(message, "study", "inapplicable")
            return densities_of(curve.studies[0], curve.prior, omega, effect, curve)
        index = 0 if study is None and count == 1 else study
        if index is None or isinstance(index, str) or index not in range(count):
            message = f"study must be an index from 0 to {count - 1}, not {quoted(study)}"
            raise InputError(message, "study")
        return densities_of(curve.studies[int(index)], curve.prior, omega, effect)

    def to_dict(self) -> dict[str, Values]:
        """The columns for `pandas.DataFrame`."""
        columns = {"omega": self.omega, "log_bf10": self.log_bf10}
        columns |= self.band.columns() if self.band else {}
        values = self.omega_in_measure
        return columns if values is None else columns | {"omega_in_measure": values}


class Curves(_Output, tuple[Curve, ...]):
    """A tuple with a `Curve` for each of several priors, all on one grid."""

    @property
    def _analyses(self) -> Sequence[Analysis]:  # type: ignore[override]
        return [curve._analysis for curve in self]


def _levels(threshold: Thresholds) -> list[str]:
    """The thresholds as they are printed, with 1 first."""
    given = one_or_more(threshold, "threshold")
    texts = (x.strip() if isinstance(x, str) else str(x).removesuffix(".0") for x in given)
    return list(dict.fromkeys(["1", *texts]))
