"""The true values under a density of the user's own, which are integrals.

Quadrature is slow, so it is asked for little more than the tolerance needs. Its error is estimated
and not proved. That error is carried as a span, so an answer at the very edge of the tolerance is
left unjudged, as is any whose integral cannot be had.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from bffref.cases.case import Case
from bffref.conformance.asking.problems import Problem
from bffref.conformance.verdicts.standard import Standard
from bffref.conformance.verdicts.truth import Span, Truth
from bffref.densities import Density, read_density
from bffref.errors import AccuracyError, InputError
from bffref.integral.evaluate import log_bf10_to_places
from bffref.support.messages import option
from bffref.support.rationals import mpf_as_fraction, to_decimal

# An integral has this many decimal places beyond the tolerance, and never fewer than the second.
_PLACES_BEYOND, _LEAST_PLACES = 3, 8


def truth_by_integral(problem: Problem, standard: Standard) -> Truth:
    """Raises an AccuracyError, or an InputError if the density is no prior for this problem."""
    density = read_density(problem.density)
    places = max(_LEAST_PLACES, _PLACES_BEYOND - standard.tolerance.adjusted())
    logs = [_integral(member.case, places, density) for member in problem.members()]
    total = round(sum(logs, Fraction(0)), places)
    value = to_decimal(total, standard.working_digits)
    # Each study's integral may be off by one in the last place, and so may the rounding.
    error = Decimal(len(logs) + 1).scaleb(-places)
    span = Span(value - error, value + error)
    return Truth(value, places, Decimal(0), span, span, span)


@lru_cache(maxsize=1024)
def _integral(case: Case, places: int, density: Density) -> Fraction:
    """This is remembered, since probes ask the same case many times."""
    return mpf_as_fraction(log_bf10_to_places(case, places, density))


def check_can_judge(problems: Sequence[Problem], standard: Standard) -> None:
    """Refuse what an integral cannot give, and a density that is a prior in none of the cases."""
    with_density = [problem for problem in problems if problem.density]
    if not with_density:
        return
    if standard.certify:
        message = f"{option('certify')} does not go with a density: an integral is not proved"
        raise InputError(message, "certify", "inapplicable")
    if standard.rounded_inputs:
        raise InputError(
            f"{option('rounded_inputs')} does not go with a density, under which the Bayes factor "
            "need not be least and greatest at the ends of a statistic's range",
            "rounded_inputs",
            "inapplicable",
        )
    refusals = []
    for problem in problems:
        if not problem.density or (refusal := _refusal(problem, standard)) is None:
            return
        refusals.append(refusal)
    raise refusals[0]


def _refusal(problem: Problem, standard: Standard) -> InputError | None:
    try:
        truth_by_integral(problem, standard)
    except InputError as error:
        return error
    except AccuracyError:  # The density may still be sound, so the report is to say this.
        pass
    return None
