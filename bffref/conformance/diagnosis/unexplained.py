"""What was seen of the failures that have no cause: where they lie, and how large they are."""

import math
import statistics
from collections.abc import Iterator, Sequence

import numpy as np

from bffref.conformance.asking import own_density
from bffref.conformance.diagnosis.subsets import MIN_PATTERN, SMALL, Features, Subsets
from bffref.conformance.verdicts.judge import Comparison, Judged
from bffref.conformance.verdicts.result import NOT_JUDGED
from bffref.fast.arrays import Values
from bffref.support.loading import load

_MAX_DESCRIPTIONS = 3
# Hundreds of descriptions are tried, so one that also holds passes must be this unlikely by chance.
_MAX_CHANCE = 1e-4


def described(judged: Sequence[Judged]) -> Iterator[str]:
    """Sentences that are true of the cases as they were judged. None of them names a cause."""
    if failures := [each for each in judged if each.result.is_unexplained]:
        yield from _where(
            [x for x in judged if x.result.offered and x.result.verdict != NOT_JUDGED]
        )
        yield from _how([each.comparison for each in failures if each.comparison])


def _features(judged: Judged) -> Features:
    truth = float(judged.result.log_bf10 or "nan")
    features = Features.of(judged.result.test, judged.problem.members(), truth)
    if judged.problem.density:
        return features.under_density(own_density.unused(judged.problem.density))
    return features


def _where(offered: Sequence[Judged]) -> Iterator[str]:
    """The simplest descriptions that part the unexplained failures from the cases that pass."""
    passes = np.array([each.passes or each.result.cause == "rounding" for each in offered])
    if not passes.any():
        return
    subsets = Subsets(list(map(_features, offered)))
    left = unexplained = np.array([each.result.is_unexplained for each in offered])

    def holds_most_passes(covers: Values) -> bool:
        return bool(2 * np.sum(covers & passes) > passes.sum())

    for _ in range(_MAX_DESCRIPTIONS):
        subset = subsets.parting(left, passes)
        if subset is None or holds_most_passes(subset.covers):
            return
        same_tests = subsets.in_tests_of(subset.covers & left)
        covers, phrases = subset.covers & same_tests, subset.phrases
        if phrases and _may_be_chance(covers, left & same_tests, passes & same_tests):
            covers, phrases = same_tests, ()
            if holds_most_passes(covers):
                return
        tests, traits = subsets.described(covers, phrases)
        yield _sentence(tests, traits, passes[covers], unexplained[covers])
        left = left & ~covers


def _sentence(tests: str, traits: str, passes: Values, unexplained: Values) -> str:
    """How the cases of one description fare. The arrays have an entry for each of them."""
    total, failing = len(passes), unexplained.sum()
    has_explained = np.sum(~passes) > failing
    if passes.any():
        cases = " ".join(filter(None, (tests, "cases", traits)))
        unknown = " with no known cause" if has_explained else ""
        return f"Of the {total:,} {cases}, {failing:,} fail{unknown}."
    case = " ".join(filter(None, (tests, "case", traits)))
    unknown = f", {failing:,} with no known cause" if has_explained else ""
    return f"Every {case} fails ({total:,}){unknown}."


def _may_be_chance(covers: Values, failures: Values, passes: Values) -> bool:
    """Fisher's exact test of whether the failures gather in the cases covered."""
    if not (covers & passes).any():
        return False
    table = [[np.sum(side & x) for x in (failures, passes)] for side in (covers, ~covers)]
    fisher_exact = load("scipy.stats").fisher_exact  # It is slow to load, and seldom needed.
    return bool(fisher_exact(table, alternative="greater").pvalue > _MAX_CHANCE)


def _how(failures: Sequence[Comparison]) -> Iterator[str]:
    """Whether the errors are small, the same in every case, or all in one direction."""
    numbers = [case for case in failures if math.isfinite(case.error)]
    small = [case.error for case in numbers if case.error < SMALL]
    if lost := len(failures) - len(numbers):
        yield f"No finite, positive Bayes factor is given for {lost:,} of them."
    if small and 2 * len(small) >= len(numbers):
        tolerance = f"1e{math.ceil(math.log10(max(*small, 1e-300)))}"
        yield f"The error is small in {len(small):,} of them, within a tolerance of {tolerance}."
    elif len(numbers) >= MIN_PATTERN:
        each = f"In {len(numbers):,} of them the answer is"
        shifts = [case.given - case.truth for case in numbers]
        ratios = [case.given / case.truth if case.truth else math.nan for case in numbers]
        answers = [case.given for case in numbers]
        true = "the true log BF₁₀"
        patterns = {"log BF₁₀ =": answers, f"{true} plus": shifts, f"{true} times": ratios}
        for words, values in patterns.items():
            if np.allclose(values, middle := statistics.median(values), rtol=1e-4, atol=0):
                yield f"{each} {words} {middle:.6g}."
                return
        if max(shifts) < 0 or min(shifts) > 0:
            yield f"{each} too {'low' if shifts[0] < 0 else 'high'}."
