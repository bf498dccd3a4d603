"""A small change to a formula's source makes its derivation fail.

This is a seeded sample. `python -m verification formulas` tries every change.
"""

import random

import pytest

from bffref.formulas import sampling_densities
from verification.mutation.formulas import (
    FOR_SYMPY,
    TARGETS,
    all_as_recorded,
    mutants,
    replaced,
    survivors,
)


@pytest.mark.parametrize(("function", "ids"), TARGETS, ids=[f.__qualname__ for f, _ in TARGETS])
@pytest.mark.sweep(keep=10)
def test_a_mutant_fails(function, ids):
    mutant = random.Random(function.__qualname__).choice(list(mutants(function)))
    assert survivors(function, ids, [mutant]) == []


@pytest.mark.parametrize(("function", "ids"), FOR_SYMPY, ids=[f.__qualname__ for f, _ in FOR_SYMPY])
@pytest.mark.sweep(keep=1)
def test_a_changed_closed_form_fails_sympys_derivation(function, ids):
    mutant = random.Random(function.__qualname__).choice(list(mutants(function)))
    assert survivors(function, ids, [mutant]) == []


def test_an_equivalent_definition_survives():
    """So it is the change that fails a mutant, and not the means of making it."""
    definition = "def normal(fn, z, m):\n    return fn.exp(z*m - z*z/2 - m*m/2)/fn.sqrt(2*fn.pi)"
    with replaced(sampling_densities.normal, definition, ""):
        assert all_as_recorded(["two-sided-z"])
