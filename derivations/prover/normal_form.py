"""Reduce an expression to a sum of terms, each a rational function times a product of powers.

Like terms are collected, so a difference that reduces to 0 is zero. The rules are few and each
is an identity wherever both sides are defined, which is for `domain` to establish:

- the laws of powers and logs, applied only to factors shown not to be negative;
- Γ(s + 1) = sΓ(s) and the duplication formula (DLMF 5.5.1 and 5.5.5);
- the series of exp, cosh, sinh, erf (DLMF 7.6.2) and the binomial;
- the transformations of Kummer and Pfaff (DLMF 13.2.39 and 15.8.1);
- the recurrence and symmetry of Bessel's K, and K of order ½ (DLMF 10.29.1, 10.27.3 and 10.39.2);
- a quadratic with no real root keeps its sign.

Anything else is left as it stands. Unlike `simplify`, nothing here is a search.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any, TypeAlias

import sympy as sp

from derivations.prover.binding import false_declaration
from derivations.prover.enclosure import doubtful_constant

Expr: TypeAlias = Any
Powers: TypeAlias = frozenset[tuple[Expr, Expr]]  # (base, exponent) pairs
Terms: TypeAlias = dict[Powers, Expr]  # each product of powers, and its rational coefficient

HALF = sp.S.Half
_NO_POWERS: Powers = frozenset()


class Unproved(Exception):
    """A step could not be established. That is a failure, whether or not the step is true."""


@cache
def is_zero(expr: Expr) -> bool:
    residue = reduced(expr)
    # A sum in a denominator stays whole, so clear denominators and try once more.
    return bool(residue == 0 or reduced(residue.as_numer_denom()[0]) == 0)


@cache
def reduced(expr: Expr) -> Expr:
    return sp.Add(*terms_of(expr))


def terms_of(expr: Expr) -> list[Expr]:
    return [
        coefficient * sp.Mul(*(base**exponent for base, exponent in powers))
        for powers, coefficient in _collected(sp.sympify(expr)).items()
    ]


def with_true_declarations(expr: Expr) -> Expr:
    """`expr`, once each bound variable in it is shown to be all that it is declared to be."""
    if reason := false_declaration(expr):
        raise Unproved(reason)
    return expr


def with_sure_signs(expr: Expr) -> Expr:
    """`expr`, once it is safe to ask SymPy about the signs of its parts."""
    if (constant := doubtful_constant(with_true_declarations(sp.sympify(expr)))) is not None:
        raise Unproved(f"the sign of {constant} is not established")
    return sp.sympify(expr)


@cache
def is_positive(expr: Expr) -> bool:
    if _is_plainly_positive(with_sure_signs(expr)):
        return True
    signs = _signs(expr)
    return all(s.is_nonnegative for s in signs) and any(s.is_positive for s in signs)


@cache
def is_nonnegative(expr: Expr) -> bool:
    if with_sure_signs(expr).is_nonnegative or _is_plainly_positive(sp.sympify(expr)):
        return True
    return all(s.is_nonnegative for s in _signs(expr))


@cache
def _is_plainly_positive(expr: Expr) -> bool:
    """By SymPy's assumptions, or as a sum or product of functions that are positive."""
    if with_sure_signs(expr).is_positive:
        return True
    if expr.is_Add or expr.is_Mul:
        return all(map(_is_plainly_positive, expr.args))
    if expr.is_Pow:
        return bool(expr.exp.is_real) and _is_plainly_positive(expr.base)
    if isinstance(expr, sp.besselk):
        return bool(expr.order.is_real) and is_positive(expr.argument)
    if isinstance(expr, sp.hyper):
        excess, x = len(expr.ap) - len(expr.bq), expr.argument
        converges = excess < 1 or (excess == 1 and is_positive(1 - x))
        return converges and is_nonnegative(x) and all(map(is_positive, [*expr.ap, *expr.bq]))
    return isinstance(expr, sp.gamma) and is_positive(expr.args[0])


def _signs(expr: Expr) -> list[Expr]:
    """For each term, a factored expression with its sign."""
    return [
        _without_positive_quadratics(sp.factor(coefficient))
        * sp.Mul(*(b**e for b, e in powers if not (_is_plainly_positive(b) and is_real(e))))
        for powers, coefficient in _collected(sp.sympify(expr)).items()
    ]


