"""Bounds on log BF₁₀ where a rounded standard error moves τ² as well as the statistic.

BF₁₀ is monotone in the statistic but not in τ², so its extremes need not be at the ends of the
standard error's range. That range is cut into pieces, each piece is bounded, and the piece with the
worst bound is halved until its bound is close to a value that some case attains. Wherever the
search stops, the bound holds.

Within a piece the statistic is put at its extreme, and τ² is dealt with as follows. Each prior has
a density of the form θᶜ·exp(−θ·u(λ))·v(λ), for a rate θ that depends on τ² alone. So

    log BF₁₀ = c·log θ + g(θ),

where g is the log of a Laplace transform, and is therefore convex. A convex function lies below its
chords, which gives the upper bound, and above their extensions, which gives the lower one.
"""

import heapq
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache

from bffref.cases.case import Case
from bffref.reading.printed import Range
from bffref.reading.rounding import Rounding, extremes
from bffref.support.rationals import logarithm, rounded_towards

# A bound is good enough within this share of max(1, |log BF₁₀|), and is given to so many digits.
_TOLERANCE, _DIGITS = Fraction(1, 10**5), 7
_MOST_HALVINGS = 200

Enclose = Callable[[Case], Range]  # gives a range that holds a case's log BF₁₀


def bounds(case: Case, rounding: Rounding, enclose: Enclose) -> Range:
    """A range that holds log BF₁₀ for every statistic and standard error that round alike."""
    enclose = cache(enclose)
    least = -_greatest(case, rounding, enclose, sign=-1)
    greatest = _greatest(case, rounding, enclose, sign=1)
    outwards = (rounded_towards(least, _DIGITS, False), rounded_towards(greatest, _DIGITS, True))
    return Range(*map(Fraction, outwards))


def _greatest(case: Case, rounding: Rounding, enclose: Enclose, sign: int) -> Fraction:
    """An upper bound on sign · log BF₁₀."""

    def extreme_case(piece: Range, factor: Fraction) -> Case:
        """With the extreme statistic of a piece, and the τ² of one standard error."""
        weakest, strongest = extremes(case, rounding.stats_at(piece))
        return replace(strongest if sign > 0 else weakest, tau2=case.tau2 / factor**2)

    def bound(piece: Range) -> Fraction:
        if sign > 0:
            return _above([extreme_case(piece, factor) for factor in piece], enclose)
        return -_below([extreme_case(piece, factor) for factor in piece], enclose)

    def attained(factor: Fraction) -> Fraction:
        return sign * enclose(extreme_case(Range(factor, factor), factor)).low

    whole = rounding.se_factors
    assert whole is not None
    pieces, best = [(-bound(whole), whole)], max(map(attained, whole))
    for _ in range(_MOST_HALVINGS):
        worst_bound = -pieces[0][0]  # A heap gives its least item, so the bounds are negated.
        if worst_bound - best <= _TOLERANCE * max(Fraction(1), abs(best)):
            break
        _, (low, high) = heapq.heappop(pieces)
        middle = (low + high) / 2
        best = max(best, attained(middle))
        for half in (Range(low, middle), Range(middle, high)):
            heapq.heappush(pieces, (-bound(half), half))
    return -pieces[0][0]


def _above(ends: list[Case], enclose: Enclose) -> Fraction:
    """log BF₁₀ exceeds its larger end by at most c·h²/8, where h is the span of log θ.

    That is the most by which c·log θ exceeds its own chord, by Hoeffding's lemma.
    """
    power, span = Fraction(ends[0].prior.rate_power()), _log_above(ends[0].tau2 / ends[1].tau2)
    highest = max(enclose(end).high for end in ends)
    return highest + power * span * span / 8


def _below(ends: list[Case], enclose: Enclose) -> Fraction:
    """The chord of g just before the piece is extended across it.

    A line plus c·log θ is concave, so it is least at one end of the piece.
    """
    prior = ends[0].prior
    first, last = sorted(ends, key=lambda end: Fraction(prior.rate(end.tau2)))
    growth = Fraction(prior.rate(last.tau2)) / Fraction(prior.rate(first.tau2))
    # This case has the first one's θ over `growth`, whether θ is τ² or 1/τ².
    before = replace(first, tau2=first.tau2**2 / last.tau2)
    start = enclose(first).low
    rise = growth * (start - enclose(before).high)
    fall = (growth - 1) * Fraction(prior.rate_power()) * _log_above(growth)
    return min(start, start + rise - fall)


def _log_above(factor: Fraction) -> Fraction:
    """A little more than the log of a factor that is at least 1."""
    return logarithm(factor, 20) * (1 + Fraction(1, 10**18))
