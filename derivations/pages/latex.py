"""Formulas as LaTeX: SymPy's expressions, and formulas written as text, with their order kept."""

import ast
from contextlib import suppress

import sympy as sp

from bffref.errata.evaluation import notation
from bffref.symbolic.report import PapersLatex, hypergeometric_latex
from derivations.model.writing import in_python
from derivations.prover.normal_form import Expr

_NAMES = {
    "lam": r"\lambda",
    "omega_rms": r"\tilde\omega",
    "omega_norm": r"\Vert\omega\Vert",
    "rhat": r"\hat r",
    "BF_chi2": r"BF_{\chi^2}",
    "chi2": r"\chi^2",
    "J_plus": "J^+",
    "oo": r"\infty",
}
RELATIONS = {"=": "=", ">": r"\gt", "≥": r"\ge", "→": r"\to", "≠": r"\ne"}


class _Printer(PapersLatex):
    def _print_Symbol(self, symbol: Expr) -> str:
        name = symbol.name
        if not name.isidentifier() and "_" not in name:  # it is named by a written formula
            with suppress(SyntaxError):
                return of_formula(in_python(name))
        return _NAMES.get(name) or str(super()._print_Symbol(symbol))

    def _print_Add(self, total: Expr, order: str | None = None) -> str:
        """As the paper has them: (ν + 1)/2, 2(1 + τ²) and 1 + τ²."""
        common, rest = total.primitive()
        if common != 1 and all(term.as_coeff_Mul()[0] == 1 for term in rest.args):
            if common.q == 1:
                return rf"{common} \left({self._print(rest)}\right)"
            if common.p == 1:
                return rf"\frac{{{self._print(rest)}}}{{{common.q}}}"
        if (total - 1).is_Pow:
            return f"1 + {self._print(total - 1)}"
        return str(super()._print_Add(total, order))

    def _print_RisingFactorial(self, call: Expr, exp: str | None = None) -> str:
        rising = _call("rising", [self._print(argument) for argument in call.args])
        return rising if exp is None else rf"\left({rising}\right)^{{{exp}}}"

    def _print_loggamma(self, call: Expr) -> str:
        return rf"\log\Gamma\left({self._print(call.args[0])}\right)"

    def _print_beta(self, call: Expr) -> str:
        return r"\mathrm{{B}}\left({}, {}\right)".format(*map(self._print, call.args))


def of_expression(expr: Expr) -> str:
    latex = str(_Printer().doprint(expr)).replace(r"\limits", "")
    return latex.replace(r"\operatorname", r"\mathrm")  # GitHub refuses the former


def of_formula(text: str) -> str:
    return _latex(notation.parse(text))


def _latex(node: ast.expr) -> str:
    match node:
        case ast.Constant(number):
            return repr(number)
        case ast.Name(name):
            return of_expression(sp.Symbol(name))
        case ast.UnaryOp(ast.USub(), operand):
            return f"-{_factor(operand)}"
        case ast.BinOp(left, ast.Add(), right):
            return f"{_latex(left)} + {_latex(right)}"
        case ast.BinOp(left, ast.Sub(), right):
            return f"{_latex(left)} - {_factor(right)}"
        case ast.BinOp(left, ast.Mult(), right):
            first = _latex(left) if isinstance(left, ast.UnaryOp) else _factor(left)
            second = _factor(right)
            # Side by side, these would read as one number or as a mixed fraction.
            merges = second[0].isdigit() or (first.isdigit() and second.startswith(r"\frac"))
            gap = r"\," if second.startswith("{}_") else " "  # keeps the subscript with its F
            return first + (r" \cdot " if merges else gap) + second
        case ast.BinOp(ast.UnaryOp(ast.USub(), left), ast.Div(), right):
            return rf"-\frac{{{_latex(left)}}}{{{_latex(right)}}}"
        case ast.BinOp(left, ast.Div(), right):
            above = _latex(left)
            sign = "-" if above.startswith("-") and not _is_sum(left) else ""
            return rf"{sign}\frac{{{above.removeprefix(sign)}}}{{{_latex(right)}}}"
        case ast.BinOp(ast.Name("omega_norm"), ast.Pow(), ast.Constant(2)):
            return r"\omega'\omega"
        case ast.BinOp(base, ast.Pow(), exponent):
            plain = isinstance(base, ast.Name | ast.Constant)
            return f"{_latex(base) if plain else _bracketed(base)}^{{{_latex(exponent)}}}"
        case ast.BinOp(left, ast.BitOr(), right):
            return rf"{_latex(left)} \mid {_latex(right)}"
        case ast.Compare(left, [comparison], [right]):
            sign = RELATIONS[">" if isinstance(comparison, ast.Gt) else "≥"]
            return f"{_latex(left)} {sign} {_latex(right)}"
        case ast.Tuple(parts):
            return r", \quad ".join(map(_latex, parts))
        case ast.Subscript(family, index):
            return f"{_latex(family)}_{{{_latex(index)}}}"
        case ast.Call(ast.Name("Sum"), [term, index]):
            return rf"\sum_{{{_latex(index)}=0}}^{{\infty}} {_factor(term)}"
        case ast.Call(ast.Name("Integral"), [integrand, variable, start, stop]):
            limits = f"_{{{_latex(start)}}}^{{{_latex(stop)}}}"
            return rf"\int{limits} {_factor(integrand)}\,d{_latex(variable)}"
        case ast.Call(function, arguments):
            name = function.id if isinstance(function, ast.Name) else _latex(function)
            return _call(name, [_latex(argument) for argument in arguments])
    raise SyntaxError(f"not part of the notation: {ast.unparse(node)}")


def _call(function: str, arguments: list[str]) -> str:
    match function, arguments:
        case "hyp1f1" | "hyp2f1", [*upper, lower, x]:
            return hypergeometric_latex(upper, [lower], x)
        case "sqrt", [x]:
            return rf"\sqrt{{{x}}}"
        case "rising", [a, count]:
            return rf"\left({a}\right)^{{({count})}}"
        case "factorial", [count]:
            return f"{count}!" if count.isalnum() else f"({count})!"
    if function in ("exp", "log"):
        function = rf"\{function}"
    elif function in ("B", "E", "Var"):
        function = rf"\mathrm{{{function}}}"
    elif function.isidentifier():
        function = of_expression(sp.Symbol(function))
    inside = ", ".join(arguments)
    is_tall = r"\frac" in inside or r"\left" in inside
    return rf"{function}\left({inside}\right)" if is_tall else f"{function}({inside})"


def _is_sum(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def _factor(node: ast.expr) -> str:
    return _bracketed(node) if _is_sum(node) or isinstance(node, ast.UnaryOp) else _latex(node)


def _bracketed(node: ast.expr) -> str:
    return rf"\left({_latex(node)}\right)"
