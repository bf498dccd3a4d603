"""What the search found, put as a `Cause`: which edit, in which cases, and how sure it is."""

import re
from collections.abc import Iterable, Sequence
from itertools import compress

from bffref.conformance.diagnosis.cause import Cause
from bffref.conformance.diagnosis.editing import wording
from bffref.conformance.diagnosis.editing.chain import Kind
from bffref.conformance.diagnosis.search.comparison import CaseTable, agree
from bffref.conformance.diagnosis.search.evidence import Candidate, Support
from bffref.conformance.diagnosis.search.rivals import Explanation
from bffref.conformance.diagnosis.subsets import TRUE_VALUE
from bffref.fast.arrays import Values

_MAX_RIVALS, _MAX_EQUIVALENTS = 3, 2  # that a description lists


def cause_of(explanation: Explanation, table: CaseTable, unexplained: Values) -> Cause:
    """`unexplained` marks the failures that no edit reproduces."""
    support, equivalents, rivals = explanation
    support, exceptions = _without_accidental_bound(support, table)
    best, explains = support.candidate, support.explains
    kinds = list(dict.fromkeys(k for case in compress(table.cases, explains) for k in case.kinds))
    count, where = int(explains.sum()), _where(support, table, unexplained)
    tally = f" ({count:,} of {support.tried:,}).{exceptions}"
    named = [each for each in (*equivalents, *rivals) if each.is_named]

    # Named mistakes that rival each other are listed in `also`. Any other rival leaves it open.
    if rivals and not all(each.is_named for each in (best, *rivals)):
        listed = [best, *rivals[:_MAX_RIVALS]]
        options = [wording.all_described(each.edits, kinds) for each in listed]
        if len(rivals) > _MAX_RIVALS:
            options.append("others")
        said = f"{where}these cases cannot tell whether {'; or '.join(options)}{tally}"
        return Cause("one-of-several", _capitalized(said), count, likely=True, also=_ids(listed))

    if best.is_named and (mistake := best.edits[0].named):
        said = mistake.description
        if where and not support.subset.covers.all():
            said = where + re.sub(r"^(The|Each)\b", lambda word: word[0].lower(), said)
        said += wording.which_way(best.edits[0]) + exceptions
        return Cause(_id(best), _capitalized(said), count, also=_ids(named, besides=_id(best)))

    said = f"{where}{wording.all_described(best.edits, kinds)}{tally}"
    said += _other_ways(best, equivalents, kinds)
    is_doubtful = bool(table.is_round[explains].all())
    if is_doubtful:
        said += " These inputs are round, so other mistakes may fit: try others."
    if 2 * best.fit.loose[explains].sum() > count:
        said += " The answers have small errors besides."
    return Cause(_id(best), _capitalized(said), count, likely=is_doubtful, also=_ids(named))


def _without_accidental_bound(support: Support, table: CaseTable) -> tuple[Support, str]:
    """Drop a bound that only happens to lie between the edit's matches and its misses.

    Such a bound is an accident of the sample, and no threshold of the program's. A bound on the
    true value is one, since a program cannot branch on that. So is a bound that only fences off
    awkward cases, for which a program often has other code. A sentence is given in its place.
    """
    subset = support.subset
    same_tests = table.subsets.in_tests_of(support.explains)
    fenced_off = support.candidate.fit.misses & same_tests & ~subset.covers
    is_awkward = (table.points_away | table.is_hard)[fenced_off].all()
    if not subset.bounded or not (is_awkward or subset.bounded == TRUE_VALUE):
        return support, ""
    count, said = int(fenced_off.sum()), ""
    if count and table.points_away[fenced_off].all():
        said = f" It does not fit {count:,} of the cases whose statistic points away."
    elif count:
        said = f" It does not fit {count:,} of the cases that it would change."
    unbounded = subset._replace(covers=same_tests, phrases=(), bounded="")
    return support._replace(subset=unbounded, tried=support.tried + count), said


def _where(support: Support, table: CaseTable, unexplained: Values) -> str:
    """The cases that an edit was found in, such as "In F cases only: ". It is empty for all.

    "Only" is a claim about the other cases, so they must bear it out. The edit must have spared
    some that it would have changed, and none that it would have changed may be unexplained.
    """
    candidate, subset, explains = support.candidate, support.subset, support.explains
    tests, traits = table.subsets.described(explains, subset.phrases)
    if not (tests or traits):
        return ""
    would_change = ~subset.covers & ~agree(candidate.values, table.truth)
    spared = would_change & candidate.fit.misses & ~table.fails
    same_tests = table.subsets.in_tests_of(explains)
    # Each half of the description needs cases of its own that were spared.
    needed = []
    if tests:
        needed.append(spared & ~same_tests)
    if traits:
        needed.append(spared & same_tests if tests else spared)
    is_only = all(cases.any() for cases in needed) and not (would_change & unexplained).any()
    words = ("In", tests, "cases", traits, "only" if is_only else "")
    return " ".join(filter(None, words)) + ": "


def _other_ways(best: Candidate, equivalents: Sequence[Candidate], kinds: Sequence[Kind]) -> str:
    """A sentence on the edits of other steps that come to the same, if there are any."""
    if len(best.edits) > 1:
        return ""
    by_step: dict[str, Candidate] = {}
    for other in equivalents:
        edit = other.edits[0]
        # Only an edit of a whole step is as plain to a maintainer as the one already named.
        is_plain = len(other.edits) == 1 and edit.is_common and not edit.named and not edit.path
        if is_plain and edit.step != best.edits[0].step:
            by_step.setdefault(edit.step, other)
    cheapest = sorted(by_step.values(), key=lambda other: other.cost)[:_MAX_EQUIVALENTS]
    ways = "; or if ".join(wording.all_described(other.edits, kinds) for other in cheapest)
    return f" It comes to the same if {ways}." if ways else ""


def _id(candidate: Candidate) -> str:
    return "+".join(map(wording.id_of, candidate.edits))


def _ids(candidates: Iterable[Candidate], besides: str = "") -> tuple[str, ...]:
    return tuple(id for id in dict.fromkeys(map(_id, candidates)) if id != besides)


def _capitalized(text: str) -> str:
    """A sentence that starts with a word gets a capital. A symbol keeps its case."""
    return text[0].upper() + text[1:] if text.startswith(("the", "in ", "for ", "a part")) else text
