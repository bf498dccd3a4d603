"""What a prior of the user's own needs around the derivation, so that no wrong formula comes out.

Before the derivation, the density must be shown never to be negative. After it, the formula must
agree with a numerical integral, since SymPy's `integrate` has been known to err.
"""

import sympy as sp

from bffref.densities import Density
from bffref.errors import InputError
from bffref.symbolic import comparison, deriving
from bffref.symbolic.deriving import Derived, NoFormula, lam


def derive(test: str, alternative: str, density: Density) -> tuple[Derived, list[comparison.Point]]:
    """The derivation, and the points at which the integral confirmed it. This can take hours."""
    parameters = {symbol.name: symbol for symbol in deriving.symbols_of(test)}
    prior, conditions = {}, []
    names: dict[sp.Expr, sp.Expr] = {}
    for sign in deriving.signs_of_lambda(test, alternative):
        written = _with_cases_named(density.as_sympy({**parameters, "lam": sign * lam}), names)
        prior[sign], is_real = _without_negative_bases(_with_exponentials(written))
        conditions += [is_real, _never_negative_if(prior[sign])]
    if all(side.expand() == 0 for side in prior.values()):
        raise InputError("density is 0 wherever the alternative puts lam", "density")
    # A factor that is free of λ cancels from the formula, but there is no prior where it is 0.
    multiple, _ = sp.factor(sp.Add(*prior.values())).as_independent(lam, as_Add=False)
    steps, series, condition = deriving.derive(test, prior)
    condition = sp.And(condition, *conditions, sp.Ne(multiple, 0)).simplify()
    cases = {name: case for case, name in names.items()}
    derived = Derived(
        [step._replace(value=step.value.xreplace(cases)) for step in steps],
        [each.xreplace(cases) for each in series],
        condition.xreplace(cases),
    )
    return derived, comparison.confirm_by_integral(derived, test, alternative, density)


def _with_cases_named(density: sp.Expr, names: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Put a symbol for each `Piecewise` that is free of λ, such as max(r, 1). `names` keeps them.

    SymPy's `hypersimp` would keep only the last of its cases. Of a symbol, SymPy knows no more than
    what holds in every case.
    """
    for case in sorted(density.atoms(sp.Piecewise), key=sp.default_sort_key):
        if not case.has(lam) and case not in names:
            facts = ("real", "nonnegative", "positive")
            known = {fact: True for fact in facts if getattr(case, f"is_{fact}")}
            names[case] = sp.Dummy("case", **known)
    return density.xreplace(names)


def _with_exponentials(density: sp.Expr) -> sp.Expr:
    """Write 2**-lam and cosh(lam) with exp, which is the form that the derivation looks for."""
    return density.rewrite([sp.sinh, sp.cosh], sp.exp).replace(
        lambda part: part.is_Pow and part.exp.has(lam) and part.base.is_positive,
        lambda power: sp.exp(power.exp * sp.log(power.base)),
    )


def _without_negative_bases(density: sp.Expr) -> tuple[sp.Expr, sp.Basic]:
    """Write (−lam)**(2*r) as lam**(2*r), with the condition for that: the exponent is even."""
    powers = [p for p in density.atoms(sp.Pow) if p.base.is_negative and p.exp.free_symbols]
    is_even = sp.And(*(sp.Eq(power.exp / 2, sp.floor(power.exp / 2)) for power in powers))
    return density.xreplace({power: (-power.base) ** power.exp for power in powers}), is_even


def _never_negative_if(density: sp.Expr) -> sp.Basic:
    """A condition on the parameters under which `density` is never negative for lam > 0."""
    if density.is_negative:
        raise InputError("density is negative where the alternative puts lam", "density")
    if _is_never_negative(density):
        return sp.true
    # A mixture is a density wherever none of its weights is negative.
    parts = [part.as_independent(lam, as_Add=False) for part in deriving.summands(density)]
    if all(weight.is_real and kernel.is_nonnegative for weight, kernel in parts):
        condition = sp.And(*(weight >= 0 for weight, _ in parts))
        if condition is not sp.false:
            return condition
    raise NoFormula("SymPy cannot show that the density is never negative")


def _is_never_negative(density: sp.Expr) -> bool:
    if density.is_nonnegative:
        return True
    factors = sp.Mul.make_args(sp.factor(density))
    doubtful = sp.Mul(*(factor for factor in factors if not factor.is_nonnegative))
    if doubtful.free_symbols == {lam} and doubtful.is_rational_function(lam):
        return bool(sp.solveset(doubtful < 0, lam, sp.Interval.open(0, sp.oo)).is_empty)
    # SymPy's assumptions know that exp(x) is positive, but not that it exceeds 1 for x > 0.
    above_one = doubtful.replace(
        lambda part: isinstance(part, sp.exp) and part.exp.is_positive,
        lambda _: 1 + sp.Dummy(positive=True),
    )
    return bool(above_one.is_nonnegative)
