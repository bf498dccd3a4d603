"""SymPy derives a Bayes factor from the sampling density and the prior.

BF₁₀ is the prior mean of the likelihood ratio p(stat | λ)/p(stat | 0). The method has four steps:

1. Write the likelihood ratio as a series in powers of λ.
2. Multiply its general term by the prior, and integrate over λ.
3. Divide each of the resulting terms by the one before it.
4. That ratio is a rational function of the index. Its roots give the parameters of a
   hypergeometric series, and its leading coefficient gives the argument (DLMF 16.2.1).

Nothing here knows the answer. This file imports no closed form and no evaluator, and all of its
calculus is SymPy's own `integrate`. Step 2 exchanges a sum and an integral, which Tonelli's
theorem allows.
"""

from collections import defaultdict
from types import SimpleNamespace
from typing import NamedTuple

import sympy as sp

from bffref.formulas import sampling_densities
from bffref.formulas.moment_prior import MomentPrior
from bffref.formulas.notation import DEGREES_OF_FREEDOM, SIDED_TESTS

# SymPy may rely on these declarations, so a result holds wherever they do.
tau2, df, df2 = sp.symbols("tau2 df df2", positive=True)
r = sp.Symbol("r", nonnegative=True)
i, j = sp.symbols("i j", integer=True, nonnegative=True)
v = sp.Symbol("v", positive=True)  # the χ² variable in the denominator of t and F
# Every integral is over lam > 0. For the negative half-line, −lam takes the place of lam.
lam = sp.Symbol("lam", positive=True)

_SAMPLING_DENSITY = {
    "z": "z is normal with mean λ. Write the factor exp(λz) of its density as a series. Term j is",
    "t": "t is z/√(v/ν), where z is normal with mean λ, and v is χ² on ν df. Write the factor "
    "exp(λz) of the normal density as a series. Term j of the density of t is",
    "chi2": "A non-central χ² on k df is χ² on k + 2j df, where j is Poisson with mean λ/2. Term j "
    "of its density is",
    "f": "F is (h/k)/(v/m), where v is χ² on m df, h is χ² on k + 2j df, and j is Poisson with "
    "mean λ/2. Term j of the density of F is",
}


class NoFormula(Exception):
    """SymPy could not take one of the steps. The message says which."""


class Step(NamedTuple):
    """A sentence, and the equation `name` = `value` that it introduces."""

    text: str
    name: sp.Expr
    value: sp.Expr


class Derived(NamedTuple):
    steps: list[Step]
    series: list[sp.Expr]  # their sum is BF₁₀
    condition: sp.Basic  # what SymPy needs of the parameters for its integrals to converge


def statistic(test: str) -> sp.Symbol:
    return sp.Symbol("stat", real=True) if test in SIDED_TESTS else sp.Symbol("stat", positive=True)


def symbols_of(test: str) -> list[sp.Symbol]:
    """The symbols that a test's Bayes factor may have."""
    return [statistic(test), tau2, r, *(s for s in (df, df2) if s.name in DEGREES_OF_FREEDOM[test])]


def signs_of_lambda(test: str, alternative: str) -> list[int]:
    """The half-lines on which the alternative puts λ."""
    if test not in SIDED_TESTS:
        return [1]
    return {"two-sided": [1, -1], "greater": [1], "less": [-1]}[alternative]


def papers_prior(test: str) -> sp.Expr:
    """The normal-moment density for z and t, or the gamma density for χ² and F."""
    functions = SimpleNamespace(log=sp.log, loggamma=lambda x: sp.log(sp.gamma(x)))
    log_density = MomentPrior(r).log_density(functions, test, lam, tau2, df)
    return tidy(sp.Mul(*(sp.powdenest(sp.exp(term)) for term in log_density.expand().args)))


def derive(test: str, prior: dict[int, sp.Expr]) -> Derived:
    """`prior` maps the sign of each half-line to the density at λ = sign·lam, up to a constant."""
    steps: list[Step] = []

    def show(text: str, name: str, value: sp.Expr) -> sp.Expr:
        steps.append(Step(text, sp.Symbol(name), value))
        return value

    written, term, condition = sampling_term(test)
    conditions = [condition]
    show(_SAMPLING_DENSITY[test], "p_j", written)
    likelihood = show(
        "At λ = 0 only the first term is left. Divided by that, term j of the likelihood ratio is",
        "L_j",
        tidy(term / term.subs(j, 0).subs(lam, 0)),
    )

    for sign, density in prior.items():
        place = "λ" if sign > 0 else "−λ"
        text = f"For λ > 0, the prior's density at {place} is proportional to"
        show(text, "g" if sign > 0 else "g_neg", density)
    parts = summands(sp.Add(*prior.values()))
    masses = [integrate(part, lam, "the density, which may be improper") for part in parts]
    conditions += [condition for _, condition in masses]
    mass = show("Its total mass is", "M", tidy(sp.Add(*(value for value, _ in masses))))

    # For z and t the even and the odd powers of λ form two series, each of which keeps one sign.
    series: list[sp.Expr] = []
    for power in [2 * i, 2 * i + 1] if test in SIDED_TESTS else [i]:
        # The half-line λ < 0 contributes (−1)ʲ times what its mirror image would.
        parts = summands(sp.Add(*(sign**power * density for sign, density in prior.items())))
        where = f"At j = {str(power).replace('*', '')},"
        if not parts:
            show(f"{where} the two half-lines cancel, so the integral is", "T_i", sp.S.Zero)
        for number, part in enumerate(parts, 1):
            which = f" (part {number} of {len(parts)})" if len(parts) > 1 else ""
            text = f"{where} likelihood × prior{which}, taken onto λ > 0 and divided by M, is"
            integrand = show(text, "I_i", tidy(likelihood.subs(j, power) * part / mass))
            term, condition = integrate(integrand, lam, "a term of likelihood × prior")
            conditions.append(at_every_index(condition))
            show("SymPy integrates it over λ > 0:", "T_i", term)
            ratio = show("Term i + 1 over term i is", "R_i", term_ratio(term))
            total = tidy(term.subs(i, 0)) * hypergeometric(ratio)
            series.append(show("So the terms sum to", f"S_{len(series) + 1}", total))
    return Derived(steps, series, sp.And(*conditions))


