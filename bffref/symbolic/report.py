"""A derivation as its reader gets it: as text, as LaTeX and as JSON."""

import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from bffref.formulas.notation import SIDED_TESTS
from bffref.symbolic.comparison import CONFIRMED_DIGITS
from bffref.symbolic.deriving import Step

_WIDTH = 100
_TEST_NAMES = {"z": "z", "t": "t", "chi2": "χ²", "f": "F"}
_PAPERS_NAMES = {
    "z": {"stat": "z"},
    "t": {"stat": "t", "df": "nu"},
    "chi2": {"stat": "h", "df": "k"},
    "f": {"stat": "f", "df": "k", "df2": "m"},
}
# What the sentences hold beyond ASCII, and what LaTeX would read as markup. Longer keys come first.
_IN_LATEX = {
    "z/√(v/ν)": r"$z/\sqrt{v/\nu}$",
    "λ > 0": r"$\lambda > 0$",
    "−λ": r"$-\lambda$",
    "λ": r"$\lambda$",
    "ν": r"$\nu$",
    "χ²": r"$\chi^2$",
    "×": r"$\times$",
}


@dataclass(frozen=True)
class Derivation:
    """The result of `derivation`. As text, it is what `bffref derive` prints.

    Each of the `steps` has a sentence, `text`, and the equation `name` = `value`. `bf10` is the
    result, and `condition` is what it needs of the parameters beyond their usual ranges.

    Under the paper's priors, `difference` is the result less the formula that bffref evaluates,
    as SymPy simplifies it. Under a `density` it is None, and `confirmed_at` has the points at
    which the result agreed with the numerical integral.
    """

    test: str
    alternative: str
    density: str | None
    steps: tuple[Step, ...]
    bf10: sp.Expr
    condition: sp.Basic
    difference: sp.Expr | None
    confirmed_at: tuple[dict[str, str], ...]

    def __str__(self) -> str:
        def wrapped(text: str, start: str = "") -> str:
            indent = " " * len(start)
            return textwrap.fill(text, _WIDTH, initial_indent=start, subsequent_indent=indent)

        names = {"lam": "λ"} | _PAPERS_NAMES[self.test]
        key = ", ".join(f"{ours} is {name.replace('nu', 'ν')}" for ours, name in names.items())
        blocks = [wrapped(f"{self._title()} In the formulas, {key}, and tau2 is τ².")]
        for number, step in enumerate(self.steps, 1):
            # A formula stays on one line, so that it can be pasted into SymPy.
            blocks.append(
                f"{wrapped(step.text, f'{number:2}. ')}\n      {step.name} = {step.value}"
            )
        assumed = (wrapped(sentence, "  - ") for sentence in self._assumptions(str))
        return "\n\n".join([*blocks, "\n".join(["Assumed:", *assumed]), wrapped(self._check(str))])

    def latex(self) -> str:
        """The same account in the paper's symbols, to paste into a LaTeX document."""

        def formula(expr: sp.Basic) -> str:
            return str(PapersLatex().doprint(in_papers_symbols(expr, self.test)))

        def inline(expr: sp.Basic) -> str:
            return f"${formula(expr)}$"

        lines = [self._title(), r"\begin{enumerate}"]
        for step in self.steps:
            lines += [rf"\item {step.text}", rf"\[ {formula(step.name)} = {formula(step.value)} \]"]
        lines += [r"\end{enumerate}", "Assumed:", r"\begin{itemize}"]
        lines += [rf"\item {sentence}" for sentence in self._assumptions(inline)]
        text = "\n".join([*lines, r"\end{itemize}", self._check(inline)])
        for written, markup in _IN_LATEX.items():
            text = text.replace(written, markup)
        return text

    def to_dict(self) -> dict[str, Any]:
        """What `bffref derive --json` prints. Formulas are text that `sympify` reads."""
        return {
            "bf10": str(self.bf10),
            "test": self.test,
            "alternative": self.alternative,
            "density": self.density,
            "steps": [
                {"text": step.text, "name": str(step.name), "value": str(step.value)}
                for step in self.steps
            ],
            "assumed": list(self._assumptions(str)),
            "condition": None if self.condition is sp.true else str(self.condition),
            "difference": None if self.difference is None else str(self.difference),
            "confirmed_at": list(self.confirmed_at),
            "latex": self.latex(),
        }

    def _title(self) -> str:
        test = f"{_TEST_NAMES[self.test]} test"
        if self.alternative != "two-sided":
            test = f"one-sided {test} ({self.alternative})"
        elif self.test in SIDED_TESTS:
            test = f"two-sided {test}"
        prior = "the paper's prior" if self.density is None else "the prior given"
        return f"SymPy {sp.__version__} derives the Bayes factor of the {test}, under {prior}."

    def _assumptions(self, show: Callable[[sp.Basic], str]) -> Iterator[str]:
        used = {symbol.name for step in self.steps for symbol in step.value.free_symbols}
        ranges = [sp.Symbol(name) > 0 for name in ("tau2", "df", "df2") if name in used]
        if "r" in used:
            ranges.append(sp.Symbol("r") >= 0)
        if self.test not in SIDED_TESTS:
            ranges.append(sp.Symbol("stat") > 0)
        if ranges:
            yield f"The ranges are {', '.join(map(show, ranges))}."
        if self.condition is not sp.true:
            yield f"This prior also needs {show(self.condition)}."
        yield (
            "A sum and an integral may be exchanged. Tonelli's theorem allows that, since the "
            "terms of each series keep one sign."
        )
        yield "SymPy's integration and simplification are right."

    def _check(self, show: Callable[[sp.Basic], str]) -> str:
        if self.difference is None:
            points = " and at ".join(
                ", ".join(f"{show(sp.Symbol(name))} = {value}" for name, value in point.items())
                for point in self.confirmed_at
            )
            return (
                f"As a numerical check, the result agrees with the integral to {CONFIRMED_DIGITS} "
                f"digits at {points}."
            )
        start = "The difference from the formula that bffref evaluates"
        if self.difference == 0:
            return f"{start} is symbolically 0."
        return f"{start} does NOT simplify to 0. It is {show(self.difference)}."


def in_papers_symbols(expr: sp.Basic, test: str) -> sp.Basic:
    """With t for stat, ν for df, τ² for tau2 and so on."""
    names = _PAPERS_NAMES[test] | {"lam": "lambda"}
    symbols = {sp.Symbol(ours): sp.Symbol(theirs) for ours, theirs in names.items()}
    # τ is declared positive so that √(τ²) becomes τ. An inequality would then evaluate to True.
    tau = sp.Symbol("tau", positive=True) if isinstance(expr, sp.Expr) else sp.Symbol("tau")
    return expr.xreplace(symbols | {sp.Symbol("tau2"): tau**2})


def hypergeometric_latex(upper: list[str], lower: list[str], x: str) -> str:
    name = f"{{}}_{len(upper)}F_{len(lower)}"
    return rf"{name}\left({', '.join(upper)}; {', '.join(lower)}; {x}\right)"


class PapersLatex(LatexPrinter):  # type: ignore[misc]
    """SymPy's LaTeX, but with a hypergeometric series on one line, as the paper writes it."""

    def _print_hyper(self, series: sp.Expr) -> str:
        upper, lower = ([self._print(p) for p in part] for part in (series.ap, series.bq))
        return hypergeometric_latex(upper, lower, self._print(series.argument))
