"""A test's result from another library, in one form, and the fields that it gives a study.

`scipy_results` and `r_results` each put their library's results in this form. What the caller
gives beside a result may add to it, but may not contradict it.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from bffref.cases.designs import SIZE_NAMES, Design, stated_design
from bffref.cases.spellings import usual
from bffref.cases.values import number
from bffref.errors import InputError
from bffref.support import messages
from bffref.support.loading import load
from bffref.support.rationals import quoted, to_float, to_text


class Result(NamedTuple):
    """What a result holds. If the test ran along an axis, its numbers are arrays."""

    name: str  # by which messages call it
    test: str
    stat: Any  # signed so that the alternative "greater" expects it to be positive
    p: Any
    side: str = "two-sided"
    df: Any = None
    df2: Any = None
    correlation: Any = None
    # The designs that the test can be taken as, with its own first. SciPy's results do not say.
    designs: tuple[Design, ...] = ()
    design_name: str | None = None  # a better word for its own design, such as "paired"
    df_gives_sizes: bool = True  # Welch's df does not.
    n: Any = None
    se: Any = None


def for_evaluator(given: Mapping[str, Any], result: Result) -> dict[str, Any]:
    """The `given` fields, with the result's test, statistic, df and side."""
    if result.stat is None:
        raise InputError("the result holds a correlation, which bffref.bf takes", "stat")
    return {**given, **_test_fields(given, result), "stat": result.stat}


def for_study(given: Mapping[str, Any], result: Result) -> dict[str, Any]:
    """The `given` fields, with all that the result says of a study.

    Where the caller must give the df, the result's p goes into `own_p`, to be held against it.
    """
    source = "stat" if result.correlation is None else "correlation"
    if source in given:
        message = f"{source} is given beside the {result.name}, which has its own"
        raise InputError(message, source, "contradiction")
    found = _test_fields(given, result) | _design_fields(given, result)
    found[source] = getattr(result, source)
    if result.df is None:
        found["own_p"] = result.p
    return {**given, **found}


def check_has_value(name: str, statistic: Any) -> None:
    """Refuse a result that is NaN throughout. One NaN among several is left to the evaluator."""
    np = load("numpy")
    if np.isnan(np.ma.filled(np.ma.asarray(statistic, float), np.nan)).all():
        raise InputError(
            f"the {name} has NaN for its statistic: its data may hold a missing value, have no "
            "spread, or be too few",
            "stat",
        )


def _test_fields(given: Mapping[str, Any], result: Result) -> dict[str, Any]:
    if given.get("test", result.test) != result.test:
        message = f"the {result.name} is from a {result.test} test, not a {given['test']} test"
        raise InputError(message, "stat", "contradiction")
    found = {"test": result.test}
    for name in ("df", "df2"):
        if getattr(result, name) is not None:
            found[name] = _df(result, name, given.get(name))
    if result.side != "two-sided":
        found["alternative"] = side = given.get("alternative", result.side)
        if side != result.side:
            said = f"the {result.name} has the alternative {result.side}"
            messages.warn(f"{said}, but {side} is used, as given")
    return found


def _df(result: Result, name: str, given: Any) -> Any:
    """The df that is given, if it is near the result's own, or else that."""
    np, own = load("numpy"), getattr(result, name)
    if given is None:  # Welch's formula can miss a whole number by a rounding error.
        return np.where(abs(own - np.round(own)) < 1e-14 * own, np.round(own), own)[()]
    floats = given if np.ndim(given) else to_float(number(given, name))
    if np.any(abs(own - np.asarray(floats)) >= 1):  # Welch's df is often rounded.
        message = f"{name} is given as {quoted(given)}, but the {result.name} has {name} = {own}"
        raise InputError(message, name, "contradiction")
    return given


def _design_fields(given: Mapping[str, Any], result: Result) -> dict[str, Any]:
    """The design, with the total n or the standard error if the result has what that needs."""
    if not result.designs:
        return {}
    stated = stated_design(given)
    design = next((one for one in result.designs if stated in (None, one.name)), None)
    if design is None:
        names = " or ".join(one.name for one in result.designs)
        message = f"design must be {names} for the {result.name}, not {quoted(stated)}"
        raise InputError(message, "design", "contradiction")
    found = {} if stated else {"design": usual("design", result.design_name or design.name)}
    if not design.size_names:  # Its N comes from the standard error.
        has_own = "se" in given or "variance" in given
        return found if has_own or result.se is None else {**found, "se": result.se}
    if result.n is not None:
        if "n" in given and number(given["n"], "n") != result.n:
            has = f"the {result.name} has n = {to_text(number(result.n, 'n'))}"
            raise InputError(f"n is given as {quoted(given['n'])}, but {has}", "n", "contradiction")
        found["n"] = result.n
    needs_sizes = "tau2" not in given and given.keys().isdisjoint(SIZE_NAMES)
    if needs_sizes and not result.df_gives_sizes:
        raise InputError(
            f"{design.size_names[0]} is missing: the {result.name} does not record its sample "
            f"sizes, and its df does not show them; give {messages.option(*design.size_names)}",
            design.size_names[0],
            "missing",
        )
    return found
