"""How the one number n, which a plan varies, gives a study all its sizes and degrees of freedom."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np

from bffref.cases.designs import Design
from bffref.cases.rules import Enforcer
from bffref.cases.samples import Sample, make_sample
from bffref.formulas.notation import Number
from bffref.support.rationals import square_root, to_float


class _Lenient(Enforcer):
    """A search passes over sizes that are too small for the design, so they are not refused."""

    def refuse(self, *_: Any, **__: Any) -> None:
        pass


@dataclass(frozen=True)
class Sizing:
    """A design, with all that stays the same as the study grows.

    With one sample, n is its size. Two groups have n each, but for two cases. With an `allocation`,
    n is the second group's size. With `n2_per_n1`, it is the first's. An estimate has no sample
    size, and its n is its precision, 1/se².

    The methods give fractions for a fraction, and arrays for an array of floats.
    """

    test: str
    design: Design
    convention: str
    held: Mapping[str, Fraction]  # those of df, df2 and predictors that do not vary with n
    allocation: Fraction | None = None
    n2_per_n1: Fraction = Fraction(1)  # if the user gave both groups' sizes

    @property
    def is_estimate(self) -> bool:
        return not self.design.size_names

    @property
    def has_two_groups(self) -> bool:
        return self.design.groups == 2

    @property
    def counts_second_group(self) -> bool:
        """Whether n is the size of the second group, and not of both."""
        return self.allocation not in (None, 1)

    @property
    def has_equal_groups(self) -> bool:
        return self.has_two_groups and self.n2_per_n1 == 1 and not self.counts_second_group

    @property
    def spent(self) -> int:
        """The observations that the model's terms use up. The least size is past them."""
        return int(self.held.get("df" if self._df2_varies else "predictors", 0))

    @property
    def _df2_varies(self) -> bool:
        return self.test == "f" and "df" in self.held and "df2" not in self.held

    def groups(self, n: Number) -> tuple[Number, ...]:
        """The size of each group. An allocation's first group is rounded up to a whole number."""
        if not self.has_two_groups:
            return (n,)
        if self.allocation is None:
            return n, n * like(n, self.n2_per_n1)
        first = -(-n * self.allocation.numerator // self.allocation.denominator)
        return Fraction(first) if isinstance(n, Fraction) else first, n

    def numbers(self, n: Number) -> dict[str, Number]:
        """The sizes and degrees of freedom at n, as `make_sample` takes them."""
        numbers = {name: like(n, value) for name, value in self.held.items()}
        if self.is_estimate:
            return numbers | {"variance": 1 / n}
        if self._df2_varies:
            numbers["df2"] = n - numbers["df"] - 1
        return numbers | dict(zip(self.design.size_names, self.groups(n), strict=False))

    def sample(self, n: Number) -> Sample:
        """The sample at n. Its df may be 0 or less, if n is too small."""
        numbers = self.numbers(n)
        return make_sample(self.test, self.design.name, numbers, self.convention, _Lenient())

    def least_size(self) -> Fraction:
        """The least whole n that leaves the test some degrees of freedom."""

        def has_df(n: Fraction) -> bool:
            degrees = self.sample(n).df, self.numbers(n).get("df2")
            return all(df is None or df > 0 for df in degrees)

        return next(filter(has_df, map(Fraction, count(self.spent + 1))))


def like(n: Number, value: Fraction) -> Number:
    """The value in the form that n has: as a fraction, or as an array of floats."""
    return value if isinstance(n, Fraction) else np.full(np.shape(n), to_float(value))


def plain(value: Fraction | None) -> Any:
    """A whole value becomes an int, as a size should be, and any other a float. None stays."""
    if value is None:
        return None
    return int(value) if value.denominator == 1 else float(value)


def standard_error(precision: Fraction) -> float:
    return to_float(square_root(1 / precision, 17))