def _without_positive_quadratics(product: Expr) -> Expr:
    def is_above_zero(factor: Expr) -> bool:
        if not (factor.is_Add and is_real(factor)) or factor.is_positive:
            return False
        polynomials = (sp.Poly(factor, symbol) for symbol in factor.free_symbols)
        quadratics = (each.all_coeffs() for each in polynomials if each.degree() == 2)
        return any(
            a.is_positive and sp.expand(4 * a * c - b * b).is_positive for a, b, c in quadratics
        )

    factors = sp.Mul.make_args(product)
    return sp.Mul(*(f for f in factors if not is_above_zero(f.as_base_exp()[0])))


def is_real(rational: Expr) -> bool:
    """Of a rational function, wherever it is defined."""
    return all(symbol.is_real for symbol in rational.free_symbols)


@cache
def is_rational(expr: Expr) -> bool:
    if expr.is_Add or expr.is_Mul:
        return all(map(is_rational, expr.args))
    if expr.is_Pow:
        return bool(expr.exp.is_Integer) and is_rational(expr.base)
    return bool(expr.is_Symbol or expr.is_Rational or expr is sp.pi)


@cache
def _collected(expr: Expr) -> Terms:
    cancelled = ((powers, in_lowest_terms(value)) for powers, value in _terms(expr).items())
    return {powers: value for powers, value in cancelled if value != 0}


@cache
def in_lowest_terms(expr: Expr) -> Expr:
    """Cancelling at each operation is far quicker than `cancel`'s expansion."""
    if not is_rational(expr):
        raise Unproved(f"{expr} is not a rational function")
    if expr.is_Atom:
        return expr
    try:
        return _field(frozenset(expr.free_symbols)).from_expr(expr).as_expr()
    except ZeroDivisionError:
        raise Unproved(f"{expr} divides by zero") from None


@cache
def _field(symbols: frozenset[Expr]) -> Any:
    return sp.field(sorted({sp.pi, *symbols}, key=sp.default_sort_key), sp.QQ)[0]


@cache
def _terms(expr: Expr) -> Terms:
    if is_rational(expr):
        return {_NO_POWERS: expr}
    if expr.is_Add:
        return _sum(map(_terms, expr.args))
    if expr.is_Mul:
        return _product(map(_terms, expr.args))
    if expr.is_Pow:
        return _power(expr.base, expr.exp)
    match expr.func:
        case sp.exp:
            return _exp(expr.args[0])
        case sp.log:
            return _log(expr.args[0])
        case sp.loggamma if is_positive(expr.args[0]):
            return _log(sp.gamma(expr.args[0]))
        case sp.gamma:
            return _gamma(expr.args[0])
        case sp.factorial:
            return _gamma(expr.args[0] + 1)
        case sp.RisingFactorial if _is_gamma_ratio(*expr.args):
            return _terms(sp.gamma(sum(expr.args)) / sp.gamma(expr.args[0]))
        case sp.beta:
            return _terms(sp.Mul(*map(sp.gamma, expr.args)) / sp.gamma(sum(expr.args)))
        case sp.hyper:
            return _hypergeometric(expr)
        case sp.besselk if is_positive(expr.argument):
            return _bessel_k(_canonical(reduced(expr.order)), reduced(expr.argument))
        case sp.erf:
            [y] = expr.args
            return _terms(
                2 * y * sp.exp(-y * y) * sp.hyper([1], [3 * HALF], y * y) / sp.sqrt(sp.pi)
            )
    if expr is sp.E or expr.func in (sp.Abs, sp.RisingFactorial):
        return _as_it_stands(expr)
    raise Unproved(f"no rule reduces {expr}")


def _is_gamma_ratio(start: Expr, count: Expr) -> bool:
    """Where both gammas have poles, their ratio is right only as a limit with the count fixed."""
    movable = (s for s in start.free_symbols - count.free_symbols if not s.is_integer)
    return bool(
        is_never_whole(start)
        or is_positive(start)
        or any(start.diff(symbol).is_nonzero for symbol in movable)
    )


