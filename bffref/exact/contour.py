"""The method of last resort for the even series: an integral through a saddle point.

`formulas.integrals.Saddle` states the integral. It holds for all parameters, but is slow.
"""

from fractions import Fraction

from bffref.exact.estimate import GUARD_BITS, Estimate, log1p
from bffref.exact.trapezoid import integrate_half_line
from bffref.formulas.closed_forms import Hypergeometric
from bffref.formulas.integrals import Saddle, offsets_from_saddle
from bffref.support.precision import Mpf, mp, size_in_bits, to_mpf, working_bits


def log_even(series: Hypergeometric, bits: int) -> Estimate:
    if series.x == 0:
        return Estimate(mp.zero, mp.zero)
    confluent = series.b is None
    exponent_bits = size_in_bits(series.a + (series.b or 0))
    with working_bits(bits + GUARD_BITS + exponent_bits):
        exact_x = Fraction(0) if confluent else series.x
        r, c, x, complement = map(to_mpf, (series.a - series.c, series.c, exact_x, 1 - exact_x))
        b = to_mpf(series.b or 0)
        signal = to_mpf(series.x) if confluent else b * x
        saddle = Saddle.locate(mp, r, c, signal, x, complement)

        # A hyperbola, bent as the path of steepest descent is, but never towards a branch cut.
        scale = min(8 * saddle.width, 1 / max(saddle.to_zero, saddle.to_one))
        bend = max(-0.6, min(0.6, saddle.skew * scale / (3 * saddle.width)))
        # The tail falls only as |w|^(−r−c). Past the last singular point the nodes spread out.
        farthest = 1 / min(saddle.to_zero, saddle.to_far)
        spread = mp.sqrt(scale / farthest) / 4

        def integrand(u: Mpf) -> tuple[Mpf, Mpf]:
            cosh_u, sinh_u = _cosh_sinh(u / 2)
            cosh, sinh = _cosh_sinh(u + 2 * spread * sinh_u)
            step = mp.mpc(scale * bend * (cosh - 1), scale * sinh)
            p, q, s = offsets_from_saddle(step, saddle.to_zero, saddle.to_far, saddle.coupling)
            last = signal * s if confluent else -b * mp.ln(1 - x * s)
            height = mp.exp(last - (r + 1) * mp.ln(1 + p) - c * mp.ln(1 + q))
            speed = 1 + spread * cosh_u
            along = height * mp.mpc(speed * cosh, -speed * bend * sinh)  # × dw/(i·scale·du)
            return along.real, abs(along.real) + abs(along.imag)

        integral = integrate_half_line(integrand, bits) * scale / mp.pi
        rho = saddle.rho
        if confluent:
            growth = signal * (1 + rho)
        else:
            growth = (b + r) * log1p(x / complement) + (b - c) * log1p(x * rho)
        log_peak = (r + 1) * log1p(1 / rho) + c * log1p(rho)
        log_constant = mp.loggamma(c) + mp.loggamma(r + 1) - mp.loggamma(c + r)
        value = growth + log_peak + log_constant + mp.ln(integral)
        return Estimate(value, mp.ldexp(2 + mp.ldexp(growth, -GUARD_BITS // 2), -bits))


def _cosh_sinh(v: Mpf) -> tuple[Mpf, Mpf]:
    rising = mp.exp(v)
    falling = 1 / rising
    return (rising + falling) / 2, (rising - falling) / 2
