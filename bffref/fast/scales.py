"""The τ² that puts the prior's mode at an effect ω, for arrays. `cases.effects` has the rule."""

import sys
from typing import Any

import numpy as np

from bffref.cases import effects
from bffref.cases.case import check_df_given, check_test
from bffref.cases.samples import make_sample
from bffref.cases.values import check_choice, check_one_given
from bffref.errors import InputError
from bffref.fast.arrays import Values
from bffref.fast.inputs import IN_FLOATS, as_numbers, broadcast_shape, check_range, refuse_where
from bffref.formulas.prior import Prior
from bffref.formulas.table_2 import CONVENTIONS


def tau2(
    test: str,
    design: str | None,
    convention: str,
    family: type[Prior],
    shape: Any,
    given: dict[str, Any],
) -> Values:
    test, _ = check_test(test)
    convention = check_choice(convention, "convention", CONVENTIONS)
    check_one_given(omega=given["omega"], omega_vector=given["omega_vector"])
    vector, name = given.pop("omega_vector"), family.shape_name
    numbers = {n: _checked(v, n, n == "omega") for n, v in given.items() if v is not None}
    numbers[name] = _checked(shape, name, family.shape_may_be_zero)
    if vector is not None:
        vector = _components(vector)
        numbers["omega_vector"] = np.einsum("...i,...i", vector, vector)
    broadcast_shape(numbers)
    df = numbers.get("df")
    if test != "t":
        check_df_given(test, df, 1 if test == "f" else None)

    with np.errstate(all="ignore"):
        sample = make_sample(test, design, numbers, convention, IN_FLOATS)
        if vector is None:
            squared = effects.squared_effect(sample, numbers["omega"])
        else:
            effects.check_components(sample, vector.shape[-1], IN_FLOATS)
            squared = numbers["omega_vector"]
        return effects.tau2(sample, squared, family(numbers[name]), IN_FLOATS)


def _checked(value: Any, name: str, may_be_zero: bool) -> Values:
    values = as_numbers(value, name).astype(float, copy=False)
    check_range(values, name, (0, sys.float_info.max))
    if not may_be_zero:
        refuse_where(values == 0, values, name, "greater than 0")
    return values


def _components(value: Any) -> Values:
    name = "omega_vector"
    values = as_numbers(value, name).astype(float, copy=False)
    if np.ndim(values) == 0:
        raise InputError(f"{name} must be a sequence of numbers", name)
    refuse_where(np.isinf(values), values, name, "finite")
    return values
