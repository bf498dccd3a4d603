"""Simple descriptions of a set of cases, and the one that best parts some cases from others.

A description is such as "t cases in the regression design", or "cases with df above 100". The
caller gives each case a gain, which is negative for one that should be left out. A description is
worth the gains of the cases that it covers, less a cost that grows with its length. The cost keeps
a long description from winning merely because there are so many of them.
"""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, compress
from typing import NamedTuple

import numpy as np

from bffref.cases.designs import names_with_sizes
from bffref.cases.families import FAMILIES
from bffref.conformance.asking.problems import ALL_TESTS, Member, points_away
from bffref.fast.arrays import Values
from bffref.support.rationals import rounded_towards, to_float

# Fewer failures than this are no pattern.
MIN_PATTERN = 3
# An error below this, in units of S, is one that a sound formula may have from its numerics.
SMALL = 1e-3


class Trait(NamedTuple):
    """Something that is true or false of a study."""

    phrase: str
    opposite: str
    holds: Callable[[Member], bool | None]  # None where neither phrase applies
    special: bool = False  # different formulas may agree where it holds


def _design(name: str) -> Trait:
    """A case that gives τ² and no sizes counts under its test's default design."""
    phrase = f"the {name} design"
    return Trait(f"in {phrase}", f"outside {phrase}", lambda m: m.study.design.name == name)


def _side(name: str) -> Trait:
    phrase = f'alternative "{name}"'
    return Trait(f"with {phrase}", f"without {phrase}", lambda m: m.case.alternative == name)


def _family(name: str) -> Trait:
    phrase = f"the {name} prior"
    return Trait(f"with {phrase}", f"without {phrase}", lambda m: m.case.prior.name == name)


def _has_even_df(member: Member) -> bool | None:
    df = member.case.df
    return None if df is None or df % 1 else df % 2 == 0


def _has_equal_sizes(member: Member) -> bool | None:
    sizes = member.study.sizes
    return None if sizes.n1 is None else bool(sizes.n1 == sizes.n2)


_OF_R = (
    Trait("with r = 1", "with r other than 1", lambda m: m.case.prior.shape == 1, True),
    Trait("with a whole r", "with a fractional r", lambda m: m.case.prior.shape % 1 == 0, True),
)
_OF_OUR_PRIORS = (
    *map(_design, names_with_sizes()),
    Trait("with ω given", "with τ² given", lambda m: m.from_omega),
)
_OF_FAMILIES = tuple(map(_family, FAMILIES))
_TRAITS = (
    *_OF_OUR_PRIORS,
    *map(_side, ("less", "greater")),
    *_OF_FAMILIES,
    *_OF_R,
    Trait("with df = 1", "with df other than 1", lambda m: m.case.df == 1, True),
    Trait("with an even df", "with an odd df", _has_even_df, True),
    Trait("with a negative statistic", "with a statistic of 0 or more", lambda m: m.case.stat < 0),
    Trait(
        "whose statistic points away",
        "whose statistic does not point away",
        lambda m: points_away(m.case),
    ),
    Trait("with n₁ = n₂", "with n₁ ≠ n₂", _has_equal_sizes, True),
)
_GROUPED = Trait("in a group", "outside groups", lambda _: True)
TRUE_VALUE = "the true log BF₁₀"
_MEASURES = ("df", "df2", "|statistic|", "τ²", "r", TRUE_VALUE)
TEST_SYMBOLS = {"chi2": "χ²", "f": "F"}
# The cost of naming some tests, and of a trait. As for an edit, it is −log of a prior probability.
_TESTS_COST, _TRAIT_COST = math.log(20), math.log(4 * len(_TRAITS))
_MIN_BEYOND = 3  # a bound must leave out this many cases that would count against the subset
# In the same units, the gain for each failure that a description holds, and the loss for each pass.
_WORTH = 4


