"""The commonest case, a small whole r with one whole k, where two logarithms become one:

log P − (r + k/2)·log(1 + τ²) = ½·log[P²/(1 + τ²)^(2r + k)],    P being the polynomial.
"""

from bffref.fast import polynomial
from bffref.fast.arrays import Values, is_array, largest
from bffref.fast.forms import Even
from bffref.fast.logarithm import log

# Within both, neither P² nor the power of 1 + τ² overflows.
MAX_POWER, _MAX_TAU2 = 15, 1e19


def applies(form: Even, tau2: Values) -> bool:
    if is_array(form.r) or is_array(form.c):
        return False
    power = 2 * (form.r + form.c)
    return bool(form.r % 1 == power % 1 == 0 and power <= MAX_POWER and largest(tau2) <= _MAX_TAU2)


def log_bf10(form: Even, tau2: Values) -> Values:
    total = polynomial.total(form)
    total *= total
    folded = log(total / _whole_power(1 + tau2, int(2 * (form.r + form.c))))
    folded *= 0.5
    return folded + polynomial.growth(form)


def _whole_power(base: Values, power: int) -> Values:
    """The power is found by squaring, since NumPy's ** costs as much as three logarithms."""
    if power == 1:
        return base
    result = _whole_power(base * base, power // 2)
    return result * base if power % 2 else result
