"""The steps from which a claim is built. Each one checks itself, or raises `Unproved`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum

import mpmath
import sympy as sp

from bffref.support.precision import Mpf
from derivations.prover import asymptotics, calculus, domain, numeric
from derivations.prover.abbreviations import Abbreviation, in_full
from derivations.prover.calculus import closed
from derivations.prover.confirmation import (
    AGREED_DIGITS,
    WORKING_DIGITS,
    Confirmation,
    require_agreement,
)
from derivations.prover.domain import Proviso, Provisos, provisos
from derivations.prover.enclosure import distinct_values
from derivations.prover.identities import Identity
from derivations.prover.normal_form import (
    Expr,
    Unproved,
    is_nonnegative,
    is_positive,
    is_zero,
)
from derivations.prover.numeric import Point
from derivations.prover.series import Series, coefficient

_INDEX = sp.Dummy("j", integer=True, nonnegative=True)
_NO_PROVISOS: Provisos = frozenset()


class Status(Enum):
    PROVED = "proved"
    DERIVED = "derived by SymPy"
    REFUTED = "refuted"
    NUMERICAL = "checked numerically only"
    FAILED = "failed"

    @property
    def heading(self) -> str:
        return str(self.value[0].upper() + self.value[1:])


@dataclass(frozen=True)
class Step:
    """A sentence, and the relation that it establishes, if any, wherever its provisos hold."""

    text: str
    left: Expr = None
    relation: str = ""
    right: Expr = None
    provisos: Provisos = _NO_PROVISOS


class Proof:
    """Collects steps. The status follows from the kinds of step taken, and is never declared.

    Each symbolic step is also confirmed numerically, unless `confirming` is off.
    """

    def __init__(self, *, confirming: bool = True) -> None:
        self.steps: list[Step] = []
        self.quoted: list[str] = []
        self.provisos = _NO_PROVISOS  # of all the steps, whether assumed or not
        self._confirming = confirming
        self._kinds: set[Status] = set()
        self._assumed = _NO_PROVISOS
        self._known: dict[Expr, Expr] = {}

    def status(self) -> Status:
        """That of the weakest step. A refutation stands only if the steps beside it are proved."""
        ranked = (Status.NUMERICAL, Status.DERIVED, Status.REFUTED, Status.PROVED)
        return next((status for status in ranked if status in self._kinds), Status.FAILED)

    def note(self, text: str) -> None:
        """Reasoning in words, which by itself establishes nothing."""
        self.steps.append(Step(text))

    def abbreviate(self, name: str, value: Expr) -> Expr:
        """A symbol that is shown in place of `value`, and written out before any check."""
        in_full(value)  # which refuses what no step could use
        return Abbreviation(name, value)

    def let(self, text: str, name: str, value: Expr) -> Expr:
        """An abbreviation, with a step that shows what it stands for."""
        symbol = self.abbreviate(name, value)
        self.steps.append(Step(text, symbol, "=", sp.sympify(value)))
        return symbol

    def in_full(self, expr: Expr) -> Expr:
        return in_full(expr)

    def assume_nonzero(self, text: str, expr: Expr) -> None:
        """Leave the zeros of `expr` out of the steps that follow, which may then divide by it."""
        self._assumed |= domain.nonzero(in_full(expr))
        self.steps.append(Step(text, sp.sympify(expr), "≠", sp.S.Zero))

    # Symbolic steps

    def equal(self, text: str, left: Expr, right: Expr) -> None:
        where = self._where(text, left, right)
        sides = (self._closed(side) for side in (left, -sp.sympify(right)))
        if not is_zero(sp.Add(*sides)):
            raise Unproved(f"{text} The difference does not reduce to zero.")
        self._record_equality(text, left, right, where)

    def positive(self, text: str, expr: Expr, *, or_zero: bool = False) -> None:
        where = self._where(text, expr, 0)
        if not (is_nonnegative if or_zero else is_positive)(self._closed(expr)):
            raise Unproved(f"{text} The sign is not established.")
        if self._confirming:
            Confirmation(text, bool(where)).at_least(in_full(expr), sp.S.Zero, strictly=not or_zero)
        self._prove(text, expr, "≥" if or_zero else ">", 0, where)

    def rises_from_zero(self, text: str, expr: Expr, v: Expr) -> None:
        """expr ≥ 0 for every v ≥ 0, since it is so at v = 0 and its slope is never negative."""
        where, whole = self._where(text, expr, 0), in_full(expr)
        if not (is_nonnegative(calculus.slope(whole, v)) and is_nonnegative(whole.subs(v, 0))):
            raise Unproved(f"{text} It is not shown to start at 0 or above, and to rise.")
        if self._confirming:
            Confirmation(text, bool(where)).at_least(whole, sp.S.Zero)
        self._prove(text, expr, "≥", 0, where)

    def integrate_series(
        self, text: str, integral: Expr, term: Expr, index: Expr, value: Expr
    ) -> None:
        """integral = value, from a series for its integrand: Σ term, over index 0, 1, 2, …."""
        where = self._where(text, integral, value)
        found = calculus.by_series(in_full(integral), in_full(term), index)
        if not is_zero(found - self._closed(value)):
            raise Unproved(f"{text} The difference does not reduce to zero.")
        self._record_equality(text, integral, value, where)

    def sum(self, text: str, term: Expr, index: Expr) -> Expr:
        """Σ term from index 0, identified by its first term and its term ratio."""
        series = Series.of(in_full(term), index)._replace(first=in_full(term).subs(index, 0))
        name = self.let(text, f"T_{index}", term)
        following = self.abbreviate(f"T_{index}+1", in_full(term).subs(index, index + 1))
        self.equal("Its term ratio is rational.", following, series.ratio(index) * name)
        if len(series.upper) > len(series.lower):
            self.positive(
                "The radius of convergence is 1, and 1 less the argument is",
                sp.factor(1 - series.x),
            )
        total = series.total()
        self.equal("So the series is hypergeometric.", sp.Sum(name, (index, 0, sp.oo)), total)
        return total

    def same_coefficients(self, text: str, left: Expr, right: Expr, x: Expr) -> None:
        """Two power series in x are equal: in the first two powers, and in a general later one."""
        where = self._where(text, left, right)
        for power in (sp.S.Zero, sp.S.One, _INDEX + 2):
            sides = (coefficient(side, x, power) for side in (in_full(left), -in_full(right)))
            if not is_zero(sp.Add(*sides)):
                raise Unproved(f"{text} The coefficients of power {power} differ.")
        self._record_equality(text, left, right, where)

    def quote(self, identity: Identity) -> Expr:
        """Use a standard identity, once its conditions are shown to hold; gives its right side.

        One that is not in `identities`, and that the rules do not prove, is checked numerically
        only. A quoted integral or sum is known to the steps that follow.
        """
        text, left, right = f"By {identity.name}:", in_full(identity.left), in_full(identity.right)
        where = self._where(text, identity.left, identity.right)
        tabled = identity.as_tabled()
        conditions = (tabled or identity).positive
        if not all(is_positive(in_full(condition)) for condition in conditions):
            raise Unproved(f"{identity.name} needs {conditions} to be positive.")
        if not (tabled or self._follows_by_rule(left, right)):
            self._kinds.add(Status.NUMERICAL)
        Confirmation(text, bool(where)).equal(left, right)
        self._prove(text, identity.left, "=", identity.right, where)
        self.quoted.append(identity.name)
        if isinstance(left, sp.Integral | sp.Sum):
            self._known[left] = right
        return identity.right

    def dominates(self, text: str, left: Expr, right: Expr) -> None:
        """left ≥ right for two series: same positive first term, and no smaller term ratios."""
        where = self._where(text, left, right)
        larger, smaller = (Series.within(in_full(side)) for side in (left, right))
        larger.total()  # refuses a series that is not shown to converge
        if not (
            is_zero(larger.first - smaller.first)
            and is_positive(smaller.first)
            and is_nonnegative(smaller.ratio(_INDEX))
            and is_nonnegative(larger.ratio(_INDEX) - smaller.ratio(_INDEX))
        ):
            raise Unproved(f"{text} The terms are not shown to be in order.")
        if self._confirming:
            Confirmation(text, bool(where)).at_least(in_full(left), in_full(right))
        self._prove(text, left, "≥", right, where)

    def tends(self, text: str, expr: Expr, n: Expr, value: Expr) -> None:
        """expr → value as n → ∞."""
        where = self._where(text, expr, value, n)
        if not is_zero(asymptotics.limit(self._closed(expr), n) - self._closed(value)):
            raise Unproved(f"{text} The limit differs.")
        if self._confirming:
            Confirmation(text, bool(where)).tends(in_full(expr), n, in_full(value))
        self._prove(text, expr, "→", value, where)

    def by_sympy(self, steps: Iterable[Step]) -> None:
        """Steps that SymPy's own calculus took. No rule checks them, and the status says so."""
        for step in steps:
            self._record(Status.DERIVED, step)

    # Numerical steps

    def confirm(
        self, text: str, expr: Expr, other: Callable[[Point], Mpf], digits: int = AGREED_DIGITS
    ) -> None:
        """Further numerical support for what is proved: `other` computes `expr` another way."""
        expr = in_full(expr)
        for which in (0, 1) if self._confirming else ():
            point = numeric.sample_point(expr.free_symbols, which)
            require_agreement(
                text, numeric.value(expr, point, WORKING_DIGITS), other(point), digits
            )
        self.note(text)

    def confirm_equal(self, text: str, left: Expr, right: Expr) -> None:
        """The sides agree at the sample points. That makes the claim checked numerically only."""
        Confirmation(text).equal(in_full(left), in_full(right))
        sides = sp.sympify(left), "=", sp.sympify(right)
        self._record(Status.NUMERICAL, Step(f"{text} (checked numerically only)", *sides))

    def close(self, text: str, left: Mpf, right: Mpf, digits: int) -> None:
        """Likewise, for two numbers."""
        require_agreement(text, left, right, digits)
        self._record(Status.NUMERICAL, Step(text))

    def observe(self, text: str, holds: bool) -> None:
        """Likewise, for any other fact about particular numbers."""
        if not holds:
            raise Unproved(f"{text} It does not hold.")
        self._record(Status.NUMERICAL, Step(text))

    def refute(self, text: str, left: Expr, right: Expr, at: Point) -> None:
        """A counterexample to left = right, at which ball arithmetic sets the sides apart.

        Symbols that `at` leaves out take their usual sample values. Quadrature and summation can
        miss what lies far out, so they only confirm the values that the rules give.
        """
        sides = in_full(left), in_full(right)
        usual = numeric.sample_point(sides[0].free_symbols | sides[1].free_symbols, 0)
        point = {symbol: sp.sympify(at.get(symbol, value)) for symbol, value in usual.items()}
        if outside := [symbol for symbol in point if not numeric.in_range(symbol, point[symbol])]:
            raise Unproved(f"{text} The point is outside the range of {outside}.")
        unmet = [p for side in sides for p in _unmet_at(side, point)]
        if unmet := unmet + [p for p in self._assumed if not domain.holds_at(p, point)]:
            raise Unproved(f"{text} At the point, it is not shown that {domain.listed(unmet)}.")
        left_value, right_value = (self._closed_at(side, point) for side in sides)
        if not (values := distinct_values(left_value, right_value, point)):
            raise Unproved(f"{text} The sides are not shown to differ.")
        for side, value in zip(sides, values, strict=True):
            if self._confirming and side.has(sp.Integral, sp.Sum):
                require_agreement(text, numeric.value(side, point, WORKING_DIGITS), value)
        where = ", ".join(f"{symbol} = {point[symbol]}" for symbol in sorted(point, key=str))
        numbers = " and ".join(mpmath.nstr(value, 10) for value in values)
        text = f"{text} The sides are {numbers}{f' at {where}' if where else ''}."
        self._record(Status.REFUTED, Step(text, sp.sympify(left), "≠", sp.sympify(right)))

    def _closed_at(self, expr: Expr, point: Point) -> Expr:
        try:
            return self._closed(expr)
        except Unproved:  # it may converge at this point, though not at all
            return self._closed(expr.subs(point))

    def _closed(self, expr: Expr) -> Expr:
        expr = in_full(expr)
        # Under a sum or an integral, a symbol may leave the range for which a value was quoted.
        bound = {v for part in expr.atoms(sp.Sum, sp.Integral) for v in part.variables}
        known = {
            left: right for left, right in self._known.items() if not left.free_symbols & bound
        }
        return closed(expr.xreplace(known))

    def _follows_by_rule(self, left: Expr, right: Expr) -> bool:
        try:
            return is_zero(self._closed(left - right))
        except Unproved:
            return False

    def _where(self, text: str, left: Expr, right: Expr, n: Expr = None) -> Provisos:
        """The step's provisos. Neither side may be undefined where the other is defined."""
        left, right = sp.sympify(left), sp.sympify(right)
        symbols = in_full(left).free_symbols | in_full(right).free_symbols
        if len({symbol.name for symbol in symbols}) < len(symbols):
            raise Unproved(f"{text} Two of its symbols have one name, and would be read as one.")
        of_left = provisos(left) if n is None else asymptotics.eventual_provisos(left, n)
        if unmet := (of_left ^ provisos(right)) - self._assumed:
            raise Unproved(
                f"{text} One side needs that {domain.listed(unmet)}. Declare the symbols so "
                "that it holds, or use `assume_nonzero`."
            )
        return of_left | provisos(right)

    def _record(self, kind: Status, step: Step) -> None:
        self._kinds.add(kind)
        self.steps.append(step)

    def _prove(self, text: str, left: Expr, relation: str, right: Expr, where: Provisos) -> None:
        sides = sp.sympify(left), relation, sp.sympify(right)
        self.provisos |= where
        self._record(Status.PROVED, Step(text, *sides, where - self._assumed))

    def _record_equality(self, text: str, left: Expr, right: Expr, where: Provisos) -> None:
        if self._confirming:
            Confirmation(text, bool(where)).equal(in_full(left), in_full(right))
        self._prove(text, left, "=", right, where)


def _unmet_at(expr: Expr, point: Point) -> list[Proviso]:
    """Rounding can step off a pole, and mpmath gives a value to some series that diverge."""
    try:
        found = provisos(expr)
    except Unproved:  # it may be defined at this point, though not at all
        found = provisos(expr.subs(point))
    return [proviso for proviso in found if not domain.holds_at(proviso, point)]
