"""`bffref.curve`, which reads a user's arguments, checks them together, and builds curves."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar, cast

from numpy.typing import ArrayLike

from bffref.cases import measures
from bffref.cases.defaults import MOMENT, PUBLISHED, TWO_SIDED, UNSTATED
from bffref.cases.values import check_choice
from bffref.curves import grids, priors_asked
from bffref.curves.analysis import Analysis
from bffref.curves.band import Edges
from bffref.curves.combination import COMMON, SEPARATE, Combination
from bffref.curves.common_effect import CommonEffect, obstacle
from bffref.curves.comparison import warn_of_the_question
from bffref.curves.curve import Curve, Curves
from bffref.curves.landmarks import Landmarks
from bffref.curves.moments import range_of_r
from bffref.curves.priors_asked import BY_MOMENTS, choose_prior, method_of
from bffref.curves.scale import Scale
from bffref.curves.separate_effects import SeparateEffects, outside_fast_domain
from bffref.curves.sources import check_same_scale, is_table, studies_given
from bffref.errors import InputError
from bffref.formulas.prior import Prior
from bffref.reading.grids import is_sequence, one_or_more
from bffref.reading.rounding import rounding_of
from bffref.reading.scipy_results import TestResult
from bffref.reading.studies import Study
from bffref.support import messages
from bffref.support.messages import option
from bffref.support.precision import check_digits
from bffref.support.rationals import Real, quoted
from bffref.tables.reader import Dialect
from bffref.tables.replications import Asked, studies_in

# One value for all the studies, or one for each.
Numbers: TypeAlias = Real | Sequence[Real | None] | ArrayLike
Names: TypeAlias = str | Sequence[str | None] | ArrayLike
Results: TypeAlias = TestResult | Sequence[TestResult]
Function = TypeVar("Function", bound=Callable[..., Any])


def _source_first(function: Function) -> Function:
    """Let a table come in the place of `test`, and still leave `test=` free for its rows."""

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        if len(arguments) == 1 and "stat" not in keywords and is_table(arguments[0]):
            return function(source=arguments[0], **keywords)
        return function(*arguments, **keywords)

    return cast(Function, call)


@_source_first
def curve(
    test: Any = None,
    stat: Numbers | Results | None = None,
    *,
    n: Numbers | None = None,
    n1: Numbers | None = None,
    n2: Numbers | None = None,
    predictors: Numbers | None = None,
    df: Numbers | None = None,
    df2: Numbers | None = None,
    alternative: Names = TWO_SIDED,
    design: Names | None = None,
    convention: str = PUBLISHED,
    estimate: Numbers | None = None,
    se: Numbers | None = None,
    variance: Numbers | None = None,
    correlation: Numbers | Results | None = None,
    p: Numbers | None = None,
    prior: str | Sequence[str] = MOMENT,
    r: Real | Sequence[Real] = UNSTATED,
    shape: Real | Sequence[Real] = UNSTATED,
    ddof: int = 0,
    omega: Numbers | None = None,
    measure: str | None = None,
    digits: int | None = None,
    labels: Sequence[object] | ArrayLike | None = None,
    rounded_inputs: bool = False,
    source: Any = None,
    column: Mapping[str, object] | Iterable[str] | None = None,
    ignore: Iterable[object] | None = None,
    skip_bad_rows: bool = False,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    combine: str | None = None,
    ratio: Numbers | None = None,
    lower: Numbers | None = None,
    upper: Numbers | None = None,
    level: Numbers | None = None,
    ratio_se: Numbers | None = None,
    minus_log10_p: Numbers | None = None,
    one_sided_p: Numbers | None = None,
) -> Any:
    """The Bayes factor function of one statistic, or of replications combined, as a `Curve`.

    At each effect it is BF₁₀ under the prior whose mode is there. The statistic, the prior and the
    `measure` are given as for `bffref.bf`. For replications, give sequences with an entry for each
    study, where a single value serves all; or in place of `test`, any `source` that `bffref.table`
    takes, with its keywords from `column` on.

    `combine="separate"` gives each study an effect of its own, as the paper does. That is the
    default, but if it is left unsaid you are warned where it may not be what you mean.
    `combine="common"` gives z or t studies one effect, as a fixed-effect meta-analysis does.

    `r="ml"` estimates r from the studies by maximum likelihood, with an interval. `r="mom"` is the
    paper's method of moments, which divides the variance by the number of studies less `ddof`.
    A sequence for `prior`, `r` or `shape` gives `Curves`, with one for each.

    `omega` is a grid of effects, as numbers or as text such as "0:1:0.1"; by default it shows the
    peak and the fall after it. `digits` selects the exact evaluator. `rounded_inputs` adds the
    `band` of curves that the printed statistics allow.

    >>> stroop = curve("t(83) = 9.38", n=84, alternative="greater")
    >>> round(stroop.max.omega, 4), round(stroop.max.log_bf10, 4)
    (0.8313, 28.9201)
    >>> [round(one.max.log_bf10, 1) for one in curve("example:stroop", r=[1, 10])]
    [767.4, 779.1]

    Two studies that point opposite ways are evidence against one effect in common:

    >>> round(curve("t", [3, -3], n=30, combine="common")(0.5), 4)
    -3.046

    A null result, where BF₀₁ passes 10 at a middling effect:

    >>> curve("t", 0.4, n=60).crossings("1/10").round(3)
    array([0.377])
    """
    fields = {"test": test, "stat": stat, "df": df, "df2": df2, "alternative": alternative}
    fields |= {"design": design, "n": n, "n1": n1, "n2": n2, "predictors": predictors}
    fields |= {"estimate": estimate, "se": se, "variance": variance, "correlation": correlation}
    fields |= {"p": p, "convention": convention, "measure": measure}
    fields |= {"ratio": ratio, "lower": lower, "upper": upper, "level": level, "ratio_se": ratio_se}
    fields |= {"minus_log10_p": minus_log10_p, "one_sided_p": one_sided_p}
    priors = {"prior": prior, "r": r, "shape": shape}
    asked: Asked = {name: priors_asked.values_of(value, name) for name, value in priors.items()}
    digits = None if digits is None else check_digits(digits)
    if combine is not None:
        combine = check_choice(combine, "combine", (SEPARATE, COMMON))
    doubt = None
    if source is None:
        studies, names = studies_given(fields, digits or 17)
    elif stat is not None:
        raise InputError("stat and source are both given: give one", "stat", "contradiction")
    else:
        dialect = Dialect(encoding, decimal, sheet, column, ignore, skip_bad_rows)
        studies, names, asked, doubt = studies_in(source, dialect, fields, asked, digits or 17)
    names = names if labels is None else list(map(str, one_or_more(labels, "labels")))
    if len(names) != len(studies):
        message = f"labels must have one entry for each of the {len(studies)} studies"
        raise InputError(f"{message}, not {len(names)}", "labels")
    check_same_scale(studies, names)
    each_prior = priors_asked.each_prior(asked)
    _check_options(studies, each_prior, combine, ddof, digits)
    analyses = _analyses(
        studies, names, each_prior, combine or SEPARATE, ddof, omega, digits, rounded_inputs
    )
    curves = Curves(map(Curve, analyses))
    if doubt and combine is None:
        messages.warn(doubt)
    warn_of_the_question(analyses, is_stated=combine is not None)
    return curves if any(is_sequence(priors[name], name) for name in priors) else curves[0]


def _check_options(
    studies: Sequence[Study],
    priors: Sequence[Mapping[str, Any]],
    combine: str | None,
    ddof: int,
    digits: int | None,
) -> None:
    """Refuse the options that do not go together, before any work is done."""
    methods = list(map(method_of, priors))
    if ddof != 0 and BY_MOMENTS not in methods:
        raise InputError("ddof is only for the estimate of r by moments: give r as mom too", "ddof")
    if combine != COMMON:
        return
    if reason := obstacle(studies):
        raise InputError(
            f"{option(combine=COMMON)} cannot be used: {reason}", "combine", "inapplicable"
        )
    if any(methods):
        raise InputError(
            "r is estimated from how the effect varies between studies, and a common effect does "
            f"not vary: give r a value, or give {option(combine=SEPARATE)}",
            "r",
            "inapplicable",
        )
    if digits and len(studies) > 1:
        raise InputError(
            f"a common effect is computed in floats only: leave out {option('digits')}",
            "digits",
            "inapplicable",
        )


def _analyses(
    studies: Sequence[Study],
    labels: Sequence[str],
    priors: Sequence[Mapping[str, Any]],
    combine: str,
    ddof: int,
    omega: Numbers | None,
    digits: int | None,
    rounded_inputs: bool,
) -> list[Analysis]:
    """One analysis for each prior, all on one grid."""
    scale = Scale(studies)
    _explain_omega(studies, scale)
    grid = None if omega is None else grids.given_grid(omega, scale, digits, len(studies))
    roundings = list(map(rounding_of, studies)) if rounded_inputs else []
    effects = [rounding.effects() for rounding in roundings]
    parts = []
    for fields in priors:
        chosen = choose_prior(fields, studies, ddof, digits)
        combination = _combination(studies, labels, chosen.prior, combine, digits)
        r = range_of_r(studies, effects, ddof) if effects and chosen.method == BY_MOMENTS else None
        edges = Edges(combination, roundings, r) if roundings else None
        parts.append((Landmarks(combination), edges, chosen))
    grid = grid or grids.default_grid([landmarks for landmarks, *_ in parts], scale, digits)
    return [Analysis(*part, combine, labels, scale, grid, digits) for part in parts]


def _explain_omega(studies: Sequence[Study], scale: Scale) -> None:
    """Say what ω is where no measure shows it, and the user may well expect something else."""
    if scale.shown:
        return
    if cohens := measures.cohens(studies[0].design):
        advice = f"to give them all one {cohens.name}, give {option(measure=cohens.name)}"
        messages.note(
            f"the studies' df differ, so one omega is a different {cohens.name} in each; {advice}"
        )
    elif any("ratio" in study.fields and "design" not in study.fields for study in studies):
        messages.warn(
            f"omega is taken as the log of a ratio: for effects as ratios give "
            f"{option(measure='ratio')}, and for their logs {option(design='estimate')} says so"
        )


def _combination(
    studies: Sequence[Study], labels: Sequence[str], prior: Prior, combine: str, digits: int | None
) -> Combination:
    """For one study the two ways are the same, and the separate one has the exact evaluator."""
    is_common = combine == COMMON and len(studies) > 1
    for study, label in zip(studies, labels, strict=True):
        if digits is None and (reason := outside_fast_domain(study, prior)):
            which = f"study {quoted(label)}: " if len(studies) > 1 else ""
            advice = "" if is_common else "; give digits for the exact one"
            raise InputError(f"{which}{reason}, the fast evaluator's domain{advice}")
    return CommonEffect(studies, prior) if is_common else SeparateEffects(studies, prior)
