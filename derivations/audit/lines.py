"""How a printed line is recorded and tested.

A line is written as printed, as text for `model.writing.formula`, beside its true value,
which comes from the derivations. One that holds is proved. One that does not is refuted, and is
then proved with its findings' corrections made, so the findings account for the whole error.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import sympy as sp

from bffref import errata
from bffref.errata.evaluation import notation
from derivations.model.writing import NAMES, formula
from derivations.prover.calculus import closed
from derivations.prover.claims import Argument, Claim, Script
from derivations.prover.normal_form import Expr, Unproved
from derivations.prover.proof import Proof, Status


class Slip(NamedTuple):
    """A finding as it appears in one line: by default, in the finding's own words."""

    id: str
    printed: str | None = None
    correct: str | None = None

    def mend(self, line: str) -> str:
        finding = errata.find(self.id)
        printed = finding.printed if self.printed is None else self.printed
        if printed not in line:
            raise Unproved(f"The line does not contain {printed}.")
        return line.replace(printed, finding.correct if self.correct is None else self.correct)


class Entry(NamedTuple):
    """A row of the audit. A definition has no claim."""

    place: str
    claim: Claim | None
    slips: Sequence[Slip] = ()
    remark: str = ""
    proviso: str = ""  # what the verdict rests on, beyond the page


class Audit(Script):
    """The lines of one part of the paper. `where` has the abbreviations that they share."""

    def __init__(self, docstring: str | None, prefix: str, **where: Any) -> None:
        super().__init__(docstring)
        self.entries: list[Entry] = []
        self._prefix, self._where = prefix, where

    def formula(self, text: str, **where: Any) -> Expr:
        return formula(text, self._where | where)

    def definition(self, place: str, remark: str = "") -> None:
        """A display that sets up the model or names a quantity, and so asserts nothing."""
        self.entries.append(Entry(place, None, remark=remark))

    def argued(
        self,
        id: str,
        place: str,
        *slips: Slip,
        remark: str = "",
        proviso: str = "",
        recorded: Status | None = None,
    ) -> Callable[[Argument], Argument]:
        """A line that is not a plain equality: an inequality, a limit or an order.

        It is recorded as refuted if it has a finding, and otherwise as proved, unless told.
        """

        def register(argument: Argument) -> Argument:
            status = recorded or (Status.REFUTED if slips else Status.PROVED)
            self.claim(f"paper-{self._prefix}-{id}", place, status)(argument)
            self.entries.append(Entry(place, self.claims[-1], slips, remark, proviso))
            return argument

        return register

    def line(
        self,
        id: str,
        place: str,
        printed: str,
        truth: Expr,
        *slips: Slip,
        remark: str = "",
        proviso: str = "",
        law: notation.Law | None = None,
        **where: Any,
    ) -> None:
        names = self._where | where
        for slip in slips:
            if slip.printed is None:
                names |= errata.find(slip.id).where

        def argument(proof: Proof) -> None:
            as_printed = proof.let("As printed:", "printed", formula(printed, names, law))
            if not slips:
                proof.equal("It equals the true value.", as_printed, truth)
                return
            for slip in slips:
                text = _mended(printed, [other for other in slips if other is not slip])
                others = ", even with the line's other findings corrected" if len(slips) > 1 else ""
                _refute(
                    proof,
                    f"{slip.id}: it is not the true value{others}.",
                    formula(text, names, law),
                    truth,
                    slip,
                )
            proof.equal(
                "Once corrected, it is.", formula(_mended(printed, slips), names, law), truth
            )

        self.argued(id, place, *slips, remark=remark, proviso=proviso)(argument)

    def finding(self, id: str, place: str, truth: Expr, finding: str, **notes: Any) -> None:
        """A line whose whole content is a finding's printed formula."""
        self.line(id, place, errata.find(finding).printed, truth, Slip(finding), **notes)


def _mended(line: str, slips: Sequence[Slip]) -> str:
    for slip in slips:
        line = slip.mend(line)
    return line


def _refute(proof: Proof, text: str, printed: Expr, truth: Expr, slip: Slip) -> None:
    at = {NAMES[name]: formula(value) for name, value in errata.find(slip.id).at.items()}
    at = {s: at[NAMES[s.name]] for s in (printed - truth).free_symbols if NAMES.get(s.name) in at}
    # A quadrature for each term would take seconds at a counterexample's precision.
    if any(series.has(sp.Integral) for series in printed.atoms(sp.Sum)):
        printed = closed(printed)
    proof.refute(text, proof.abbreviate("printed", printed), truth, at)
