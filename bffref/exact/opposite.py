"""The method of last resort for a one-sided test whose statistic points the other way.

The bracket is an integral of a positive function, in which nothing cancels.
`formulas.integrals.Mode` states it.
"""

from bffref.exact.estimate import GUARD_BITS, Estimate
from bffref.exact.trapezoid import integrate_half_line
from bffref.formulas.closed_forms import OddTerm
from bffref.formulas.integrals import Mode
from bffref.support.precision import Mpf, mp, size_in_bits, to_mpf, working_bits


def log_opposite(odd: OddTerm, bits: int) -> Estimate:
    """The result is the log of the bracket at −|y|."""
    shapes = sorted(odd.gamma_arguments)
    with working_bits(bits + GUARD_BITS + size_in_bits(shapes[-1])):
        y = -mp.sqrt(to_mpf(odd.series.x))
        a = to_mpf(shapes[0])
        b = to_mpf(shapes[1]) if len(shapes) == 2 else None
        mode = Mode.for_z(mp, a, y) if b is None else Mode.for_t(mp, a, b, y)
        # A near-Gaussian peak is best sampled evenly; a skewed one needs its tail drawn in.
        scale = min(8 * mode.width, mp.mpf(2))
        out_of_reach = mp.prec

        def height(s: Mpf) -> Mpf:
            if s > out_of_reach:  # it falls as e^(−s) or faster, and exp(exp(s)) is slow
                return mp.zero
            drop = mode.drop(mp.exp(s) - 1)
            log_height = 2 * a * s - (drop if b is None else (a + b) * mp.ln(1 + drop / (a + b)))
            return mp.exp(log_height) if log_height > -out_of_reach else mp.zero

        def both_sides(v: Mpf) -> tuple[Mpf, Mpf]:
            rising = mp.exp(v / 4)
            s = scale * (rising - 1 / rising) / 2
            value = (height(s) + height(-s)) * (rising + 1 / rising) / 2
            return value, value

        integral = integrate_half_line(both_sides, bits) * scale / 4
        # log of I(0) over the height of its own peak
        if b is None:
            log_norm = mp.loggamma(a) - a * mp.ln(a) + a
        else:
            log_beta = mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)
            log_norm = log_beta + a * mp.ln(1 + b / a) + b * mp.ln(1 + a / b)
        value = mode.log_height + mp.ln(2 * integral) - log_norm
        return Estimate(value, mp.ldexp(2, -bits))
