"""The sampling densities of the four statistics, by their definitions.

z is normal with mean λ. A non-central χ² is a Poisson mixture of central ones. t and F are a z or a
χ² divided by a multiple of an independent central χ², which is called V here.

`fn` supplies pi, sqrt, exp, gamma and factorial. `likelihoods` has what follows from these.
"""

from bffref.formulas.notation import Functions, Number


def normal(fn: Functions, z: Number, lam: Number) -> Number:
    return fn.exp(-((z - lam) ** 2) / 2) / fn.sqrt(2 * fn.pi)


def central_chi2(fn: Functions, h: Number, k: Number) -> Number:
    return h ** (k / 2 - 1) * fn.exp(-h / 2) / (2 ** (k / 2) * fn.gamma(k / 2))


def normal_term(fn: Functions, z: Number, lam: Number, j: Number) -> Number:
    """Term j of the normal density, when its factor exp(λz) is written as Σ (λz)ʲ/j!."""
    return normal(fn, z, 0) * fn.exp(-(lam**2) / 2) * lam**j * z**j / fn.factorial(j)


def chi2_term(fn: Functions, h: Number, k: Number, lam: Number, j: Number) -> Number:
    """Term j of the non-central χ² density: the Poisson chance of j, times χ² on k + 2j df."""
    return fn.exp(-lam / 2) * (lam / 2) ** j / fn.factorial(j) * central_chi2(fn, h, k + 2 * j)


def t_term(fn: Functions, t: Number, nu: Number, lam: Number, j: Number, v: Number) -> Number:
    """Term j of the joint density of t = z/√(V/ν) and V, where V has ν df."""
    z_per_t = fn.sqrt(v / nu)
    return z_per_t * normal_term(fn, z_per_t * t, lam, j) * central_chi2(fn, v, nu)


def f_term(
    fn: Functions, f: Number, k: Number, m: Number, lam: Number, j: Number, v: Number
) -> Number:
    """Term j of the joint density of f = (h/k)/(V/m) and V, where h has k df and V has m."""
    h_per_f = k * v / m
    return h_per_f * chi2_term(fn, h_per_f * f, k, lam, j) * central_chi2(fn, v, m)
