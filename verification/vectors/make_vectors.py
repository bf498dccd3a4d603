"""The conformance vectors, made anew. `python -m verification.make_vectors` writes them."""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bffref.cases.case import Case
from bffref.certified import evaluate as certified
from bffref.conformance.asking import suite
from bffref.conformance.asking.problems import Problem
from bffref.conformance.diagnosis.editing.chain import chains_of, kind_and_numbers
from bffref.conformance.diagnosis.editing.edits import EVERY_DF_EDIT, named_edits
from bffref.conformance.diagnosis.editing.named import NAMED
from bffref.conformance.diagnosis.editing.recomputing import Batch, recompute_each
from bffref.conformance.diagnosis.floating_point import FLOAT_LIMITS, Magnitudes
from bffref.conformance.verdicts.truth import penalty_of
from bffref.exact import evaluate
from bffref.support.formatting import ROUNDING_DIGITS, significant
from bffref.support.precision import Mpf
from verification.vectors.vector_inputs import all_inputs

_HEADING = f"""\
# bffref conformance vectors, format {suite.FORMAT}.
# Written by python -m verification.make_vectors. Every input is exactly a double.
"""
PROVENANCE = {
    "moment": f"""\
# Answers are from bffref.exact, rounded to {suite.DIGITS} significant digits.
# python -m verification confirm_vectors confirms them by quadrature and by Arb enclosures.
# The group everyday-stroop is from the Stroop data of Many Labs 3.
""",
    "inverse-moment": f"""\
# Answers are from bffref.certified's enclosures, rounded to {suite.DIGITS} significant digits.
# python -m verification make_vectors confirms that bffref.exact gives the same.
# The group inverse-moment-everyday-stroop is from the Stroop data of Many Labs 3.
""",
}
# A vector catches a mistake if every form of it moves the answer by this much, in units of S.
VISIBLE = 1e-4


def by_exact(cases: list[Case]) -> Mpf:
    return evaluate.combined_log_bf10(cases, suite.DIGITS + ROUNDING_DIGITS)


def by_enclosures(cases: list[Case]) -> Mpf:
    lower, upper = certified.combined_log_bf10(cases, suite.DIGITS + 10)
    assert significant(lower, suite.DIGITS) == significant(upper, suite.DIGITS)
    return lower


ROUTES = {"moment": by_exact, "inverse-moment": by_enclosures}


def catchable(problem: Problem, truth: float) -> list[str]:
    members = problem.members()
    cases = [member.case for member in members]
    penalty = float(sum(map(penalty_of, cases)))
    magnitudes = Magnitudes.of(cases, truth, penalty)
    kinds, studies = zip(*(kind_and_numbers(member, "log_bf10") for member in members), strict=True)
    edits = [*named_edits(chains_of(kinds[0])[0]).values(), EVERY_DF_EDIT]
    right = np.full((len(edits), 1), truth + 1j)
    values = recompute_each(Batch.of(kinds[0], [studies]), [(e,) for e in edits], right)[:, 0]
    moves = np.where(values.imag < 0, np.inf, abs(values.real - truth))
    moves = moves / max(1, abs(truth), penalty)
    found = [limit.id for limit in FLOAT_LIMITS if limit.threatens(magnitudes)]
    for named in NAMED:
        own = [x for edit, x in zip(edits, moves, strict=True) if edit.named == named and x > 1e-13]
        if min(own, default=0) > VISIBLE:
            found.append(named.id)
    return found


def answered(prior: str) -> Iterator[Problem]:
    """A new vector is flagged with the mistake, of those it catches, that has the fewest so far."""
    is_stored = suite.PATHS[prior].exists()
    stored = {vector.id: vector.catches for vector in suite.all_vectors(prior)} if is_stored else {}
    flagged: Counter[tuple[str | None, str, str]] = Counter()
    for problem in all_inputs(prior):
        truth = ROUTES[prior]([member.case for member in problem.members()])
        catches = stored.get(problem.id) or ("wiring" if problem.tier == "trivial" else None)
        if catches is None:
            counts = {
                id: flagged[problem.tier, problem.level, id]
                for id in catchable(problem, float(truth))
            }
            catches = min(counts, key=counts.__getitem__, default="rounding")
        flagged[problem.tier, problem.level, catches] += 1
        yield replace(problem, catches=catches, expected=significant(truth, suite.DIGITS))


def text(prior: str) -> str:
    rows, stream = list(suite.rows_of(list(answered(prior)))), io.StringIO()
    writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return _HEADING + PROVENANCE[prior] + stream.getvalue()


def main() -> bool:
    print("| Prior | Vectors | File as regenerated | Answers as `exact` gives |\n|---|--:|---|--:|")
    is_met = True
    for prior, path in suite.PATHS.items():
        vectors = suite.all_vectors(prior)
        is_same = text(prior).splitlines() == path.read_text(encoding="utf-8").splitlines()
        agreed = sum(
            significant(by_exact([m.case for m in vector.members()]), suite.DIGITS)
            == vector.expected
            for vector in vectors
        )
        print(f"| {prior} | {len(vectors):,} | {'yes' if is_same else 'NO'} | {agreed:,} |")
        is_met &= is_same and agreed == len(vectors)
    return is_met


if __name__ == "__main__":
    for prior, path in suite.PATHS.items():
        path.write_text(text(prior), encoding="utf-8", newline="")
