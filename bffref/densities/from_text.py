"""Reads a formula in Python's syntax. Python only parses it: nothing in it is ever run."""

import ast
import re
import warnings
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import reduce

from bffref.densities import building
from bffref.densities.building import refusal
from bffref.densities.tree import PARAMETERS, VARIABLE, Tree
from bffref.support.rationals import quoted

MAX_CHARACTERS = 4000

_BINARY: dict[type[ast.AST], Callable[[Tree, Tree], Tree]] = {
    ast.Add: building.add,
    ast.Sub: building.subtract,
    ast.Mult: building.multiply,
    ast.Div: building.divide,
    ast.Pow: building.power,
    ast.And: building.both,
    ast.BitAnd: building.both,
    ast.Or: building.either,
    ast.BitOr: building.either,
}
_UNARY: dict[type[ast.AST], Callable[[Tree], Tree]] = {
    ast.UAdd: lambda a: a,
    ast.USub: building.negate,
    ast.Not: building.opposite,
}
_RELATIONS = {ast.Gt: ">", ast.Lt: "<", ast.GtE: ">=", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!="}


def read_text(text: str) -> Tree:
    if len(text) > MAX_CHARACTERS:
        raise refusal(f"is longer than {MAX_CHARACTERS} characters")
    if not text:
        raise refusal("is empty: give a formula in lam, such as 1/(1 + lam**2)")
    if re.search(r"\blambda\b|λ", text):
        raise refusal("must call the non-centrality lam, as in 1/(1 + lam**2)")
    if "^" in text:
        raise refusal("has a ^: write a power with **, as in lam**2")
    if "#" in text:  # Python would drop the rest of the formula as a comment.
        raise refusal("has a #, which a formula cannot hold")
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = ast.parse(text, mode="eval")
    except (RecursionError, MemoryError):
        raise refusal(f"is nested more than {building.MAX_DEPTH} deep") from None
    except (SyntaxError, ValueError) as error:
        reason = error.msg if isinstance(error, SyntaxError) else error
        advice = "Write every product with *, as in 2*lam"
        raise refusal(f"{quoted(text)} is not in Python's syntax ({reason}). {advice}") from None
    return _read(parsed.body, text, 0)


def _read(node: ast.expr, text: str, depth: int) -> Tree:
    building.check_depth(depth)

    def read(child: ast.expr) -> Tree:
        return _read(child, text, depth + 1)

    def written() -> str:
        return ast.get_source_segment(text, node) or text

    match node:
        case ast.Constant(value=int(whole)):
            return building.number(Fraction(whole))
        case ast.Constant(value=float()):
            return read_decimal(written())
        case ast.Name(id=name):
            return read_name(name)
        case ast.UnaryOp(op=op, operand=operand) if type(op) in _UNARY:
            return _UNARY[type(op)](read(operand))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _BINARY:
            if isinstance(op, ast.BitAnd | ast.BitOr):
                _check_joins_conditions(left, right)
            return _BINARY[type(op)](read(left), read(right))
        case ast.BoolOp(op=op, values=values):
            return reduce(_BINARY[type(op)], map(read, values))
        case ast.Compare(left=left, ops=ops) if all(type(op) in _RELATIONS for op in ops):
            terms = [read(term) for term in (left, *node.comparators)]
            links = zip(ops, terms, terms[1:], strict=False)
            conditions = (building.COMPARISONS[_RELATIONS[type(op)]](a, b) for op, a, b in links)
            return reduce(building.both, conditions)
        case ast.IfExp(test=condition, body=then, orelse=otherwise):
            return building.choose(read(condition), read(then), read(otherwise))
        case ast.Call(func=ast.Name(id="Piecewise"), args=pieces, keywords=[]):
            pairs = [piece.elts for piece in pieces if isinstance(piece, ast.Tuple)]
            if [len(pair) for pair in pairs] != [2] * len(pieces):
                raise refusal("must give Piecewise pairs, as in Piecewise((1, lam < 2), (0, True))")
            return building.piecewise([(read(value), read(holds)) for value, holds in pairs])
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
            building.function_named(name)
            return building.call(name, [read(argument) for argument in arguments])
        case ast.Call(func=ast.Attribute()) | ast.Attribute():
            raise refusal(f"cannot hold {quoted(written())}: write exp, not math.exp or np.exp")
    raise refusal(f"cannot hold {quoted(written())}, which is not arithmetic")


def _check_joins_conditions(*sides: ast.expr) -> None:
    """Python reads `lam > 1 & lam < 2` as `lam > (1 & lam) < 2`, which nobody means."""
    for side in sides:
        is_joined = isinstance(side, ast.BinOp) and isinstance(side.op, ast.BitAnd | ast.BitOr)
        if not is_joined and not isinstance(side, ast.Compare):
            raise refusal("needs brackets round each side of & or |, as in (lam > 1) & (lam < 2)")


def read_decimal(written: str) -> Fraction:
    """The number as it is written, so that 0.1 is a tenth."""
    try:
        decimal = Decimal(written)
    except InvalidOperation:
        raise building.too_many_digits() from None
    if abs(decimal.adjusted()) > building.MAX_NUMBER_DIGITS:
        raise building.too_many_digits()
    return building.number(Fraction(decimal))


def read_name(name: str) -> Tree:
    if name == VARIABLE or name in PARAMETERS:
        return name
    if name in ("pi", "e", "E"):
        return building.CONSTANTS[name.lower()]
    known = ", ".join([VARIABLE, *PARAMETERS, *building.CONSTANTS])
    raise refusal(f"uses the name {quoted(name)}, which is not one of {known}")
