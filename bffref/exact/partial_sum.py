"""The first terms of any hypergeometric series, in integers, with a bound on their rounding.

The expansions use this. Unlike those of `series`, their terms may change sign, and fall only to
rise again, so each carries its own error with it.
"""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from math import prod
from typing import NamedTuple

from bffref.support.precision import Mpf, mp


class Terms(NamedTuple):
    """These describe a series whose term j is Π(upper)ⱼ/Π(lower)ⱼ · xʲ/j!."""

    upper: tuple[Fraction, ...]
    lower: tuple[Fraction, ...]
    x: Fraction


class PartialSum(NamedTuple):
    value: Mpf
    error: Mpf
    next_term: Mpf  # a bound on its magnitude


def first_terms(terms: Terms, count: int) -> PartialSum:
    """Sum `count` terms in fixed point, with the working precision's bits after the point."""
    term, total = 1 << mp.prec, 0
    term_error = total_error = 0
    for above, below in itertools.islice(integer_ratios(terms), count):
        total, total_error = total + term, total_error + term_error
        term = term * above // below
        term_error = term_error * abs(above) // abs(below) + 2  # each // loses under 1
    in_units = total, total_error, abs(term) + term_error
    return PartialSum(*(mp.ldexp(whole, -mp.prec) for whole in in_units))


def integer_ratios(terms: Terms) -> Iterator[tuple[int, int]]:
    """Yield term j + 1 over term j, as a numerator and a denominator, for j = 0, 1, …."""
    above = terms.x.numerator * prod(q.denominator for q in terms.lower)
    below = terms.x.denominator * prod(p.denominator for p in terms.upper)
    return zip(_products(above, terms.upper), _products(below, (*terms.lower, 1)), strict=True)


def _products(factor: int, parameters: tuple[Fraction | int, ...]) -> Iterator[int]:
    """Yield `factor` times the numerators of all the parameters + j, for j = 0, 1, …."""
    numerators = (itertools.count(p.numerator, p.denominator) for p in parameters)
    return map(prod, zip(itertools.repeat(factor), *numerators, strict=False))
