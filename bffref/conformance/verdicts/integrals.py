"""The true values under a density of the user's own, which are integrals.

Quadrature is slow, so it is asked for little more than the tolerance needs. Its error is estimated
and not proved. That error is carried as a span, so an answer at the very edge of the tolerance is
left unjudged, as is any whose integral cannot be had.
"""

from collections.abc import Sequence
from decimal import Decimal

from bffref.conformance.asking import own_density
from bffref.conformance.asking.problems import Problem
from bffref.conformance.verdicts.standard import Standard
from bffref.conformance.verdicts.truth import Span, Truth
from bffref.errors import AccuracyError, InputError
from bffref.support.formatting import significant
from bffref.support.loading import load
from bffref.support.messages import option

# An integral has this many digits beyond the tolerance, and never fewer than the second number.
_DIGITS_BEYOND, _LEAST_DIGITS = 4, 10


def truth_by_integral(problem: Problem, standard: Standard) -> Truth:
    """Raises an AccuracyError, or an InputError if the density is no prior for this problem."""
    assert problem.density is not None
    integral = load("bffref.integral")
    digits = max(_LEAST_DIGITS, _DIGITS_BEYOND - standard.tolerance.adjusted())
    logs = []
    for member in problem.members():
        inputs = own_density.integral_inputs(member.case, problem.density)
        logs.append(Decimal(significant(integral.log_bf10(**inputs, digits=digits), digits + 3)))
    value = sum(logs, Decimal(0))
    error = sum((max(Decimal(1), abs(log)) for log in logs), Decimal(0)).scaleb(1 - digits)
    span = Span(value - error, value + error)
    return Truth(value, digits, Decimal(0), span, span, span)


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