class Features(NamedTuple):
    """What a description may say of a case, or of all the studies in a group."""

    test: str
    traits: tuple[bool | None, ...]  # None where a trait does not apply, or the studies differ
    measures: tuple[float, ...]
    has_sizes: bool  # If it has none, its design is only a default, and played no part.

    @classmethod
    def of(cls, test: str, members: Sequence[Member], truth: float) -> "Features":
        cases = [member.case for member in members]
        numbers = [(c.df, c.df2, abs(c.stat), c.tau2, c.prior.shape) for c in cases]
        # A group is measured by the largest of its studies' numbers.
        largest = [math.nan if None in x else to_float(max(x)) for x in zip(*numbers, strict=True)]
        answers = [set(map(trait.holds, members)) for trait in _TRAITS]
        traits = [each.pop() if len(each) == 1 else None for each in answers]
        has_sizes = any(member.study.sizes.given() for member in members)
        return cls(test, (*traits, len(members) > 1), (*largest, truth), has_sizes)

    def under_density(self, unused: Collection[str]) -> "Features":
        """The features less those that a density makes idle, such as an r that it does not use."""
        idle = [*_OF_OUR_PRIORS, *_OF_FAMILIES, *(_OF_R if "r" in unused else ())]
        idle_measures = [{"tau2": "τ²", "r": "r"}[name] for name in unused]
        traits = zip((*_TRAITS, _GROUPED), self.traits, strict=True)
        measures = zip(_MEASURES, self.measures, strict=True)
        return self._replace(
            traits=tuple(None if trait in idle else holds for trait, holds in traits),
            measures=tuple(math.nan if name in idle_measures else x for name, x in measures),
        )


class Subset(NamedTuple):
    """The cases that one description covers."""

    covers: Values
    worth: float  # the gain of the cases covered, less the cost of the description
    phrases: tuple[str, ...] = ()  # its traits or its bound, but not its tests
    special: bool = False  # different formulas may agree within it
    tests_cost: float = 0.0  # the part of the cost that is for naming some of the tests
    bounded: str = ""  # the measure that it puts a bound on, if any


