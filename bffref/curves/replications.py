"""The combined log BF₁₀ of replicated studies, as a function of ω under one prior.

If the studies have a measure, ω stands here for the size on it: see `scale.py`.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from bffref.cases import effects
from bffref.cases.case import Case
from bffref.curves import tails
from bffref.curves.scale import unit_square
from bffref.errors import InputError
from bffref.exact import evaluate as exact
from bffref.fast import evaluate as fast
from bffref.fast.inputs import Arguments
from bffref.formulas.notation import DEGREES_OF_FREEDOM, SIDED_TESTS
from bffref.formulas.prior import Prior
from bffref.reading.studies import Study
from bffref.support.precision import Mpf, for_result
from bffref.support.rationals import Real, to_float, to_fraction, to_text


def check_same_scale(studies: Sequence[Study], labels: Sequence[str]) -> None:
    for study, label in zip(studies, labels, strict=True):
        if (scale := _scale(study)) != (first := _scale(studies[0])):
            raise InputError(
                f"effects on different scales cannot be combined: {labels[0]!r} has the {first} "
                f"and {label!r} has the {scale}",
                "design",
            )


def _scale(study: Study) -> str:
    has_convention = study.test == "f" and "measure" not in study.fields
    return f"{study.design} design" + f" ({study.convention})" * has_convention


def outside_fast_domain(study: Study, prior: Prior) -> str | None:
    """What, if anything, keeps a study from the fast evaluator."""
    values = {"stat": study.stat, prior.shape_name: prior.shape, "df": study.df, "df2": study.df2}
    family, test = type(prior), study.test
    for name, value in values.items():
        if value is not None and not fast.in_domain(family, test, {name: to_float(value)}):
            low, high = fast.domain(family, test)[name]
            return f"{name} = {to_text(value)} is outside {low:g} to {high:g}"
    return None


class Replications:
    """The studies' curves under one prior.

    Their sum is all but flat below ω = `low`, and only falls above `high`. They are evaluated from
    `tiny` to `last`, and continued beyond those by their limiting forms.
    """

    def __init__(self, studies: Sequence[Study], prior: Prior) -> None:
        self.studies, self.prior = studies, prior
        self._exact_units = [effects.tau2(study, unit_square(study), prior) for study in studies]
        self.units = np.array([to_float(unit) for unit in self._exact_units])  # τ² at ω = 1
        k = np.array([1 if s.test in SIDED_TESTS else to_float(s.df or 0) for s in studies])
        m = np.array([to_float(_denominator_df(s) or 0) or math.inf for s in studies])
        squares = np.array([to_float(_square(study)) for study in studies])
        if not (self.units.min() > 1e-30 and max(map(np.max, (self.units, k, squares))) < 1e30):
            name = prior.shape_name
            raise InputError(
                f"a curve needs n/{name}, {name}/n, df and the squared statistic to be below 1e30"
            )
        self.tails = tails.OF_FAMILY[prior.name](to_float(prior.shape), k, m, squares)
        self.low = float(np.sqrt(self.tails.faint() / self.units).min())
        self.high = float(np.sqrt(self.tails.falling() / self.units).max())
        self.tiny = float(np.sqrt(self.tails.TINY / self.units.max()))
        self.last = self.tails.last(self.units)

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

    def each(self, omega: Any) -> Any:
        """Floats, with a row for each study and a column for each ω."""
        omega = np.atleast_1d(omega)
        near = np.where(omega > 0, np.clip(omega, self.tiny, self.last), 0)
        values = np.empty((len(self.studies), len(omega)))
        family, shape = type(self.prior), to_float(self.prior.shape)
        for test, alternative, members, columns in self._batches:
            tau2 = self.units[members, None] * (near * near)
            arguments = Arguments(tau2=tau2, shape=shape, **columns)
            values[members] = fast.log_bf10(family, test, alternative, arguments, math.inf)
        for i in self._needs_exact:
            values[i] = [float(exact.log_bf10_to_places(self.case(i, at), 15)) for at in near]
        if (far := near != omega).any():
            values[:, far] = self.tails.continued(values[:, far], omega[far] / near[far])
        return values

    def total(self, omega: Any) -> Any:
        return self.each(omega).sum(axis=0)

    def on_grid(self, grid: Any, digits: int | None) -> Any:
        """The total, as floats or with `digits` as an array of mpf."""
        if digits is None:
            return self.total(np.array(grid, dtype=float))
        return np.array([for_result(self.exact_total(at, digits)) for at in grid], dtype=object)

    def exact_one(self, study: int, omega: Real, digits: int) -> Mpf:
        return exact.log_bf10(self.case(study, omega), digits)

    def exact_total(self, omega: Real, digits: int) -> Mpf:
        return exact.combined_log_bf10(
            [self.case(i, omega) for i in range(len(self.studies))], digits
        )

    def case(self, i: int, omega: Real) -> Case:
        study, tau2 = self.studies[i], self._exact_units[i] * to_fraction(omega, "omega") ** 2
        return Case(
            study.test, study.stat, tau2, self.prior, study.df, study.df2, study.alternative
        )

    def _columns(self, test: str, members: list[int]) -> dict[str, Any]:
        return {
            name: np.array([[float(getattr(self.studies[i], name))] for i in members])
            for name in ("stat", *DEGREES_OF_FREEDOM[test])
        }


def _denominator_df(study: Study) -> Fraction | None:
    return study.df if study.test == "t" else study.df2


def _square(study: Study) -> Fraction:
    """z², t², the χ² statistic or k·F."""
    if study.test in SIDED_TESTS:
        return study.stat**2
    return study.stat * (study.df if study.test == "f" and study.df else 1)
