"""From a user's arguments to a `Curve`."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar, cast

from numpy.typing import ArrayLike

from bffref.bayes_factor.wording import opposite_signs
from bffref.cases.case import choose_family, make_prior
from bffref.cases.defaults import MOMENT, PUBLISHED, TWO_SIDED, UNSTATED, is_stated
from bffref.cases.families import FAMILIES
from bffref.cases.values import check_choice
from bffref.curves import grids
from bffref.curves.analysis import Analysis
from bffref.curves.band import Edges
from bffref.curves.curve import Curve, Curves
from bffref.curves.landmarks import Landmarks
from bffref.curves.moments import estimate_r, range_of_r
from bffref.curves.replications import Replications, check_same_scale, outside_fast_domain
from bffref.curves.scale import Scale
from bffref.curves.sources import is_table, studies_given
from bffref.errors import InputError
from bffref.formulas.moment_prior import MomentPrior
from bffref.formulas.prior import Prior
from bffref.reading.grids import is_sequence, one_or_more
from bffref.reading.rounding import statistic_range
from bffref.reading.scipy_results import TestResult
from bffref.reading.studies import Study
from bffref.support import messages
from bffref.support.precision import check_digits
from bffref.support.rationals import Real, quoted
from bffref.tables.reader import Dialect
from bffref.tables.replications import Asked, studies_in

# One value for all the studies, or one for each.
Numbers: TypeAlias = Real | Sequence[Real | None] | ArrayLike
Names: TypeAlias = str | Sequence[str | None] | ArrayLike
Results: TypeAlias = TestResult | Sequence[TestResult]
Function = TypeVar("Function", bound=Callable[..., Any])

_OPPOSITE_SIGNS = (
    "the studies have opposite signs, and under a two-sided prior they reinforce each other: the "
    "combined Bayes factor is for an effect in each study, not for one in the same direction; to "
    "test that, give the alternative greater or less"
)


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
) -> Any:
    """The Bayes factor function of one statistic, or of replications combined, as a `Curve`.

    At each effect it is BF₁₀ under the prior whose mode is there. The statistic, the prior and the
    `measure` are given as for `bffref.bf`. For replications, give sequences with an entry for each
    study, where a single value serves all; or in place of `test`, any `source` that `bffref.table`
    takes, with its keywords from `column` on.

    `r="mom"` estimates r from the studies by the method of moments, dividing the variance by their
    number less `ddof`. A sequence for `prior`, `r` or `shape` gives `Curves`, with one for each.
    `omega` is a grid of effects, as numbers or as text such as "0:1:0.1"; by default it shows the
    peak and the fall after it. `digits` selects the exact evaluator. `rounded_inputs` adds the
    `band` of curves that the printed statistics allow.

    >>> stroop = curve("t(83) = 9.38", n=84, alternative="greater")
    >>> round(stroop.max.omega, 4), round(stroop.max.log_bf10, 4)
    (0.8313, 28.9201)
    >>> [round(one.max.log_bf10, 1) for one in curve("example:stroop", r=[1, "mom"])]
    [767.4, 779.2]

    A null result, where BF₀₁ passes 10 at a middling effect:

    >>> curve("t", 0.4, n=60).crossings("1/10").round(3)
    array([0.377])
    """
    fields = {"test": test, "stat": stat, "df": df, "df2": df2, "alternative": alternative}
    fields |= {"design": design, "n": n, "n1": n1, "n2": n2, "predictors": predictors}
    fields |= {"estimate": estimate, "se": se, "variance": variance, "correlation": correlation}
    fields |= {"p": p, "convention": convention, "measure": measure}
    priors = {"prior": prior, "r": r, "shape": shape}
    asked: Asked = {name: _values(value, name) for name, value in priors.items()}
    digits = None if digits is None else check_digits(digits)
    if source is None:
        studies, names = studies_given(fields, digits or 17)
    elif stat is not None:
        raise InputError("stat and source are both given: give one", "stat", "contradiction")
    else:
        dialect = Dialect(encoding, decimal, sheet, column, ignore, skip_bad_rows)
        studies, names, asked = studies_in(source, dialect, fields, asked, digits or 17)
    names = names if labels is None else list(map(str, one_or_more(labels, "labels")))
    if len(names) != len(studies):
        message = f"labels must have one entry for each of the {len(studies)} studies"
        raise InputError(f"{message}, not {len(names)}", "labels")
    check_same_scale(studies, names)
    curves = _curves(studies, names, _priors(asked), ddof, omega, digits, rounded_inputs)
    if opposite_signs(studies):
        messages.warn(_OPPOSITE_SIGNS)
    return curves if any(is_sequence(priors[name], name) for name in priors) else curves[0]


def _curves(
    studies: Sequence[Study],
    labels: Sequence[str],
    priors: Sequence[Mapping[str, Any]],
    ddof: int,
    omega: Numbers | None,
    digits: int | None,
    rounded_inputs: bool,
) -> Curves:
    if ddof != 0 and not any(map(_asks_for_estimate, priors)):
        raise InputError("ddof is only for the estimate of r: give r as mom too", "ddof")
    scale = Scale(studies)
    if not (scale.shown or scale.sides):
        name = "f" if studies[0].test == "f" else "w"
        advice = f"to give them all one {name}, give {messages.option(measure=name)}"
        messages.note(
            f"the studies' df differ, so one omega is a different {name} in each; {advice}"
        )
    grid = None if omega is None else grids.given_grid(omega, scale, digits, len(studies))
    stats = list(map(statistic_range, studies)) if rounded_inputs else []
    parts = []
    for fields in priors:
        prior, is_estimated = _prior(fields, studies, ddof, digits), _asks_for_estimate(fields)
        for study, label in zip(studies, labels, strict=True):
            if digits is None and (reason := outside_fast_domain(study, prior)):
                which = f"study {quoted(label)}: " if len(studies) > 1 else ""
                raise InputError(
                    f"{which}{reason}, the fast evaluator's domain; give digits for the exact one"
                )
        replications = Replications(studies, prior)
        r = range_of_r(studies, stats, ddof) if stats and is_estimated else None
        edges = Edges(replications, stats, r) if stats else None
        parts.append((Landmarks(replications), edges, is_estimated))
    grid = grid or grids.default_grid([landmarks for landmarks, *_ in parts], scale, digits)
    return Curves(Curve(Analysis(*part, labels, scale, grid, digits)) for part in parts)


def _values(value: Any, name: str) -> list[Any]:
    values = one_or_more(value, name) if is_stated(value) else []
    if is_stated(value) and not values:
        raise InputError(f"{name} is empty: give at least one", name)
    return values


def _priors(asked: Asked) -> list[dict[str, Any]]:
    """Each family with each of its shapes."""
    families = [check_choice(name, "prior", FAMILIES) for name in asked["prior"]] or [MOMENT]
    names = {family: FAMILIES[family].shape_name for family in families}
    # A shape that no family takes goes to each, which then refuses it.
    stray = {n: asked[n][0] for n in ("r", "shape") if asked[n] and n not in names.values()}
    return [
        {"prior": family, "r": UNSTATED, "shape": UNSTATED, name: value} | stray
        for family, name in names.items()
        for value in asked[name] or [UNSTATED]
    ]


def _asks_for_estimate(fields: Mapping[str, Any]) -> bool:
    return isinstance(r := fields["r"], str) and r.strip().lower() == "mom"


def _prior(
    fields: Mapping[str, Any], studies: Sequence[Study], ddof: int, digits: int | None
) -> Prior:
    choose_family(**fields)  # which refuses r, even as mom, to a family that has none
    if _asks_for_estimate(fields):
        return MomentPrior(estimate_r(studies, ddof, digits))
    try:
        return make_prior(**fields)
    except InputError as error:
        advice = "; give one number, or mom to estimate it" * (error.argument == "r")
        raise InputError(f"{error}{advice}", error.argument, error.kind) from None
