"""Evaluate a SymPy expression as written, by quadrature and plain summation.

No symbolic rule is involved, so agreement here is independent evidence for a proof.
"""

import operator
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial, reduce
from itertools import count
from typing import Any, TypeAlias

import sympy as sp
from mpmath.libmp import NoConvergence

from bffref.errors import AccuracyError
from bffref.support.precision import Mpf, bits_for, mp, working_bits
from derivations.prover import quadrature
from derivations.prover.normal_form import Expr, Unproved
from derivations.prover.ranges import half_lines, outermost

Point: TypeAlias = Mapping[Expr, Expr]
_Compiled: TypeAlias = Callable[[dict[object, Mpf]], Mpf]

_OPERATORS = {sp.Mul: operator.mul, sp.Pow: operator.pow}
_FUNCTIONS: dict[Any, Callable[..., Mpf]] = {
    sp.Add: lambda *terms: mp.fsum(terms),
    sp.Abs: abs,
    sp.exp: mp.exp,
    sp.log: mp.ln,
    sp.erf: mp.erf,
    sp.gamma: mp.gamma,
    sp.loggamma: mp.loggamma,
    sp.beta: mp.beta,
    sp.factorial: mp.factorial,
    sp.RisingFactorial: mp.rf,
    sp.hyper: mp.hyper,
    sp.besselk: mp.besselk,
    sp.Max: max,
    sp.Min: min,
}

# Degrees of freedom above 4, so that variances exist; modest statistics, so that sums are short.
_TYPICAL = {"nu": ("7.3", "5.6"), "m": ("9.4", "6.7"), "tau": ("0.8", "1.15"), "n": ("40", "23")}
_NEAR_ZERO, _FAR = sp.Rational(1, 100), sp.Integer(20)


class Undefined(Unproved):
    """The expression has no finite value at the point."""


def sample_point(symbols: set[Expr], which: int) -> dict[Expr, Expr]:
    """Point 0 or 1: fixed, with no special values. In point 1, what may be negative is."""
    point = {}
    for symbol in symbols:
        code = zlib.crc32(f"{symbol.name} {which}".encode())
        if symbol.is_integer:
            magnitude = sp.Integer(2 + code % 3)
        elif symbol.name in _TYPICAL:
            magnitude = sp.Rational(_TYPICAL[symbol.name][which])
        else:
            magnitude = 1 + sp.Rational(1 + code % 96, 97)
        signs = (-1, 1) if which else (1, -1)
        usual = _allowed(
            symbol, *(sign * (magnitude + extra) for extra in (0, 1) for sign in signs)
        )
        if not usual:
            raise Unproved(f"no sample value suits {symbol}")
        point[symbol] = usual[0]
    return point


def edge_points(symbols: set[Expr], *, few: bool = False) -> list[dict[Expr, Expr]]:
    """Each symbol in turn at 0 or next to it, and far out on either side.

    If `few`, there are two: the symbols of one sign at or toward 0, and the others at 0.
    """
    inside, ordered = sample_point(symbols, 0), sorted(symbols, key=sp.default_sort_key)

    def lowest(symbol: Expr, near: Expr) -> Expr:
        return _allowed(symbol, sp.S.Zero, near, -near, sp.S.One, -sp.S.One, inside[symbol])[0]

    if few:
        signed = {s: lowest(s, sp.Rational(1, 3)) for s in ordered if s.is_nonnegative}
        changes = [signed, {s: lowest(s, _NEAR_ZERO) for s in ordered if s not in signed}]
    else:
        ends = {s: (lowest(s, _NEAR_ZERO), *_allowed(s, _FAR, -_FAR)) for s in ordered}
        changes = [{s: end} for s in ordered for end in ends[s]]
    return [inside | change for change in changes if change]


def in_range(symbol: Expr, number: Expr) -> bool:
    """Whether the number is all that the symbol is declared to be."""
    return all(getattr(number, f"is_{fact}") is has for fact, has in symbol.assumptions0.items())


@cache
def _allowed(symbol: Expr, *numbers: Expr) -> list[Expr]:
    return [number for number in numbers if in_range(symbol, number)]


def value(expr: Expr, point: Point, digits: int) -> Mpf:
    """The value, in arithmetic of `digits` digits."""
    expr = sp.sympify(expr)
    return _value(expr, frozenset((s, sp.sympify(point[s])) for s in _symbols(expr)), digits)


