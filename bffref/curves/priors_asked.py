"""The priors that a user asked for, each with r estimated from the studies if that was asked."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from bffref.cases.case import choose_family, make_prior
from bffref.cases.defaults import MOMENT, UNSTATED, is_stated
from bffref.cases.families import FAMILIES
from bffref.cases.values import check_choice
from bffref.curves import moments
from bffref.curves.profile import Profile, profile_of
from bffref.errors import InputError
from bffref.formulas.moment_prior import MomentPrior
from bffref.formulas.prior import Prior
from bffref.reading.grids import one_or_more
from bffref.reading.studies import Study
from bffref.support.messages import option, warn
from bffref.tables.replications import Asked

BY_MOMENTS, BY_LIKELIHOOD = "mom", "ml"
# The method of moments warns when sampling error is this share of the variance, or more. Its
# estimate is then too low by about that share.
_LARGE_SHARE = 0.2


class ChosenPrior(NamedTuple):
    """A prior, and how its r was found."""

    prior: Prior
    method: str | None = None  # "mom" or "ml", if r was estimated
    profile: Profile | None = None  # with "ml"


def values_of(value: Any, name: str) -> list[Any]:
    """The values given for `prior`, `r` or `shape`. There are none if it was left out."""
    values = one_or_more(value, name) if is_stated(value) else []
    if is_stated(value) and not values:
        raise InputError(f"{name} is empty: give at least one", name)
    return values


def each_prior(asked: Asked) -> list[dict[str, Any]]:
    """The fields of each family with each of its shapes."""
    families = [check_choice(name, "prior", FAMILIES) for name in asked["prior"]] or [MOMENT]
    names = {family: FAMILIES[family].shape_name for family in families}
    # A shape that no family takes goes to each, which then refuses it.
    stray = {n: asked[n][0] for n in ("r", "shape") if asked[n] and n not in names.values()}
    return [
        {"prior": family, "r": UNSTATED, "shape": UNSTATED, name: value} | stray
        for family, name in names.items()
        for value in asked[name] or [UNSTATED]
    ]


def method_of(fields: Mapping[str, Any]) -> str | None:
    """The estimator that `r` names, or None if it is a number."""
    word = fields["r"].strip().lower() if isinstance(fields["r"], str) else None
    return word if word in (BY_MOMENTS, BY_LIKELIHOOD) else None


def choose_prior(
    fields: Mapping[str, Any], studies: Sequence[Study], ddof: int, digits: int | None
) -> ChosenPrior:
    choose_family(**fields)  # This refuses r, even as an estimator, to a family that has none.
    if (method := method_of(fields)) is None:
        return ChosenPrior(_as_given(fields))
    if len(studies) < 2:
        raise InputError("r cannot be estimated from one study: give r a value", "r")
    if method == BY_MOMENTS:
        r = moments.estimate_r(studies, ddof, digits)
        _warn_of_sampling_error(moments.share_of_sampling_error(studies, ddof))
        return ChosenPrior(MomentPrior(r), method)
    profile = profile_of(studies)
    if profile.at_limit:
        spread = "no more than chance explains" if profile.at_limit == "upper" else "very widely"
        warn(
            f"the likelihood is highest at the {profile.at_limit} limit of r, so r = "
            f"{float(profile.r):,g} is that limit and no ordinary estimate: the effects vary "
            f"{spread}"
        )
    return ChosenPrior(MomentPrior(profile.r), method, profile)


def _as_given(fields: Mapping[str, Any]) -> Prior:
    try:
        return make_prior(**fields)
    except InputError as error:
        if error.argument != "r":
            raise
        message = f"{error}; give one number, or {BY_MOMENTS} or {BY_LIKELIHOOD} to estimate it"
        raise InputError(message, error.argument, error.kind) from None


def _warn_of_sampling_error(share: float) -> None:
    if share >= _LARGE_SHARE:
        part = f"about {share:.0%} of" if share < 0.995 else "enough to explain all"
        warn(
            f"sampling error is {part} the variance between these studies. The method of moments "
            "takes it for variation in the effect, so its r is likely to be too low; "
            f"{option(r=BY_LIKELIHOOD)} allows for it"
        )