class Subsets:
    """A subset is some of the tests, with up to two traits or else a bound on one measure."""

    def __init__(self, features: Sequence[Features]) -> None:
        self._tests = np.array([[p.test == test for test in ALL_TESTS] for p in features])
        self._measures = np.array([p.measures for p in features]).T
        self._has_sizes = np.array([p.has_sizes for p in features])
        self._traits = {"": (np.full(len(features), True), False)}
        columns = zip(*(p.traits for p in features), strict=True)
        traits = list(zip((*_TRAITS, _GROUPED), columns, strict=True))
        for wanted in (True, False):  # the opposites come last, as they are clumsier to say
            for trait, column in traits:
                holds = np.array([value is wanted for value in column])
                if holds.any() and not holds.all():
                    phrase = trait.phrase if wanted else trait.opposite
                    self._traits[phrase] = holds, trait.special and wanted
        self._pairs = [
            tuple(dict.fromkeys(filter(None, pair)))
            for pair in combinations_with_replacement(self._traits, 2)
        ]
        # Of two that come to the same, the earlier is chosen.
        self._costs = np.array([_TRAIT_COST * len(p) + i / 1e4 for i, p in enumerate(self._pairs)])
        self._covers = np.array([self._all_of(pair) for pair in self._pairs], float)

    def best(self, gain: Values, inclusive: bool = False) -> Subset:
        """The subset worth most, where a case that should be left out has a negative gain.

        A bound is worded by the nearest case outside it, or if `inclusive` by the last one inside.
        """
        by_test = gain[:, None] * self._tests
        if gain.min() >= 0:
            return Subset(self._all_of(()), gain.sum())
        at, tests, worth, paid = self._best_of((self._covers @ by_test.astype(float)), self._costs)
        phrases = self._pairs[at]
        special = any(self._traits[phrase][1] for phrase in phrases)
        plainest = Subset(self._all_of(phrases) & tests, worth, phrases, special, paid)
        cost = math.log(2 * len(_MEASURES) * len(gain))
        if gain.clip(0).sum() - cost < plainest.worth:
            return plainest
        # A bound can be drawn round any stray case, so it must be needed for several.
        bounded = self._bounded(by_test, cost, inclusive)
        needed = [s for s in bounded if np.sum((gain < 0) & ~s.covers) >= _MIN_BEYOND]
        return max([plainest, *needed], key=lambda subset: subset.worth)

    def described(self, cases: Values, phrases: Sequence[str] = ()) -> tuple[str, str]:
        """The tests of these cases, unless there are no others, and the rest of the description."""
        # Tests that lack the design are not thereby shown to be right.
        if not phrases and (design := self._design_of_exactly(cases)):
            return "", design
        with_traits = self._all_of([phrase for phrase in phrases if phrase in self._traits])
        present, possible = self._tests[cases].any(axis=0), self._tests[with_traits].any(axis=0)
        tests = "" if (present == possible).all() else _tests_in_words(compress(ALL_TESTS, present))
        return tests, " and ".join(phrases).replace(" and whose", " whose")

    def _design_of_exactly(self, cases: Values) -> str:
        """The phrase for a design, if these are all of its cases and they span several tests."""
        spans_tests = self._tests[cases].any(axis=0).sum() > 1
        if cases.all() or not spans_tests or not self._has_sizes[cases].any():
            return ""
        for trait in map(_design, names_with_sizes()):
            if trait.phrase in self._traits and (self._traits[trait.phrase][0] == cases).all():
                return trait.phrase
        return ""

    def parting(self, failures: Values, passes: Values) -> Subset | None:
        """The simplest subset that has these failures and not the passes, if there is one."""
        gain = _WORTH * (failures.astype(float) - passes.astype(float))
        subset = self.best(gain, inclusive=True)
        return subset if subset.worth >= _WORTH and (subset.covers & failures).any() else None

    def in_tests_of(self, cases: Values) -> Values:
        """Every case of the tests that these have."""
        return self._tests[:, self._tests[cases].any(axis=0)].any(axis=1)

    def _all_of(self, phrases: Sequence[str]) -> Values:
        return np.all([self._traits[phrase][0] for phrase in ("", *phrases)], axis=0)

    def _best_of(self, totals: Values, costs: Values) -> tuple[int, Values, float, float]:
        """The best of some descriptions, given each one's total gain in each test.

        This gives its index, the cases of the tests that it keeps, its worth, and what it paid for
        naming those tests. It names some only if leaving out the others is worth that cost.
        """
        in_all_tests = totals.sum(axis=1) - costs
        in_gainful_tests = totals.clip(0).sum(axis=1) - costs - _TESTS_COST
        worth = np.maximum(in_all_tests, in_gainful_tests)
        at = int(worth.argmax())
        keeps_all = totals[at].clip(max=0).sum() >= -_TESTS_COST
        tests = self._tests[:, keeps_all | (totals[at] > 0)].any(axis=1)
        return at, tests, float(worth[at]), 0 if keeps_all else _TESTS_COST

    def _bounded(self, by_test: Values, cost: float, inclusive: bool) -> Iterator[Subset]:
        """For each measure, the best subset above a bound on it, and the best below one."""
        for name, measure in zip(_MEASURES, self._measures, strict=True):
            known = np.flatnonzero(~np.isnan(measure) & by_test.any(axis=1))
            for past, onwards, sign in (("above", "more", -1), ("below", "less", 1)):
                # A subset is the start of this order, up to a place where the measure changes.
                order = known[np.argsort(sign * measure[known])]
                ends = np.flatnonzero(measure[order][1:] != measure[order][:-1])
                if not len(ends):
                    continue
                at, tests, worth, paid = self._best_of(by_test[order].cumsum(axis=0)[ends], cost)
                beyond = order[ends[at] + 1 :]
                first_outside = measure[next((i for i in beyond if tests[i]), beyond[0])]
                covers = (sign * measure < sign * first_outside) & tests
                last_inside = sign * np.max(sign * measure[covers], initial=-math.inf)
                if inclusive:
                    words = f"of {_bound_as_text(last_inside, first_outside)} or {onwards}"
                else:
                    words = f"{past} {_bound_as_text(first_outside, last_inside)}"
                yield Subset(covers, worth, (f"with {name} {words}",), True, paid, name)


def _tests_in_words(tests: Iterable[str]) -> str:
    """Such as "z, one-sided t and F". A test that is here with both sides is named once."""
    names = list(tests)
    for test in ("z", "t"):
        if {f"two-sided {test}", f"one-sided {test}"} <= set(names):
            names = [test if name.endswith(f" {test}") else name for name in names]
    *most, last = (TEST_SYMBOLS.get(name, name) for name in dict.fromkeys(names))
    return f"{', '.join(most)} and {last}" if most else last


def _bound_as_text(value: float, other: float) -> str:
    """`value` to six digits or more, rounded towards `other` but not as far, so no case crosses."""
    for digits in range(6, 17):
        rounded = float(rounded_towards(float(value), digits, up=other > value))
        is_short_of_other = rounded < other if other > value else rounded > other
        if is_short_of_other:
            return f"{rounded:.{digits}g}"
    return str(value)
