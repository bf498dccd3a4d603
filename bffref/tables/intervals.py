"""The headings of a confidence interval. They are too various to list, so their words are read."""

import re
import unicodedata
from functools import lru_cache

from bffref.reading.typed_intervals import levels_in

_WORD = re.compile(r"\d*\.?\d+|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


_INTERVAL = _set_of("ci cis cl conf confint confidence interval intervals")
# These say whose interval it is, or how it was made, and not which end.
_FILLERS = _set_of(
    "bound limit limits asymp wald for of the pct percent or hr rr irr aor ahr odds hazard risk "
    "ratio exp b beta coef est estimate diff difference mean effect yi"
)
_ENDS = {
    "lower": _set_of("lower lcl lci lowerci cilower cilow lowci lowercl llci"),
    "upper": _set_of("upper ucl uci upperci ciupper cihigh highci uppercl ulci"),
}
# These name an end only beside a word for an interval, or beside its level.
_SHORT_ENDS = {
    "lower": _set_of("low lo lb ll l lwr start min"),
    "upper": _set_of("high hi ub ul u up upr end max"),
}
_END_OF_QUANTILE = {2.5: "lower", 97.5: "upper", 0.025: "lower", 0.975: "upper"}


@lru_cache(maxsize=4096)
def part_of(heading: str) -> str | None:
    """Whether a heading is that of an interval's "lower" or "upper" end, or of an "interval".

    >>> [part_of(h) for h in ("conf.low", "U95", "[0.025", "95% CI", "lower back pain", "high")]
    ['lower', 'upper', 'lower', 'interval', None, None]
    """
    words, numbers = _words_and_numbers(heading)
    if len(numbers) > 1 or len(heading) > 80:
        return None
    named = [word for word in words if word not in _INTERVAL | _FILLERS]
    is_quantile = numbers and numbers[0] in _END_OF_QUANTILE and re.search(r"[%\[\]X]", heading)
    if is_quantile and not named and not re.search(r"% ?C", heading):  # 97.5% CI is a level.
        return _END_OF_QUANTILE[numbers[0]]
    if numbers and _level_among(numbers) is None:
        return None
    is_of_interval = not _INTERVAL.isdisjoint(words)
    if not named:
        return "interval" if is_of_interval and words != ["interval"] else None
    for end in ("lower", "upper"):
        is_short = named[0] in _SHORT_ENDS[end] and (is_of_interval or numbers)
        if len(named) == 1 and (named[0] in _ENDS[end] or is_short):
            return end
    return None


def level_in(heading: str) -> str | None:
    """The confidence level that a heading gives, as a percentage.

    >>> [level_in(h) for h in ("L90", "lower .99", "HR (97.5% CI)", "97.5 %", "HR at 90 days")]
    ['90', '99', '97.5', None, None]
    """
    words, numbers = _words_and_numbers(heading)
    if part_of(heading) and words:
        is_quantile = (
            numbers == [97.5] and part_of(heading) == "upper" and not _ENDS["upper"] & set(words)
        )
        return None if is_quantile else _level_among(numbers)
    return min(levels_in(heading), default=None)


def _level_among(numbers: list[float]) -> str | None:
    percentages = (x * 100 if x < 1 else x for x in numbers)
    return next((f"{x:g}" for x in percentages if 50 <= x < 100), None)


def _words_and_numbers(heading: str) -> tuple[list[str], list[float]]:
    # In lower.95 and lower_0.95 the digits are the same level, whichever the point is.
    tokens = _WORD.findall(unicodedata.normalize("NFKC", heading[:100]))
    words = [token.lower() for token in tokens if token.isalpha()]
    numbers = [float(token) for token in tokens if not token.isalpha()]
    return [word for word in words if word != "x" or not numbers], numbers