@cache
def _value(expr: Expr, point: frozenset[tuple[Expr, Expr]], digits: int) -> Mpf:
    with working_bits(bits_for(digits)):
        known = {symbol: _compile(number, {})({}) for symbol, number in point}
        try:
            result = _compile(expr, known)({})
        except NoConvergence as error:
            raise AccuracyError(str(error)) from None
        except (ZeroDivisionError, ValueError) as error:
            if "converge" in str(error):  # mpmath's word for a value that is lost in cancellation
                raise AccuracyError(str(error)) from None
            result = mp.nan
    if not mp.isfinite(result):
        raise Undefined(f"{expr} is not defined at {dict(point)}")
    return result


@cache
def _symbols(expr: Expr) -> frozenset[Expr]:
    return frozenset(expr.free_symbols)


@cache
def _slot(variable: Expr) -> object:
    """Stands for a variable in the inner loops, where hashing a SymPy symbol is slow."""
    return object()


def _compile(expr: Expr, known: dict[Expr, Mpf]) -> _Compiled:
    """A function of the variables of integration and summation. A constant is computed once."""
    if _symbols(expr).difference(known):
        return _node(expr, known)
    constant = known[expr] if expr.is_Symbol else _node(expr, known)({})
    return lambda _: constant


def _operand(expr: Expr, whole: Expr, known: dict[Expr, Mpf]) -> _Compiled:
    """A part that has just one of the whole's variables is computed once for each value of it."""
    function, variables = _compile(expr, known), _symbols(expr).difference(known)
    if expr.is_Symbol or len(variables) != 1 or variables == _symbols(whole).difference(known):
        return function
    [slot], values = map(_slot, variables), {}

    def remembered(at: dict[object, Mpf]) -> Mpf:
        key = at[slot]._mpf_
        if key not in values:
            values[key] = function(at)
        return values[key]

    return remembered


def _node(expr: Expr, known: dict[Expr, Mpf]) -> _Compiled:
    if expr.is_Symbol:
        return operator.itemgetter(_slot(expr))
    if expr.is_Rational:
        return lambda _: mp.mpf(expr.p) / expr.q
    if expr is sp.pi or expr is sp.E:
        return lambda _: +mp.pi if expr is sp.pi else +mp.e
    if isinstance(expr, sp.Sum | sp.Integral):
        return _over_range(expr, known)
    if expr.is_Pow and isinstance(expr.base, sp.gamma | sp.factorial) and expr.exp.is_negative:
        shift = 1 if isinstance(expr.base, sp.factorial) else 0
        argument = _compile(expr.base.args[0] + shift, known)
        times = _compile(-expr.exp, known)
        return lambda at: mp.rgamma(argument(at)) ** times(at)
    arguments = [_operand(argument, expr, known) for argument in _operands(expr, known)]
    if isinstance(expr, sp.Tuple):
        return lambda at: [argument(at) for argument in arguments]
    if expr.func in _OPERATORS:
        return reduce(partial(_joined, _OPERATORS[expr.func]), arguments)
    if expr.func not in _FUNCTIONS:
        raise Unproved(f"{expr} cannot be evaluated")
    function = _FUNCTIONS[expr.func]
    return lambda at: function(*[argument(at) for argument in arguments])


def _joined(operation: Callable[[Mpf, Mpf], Mpf], left: _Compiled, right: _Compiled) -> _Compiled:
    return lambda at: operation(left(at), right(at))


def _over_range(expr: Expr, known: dict[Expr, Mpf]) -> _Compiled:
    function, variable, start, stop = outermost(expr)
    body = _compile(function, {s: v for s, v in known.items() if s != variable})
    slot = _slot(variable)

    def terms(at: dict[object, Mpf], values: Iterable[Mpf]) -> Iterator[Mpf]:
        return (body({**at, slot: value}) for value in values)

    if isinstance(expr, sp.Integral):
        sides = half_lines(start, stop)
        return lambda at: quadrature.half_line_integral(
            lambda u: mp.fsum(terms(at, [u if side > 0 else -u for side in sides]))
        )
    first = _compile(start, known)
    if stop is sp.oo:
        return lambda at: mp.fsum(
            quadrature.until_negligible(terms(at, count(first(at))), running=3)
        )
    last = _compile(stop, known)
    return lambda at: mp.fsum(terms(at, mp.arange(first(at), last(at) + 1)))


def _operands(expr: Expr, known: dict[Expr, Mpf]) -> list[Expr]:
    """The arguments, with a product's factors grouped by the variables that they depend on."""
    groups = sp.sift(expr.args, lambda factor: _symbols(factor).difference(known))
    if not expr.is_Mul or len(groups) == 1:
        return list(expr.args)
    return [sp.Mul(*factors, evaluate=False) for factors in groups.values()]
