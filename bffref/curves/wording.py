"""The sentence that reports a curve in a paper, and the words that its summary shares with it."""

import math
from collections.abc import Sequence
from typing import Any

from bffref.bayes_factor import wording
from bffref.bayes_factor.wording import SYMBOLS, short
from bffref.cases.designs import ESTIMATE
from bffref.curves.analysis import Analysis
from bffref.curves.combination import COMMON, SEPARATE
from bffref.curves.priors_asked import BY_LIKELIHOOD, BY_MOMENTS
from bffref.curves.profile import Profile
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading.studies import Study
from bffref.support.formatting import favoured

QUESTIONS = {SEPARATE: "each with an effect of its own", COMMON: "with one effect in common"}
METHODS = {BY_MOMENTS: "the method of moments", BY_LIKELIHOOD: "maximum likelihood"}
_INCONCLUSIVE = math.log(3)


def sentence(curve: Analysis) -> str:
    studies, prior = curve.combination.studies, curve.combination.prior
    data = wording.study_in_words(studies[0]) if len(studies) == 1 else _several_studies(curve)
    setting = wording.mode_in_words(studies[0], "each stated effect")
    return wording.under_prior(prior, studies, setting, data, _results(curve), _origin_of_r(curve))


def effects_reported(curve: Analysis) -> dict[Any, str]:
    """The magnitude of every effect that the sentence speaks of, with the words for it there."""
    words, top = curve.scale.in_words, curve.landmarks.maximum()[0]
    places = {at: words(at, is_chosen=name is None) for at, _, name in curve.stated}
    places |= {at: words(at, is_bound=True) for at in _null_beyond(curve).values()}
    return places | {top: words(top)} if top else places


def interval_in_words(profile: Profile) -> str:
    """The 95% profile interval of r, with an end at a limit called that."""
    low, high = (
        f"the {side} limit of {float(limit):,g}" if end is None else short(end, 3)
        for side, limit, end in zip(
            ("lower", "upper"), profile.limits, profile.interval, strict=True
        )
    )
    return f"from {low} to {high}"


def have_opposite_signs(studies: Sequence[Study]) -> bool:
    """Whether a two-sided prior lets studies that point both ways support the alternative.

    A z or t statistic between −1 and 1 supports it at no ω.
    """
    supporting = [
        study
        for study in studies
        if study.test in SIDED_TESTS
        and abs(study.stat) > 1
        and study.alternative != ("less" if study.stat > 0 else "greater")
    ]
    both_ways = len({study.stat > 0 for study in supporting}) > 1
    return both_ways and any(study.alternative == "two-sided" for study in supporting)


def _results(curve: Analysis) -> str:
    words, (top, height) = curve.scale.in_words, curve.landmarks.maximum()
    stated = [
        f"{_factor(log_bf10)} for a {name} effect ({words(at)})"
        if name
        else f"{_factor(log_bf10)} at {words(at, is_chosen=True)}"
        for at, log_bf10, name in curve.stated
    ]
    if stated and top:
        peak = f"the maximum, which is not a test, was {favoured(height, 3)} at {words(top)}"
    elif top:
        peak = f"a maximum, which is not a test, of {_factor(height)} at {words(top)}"
    else:
        peak = "BF10 never rose above 1" if stated else "no BF10 above 1"
    clauses = [_listed(stated), peak] if stated else [peak]
    if bounds := _null_beyond(curve):
        places = (f"of {k} or more beyond {words(at, is_bound=True)}" for k, at in bounds.items())
        clauses.append(f"the null was favoured by a factor {' and '.join(places)}")
    return "; ".join(clauses)


def _null_beyond(curve: Analysis) -> dict[int, float]:
    """The landmarks for the null that the sentence gives.

    If the data favoured an effect, they would read as denying it. So they are given only if BF₁₀
    never passes 1, or if all that the sentence would otherwise have is an inconclusive maximum.
    """
    top, height = curve.landmarks.maximum()
    is_wanted = not top or (not curve.stated and height < _INCONCLUSIVE)
    return curve.plausible_null_beyond if is_wanted else {}


def _factor(log_bf10: float) -> str:
    text = favoured(log_bf10, 3)
    return f"{text} (inconclusive)" if abs(log_bf10) < _INCONCLUSIVE else text


def _listed(items: Sequence[str]) -> str:
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else items[0]


def _origin_of_r(curve: Analysis) -> str:
    _, method, profile = curve.chosen
    if method is None:
        return ""
    if profile and profile.at_limit:
        origin = f"the {profile.at_limit} limit of r, chosen as the likeliest for these data"
    else:
        origin = f"estimated from these data by {METHODS[method]}"
    interval = f"; 95% profile interval {interval_in_words(profile)}" if profile else ""
    return f" ({origin}, which flatters the Bayes factor{interval})"


def _several_studies(curve: Analysis) -> str:
    studies, question = curve.combination.studies, QUESTIONS[curve.combine]
    if curve.combine == SEPARATE and have_opposite_signs(studies):
        question += " and regardless of their opposite signs"
    return f"the {len(studies):,} studies ({', '.join(_details(studies))}), {question}, together"


def _details(studies: Sequence[Study]) -> list[str]:
    """The kind of test, the design and the total N, as far as they are known."""
    first = studies[0]
    details = [f"{' and '.join(sorted({SYMBOLS[study.test] for study in studies}))} tests"]
    if all("correlation" in study.fields for study in studies):
        details = ["correlations"]
    elif first.design == ESTIMATE:
        details.insert(0, "estimates with standard errors")
    elif first.test != "chi2":  # Either of its designs would give the same result.
        details.append(f"{design_in_words(studies)} design")
    totals = [one.sizes.n or (one.sizes.n1 or 0) + (one.sizes.n2 or 0) for one in studies]
    if all(totals):
        is_assumed = any(one.test == "f" and "n" not in one.fields for one in studies)
        details.append(f"total N {'taken as' if is_assumed else '='} {short(sum(totals), 12)}")
    return details


def design_in_words(studies: Sequence[Study]) -> str:
    """The word that all the studies use for their design, such as "paired", or else its name."""
    labels = {study.design_label for study in studies}
    return labels.pop() if len(labels) == 1 else studies[0].design.name
