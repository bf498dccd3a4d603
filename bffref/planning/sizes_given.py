"""From the sizes that a user gave, or left to vary, to a plan's `Sizing`."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from bffref.cases import samples
from bffref.cases.case import check_df_given
from bffref.cases.designs import ESTIMATE, REGRESSION, SIZE_NAMES, Sizes, stated_design
from bffref.cases.rules import EXACTLY
from bffref.cases.samples import SAMPLE_NUMBERS, Sample, choose_design, make_sample
from bffref.cases.values import check_choice, check_one_given, positive
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.formulas.table_2 import CONVENTIONS
from bffref.planning import arguments
from bffref.planning.sizing import Sizing
from bffref.reading.fields import Fields
from bffref.support.messages import option
from bffref.support.rationals import to_text

_MOST_TERMS = 10**15


class Sized(NamedTuple):
    sizing: Sizing
    n: Fraction  # as it was given, or if it varies the least that the design allows
    notes: list[str]  # on what was assumed of the sizes that were given


def read(fields: Fields, varying: Sequence[str]) -> Sized:
    """`varying` names the arguments that make the size vary: any of `looks` and `power`."""
    convention = check_choice(fields.get("convention", "published"), "convention", CONVENTIONS)
    if stated_design(fields) == ESTIMATE.name or "se" in fields or "variance" in fields:
        return _of_estimate(fields, varying, convention)
    _check_one_source(fields, varying)
    given = {name: positive(fields[name], name) for name in SAMPLE_NUMBERS if name in fields}
    if _is_correlation(fields):
        given.setdefault("predictors", Fraction(1))  # With more, it is a partial correlation.
    sizing = _sizing(fields, given, convention)
    if varying:
        _check_countable(sizing)
        given["n"] = sizing.least_size()
    n = given.pop("n", None)
    if n is not None:
        given |= sizing.numbers(n)
    if given.get("df2", 1) <= 0:
        raise InputError(f"n is too small: df2 = n − df − 1 would be {to_text(given['df2'])}", "n")
    named = sizing.design.name if sizing.allocation else fields.get("design")
    sample = make_sample(sizing.test, named, given, convention, EXACTLY)
    check_df_given(sample.test, sample.df, given.get("df2"))
    if n is None:
        sizing, n = _from_sample(sizing, sample)
    if sizing.sample(n).df != sample.df:
        raise InputError("df must be n1 + n2 − 2, or left out: Welch's test has no plan", "df")
    caveats = () if varying else samples.caveats(sample, given, by_effect="tau2" not in fields)
    return Sized(sizing, n, [caveat.text() for caveat in caveats if caveat.holds])


def _check_one_source(fields: Fields, varying: Sequence[str]) -> None:
    """Refuse arguments that set the size in two ways, or in none."""
    sources = ("n", "n1", "n2", "df") if fields["test"] == "t" else ("n", "n1", "n2")
    given = [name for name in sources if name in fields]
    has_groups = "n1" in given or "n2" in given
    if given and varying:
        message = f"{given[0]} and {varying[0]} are both given: each sets the size, so give one"
        if has_groups:
            message += (
                f"; for two equal groups give {option(design='two-sample')}, and for unequal "
                f"ones {option('allocation')}"
            )
        raise InputError(message, varying[0], "contradiction")
    if not (given or varying):
        message = f"give {option('n')} or {option('looks')} for chances, or {option('power')} for n"
        raise InputError(f"n or power is missing: {message}", "n", "missing")
    if "n" in given and has_groups:
        message = "n is the size of each group: give it, or n1 and n2, but not both"
        raise InputError(message, "n", "contradiction")
    if "allocation" in fields and given and "n" not in given:
        message = f"allocation does not go with {given[0]}: give n, the second group's size"
        raise InputError(message, "allocation", "contradiction")


def _check_countable(sizing: Sizing) -> None:
    """Refuse a model with so many terms that floats could not tell one size from the next."""
    if sizing.spent > _MOST_TERMS:
        name = "predictors" if "predictors" in sizing.held else "df"
        raise InputError(f"{name} must be at most {_MOST_TERMS:g} for a search", name)


def _is_correlation(fields: Fields) -> bool:
    """Whether the effect is a correlation, in a t test that is free to be a regression's."""
    if fields.get("measure") != "correlation" or fields["test"] != "t":
        return False
    has_groups = "n1" in fields or "allocation" in fields
    return fields.get("design", REGRESSION.name) == REGRESSION.name and not has_groups


def _sizing(fields: Fields, given: dict[str, Fraction], convention: str) -> Sizing:
    test, sizes = fields["test"], Sizes(*map(given.get, SIZE_NAMES))
    allocation = arguments.allocation(fields["allocation"]) if "allocation" in fields else None
    if allocation:  # It implies the design that the sizes of two groups would.
        sizes = replace(sizes, n1=allocation.numerator, n2=allocation.denominator)
    design = choose_design(test, fields.get("design"), sizes)
    # A t test's df follows from its sizes, but any other df stays as it is given.
    names = ("df2", "predictors") if test == "t" else ("df", "df2", "predictors")
    held = {name: given[name] for name in names if name in given}
    sizing = Sizing(test, design, convention, held, allocation)
    if allocation and not sizing.has_two_groups:
        message = f"allocation is for a z or t test of two groups, not the {design} design"
        raise InputError(message, "allocation", "inapplicable")
    return sizing


def _from_sample(sizing: Sizing, sample: Sample) -> tuple[Sizing, Fraction]:
    """The sizing and n of a study that was given by n1 and n2, or by a t test's df."""
    design = sample.design
    if missing := design.missing_size(sample.sizes):
        message = f"a plan needs {' and '.join(design.size_names)} in the {design} design"
        raise InputError(f"{missing} is missing: {message}", missing, "missing")
    n = getattr(sample.sizes, design.size_names[0])
    if sizing.has_two_groups:
        sizing = replace(sizing, n2_per_n1=sample.sizes.n2 / n)
    return sizing, n


def _of_estimate(fields: Fields, varying: Sequence[str], convention: str) -> Sized:
    test = fields["test"]
    sizes = [name for name in (*SIZE_NAMES, "allocation") if name in fields]
    if unwanted := [*varying, *sizes]:
        message = (
            f"{unwanted[0]} does not apply to an estimate, which has no sample size: give "
            f"{option('se')}, the standard error that the study is expected to have"
        )
        raise InputError(message, unwanted[0], "inapplicable")
    if fields.get("design", ESTIMATE.name) != ESTIMATE.name or test not in SIDED_TESTS:
        message = "se, variance and a ratio are only for the estimate design, with a z or t test"
        raise InputError(message, "design", "contradiction")
    held = {name: positive(fields[name], name) for name in ("df", "df2") if name in fields}
    spread = {name: positive(fields[name], name) for name in ("se", "variance") if name in fields}
    if spread:  # `make_sample` refuses an estimate that has neither.
        check_one_given(se=spread.get("se"), variance=spread.get("variance"))
    sample = make_sample(test, ESTIMATE.name, held | spread, convention, EXACTLY)
    check_df_given(test, sample.df, held.get("df2"))
    precision = sample.effective_n()
    if not 1e-200 <= precision <= 1e200:
        raise InputError("se must be from 1e-100 to 1e100 for a plan: change its units", "se")
    return Sized(Sizing(test, ESTIMATE, convention, held), precision, [])
