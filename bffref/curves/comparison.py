"""Warns where combining separate effects may mislead a user who means one common effect."""

from collections.abc import Sequence

import numpy as np

from bffref.curves import wording
from bffref.curves.analysis import Analysis
from bffref.curves.combination import COMMON, SEPARATE
from bffref.curves.common_effect import CommonEffect, obstacle
from bffref.curves.separate_effects import outside_fast_domain
from bffref.errors import AccuracyError, InputError
from bffref.support.formatting import favoured
from bffref.support.messages import option, warn

_NEITHER = 1e-6  # A log BF₁₀ that is this near 0 favours neither hypothesis.


def warn_of_the_question(curves: Sequence[Analysis], is_stated: bool) -> None:
    """Warn at most once. `is_stated` is whether the user said how to combine the studies."""
    if curves[0].combine == COMMON:
        return
    reasons = []
    if wording.have_opposite_signs(curves[0].combination.studies):
        reasons.append(
            "the studies have opposite signs, and under a two-sided prior they reinforce each "
            "other: the combined Bayes factor is for an effect in each study, not for one in the "
            "same direction; to test that, give the alternative greater or less"
        )
    if not is_stated and (found := next(filter(None, map(_disagreement, curves)), None)):
        reasons.append(found)
    if reasons:
        warn(". Also, ".join(reasons))


def _disagreement(curve: Analysis) -> str | None:
    """Both values, if a common effect favours the other hypothesis at an effect in the sentence.

    There is nothing to say where a common effect cannot be computed.
    """
    studies, prior = curve.combination.studies, curve.combination.prior
    if len(studies) == 1 or obstacle(studies):
        return None
    if curve.digits and any(outside_fast_domain(study, prior) for study in studies):
        return None
    places = wording.effects_reported(curve)
    magnitudes = np.array(list(places), dtype=float)
    try:
        common = CommonEffect(studies, prior).total(magnitudes)
    except (AccuracyError, InputError):  # The pooled study is past the limits of a curve.
        return None
    separate = curve.combination.total(magnitudes)
    differ = (separate * common < 0) & (np.minimum(abs(separate), abs(common)) > _NEITHER)
    if not differ.any():
        return None
    at = np.argmax(np.where(differ, abs(separate - common), 0))
    return (
        f"the answer depends on the question. At {list(places.values())[at]}, an effect of its own "
        f"in each study gives {favoured(float(separate[at]), 3)}, as reported here, but one effect "
        f"in common gives {favoured(float(common[at]), 3)}. Give {option(combine=COMMON)} for that "
        f"meta-analysis, or {option(combine=SEPARATE)} to confirm this one"
    )
