"""The Bayes factor by quadrature, which decides between a misprint and its correction."""

from functools import lru_cache

from bffref import integral
from bffref.cases.case import Case
from bffref.support.formatting import ROUNDING_DIGITS
from bffref.support.precision import Mpf, bits_for, mp, working_bits

DIGITS = 20


@lru_cache(maxsize=16)
def bf10(case: Case, digits: int) -> Mpf:
    """Likelihood × prior, integrated so that its value can be rounded to `digits` digits."""

    def log_bf10(log_digits: int) -> Mpf:
        found = integral.log_bf10(
            case.test,
            case.stat,
            tau2=case.tau2,
            r=case.r,
            df=case.df,
            alternative=case.alternative,
            digits=log_digits,
        )
        return mp.convert(found)

    # Each digit before the log's decimal point is one that its exponential loses.
    digits += ROUNDING_DIGITS
    log = log_bf10(digits + 2)
    whole_digits = len(str(int(abs(log))))
    if whole_digits > 2:
        log = log_bf10(digits + whole_digits)
    with working_bits(bits_for(digits + whole_digits)):
        return mp.exp(log)
