"""`derive` and `derivation`: they check the request, have SymPy derive, and compare the result."""

import sympy as sp

from bffref.cases.case import check_test
from bffref.densities import Density, read_density
from bffref.errors import InputError
from bffref.support.messages import option
from bffref.symbolic import comparison, deriving, own_prior
from bffref.symbolic.deriving import Derived, NoFormula, Step
from bffref.symbolic.report import Derivation
from bffref.symbolic.time_limit import call_within

SECONDS_FOR_A_DENSITY = 45


def derive(test: str, alternative: str = "two-sided", density: object = None) -> sp.Expr:
    """BF₁₀ as SymPy derives it from the sampling density and the prior, in the symbols of `bf10`.

    SymPy is not told the answer. Under the paper's priors it arrives at Table 1, corrected.

    >>> derive("chi2")
    (tau2 + 1)**(-df/2 - r)*hyper((df/2 + r,), (df/2,), stat*tau2/(2*(tau2 + 1)))

    `density` is a prior of your own: a formula in `lam`, the non-centrality, as text in Python's
    syntax or as a SymPy expression. It may use `tau2`, `r`, `df` and `df2`, and need not be
    normalised. A one-sided test keeps its own side of it. For example, "exp(-lam**2/(2*tau2))" is
    a normal prior.

    Expect a formula for a power of lam times exp(−c·lam²) in a z or t test, for a power times
    exp(−c·lam) in a χ² or F test, and for sums of these. Where SymPy finds none within 45 seconds,
    `InputError` says so, and `integral.log_bf10` can still give numbers.

    The formula holds for tau2, df and df2 above 0 and r ≥ 0. If it needs more than that, it is a
    `Piecewise`, whose value is nan where the condition fails.
    """
    return derivation(test, alternative, density).bf10


def derivation(test: str, alternative: str = "two-sided", density: object = None) -> Derivation:
    """The steps by which `derive` finds its formula, and how the result was checked.

    >>> derivation("z", "greater").difference
    0
    """
    test, alternative = check_test(test, alternative)
    points: list[comparison.Point] = []
    if density is None:
        signs = deriving.signs_of_lambda(test, alternative)
        derived = deriving.derive(test, dict.fromkeys(signs, deriving.papers_prior(test)))
        formula = _in_the_shape_of_table_1(derived.series)
        difference = _plain(comparison.difference_from_closed_form(formula, test, alternative))
        text = None
    else:
        read = read_density(density)
        derived, points = _under_own_prior(test, alternative, read)
        formula = _plain(sp.Add(*derived.series))
        text, difference = read.text, None
    steps = [step._replace(value=_plain(step.value)) for step in derived.steps]
    return Derivation(
        test=test,
        alternative=alternative,
        density=text,
        steps=(*steps, Step("The Bayes factor is the total:", sp.Symbol("BF_10"), formula)),
        bf10=sp.Piecewise((formula, _plain(derived.condition))),
        condition=_plain(derived.condition),
        difference=difference,
        confirmed_at=tuple(points),
    )


def _under_own_prior(
    test: str, alternative: str, density: Density
) -> tuple[Derived, list[comparison.Point]]:
    if foreign := density.names - {symbol.name for symbol in deriving.symbols_of(test)}:
        message = f"density uses {min(foreign)}, which the {test} test does not have"
        raise InputError(message, "density", "inapplicable")
    try:
        return call_within(SECONDS_FOR_A_DENSITY, own_prior.derive, test, alternative, density)
    except InputError:
        raise
    except NoFormula as error:
        reason = str(error)
    except TimeoutError:
        reason = f"SymPy found none in {SECONDS_FOR_A_DENSITY} seconds"
    except Exception as error:  # SymPy declines an unusual expression with errors of many kinds.
        reason = f"SymPy stopped with {type(error).__name__} ({' '.join(str(error).split()):.200})"
    raise InputError(
        f"no formula was derived for this density: {reason}. For numbers, use the integral: "
        f"`bffref integrate` or `integral.log_bf10`, with {option('density')}",
        "density",
        "inapplicable",
    )


def _in_the_shape_of_table_1(series: list[sp.Expr]) -> sp.Expr:
    """The sum of the series, with the first one's factor taken outside."""
    leading, _ = series[0].as_independent(sp.hyper, as_Add=False)
    within = (_under_one_root(_plain(deriving.tidy(each / leading))) for each in series)
    return _plain(leading) * sp.Add(*within)


def _under_one_root(product: sp.Expr) -> sp.Expr:
    """Gather a product's square roots, whose bases are positive, as `bf10` does."""
    factors = sp.Mul.make_args(product)
    roots = [f for f in factors if f.is_Pow and abs(f.exp) == sp.S.Half]
    others = [f for f in factors if f not in roots]
    return sp.Mul(*others) * sp.sqrt(sp.Mul(*(root**2 for root in roots)))


def _plain(expr: sp.Basic) -> sp.Basic:
    """With symbols that carry no assumptions, so that a name in `subs` matches them."""
    return expr.xreplace({symbol: sp.Symbol(symbol.name) for symbol in expr.atoms(sp.Symbol)})
