"""An estimate and its standard error, from the forms in which papers print them.

An *estimate* is tested against 0. A *ratio*, of odds, risks or hazards, is tested against 1, so
its estimate is its natural log, and `se` is the standard error of that log. Stata and emmeans print
the ratio's own standard error, `ratio_se`, which is the ratio times the log's. A confidence
interval runs from `lower` to `upper`, on the scale of the estimate or ratio that it surrounds.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

from bffref.cases.rules import Caveat
from bffref.cases.values import number, positive
from bffref.errors import AccuracyError, InputError
from bffref.reading import p_values
from bffref.reading.printed import Range, printed_range
from bffref.support.messages import option
from bffref.support.rationals import logarithm, quoted, to_text

# Each way to a standard error, best first.
SPREADS = (
    ("se",),
    ("variance",),
    ("ratio", "ratio_se"),
    ("ratio", "lower", "upper"),
    ("estimate", "lower", "upper"),
)
USUAL_LEVEL = Fraction(95, 100)
# Programs differ a little in how they reach an interval or a p from the same fit.
_SLACK = Fraction(1, 50)
# How far a centre may be from its interval's midpoint, as a share of the width, beyond rounding.
# The first allows for more digits than are right, and the second for a profile likelihood.
OFF_CENTRE, LOPSIDED = Fraction(1, 1000), Fraction(1, 20)
# An interval that is no more than so many units of its last digit wide says little of its se.
COARSE, COARSEST_PLACE = 4, Fraction(1, 100)
_OTHER_SCALE = {"ratio": "estimate", "estimate": "ratio"}


def spread_fields(given: Collection[str]) -> tuple[str, ...]:
    """The fields among those `given` that make the standard error; none if they are too few."""
    return next((needs for needs in SPREADS if all(name in given for name in needs)), ())


def centre(given: Mapping[str, Any], name: str, digits: int) -> Fraction:
    """What is tested against 0. `name` is "estimate" or "ratio"."""
    if name == "ratio":
        return logarithm(positive(given[name], name), digits)
    return number(given[name], name)


def derived_se(given: Mapping[str, Any], df: Fraction | None, digits: int) -> Fraction:
    """The standard error that an interval, or a ratio's own, gives. `df` is that of a t test."""
    name, *others = spread_fields(given)
    if others == ["ratio_se"]:
        return positive(given["ratio_se"], "ratio_se") / positive(given[name], name)
    lower, upper = (number(given[end], end) for end in others)
    if lower >= upper:
        message = f"lower must be below upper, but they are {to_text(lower)} and {to_text(upper)}"
        raise InputError(message, "lower", "contradiction")
    if name == "ratio":
        width = logarithm(upper / positive(given["lower"], "lower"), digits)
    else:
        width = upper - lower
    return width / (2 * quantile(level_of(given), df, digits))


def check_interval(given: Mapping[str, Any]) -> list[Caveat]:
    """Check an interval that is to give the standard error, if one is.

    It is refused if it cannot be the centre's own, and earns a warning if it is lopsided.
    """
    name, *ends = spread_fields(given) or ("",)
    if "lower" not in ends:
        return []
    middle, lower, upper = (number(given[each], each) for each in (name, *ends))
    interval = f"{to_text(lower)} to {to_text(upper)}"
    if lower < upper and not lower <= middle <= upper:
        message = f"{name} = {to_text(middle)} is outside its interval, {interval}"
        raise InputError(f"{message}: both must be on one scale", name, "contradiction")
    texts = (given[name], given["lower"], given["upper"])
    if name == "estimate" and scales_of(*texts) == ["ratio"]:
        raise InputError(
            f"the interval {interval} is symmetric about {to_text(middle)} only on the log scale, "
            f"so that is a ratio and no difference: give it as {option('ratio')}",
            name,
            "contradiction",
        )
    if lower >= upper:
        return []
    if _last_place(texts) * COARSE >= upper - lower:
        template = "{} with the interval {} has too few digits, so its statistic is only rough"
        return [
            Caveat(
                template + "; a p or a standard error would be a better source", (middle, interval)
            )
        ]
    if name in scales_of(*texts, slack=LOPSIDED) and scales_of(*texts) != [_OTHER_SCALE[name]]:
        return []
    scale = " on the log scale" if name == "ratio" else ""
    template = (
        f"the interval {{}} is not symmetric about {{}}{scale}, so it is no Wald interval of a "
        f"{'ratio' if scale else 'difference'}, and the standard error from it is only rough"
    )
    return [Caveat(template, (interval, middle))]


