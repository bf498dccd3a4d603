"""The paper's way to combine studies: each draws an effect of its own from the prior.

The studies are then independent under both hypotheses, so their log Bayes factors add.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from bffref.cases import effects
from bffref.cases.case import Case
from bffref.curves.combination import SEPARATE, Combination
from bffref.curves.scale import Floats, unit_square
from bffref.curves.tails import tails_of
from bffref.exact import evaluate as exact
from bffref.fast import evaluate as fast
from bffref.fast.inputs import Arguments
from bffref.formulas.notation import DEGREES_OF_FREEDOM, SIDED_TESTS
from bffref.formulas.prior import Prior
from bffref.reading.printed import Range
from bffref.reading.rounding import extremes
from bffref.reading.studies import Study
from bffref.support.precision import Mpf
from bffref.support.rationals import Real, to_float, to_fraction, to_text


def outside_fast_domain(study: Study, prior: Prior) -> str | None:
    """What, if anything, keeps a study from the fast evaluator."""
    values = {"stat": study.stat, prior.shape_name: prior.shape, "df": study.df, "df2": study.df2}
    family, test = type(prior), study.test
    for name, value in values.items():
        if value is not None and not fast.in_domain(family, test, {name: to_float(value)}):
            low, high = fast.domain(family, test)[name]
            return f"{name} = {to_text(value)} is outside {low:g} to {high:g}"
    return None


def as_squares(studies: Sequence[Study]) -> tuple[Floats, Floats, Floats]:
    """Every test as k·F on k and m df. The arrays are k, m and k·F, with an entry for each study.

    The third is z², t², χ² or k·F. For z and t, k is 1, and for z and χ², m is infinite.
    """
    k, m, squares = np.array([list(map(to_float, _as_square(study))) for study in studies]).T
    return k, np.where(m > 0, m, math.inf), squares


def _as_square(study: Study) -> tuple[Fraction, Fraction, Fraction]:
    df, df2 = study.df or Fraction(0), study.df2 or Fraction(0)
    if study.test in SIDED_TESTS:
        return Fraction(1), df, study.stat**2
    return df, df2, df * study.stat if df2 else study.stat


class SeparateEffects(Combination):
    """The sum of the studies' own curves."""

    name = SEPARATE

    def __init__(self, studies: Sequence[Study], prior: Prior) -> None:
        self._exact_units = [effects.tau2(study, unit_square(study), prior) for study in studies]
        units = np.array([to_float(unit) for unit in self._exact_units])
        super().__init__(studies, prior, units, tails_of(prior, *as_squares(studies)))

        # One call of the fast evaluator takes the studies of one test and side.
        members = defaultdict(list)
        self._needs_exact = []
        for i, (study, unsafe) in enumerate(zip(studies, self.tails.needs_exact(), strict=True)):
            if unsafe or outside_fast_domain(study, prior):
                self._needs_exact.append(i)
            else:
                members[study.test, study.alternative].append(i)
        self._batches = [
            (test, alternative, chosen, self._columns(test, chosen))
            for (test, alternative), chosen in members.items()
        ]

    def _terms_in_range(self, magnitudes: Floats) -> Floats:
        values = np.empty((len(self.studies), len(magnitudes)))
        family, shape = type(self.prior), to_float(self.prior.shape)
        for test, alternative, members, columns in self._batches:
            tau2 = self.units[members, None] * (magnitudes * magnitudes)
            arguments = Arguments(tau2=tau2, shape=shape, **columns)
            values[members] = fast.log_bf10(family, test, alternative, arguments, math.inf)
        for i in self._needs_exact:
            values[i] = [float(exact.log_bf10_to_places(self.case(i, at), 15)) for at in magnitudes]
        return values

    def each(self, magnitudes: Any) -> Floats:
        return self.terms(magnitudes)

    def heights_above(self, base: float, magnitudes: Floats) -> Floats:
        return np.array([float(self.exact_total(at, 30) - base) for at in magnitudes])

    def weakest_and_strongest(self, ranges: Sequence[Range]) -> Sequence[Combination]:
        pairs = [extremes(study, ends) for study, ends in zip(self.studies, ranges, strict=True)]
        return [SeparateEffects(studies, self.prior) for studies in zip(*pairs, strict=True)]

    def exact_each(self, magnitude: Real, digits: int) -> list[Mpf]:
        return [exact.log_bf10(self.case(i, magnitude), digits) for i in range(len(self.studies))]

    def exact_total(self, magnitude: Real, digits: int) -> Mpf:
        cases = [self.case(i, magnitude) for i in range(len(self.studies))]
        return exact.combined_log_bf10(cases, digits)

    def case(self, i: int, magnitude: Real) -> Case:
        study, tau2 = self.studies[i], self._exact_units[i] * to_fraction(magnitude, "omega") ** 2
        return study.case_at(self.prior, tau2)

    def _columns(self, test: str, members: list[int]) -> dict[str, Any]:
        return {
            name: np.array([[float(getattr(self.studies[i], name))] for i in members])
            for name in ("stat", *DEGREES_OF_FREEDOM[test])
        }
