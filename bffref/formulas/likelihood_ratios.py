"""The density of each statistic at a non-centrality λ, over its density at λ = 0.

These are the densities of `sampling_densities`, in forms that suit numerical work:

    z     is Z + λ, where Z is standard normal.
    t     is (Z + λ)/S, where νS² is χ² on ν df.
    χ²    is a central χ² on k + 2J df, where J is Poisson with mean λ/2.
    F     is such a χ² over k, divided by a central χ² on m df over m.

The density of t is ∫ s·φ(ts − λ)·p(s) ds, where p is the density of S. Put u = s·√(ν + t²) and
μ = λt/√(ν + t²). Then the ratio is exp(−λ²/2)·E[exp(μU)], where U is χ on ν + 1 df.
"""

from bffref.formulas.notation import Functions, Number


def log_z_ratio(z: Number, lam: Number) -> Number:
    """log φ(z − λ) − log φ(z)."""
    return lam * (z - lam / 2)


def t_tilt(fn: Functions, t: Number, df: Number) -> Number:
    """μ/λ."""
    return t / fn.sqrt(df + t * t)


def log_chi_density(fn: Functions, u: Number, df: Number) -> Number:
    return (df - 1) * fn.log(u) - u * u / 2 - (df / 2 - 1) * fn.log(2) - fn.loggamma(df / 2)


def chi_mean(fn: Functions, df: Number) -> Number:
    return fn.sqrt(2) * fn.exp(fn.loggamma((df + 1) / 2) - fn.loggamma(df / 2))


def mixture(stat: Number, k: Number, m: Number | None) -> tuple[list[Number], Number, Number]:
    """(upper, c, x) for χ², where m is None, or for F.

    The central density on k + 2j df, over that on k df, is xʲ·Π(upper)ⱼ/(c)ⱼ. The ratio at λ is
    the mean of this over a Poisson j.
    """
    if m is None:
        return [], k / 2, stat / 2
    return [(k + m) / 2], k / 2, k * stat / (m + k * stat)