def _last_place(texts: tuple[Any, ...]) -> Fraction:
    """The unit of the finest digit among some numbers. A float such as 0.8 is taken as 0.80."""
    ranges = (printed_range(text, "the interval") for text in texts)
    return min(COARSEST_PLACE, *(high - low for low, high in ranges))


def scales_of(middle: Any, lower: Any, upper: Any, slack: Fraction = OFF_CENTRE) -> list[str]:
    """Whether printed numbers could be an "estimate" with its interval, a "ratio", or either.

    An interval is symmetric about a difference, but about a ratio only on the log scale.

    >>> scales_of("2.4", "0.6", "4.2"), scales_of("1.90", "1.10", "3.28")
    (['estimate'], ['ratio'])
    """
    ranges = [printed_range(value, "the interval") for value in (middle, lower, upper)]
    scales = ["estimate"] if _is_centred(ranges, slack) else []
    with suppress(InputError):  # Numbers that may be 0 or less are no ratio.
        if _is_centred([each.logs() for each in ranges], slack):
            scales.append("ratio")
    return scales


def _is_centred(ranges: list[Range], slack: Fraction) -> bool:
    middle, lower, upper = ranges
    margin = (upper.high - lower.low) * slack
    least, most = (lower.low + upper.low) / 2, (lower.high + upper.high) / 2
    return middle.meets(Range(least - margin, most + margin))


def level_of(given: Mapping[str, Any]) -> Fraction:
    """The interval's confidence level, which may be written 0.9, 90 or 90%."""
    value = given.get("level", USUAL_LEVEL)
    level = number(value.strip(" %") if isinstance(value, str) else value, "level")
    level = level / 100 if level > 1 else level
    # A level such as 0.05 is far more likely to be a significance level given by mistake.
    if not Fraction(1, 2) <= level < 1:
        message = f"level must be from 0.5 to below 1, such as 0.95, not {quoted(value)}"
        raise InputError(message, "level")
    return level


def quantile(level: Fraction, df: Fraction | None, digits: int) -> Fraction:
    """How many standard errors an interval reaches to each side: 1.96 at 95% with no df."""
    return _statistic_with(1 - level, df, digits)


def se_is_the_ratios_own(given: Mapping[str, Any]) -> bool | None:
    """Whether the `se` beside a `ratio` is its own or its log's. None if nothing printed shows it.

    >>> [se_is_the_ratios_own({"ratio": "8.0", "se": se, "stat": "4.16"}) for se in ("4.0", "0.5")]
    [True, False]
    """
    with suppress(KeyError, InputError, AccuracyError):
        ratio, se = (printed_range(given[name], name) for name in ("ratio", "se"))
        for implied in _implied_log_se(given, ratio.logs().magnitudes()):
            as_own, as_logs = (implied.widened(_SLACK).meets(x) for x in (se.over(ratio), se))
            if as_own != as_logs:
                return as_own
    return None


def _implied_log_se(given: Mapping[str, Any], log_ratio: Range) -> Iterator[Range]:
    """The log's standard error, by each other number that is printed beside the ratio."""
    with suppress(KeyError, InputError):
        yield log_ratio.over(printed_range(given["stat"], "stat").magnitudes())
    df = positive(given["df"], "df") if "df" in given else None
    with suppress(KeyError, InputError):
        lower, upper = (printed_range(given[end], end).logs() for end in ("lower", "upper"))
        reach = 2 * quantile(level_of(given), df, 10)
        yield Range((upper.low - lower.high) / reach, (upper.high - lower.low) / reach)
    with suppress(KeyError, InputError):
        p = printed_range(given["p"], "p")
        if p.low > 0 and p.high < 1:
            yield log_ratio.over(Range(*(_statistic_with(end, df, 10) for end in p[::-1])))


def _statistic_with(p: Fraction, df: Fraction | None, digits: int) -> Fraction:
    return p_values.statistic("z" if df is None else "t", p, df, None, digits)
