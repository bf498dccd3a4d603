"""The three misprinted Bayes factors, each as a combination of correct ones.

That gives them the exact evaluator's domain and accuracy. `derivations.evaluators.misprints`
proves that each combination equals the formula as printed.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from bffref.cases.case import Case, make_case
from bffref.cases.values import check_choice
from bffref.errata import by_integral
from bffref.errata.findings import find
from bffref.errors import AccuracyError, InputError
from bffref.exact import evaluate
from bffref.formulas.closed_forms import one_sided_z
from bffref.formulas.moment_prior import MomentPrior
from bffref.formulas.notation import Functions, Number
from bffref.support.formatting import ROUNDING_DIGITS, exponential
from bffref.support.messages import option, warn
from bffref.support.precision import (
    Mpf,
    bits_for,
    check_digits,
    for_caller,
    mp,
    mpf,
    size_in_bits,
    to_mpf,
    working_bits,
)
from bffref.support.rationals import Real, quoted, to_exact_text


def printed_bf10(
    id: str,
    stat: Real,
    *,
    tau2: Real,
    r: Real = 1,
    df: Real | None = None,
    alternative: str | None = None,
    digits: int = 50,
) -> mpf:
    """What a misprinted formula gives, with relative error below 10^−digits.

    This is not a Bayes factor, and it can be negative; `exact.bf10` gives the true one.
    `alternative` defaults to the formula's own, "two-sided" or "greater". The one-sided
    formulas also take "less", which negates the statistic.

    >>> from mpmath import nstr
    >>> nstr(printed_bf10("two-sided-t-odd-term", "2.5", df=20, tau2=3, r=2), 8)
    '6.559184'
    >>> nstr(printed_bf10("one-sided-z-proof-root-two", "-2.5", tau2=3, r=2), 8)
    '-2.3861808'
    """
    case = _case_of(id, stat, tau2, r, df, alternative)
    return for_caller(_printed_value(id, case, check_digits(digits)))


@dataclass(frozen=True)
class Comparison:
    """The result of `compare`. `printed_bf10` is no Bayes factor, and can be negative.

    `integral_bf10` is likelihood × prior, integrated numerically to `integral_digits` digits,
    which are at most 20. It uses neither formula. It is worked out when it is first read, and is
    None, with a warning, if the quadrature cannot reach those digits.
    """

    id: str
    printed_bf10: mpf
    correct_bf10: mpf
    digits: int
    _case: Case = field(repr=False)

    @property
    def integral_digits(self) -> int:
        return min(self.digits, by_integral.DIGITS)

    @cached_property
    def integral_bf10(self) -> mpf | None:
        try:
            return for_caller(by_integral.bf10(self._case, self.integral_digits))
        except AccuracyError as error:
            warn(f"the integral is left out: {error}")
            return None

    def to_dict(self) -> dict[str, Any]:
        """What `bffref errata ID STAT --json` prints."""
        case, integral = self._case, self.integral_bf10
        return {
            "printed_bf10": _scientific(self.printed_bf10, self.digits),
            "correct_bf10": _scientific(self.correct_bf10, self.digits),
            "integral_bf10": integral and _scientific(integral, self.integral_digits),
            "id": self.id,
            "test": case.test,
            "stat": to_exact_text(case.stat),
            "alternative": case.alternative,
            "df": case.df and to_exact_text(case.df),
            "tau2": to_exact_text(case.tau2),
            "r": to_exact_text(case.r),
            "digits": self.digits,
            "integral_digits": self.integral_digits,
        }


def compare(
    id: str,
    stat: Real,
    *,
    tau2: Real,
    r: Real = 1,
    df: Real | None = None,
    alternative: str | None = None,
    digits: int = 50,
) -> Comparison:
    """`printed_bf10`, which takes the same arguments, beside the true value and the integral.

    >>> both = compare("two-sided-t-odd-term", "2.5", df=20, tau2=3, r=2, digits=8)
    >>> round(float(both.printed_bf10 / both.correct_bf10), 4), both.to_dict()["correct_bf10"]
    (1.4999, '4.3732006e+0')
    >>> round(float(both.integral_bf10), 7)
    4.3732006
    """
    digits = check_digits(digits)
    case = _case_of(find(id).id, stat, tau2, r, df, alternative)
    working = digits + ROUNDING_DIGITS
    printed, correct = _printed_value(id, case, working), evaluate.bf10(case, working)
    return Comparison(id, for_caller(printed), for_caller(correct), digits, case)


def _printed_value(id: str, case: Case, digits: int) -> Mpf:
    if case.alternative == "less":
        case = replace(case, stat=-case.stat, alternative="greater")
    return _sum_to(digits, lambda more: _TERMS[id](case, more))


def _case_of(
    id: str, stat: Real, tau2: Real, r: Real, df: Real | None, alternative: str | None
) -> Case:
    """The validated case whose Bayes factor the formula was meant to give."""
    if id not in MISPRINT_IDS:
        message = f"id {quoted(id)} is not a Bayes factor formula; these are"
        raise InputError(f"{message}: {', '.join(MISPRINT_IDS)}", "id")
    if tau2 is None:
        raise InputError(f"tau2 is missing: give {option('tau2')}", "tau2", "missing")
    test, sides = ("t", ("two-sided",)) if id == MISPRINT_IDS[0] else ("z", ("greater", "less"))
    side = check_choice(sides[0] if alternative is None else alternative, "alternative", sides)
    return make_case(test, stat, tau2=tau2, r=r, df=df, alternative=side)


def half_odd_term(two_sided: Number, greater: Number) -> list[Number]:
    """The terms of even + odd/2, from even and even + odd."""
    return [two_sided / 2, greater / 2]


def root_two_odd_term(fn: Functions, two_sided: Number, greater: Number) -> list[Number]:
    """The terms of even + √2·odd."""
    return [fn.sqrt(2) * greater, (1 - fn.sqrt(2)) * two_sided]


def lowered_order(r: Number, tau2: Number, two_sided: Number, chi2: Number) -> list[Number]:
    """The terms of the χ²₃ form at order r − 1, from that at r > 0 (DLMF 13.3.3)."""
    return [(2 * r + 1) * (1 + tau2) * chi2 / (2 * r), -two_sided / (2 * r)]


def _both_sidednesses(case: Case, digits: int) -> list[Mpf]:
    return [evaluate.bf10(replace(case, alternative=a), digits) for a in ("two-sided", "greater")]


def _table_parameter_terms(case: Case, digits: int) -> list[Mpf]:
    """The printed odd series, with its power of 1 + τ², is the χ²₃ form at z² and order r − 1."""
    even = evaluate.bf10(replace(case, alternative="two-sided"), digits)
    with working_bits(mp.prec + size_in_bits(case.r)):  # Γ magnifies an error in its argument
        odd = one_sided_z(*map(to_mpf, (case.stat, case.tau2, case.r))).odd
        assert odd is not None
        weight = odd.weight(mp)
    chi2 = Case("chi2", case.stat**2, case.tau2, MomentPrior(case.r - 1), Fraction(3))
    if chi2.r >= 0:
        return [even, weight * evaluate.bf10(chi2, digits)]

    # The recurrence divides by r. The form's log has slope under 1e5 in r for every input that
    # is accepted, so this floor moves it by less than the error allowed.
    r = max(case.r, Fraction(1, 10 ** (digits + 6)))

    def terms(more: int) -> list[Mpf]:
        two_sided = evaluate.bf10(
            replace(case, prior=MomentPrior(r), alternative="two-sided"), more
        )
        raised = evaluate.bf10(replace(chi2, prior=MomentPrior(r)), more)
        return lowered_order(to_mpf(r), to_mpf(case.tau2), two_sided, raised)

    return [even, weight * _sum_to(digits, terms, expected_loss=size_in_bits(1 / r) // 3)]


_TERMS: dict[str, Callable[[Case, int], list[Mpf]]] = {
    "two-sided-t-odd-term": lambda *at: half_odd_term(*_both_sidednesses(*at)),
    "one-sided-z-table-parameter": _table_parameter_terms,
    "one-sided-z-proof-root-two": lambda *at: root_two_odd_term(mp, *_both_sidednesses(*at)),
}
MISPRINT_IDS = tuple(_TERMS)


def _sum_to(digits: int, terms_to: Callable[[int], list[Mpf]], expected_loss: int = 0) -> Mpf:
    """With two digits to spare, since the sum may be a term of another."""
    extras = (expected_loss + extra for extra in (4, 24, 100, 400, 1700))
    return evaluate.sum_to(digits + 2, terms_to, extras, "printed formula")


def _scientific(value: mpf, digits: int) -> str:
    """Through its log, since the exponent can be too large to write the number out."""
    exponent_bits = abs(mp.mag(value)).bit_length()
    with working_bits(bits_for(digits + ROUNDING_DIGITS) + exponent_bits + 16):
        log_magnitude = mp.ln(mp.fabs(value))
    return ("-" if mp.sign(value) < 0 else "") + exponential(log_magnitude, digits)