def is_never_whole(expr: Expr) -> bool:
    """SymPy says so of every rising factorial with a fractional part, even (0)^(½), which is 0."""
    return not expr.has(sp.RisingFactorial) and expr.is_integer is False


def _as_it_stands(expr: Expr) -> Terms:
    coefficient, rest = expr.as_coeff_Mul()
    return _term(coefficient, [(rest, sp.S.One)])


@cache
def _canonical(expr: Expr) -> Expr:
    """A polynomial plus a proper fraction, so that a shift by a whole number can be seen."""
    if not is_rational(expr):
        return sp.expand(sp.cancel(expr))
    top, bottom = sp.fraction(in_lowest_terms(expr))
    if not (bottom.is_Add and bottom.free_symbols):
        return sp.expand(top / bottom)
    symbols = sorted({sp.pi, *expr.free_symbols}, key=sp.default_sort_key)
    quotients, remainder = sp.reduced(top, [bottom], *symbols, domain=sp.QQ)
    return sp.Add(*quotients) + sp.expand(sp.cancel(remainder / bottom))


def _term(coefficient: Expr, factors: Iterable[tuple[Expr, Expr]]) -> Terms:
    """One term. The whole part of a rational base's exponent moves into the coefficient."""
    exponents: dict[Expr, Expr] = {}
    for base, exponent in factors:
        exponents[base] = exponents.get(base, sp.S.Zero) + exponent
    powers = []
    for base, exponent in exponents.items():
        exponent = _canonical(exponent)
        if is_rational(base):
            whole = sp.floor(exponent.as_coeff_Add()[0])
            coefficient, exponent = coefficient * base**whole, exponent - whole
        if exponent != 0 and base != 1 and not (base == -1 and exponent.is_even):
            powers.append((base, exponent))
    return {frozenset(powers): coefficient}


def _sum(parts: Iterable[Terms]) -> Terms:
    result: Terms = {}
    for part in parts:
        for powers, coefficient in part.items():
            result[powers] = result.get(powers, 0) + coefficient
    return result


def _product(parts: Iterable[Terms]) -> Terms:
    result: Terms = {_NO_POWERS: sp.S.One}
    for part in parts:
        result = _sum(
            _term(a * b, [*left, *right]) for left, a in result.items() for right, b in part.items()
        )
    return result


def _power(base: Expr, exponent: Expr) -> Terms:
    if exponent.is_Integer and exponent > 0:
        return _product([_terms(base)] * int(exponent))
    if not is_rational(exponent):
        return _exp(exponent * sp.log(base))
    if not _collected(base):
        if exponent.is_positive:
            return {}
        raise Unproved(f"{base} is zero, under the power {exponent}")
    factors = _factors(base, any_sign=bool(exponent.is_integer))
    return _term(sp.S.One, [(factor, times * exponent) for factor, times in factors])


@cache
def _factors(expr: Expr, any_sign: bool) -> list[tuple[Expr, Expr]]:
    """`expr` as a product of powers. Factors that may be negative stay together, as one."""
    terms = _collected(expr)
    if len(terms) != 1:
        return [(reduced(expr), sp.S.One)]
    [(powers, coefficient)] = terms.items()
    candidates, constant = list(powers), sp.S.One
    for polynomial, side in zip(sp.fraction(coefficient), (1, -1), strict=True):
        content, irreducibles = sp.factor_list(polynomial)
        constant *= content**side
        for factor, times in irreducibles:
            if factor.is_nonpositive:
                factor, constant = -factor, constant * (-1) ** times
            candidates.append((factor, sp.Integer(side * times)))
    number, rest = constant.as_coeff_Mul()
    candidates += [(rest, sp.S.One), (sp.sign(number), sp.S.One)]
    candidates += [(sp.Integer(p), sp.Integer(n)) for p, n in sp.factorrat(abs(number)).items()]
    free = [(b, times) for b, times in candidates if any_sign or _takes_any_power(b, times)]
    together = sp.Mul(*(pair[0] ** pair[1] for pair in candidates if pair not in free))
    return [(base, times) for base, times in [*free, (together, sp.S.One)] if base != 1]


def _takes_any_power(base: Expr, times: Expr) -> bool:
    return is_real(times) and bool(base.is_nonnegative or _is_plainly_positive(base))


