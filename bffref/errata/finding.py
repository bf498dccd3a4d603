"""What the audit records about one discrepancy."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from bffref.cases.case import Case
from bffref.errata import by_integral
from bffref.errata.evaluation import notation, numerics
from bffref.support.formatting import significant
from bffref.support.precision import Mpf, bits_for, for_caller, mpf, working_bits

Consequence = Literal["result", "step", "notation"]
CONSEQUENCES: dict[Consequence, str] = {
    "result": "changes a reader's result",
    "step": "leaves the paper's conclusions standing",
    "notation": "notation",
}
AUDITED_VERSION = (
    'Datta, Shudde and Johnson, "Bayes Factors Based on Test Statistics and Non-Local Moment '
    'Prior Densities": the three-author preprint with its supplement'
)
_COUNTEREXAMPLE_DIGITS = 30
_TEXTS = ("id", "consequence", "place", "summary", "explanation", "quantity", "printed", "correct")


class Counterexample(NamedTuple):
    """The values of a finding's two formulas."""

    printed: mpf
    correct: mpf


@dataclass(frozen=True)
class Finding:
    """One discrepancy in the paper.

    `printed` is what the page has for `quantity`, and `correct` is what belongs there. Both are in
    Python's syntax, without the subscripts on τ and for the study. `where` defines their
    abbreviations, and `at` is a point where they differ.

    `consequence` is what it does to a reader who follows the page: "result" if they get a wrong
    Bayes factor or τ², "step" if the paper's conclusions stand, and "notation" if only the symbols
    are at fault.

    Values at one point cannot refute an order of convergence or an approximation. A finding about
    one of those has `evidence`, which says in words what does show the fault.

    >>> from bffref.errata import find
    >>> finding = find("variance-written-as-sigma")
    >>> finding.consequence, finding.printed, finding.correct
    ('notation', 'N(mu, sigma)', 'N(mu, sigma**2)')
    """

    id: str
    consequence: Consequence
    place: str
    summary: str
    explanation: str
    quantity: str
    printed: str
    correct: str
    at: Mapping[str, str]
    where: Mapping[str, str] = field(default_factory=dict)
    _law: notation.Law | None = field(default=None, repr=False)
    evidence: str = ""
    _case: Case | None = field(default=None, repr=False)  # `at`, for a misprinted Bayes factor

    @property
    def is_refuted_at_a_point(self) -> bool:
        """Whether the values of `counterexample()` show that the page is wrong."""
        return self.consequence != "notation" and not self.evidence

    def counterexample(self) -> Counterexample:
        """Both formulas evaluated at `at`, to 30 digits.

        They are a true counterexample only if `is_refuted_at_a_point`.

        A normal distribution counts as its variance, a prior as its positive mode, O_p(x) as x,
        and a range as 1 if `at` is in it and otherwise 0.

        >>> from bffref.errata import find
        >>> [float(value) for value in find("linear-model-divisor").counterexample()]
        [4.5, 9.0]
        """
        return Counterexample(*map(for_caller, self._values))

    @cached_property
    def _values(self) -> list[Mpf]:
        """They are kept, since a formula with an integral in it takes most of a second."""
        names = {**self.where, **self.at}
        with working_bits(bits_for(_COUNTEREXAMPLE_DIGITS + 15)):
            return [
                notation.evaluate(formula, names, numerics.FUNCTIONS, self._law)
                for formula in (self.printed, self.correct)
            ]

    def integral(self) -> mpf | None:
        """For a misprinted Bayes factor, likelihood × prior at `at`, by quadrature to 20 digits.

        It uses neither formula, and so decides between them. For other findings it is None.

        >>> from bffref.errata import find
        >>> round(float(find("two-sided-t-odd-term").integral()), 7)
        4.3732006
        """
        if self._case is None:
            return None
        return for_caller(by_integral.bf10(self._case, by_integral.DIGITS))

    def to_dict(self) -> dict[str, Any]:
        """What `bffref errata ID --json` prints."""
        texts = {name: getattr(self, name) for name in _TEXTS}
        values = self.counterexample()._asdict().items()
        shown = {side: significant(value, _COUNTEREXAMPLE_DIGITS) for side, value in values}
        integral = self.integral()
        verdict = {
            "integral": None if integral is None else significant(integral, by_integral.DIGITS),
            "refutes": self.is_refuted_at_a_point,
        }
        return texts | {
            "where": dict(self.where),
            "counterexample": {"at": dict(self.at), **shown, **verdict},
            "evidence": self.evidence or None,
        }