def sampling_term(test: str) -> tuple[sp.Expr, sp.Expr, sp.Basic]:
    """Step 1: the density's term in λʲ as it is defined, its value, and SymPy's condition."""
    stat = statistic(test)
    if test == "z":
        term = sampling_densities.normal_term(sp, stat, lam, j)
    elif test == "chi2":
        term = sampling_densities.chi2_term(sp, stat, df, lam, j)
    elif test == "t":
        term = sampling_densities.t_term(sp, stat, df, lam, j, v)
    else:
        term = sampling_densities.f_term(sp, stat, df, df2, lam, j, v)
    if not term.has(v):
        return term, term, sp.true
    return sp.Integral(tidy(term), (v, 0, sp.oo)), *integrate(term, v, "the sampling density")


def integrate(integrand: sp.Expr, x: sp.Symbol, what: str) -> tuple[sp.Expr, sp.Basic]:
    """Step 2: the integral over x > 0, and the condition under which it has that value."""
    integrand, rates = tidy(integrand), {}
    # SymPy recognises exp(−c·x) and exp(−c·x²) only when c is a single positive symbol.
    for exponential in integrand.atoms(sp.exp):
        constant, varying = exponential.exp.expand().as_independent(x, as_Add=True)
        rate, power = sp.factor(-varying).as_independent(x, as_Add=False)
        if not rate.is_nonpositive:
            c = sp.Dummy("c", positive=True)
            rates[c] = rate
            integrand = integrand.xreplace({exponential: sp.exp(constant) * sp.exp(-c * power)})
    multiple, kernel = integrand.as_independent(x, as_Add=False)
    value = sp.piecewise_fold(sp.integrate(kernel, (x, 0, sp.oo), meijerg=True)).xreplace(rates)
    conditions = [rate > 0 for rate in rates.values()]
    if isinstance(value, sp.Piecewise):
        value, condition = value.args[0]
        conditions.append(condition)
    if value.has(sp.Integral, sp.oo, -sp.oo, sp.zoo, sp.nan):
        raise NoFormula(f"SymPy finds no finite integral for {what}")
    return tidy(multiple * value), sp.And(*conditions)


def at_every_index(condition: sp.Basic) -> sp.Basic:
    """A condition without i that makes this one hold at i = 0, 1, 2, …."""
    for inequality in sp.And.make_args(condition):
        is_ordered = isinstance(inequality, sp.Lt | sp.Le | sp.Gt | sp.Ge)
        eases = is_ordered and (inequality.gts - inequality.lts).diff(i).is_nonnegative
        if inequality.has(i) and not eases:
            raise NoFormula("SymPy cannot show that every term has a finite integral")
    return condition.subs(i, 0)


def term_ratio(term: sp.Expr) -> sp.Expr:
    """Step 3: term i + 1 over term i, as a rational function of i."""
    # Of a term with several cases, `hypersimp` would look only at the last.
    ratio = None if term.has(sp.Piecewise) else sp.hypersimp(term, i)
    if ratio is None:
        raise NoFormula("SymPy finds that the terms are not those of a hypergeometric series")
    return sp.factor(ratio)


def hypergeometric(ratio: sp.Expr) -> sp.Expr:
    """Step 4: the series that starts at 1 and has the term ratio x·Π(i + a)/((i + 1)·Π(i + b))."""
    above, below = (sp.Poly(part, i) for part in sp.fraction(sp.cancel(ratio * (i + 1))))
    a, b = ([-root.expand() for root in sp.roots(part, multiple=True)] for part in (above, below))
    x = sp.factor(above.LC() / below.LC())
    if (len(a), len(b)) != (above.degree(), below.degree()) or not all(c.is_positive for c in b):
        raise NoFormula("SymPy cannot show that the ratio of terms is finite at every index")
    has_radius_one = len(a) == len(b) + 1
    is_below_one = all(sp.factor(gap).is_positive for gap in (1 - x, 1 + x))
    if not (len(a) <= len(b) or (has_radius_one and is_below_one)):
        raise NoFormula("SymPy cannot show that the series converges")
    # With no lower parameter it is exp(x) or a power of 1 − x, which is easier to read.
    return sp.hyper(a, b, x) if b else sp.hyperexpand(sp.hyper(a, b, x))


def summands(density: sp.Expr) -> list[sp.Expr]:
    """A density multiplied out, so that each part can give a series of its own."""
    multiples: dict[sp.Expr, sp.Expr] = defaultdict(int)
    for term in sp.Add.make_args(density.expand()):
        multiple, kernel = tidy(sp.factor_terms(term)).as_independent(lam, as_Add=False)
        multiples[kernel] += multiple
    parts = (sp.factor(multiple) * kernel for kernel, multiple in multiples.items())
    return [part for part in parts if part != 0]


def tidy(product: sp.Expr) -> sp.Expr:
    """The same product, with each base factored and with one power of each factor."""
    factored = product.replace(sp.Pow, lambda base, exponent: sp.factor(base) ** exponent)
    gathered = sp.powsimp(sp.expand_power_base(factored), combine="exp")
    return gathered.replace(sp.Pow, lambda base, exponent: base ** exponent.expand())
