"""The sampling densities by their definitions. With the priors, this is all that is assumed."""

import sympy
from sympy import Integral, Sum, oo, symbols

from bffref.formulas import sampling_densities
from derivations.model.symbols import i
from derivations.prover.normal_form import Expr

s, v = symbols("s v", positive=True)


def normal(z: Expr, lam: Expr) -> Expr:
    return sampling_densities.normal(sympy, z, lam)


def central_chi2(h: Expr, k: Expr) -> Expr:
    return sampling_densities.central_chi2(sympy, h, k)


def noncentral_chi2(h: Expr, k: Expr, lam: Expr) -> Expr:
    """Central χ² on k + 2i degrees of freedom, where i is Poisson with mean λ/2."""
    return Sum(sampling_densities.chi2_term(sympy, h, k, lam, i), (i, 0, oo))


def noncentral_t(t: Expr, nu: Expr, lam: Expr) -> Expr:
    """Z/S, where Z is N(λ, 1) and νS² is an independent χ² on ν degrees of freedom."""
    density_of_s = 2 * nu * s * central_chi2(nu * s**2, nu)
    return Integral(s * normal(s * t, lam) * density_of_s, (s, 0, oo))


def noncentral_f(f: Expr, k: Expr, m: Expr, lam: Expr) -> Expr:
    """(H/k)/(V/m), where H is non-central χ² and V is an independent central one."""
    h_per_f = k * v / m
    given_v = h_per_f * noncentral_chi2(h_per_f * f, k, lam)
    return Integral(given_v * central_chi2(v, m), (v, 0, oo))
