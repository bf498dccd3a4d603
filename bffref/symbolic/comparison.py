"""A derived formula is compared with something that was found another way."""

from itertools import product

import sympy as sp

from bffref import integral
from bffref.densities import Density
from bffref.errors import AccuracyError
from bffref.formulas.notation import DEGREES_OF_FREEDOM, SIDED_TESTS
from bffref.symbolic import deriving
from bffref.symbolic.deriving import Derived, NoFormula
from bffref.symbolic.expressions import bf10

Point = dict[str, str]  # the value of each symbol, by name

CONFIRMED_DIGITS = 15
# The values of each parameter are of several kinds, so that a condition on it leaves some of them.
_TRIAL_VALUES = {
    "tau2": ("1.7", "230", "0.04", "0.6"),
    "r": ("2.3", "41", "0.07", "2", "1.3", "0.4"),
    "df": ("7.5", "53", "0.7", "3"),
    "df2": ("19", "310", "0.9", "4.5"),
}


def difference_from_closed_form(derived: sp.Expr, test: str, alternative: str) -> sp.Expr:
    """The derived formula less the one that bffref evaluates, simplified by SymPy.

    Each hypergeometric series is treated as an unknown. So the difference is 0 only if both
    formulas have the same series, with the same multiple of each.
    """
    declared = {sp.Symbol(symbol.name): symbol for symbol in deriving.symbols_of(test)}
    difference = (derived - bf10(test, alternative)).xreplace(declared)
    difference = difference.replace(sp.hyper, _in_standard_form)
    unknowns = {series: sp.Dummy() for series in difference.atoms(sp.hyper)}
    in_unknowns = difference.xreplace(unknowns)
    return sp.Add(
        sp.simplify(in_unknowns.xreplace(dict.fromkeys(unknowns.values(), sp.S.Zero))),
        *(
            series * sp.simplify(deriving.tidy(in_unknowns.diff(unknown)))
            for series, unknown in unknowns.items()
        ),
    )


def _in_standard_form(upper: sp.Tuple, lower: sp.Tuple, argument: sp.Expr) -> sp.Expr:
    sides = (sorted(map(sp.expand, side), key=sp.default_sort_key) for side in (upper, lower))
    return sp.hyper(*sides, sp.factor(argument))


def confirm_by_integral(
    derived: Derived, test: str, alternative: str, density: Density
) -> list[Point]:
    """The two points at which the formula agrees with the numerical integral of `bffref.integral`.

    For z and t the statistic has a different sign at each. A disagreement raises `NoFormula`.
    """
    symbols = {symbol.name: symbol for symbol in deriving.symbols_of(test)}

    def at(expr: sp.Basic, point: Point) -> sp.Basic:
        return expr.subs({symbols[name]: sp.Rational(value) for name, value in point.items()})

    names = [name for name in _TRIAL_VALUES if name in {*density.names, *DEGREES_OF_FREEDOM[test]}]
    rows = product(*(_TRIAL_VALUES[name] for name in names))
    trials = (dict(zip(names, row, strict=True)) for row in rows)
    allowed = [point for point in trials if at(derived.condition, point) is sp.true]
    if not allowed:
        raise NoFormula(f"SymPy's formula needs {derived.condition}, which held at no point tried")
    second = "-0.9" if test in SIDED_TESTS else "0.9"
    points = [{"stat": "2.1", **allowed[0]}, {"stat": second, **allowed[-1]}]
    for point in points:
        try:
            log_bf10 = integral.log_bf10(
                test, **point, alternative=alternative, density=density, digits=CONFIRMED_DIGITS + 3
            )
        except AccuracyError:
            raise NoFormula("the integral could not confirm SymPy's formula") from None
        ratio = at(sp.Add(*derived.series), point) / sp.exp(sp.Float(log_bf10, 40))
        gap = abs(ratio.evalf(40) - 1)
        if not (gap.is_finite and gap * 10**CONFIRMED_DIGITS < 1):
            raise NoFormula("SymPy's formula disagrees with the integral")
    return points
