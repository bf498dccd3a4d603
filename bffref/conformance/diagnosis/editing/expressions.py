"""Formulas as trees: read from Python's notation, and shown in a statistician's."""

import ast
import operator
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations
from typing import NamedTuple, TypeAlias

Path: TypeAlias = tuple[int, ...]  # from the root, the operand to take at each level

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_FOLDED = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
# How tightly each operator binds. A name, a number or a call binds tighter still, at 4.
_BINDING = {"+": 1, "-": 1, "neg": 1, "*": 2, "/": 2, "**": 3}
_SYMBOLS = {
    **{"tau2": "τ²", "omega": "ω", "nu": "ν", "n1": "n₁", "n2": "n₂", "pi": "π", "bf": "BF₁₀"},
    **{"1/2": "½", "gamma": "Γ", "normal_cdf": "Φ"},
}


class Expression(NamedTuple):
    """A formula, or any part of one."""

    head: str  # an operator, a function, a name or a number
    operands: tuple["Expression", ...] = ()

    @property
    def number(self) -> Fraction | None:
        is_number = self.head[-1].isdigit() and self.head[0] in "-0123456789"
        return Fraction(self.head) if is_number else None

    def parts(self, path: Path = ()) -> Iterator[tuple[Path, "Expression"]]:
        yield path, self
        for at, operand in enumerate(self.operands):
            yield from operand.parts((*path, at))

    def at(self, path: Path) -> "Expression":
        return self.operands[path[0]].at(path[1:]) if path else self

    def edited(self, path: Path, template: "Expression") -> "Expression":
        """In a template, `_` is the part at `path`, and `_0` and `_1` are that part's operands."""
        if path:
            operands = list(self.operands)
            operands[path[0]] = operands[path[0]].edited(path[1:], template)
            return self._replace(operands=tuple(operands))
        if template.head.startswith("_"):
            return self if template.head == "_" else self.operands[int(template.head[1])]
        return template._replace(operands=tuple(self.edited((), t) for t in template.operands))


@cache
def parse(text: str) -> Expression:
    return simplified(_tree(ast.parse(text, mode="eval").body))


def _tree(node: ast.expr) -> Expression:
    match node:
        case ast.BinOp(left, op, right):
            return Expression(_OPERATORS[type(op)], (_tree(left), _tree(right)))
        case ast.UnaryOp(ast.USub(), operand):
            return Expression("neg", (_tree(operand),))
        case ast.Call(ast.Name(name), operands):
            return Expression(name, tuple(map(_tree, operands)))
    return Expression(ast.unparse(node))


def regrouped(product: Expression) -> Iterator[Expression]:
    """A product written with each set of its factors in turn as its second operand."""
    factors = list(_factors(product, True))
    for count in range(2, len(factors)):
        for chosen in combinations(range(len(factors)), count):
            part = [factors[at] for at in chosen]
            rest = _product([factor for at, factor in enumerate(factors) if at not in chosen])
            if any(is_above for _, is_above in part):
                yield Expression("*", (rest, _product(part)))
            else:
                yield Expression("/", (rest, _product([(x, True) for x, _ in part])))


def unbracketed(part: Expression) -> Iterator[Expression]:
    """The part without the brackets round one operand, such as a·b + c for a·(b + c)."""
    if len(part.operands) != 2 or part.head not in _BINDING:
        return
    left, right = part.operands
    if _BINDING.get(left.head, 4) < _BINDING[part.head] and len(left.operands) == 2:
        a, b = left.operands
        yield Expression(left.head, (a, Expression(part.head, (b, right))))
    if _BINDING.get(right.head, 4) < _needed_on_the_right(part.head) and len(right.operands) == 2:
        b, c = right.operands
        yield Expression(right.head, (Expression(part.head, (left, b)), c))


def _needed_on_the_right(operator: str) -> int:
    """How tightly a right operand must bind to need no brackets. a − (b + c) needs them."""
    return _BINDING[operator] + 1 if operator in ("-", "/") else _BINDING[operator]


def _factors(product: Expression, is_above: bool) -> Iterator[tuple[Expression, bool]]:
    """Each factor, and whether it is above the line."""
    if product.head in ("*", "/"):
        yield from _factors(product.operands[0], is_above)
        yield from _factors(product.operands[1], is_above == (product.head == "*"))
    else:
        yield product, is_above


def _product(factors: list[tuple[Expression, bool]]) -> Expression:
    def times(one: Expression, other: Expression) -> Expression:
        return Expression("*", (one, other))

    above = reduce(times, [x for x, is_above in factors if is_above] or [Expression("1")])
    below = [x for x, is_above in factors if not is_above]
    return Expression("/", (above, reduce(times, below))) if below else above


def simplified(expression: Expression) -> Expression:
    """The expression with its arithmetic on plain numbers done, so that r + ½ + ½ is r + 1."""
    head, operands = expression.head, tuple(map(simplified, expression.operands))
    if head in _FOLDED and (last := operands[1].number):
        first = operands[0]
        if first.number is not None:
            return Expression(str(_FOLDED[head](first.number, last)))
        if {head, first.head} <= {"+", "-"} and first.operands[1].number is not None:
            shift = _FOLDED[head](_FOLDED[first.head](0, first.operands[1].number), last)
            shifted = (first.operands[0], Expression(str(abs(shift))))
            return Expression("+" if shift > 0 else "-", shifted) if shift else shifted[0]
    return Expression(head, operands)


def shown(expression: Expression, symbols: Mapping[str, str], binding: int = 0) -> str:
    """The expression as text, in brackets if its operator binds less tightly than `binding`."""
    head, operands = expression
    is_fraction = "/" in head and head != "1/2"  # A half has a symbol of its own.
    own = _BINDING.get(head, _BINDING["/"] if is_fraction else 4)

    def part(at: int, binding: int = 0) -> str:
        return shown(operands[at], symbols, binding)

    match head:
        case "+" | "-":
            text = f"{part(0, 1)} {head} {part(1, _needed_on_the_right(head))}"
        case "*":
            left, right = part(0, 2), part(1, 2)
            needs_no_dot = left.isdigit() and re.match(r"[^\W\d](?![a-z(])", right)  # as in 2r
            text = left + right if needs_no_dot else f"{left}·{right}"
        case "/":
            text = f"{part(0, 2)}/{part(1, 3)}"
        case "**" if operands[1].head == "2":
            text = "τ⁴" if operands[0].head == "tau2" else f"{part(0, 4)}²"
        case "**":
            text = f"{part(0, 4)}^{part(1, 4)}"
        case "neg":
            text = f"-{part(0, 2)}"
        case "sqrt":
            text = "τ" if operands[0].head == "tau2" else f"√{part(0, 4)}"
        case "toward":
            text = f"±{part(1, 4)}"
        case "abs":
            text = f"|{part(0)}|"
        case "hyp1f1" | "hyp2f1":  # without the number of terms
            *upper, c, x = map(part, range(len(operands) - 1))
            text = f"{'₂' if head == 'hyp2f1' else '₁'}F₁({', '.join(upper)}; {c}; {x})"
        case "product":  # over a group's studies, which would only clutter a single case
            return part(0, binding)
        case _:
            text = symbols.get(head) or _SYMBOLS.get(head, head)
            text += f"({', '.join(map(part, range(len(operands))))})" if operands else ""
    return (f"({text})" if own < binding else text).replace("-", "−")
