"""Cases under a prior of the user's own. Each of their rows has its formula in `density`.

The formula may use `tau2` and `r`, which are then just numbers that it is given. No ω goes with it,
since only a family of ours knows which τ² puts its mode at an effect.
"""

from collections.abc import Mapping
from functools import lru_cache

from bffref.cases.case import Case
from bffref.cases.families import DEFAULT_FAMILY
from bffref.densities import read_density
from bffref.errors import InputError
from bffref.support.messages import option
from bffref.support.rationals import to_exact_text


def as_text(density: object) -> str:
    """The formula, validated, as the text that rows and reports hold."""
    return read_density(read_density(density).text).text


@lru_cache(maxsize=256)
def unused(density: str) -> frozenset[str]:
    """Which of `tau2` and `r` the formula does without."""
    return frozenset({"tau2", "r"} - read_density(density).names)


def refuse_other_priors(given: Mapping[str, object]) -> None:
    """Refuse the inputs that belong to a family of ours."""
    if given.get("prior", DEFAULT_FAMILY) != DEFAULT_FAMILY or given.get("shape") is not None:
        name = "shape" if given.get("shape") is not None else "prior"
        message = f"{name} does not go with {option('density')}, which is itself the prior"
        raise InputError(message, name, "inapplicable")
    for name in ("omega", "omega_vector", "measure"):
        if name in given:
            raise InputError(
                f"{name} does not go with {option('density')}: give the formula its scale in tau2. "
                "For a Cauchy prior on the effect, tau2 is N·scale²",
                name,
                "inapplicable",
            )


def as_plain_fields(fields: Mapping[str, str]) -> Mapping[str, str]:
    """A row's fields as the reader of studies takes them, which is always with a τ² or an ω."""
    if "density" not in fields:
        return fields
    refuse_other_priors(fields)
    if "tau2" not in fields and "tau2" not in unused(fields["density"]):
        raise InputError("tau2 is missing: the density uses it", "tau2", "missing")
    return {"tau2": "1"} | {name: text for name, text in fields.items() if name != "density"}


def integral_inputs(case: Case, density: str) -> dict[str, str]:
    """What `bffref integrate` needs to give one study's true value."""
    numbers = {"stat": case.stat, "df": case.df, "df2": case.df2, "tau2": case.tau2, "r": case.r}
    inputs = {"test": case.test}
    for name, value in numbers.items():
        if value is not None and name not in unused(density):
            inputs[name] = to_exact_text(value)
    if case.alternative != "two-sided":
        inputs["alternative"] = case.alternative
    return inputs | {"density": density}
