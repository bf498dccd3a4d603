"""Non-central tails in mpmath, by integrals that share nothing with bffref's Poisson mixtures."""

from typing import Any

import mpmath

mp = mpmath.mp.clone()
mp.dps = 30  # of which up to 13 go on the large terms of a logarithm
_ALLOWED_ERROR = 1e-10


def above(test: str, stat: float, lam: float, df: Any = None, df2: Any = None) -> float:
    """The chance that the statistic exceeds `stat`."""
    x, shift = mp.mpf(stat), mp.mpf(lam)
    if test == "z":
        return float(mp.ncdf(shift - x))
    if test == "t":
        return _t_above(x, shift, mp.mpf(df))
    if stat <= 0:
        return 1.0
    if test == "chi2":
        return _squares_above(x, shift, mp.mpf(df), None)
    return _squares_above(df * x, shift, mp.mpf(df), mp.mpf(df2))


def _t_above(t: Any, lam: Any, df: Any) -> float:
    """The mean of Φ(λ − t·s) over s = √(χ²/df), integrated in v = log s."""
    a = df / 2
    constant = mp.log(2) + a * mp.log(a) - mp.loggamma(a)

    def integrand(v: Any) -> Any:
        s = mp.exp(v)
        return mp.exp(constant + a * (2 * v - s * s)) * mp.ncdf(max(-40, min(40, lam - t * s)))

    width = 1 / mp.sqrt(2 * df)
    low, high = -9 * width - 35 / df, mp.log1p(10 * width)
    breaks = [width * step for step in (-20, -8, -3, 0, 3)]
    for step in (-8, -3, 0, 3, 8):  # about the fall of Φ
        if t and (lam + step) / t > 0:
            breaks.append(mp.log((lam + step) / t))
    breaks += [min(breaks) - step for step in (2, 8)]
    return _integral(integrand, [low, *sorted(v for v in breaks if low < v < high), high])


def _squares_above(q: Any, lam: Any, k: Any, m: Any) -> float:
    """P(χ²(k, λ) − q·χ²(m)/m > 0), by inverting its generating function along a ray."""

    def log_kernel(s: Any) -> Any:
        denominator = q * s if m is None else m / 2 * mp.log(1 + 2 * q * s / m)
        return lam * s / (1 - 2 * s) - k / 2 * mp.log(1 - 2 * s) - denominator - mp.log(s)

    def slope(s: Any) -> Any:
        denominator = q if m is None else q / (1 + 2 * q * s / m)
        return lam / (1 - 2 * s) ** 2 + k / (1 - 2 * s) - denominator - 1 / s

    low, high = mp.mpf(-80), mp.mpf(80)
    for _ in range(60):  # the saddle point, by bisection in the log odds of 2s
        middle = (low + high) / 2
        saddle = 1 / (2 + 2 * mp.exp(-middle))
        low, high = (middle, high) if slope(saddle) < 0 else (low, middle)
    if log_kernel(saddle) + mp.log(saddle) < -40:  # Chernoff's bound
        return 0.0
    width = 1 / mp.sqrt(mp.diff(slope, saddle, h=min(saddle, 0.5 - saddle) / 1000))
    # The ray leans toward the side on which the kernel dies away rather than oscillates.
    ray = width * mp.expjpi(0.4 if m is None or m > lam + k else 0.6)

    def integrand(v: Any) -> Any:
        step = ray * mp.exp(v)
        return mp.im(mp.exp(log_kernel(saddle + step)) * step) / mp.pi

    return _integral(integrand, [-35, -10, -3, *range(-1, 9), 11, 14, 20, 30, 45, 70, 130])


def _integral(integrand: Any, breaks: list[Any]) -> float:
    def precisely(v: Any) -> Any:
        with mp.workdps(30):
            return integrand(v)

    with mp.workdps(15):
        value, error = mp.quad(precisely, breaks, method="gauss-legendre", error=True)
    if not error < _ALLOWED_ERROR:
        raise ArithmeticError(f"the integral did not converge: {value} ± {error}")
    return float(value)