def _exp(argument: Expr) -> Terms:
    parts = []
    for powers, coefficient in _collected(argument).items():
        rest = sp.Mul(*(base**exponent for base, exponent in powers))
        if isinstance(rest, sp.log):
            parts.append(_power(rest.args[0], coefficient))
        elif rest.is_real:
            parts.append(_term(sp.S.One, [(sp.exp(rest), coefficient)]))
        else:
            parts.append(_as_it_stands(sp.exp(coefficient * rest)))
    return _product(parts)


def _log(argument: Expr) -> Terms:
    def of(base: Expr) -> Terms:
        log = sp.log(base)
        return _as_it_stands(log) if isinstance(log, sp.log) else _terms(log)

    return _sum(_product([_terms(times), of(base)]) for base, times in _factors(argument, False))


def _gamma(argument: Expr) -> Terms:
    argument = _canonical(reduced(argument))
    constant, symbolic = argument.as_coeff_Add()
    if symbolic == 0 and constant.q <= 2:
        return _terms(sp.gamma(constant))
    if symbolic != 0 and all(c.is_even for c in symbolic.as_coefficients_dict().values()):
        halves = sp.gamma(argument / 2) * sp.gamma((argument + 1) / 2)
        return _terms(2 ** (argument - 1) * halves / sp.sqrt(sp.pi))
    shift = sp.ceiling(constant) - 1
    lowest = argument - shift
    return _product([_terms(sp.rf(lowest, shift)), _as_it_stands(sp.gamma(lowest))])


@cache
def _bessel_k(order: Expr, w: Expr) -> Terms:
    """In terms of the two orders whose constant parts are in [0, 2)."""
    constant, symbolic = order.as_coeff_Add()
    if (symbolic or constant).could_extract_minus_sign():
        return _bessel_k(-order, w)
    if order == HALF:
        return _terms(sp.sqrt(sp.pi / (2 * w)) * sp.exp(-w))
    if 0 <= constant < 2 and (symbolic != 0 or constant <= 1):
        return _as_it_stands(sp.besselk(order, w))
    step = sp.sign(constant)
    near, far = (_bessel_k(order - j * step, w) for j in (1, 2))
    return _sum([far, _product([_terms(2 * step * (order - step) / w), near])])


def _hypergeometric(series: Expr) -> Terms:
    x = sp.cancel(reduced(series.argument))
    if x == 0:
        return _terms(sp.S.One)
    series = sp.hyper([_canonical(a) for a in series.ap], [_canonical(c) for c in series.bq], x)
    upper, lower = list(series.ap), list(series.bq)
    if degrees := [-a for a in upper if a.is_Integer and a <= 0]:
        coefficients = (
            sp.Mul(*(sp.rf(a, j) for a in upper)) / sp.Mul(*(sp.rf(c, j) for c in [*lower, 1]))
            for j in range(min(degrees) + 1)
        )
        return _terms(sp.Add(*(coefficient * x**j for j, coefficient in enumerate(coefficients))))
    match upper, lower:
        case [], []:
            return _exp(x)
        case [], [c] if c in (HALF, 3 * HALF) and (root := _rational_root(4 * x)):
            up, down = sp.exp(root), sp.exp(-root)
            return _terms((up + down) / 2 if c == HALF else (up - down) / (2 * root))
        case [a], []:
            return _power(1 - x, -a)
        case [a], [c] if _is_whole(a - c) or is_nonnegative(-x):
            return _terms(sp.exp(x) * sp.hyper([c - a], [c], -x))
        case [a, b], [c] if _is_whole(a - c) or _is_whole(b - c):
            a, b = (a, b) if _is_whole(a - c) else (b, a)
            return _terms((1 - x) ** -b * sp.hyper([c - a, b], [c], x / (x - 1)))
    return _as_it_stands(series)


def _rational_root(square: Expr) -> Expr | None:
    powers = sp.factor(square).as_powers_dict().items()
    root = sp.Mul(*(base ** (sp.sympify(times) / 2) for base, times in powers))
    return root if is_rational(root) else None


def _is_whole(expr: Expr) -> bool:
    return bool(expr.is_Integer and expr >= 0)
