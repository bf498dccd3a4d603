"""The formulas that bffref evaluates, and those of the audit's findings, as SymPy expressions."""

import re
from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import sympy

from bffref.cases.case import check_test
from bffref.cases.values import check_choice
from bffref.errata import find
from bffref.errata.evaluation import notation
from bffref.errors import InputError
from bffref.formulas.closed_forms import closed_form
from bffref.formulas.inverse_moment_prior import moment
from bffref.formulas.likelihoods import Likelihood
from bffref.formulas.notation import DEGREES_OF_FREEDOM

FUNCTIONS = SimpleNamespace(
    **{name: getattr(sympy, name) for name in ("pi", "sqrt", "exp", "log", "factorial", "besselk")},
    number=sympy.Rational,
    abs=abs,
    gamma=sympy.gamma,
    Gamma=sympy.gamma,
    B=sympy.beta,
    rising=sympy.rf,
    hyp1f1=lambda a, c, x: sympy.hyper([a], [c], x),
    hyp2f1=lambda a, b, c, x: sympy.hyper([a, b], [c], x),
)


def bf10(test: str, alternative: str = "two-sided", prior: str = "moment") -> sympy.Expr:
    """BF₁₀ as a formula. Under the paper's priors it is Table 1, corrected.

    `test` is "z", "t", "chi2" or "f". For z and t, `alternative` may be "greater" or "less".

    The symbols are `stat`, `tau2` and `r`, with `df` for t, χ² and F, and `df2` for F. They carry
    no assumptions, so a name in `subs` and your own `Symbol("r")` both match them; a symbol made
    with `positive=True` is another symbol, to be put in with `subs`. The expression holds for
    tau2, df and df2 above 0 and r ≥ 0, with stat real for z and t and positive for χ² and F.

    >>> bf10("z")
    (tau2 + 1)**(-r - 1/2)*hyper((r + 1/2,), (1/2,), stat**2*tau2/(2*tau2 + 2))
    >>> bf10("t").subs({"stat": "5/2", "df": 20, "tau2": 3, "r": 2}).evalf(8)
    4.3732006

    A two-sided Bayes factor is the mean of the one-sided ones:

    >>> sympy.simplify(bf10("t", "greater") + bf10("t", "less") - 2 * bf10("t"))
    0

    Give `lambdify` the module "mpmath", since SymPy has no NumPy or SciPy form of `hyper`:

    >>> function = sympy.lambdify(["stat", "tau2", "r", "df"], bf10("chi2"), "mpmath")
    >>> round(float(function(10, 3, 1, 2)), 6)
    12.623446

    This is the formula as it stands. When a one-sided statistic points away from the alternative
    its two terms cancel, and fixed precision can lose every digit: take numbers from `exact.bf10`.

    With prior="inverse-moment" it is a `Sum` of Bessel functions, with `shape` in place of `r`.
    Its terms can fall and then rise again, so `evalf`, which stops at a small one, is only a guide.

    >>> bf10("z", prior="inverse-moment").subs({"stat": 2, "tau2": 3, "shape": 1}).evalf(8)
    1.5082476
    """
    test, alternative = check_test(test, alternative)
    prior = check_choice(prior, "prior", ("moment", "inverse-moment"))
    stat, tau2, r, shape = sympy.symbols("stat tau2 r shape")
    df, df2 = (sympy.Symbol(n) if n in DEGREES_OF_FREEDOM[test] else None for n in ("df", "df2"))
    if prior == "moment":
        return closed_form(test, stat, tau2, r, df, df2, alternative).value(FUNCTIONS)
    likelihood = Likelihood.of(test, stat, df, df2)

    # With M(0) outside, the first term is 1. SymPy's `evalf` takes a sum of small terms for 0.
    first = moment(FUNCTIONS, 0, shape / 2, tau2)

    def term(of: Likelihood, s: sympy.Expr) -> sympy.Expr:
        return of.coefficient(FUNCTIONS, s) * moment(FUNCTIONS, s, shape / 2, tau2) / first

    if alternative == "two-sided":
        return first * _series(lambda i: term(likelihood, i), "i")
    # x is stat² times a positive factor. Taken out, stat gives the odd terms their sign.
    rest = likelihood._replace(x=likelihood.x / stat**2)
    toward = stat if alternative == "greater" else -stat
    return first * _series(lambda j: toward**j * term(rest, j / 2), "j")


def finding(id: str) -> tuple[sympy.Expr, sympy.Expr]:
    """The printed formula and the correct one of a finding in `errata`, abbreviations written out.

    The symbols are the paper's, such as `t`, `nu` and `tau`, with no assumptions. An order O_p(x)
    is given as x. A finding about a range, or how a distribution is written, raises `InputError`.

    >>> printed, correct = finding("z-mean-missing-one")
    >>> sympy.simplify(correct - printed)
    1
    """
    found = find(id)
    if not notation.is_formula(found.printed):
        raise InputError(f"id {id} is about {found.quantity}, which is not a formula", "id")
    texts = " ".join([found.printed, found.correct, *found.where.values(), *found.at])
    names = {name: sympy.Symbol(name) for name in re.findall(r"\w+", texts)} | dict(found.where)
    return read(found.printed, names, found._law), read(found.correct, names, found._law)


def read(text: str, names: Mapping[str, Any], law: notation.Law | None = None) -> sympy.Expr:
    """A formula in the findings' notation. A name stands for an expression, text or a function."""

    def integral(integrand: Callable[[Any], Any], name: str, sides: tuple[int, ...]) -> sympy.Expr:
        start, stop = (side * sympy.oo if side in sides else 0 for side in (-1, 1))
        return sympy.Integral(integrand(names[name]), (names[name], start, stop))

    defined = {name: f for name, f in names.items() if not isinstance(f, sympy.Basic | str)}
    functions = vars(FUNCTIONS) | {"series": _series, "integral": integral} | defined
    return notation.evaluate(text, names, SimpleNamespace(**functions), law)


def _series(term: Callable[[sympy.Symbol], sympy.Expr], name: str) -> sympy.Expr:
    index = sympy.Symbol(name, integer=True, nonnegative=True)
    return sympy.Sum(term(index), (index, 0, sympy.oo))
