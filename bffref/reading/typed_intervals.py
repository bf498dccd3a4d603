"""A ratio or a difference as a paper prints it, such as HR 0.78 (95% CI 0.64 to 0.95)."""

import re

from bffref.errors import InputError
from bffref.support.rationals import quoted

_DIGITS = r"(?:\d+(?:[.·]\d+)?|[.·]\d+)(?:[eE][-+]?\d+)?"
# A comma between digits is decimal only where something else parts the interval's ends.
_WITH_COMMA = r"\d+,\d+(?![.·]?\d)"
_LEVEL = r"[5-9]\d(?:[.·,]\d+)?"
_CI = r"(?:C\.?I\.?s?|(?i:confidence[ ](?:intervals?|limits)))"
_RATIO = (
    r"(?:(?:a|adj\.?[ ]?|c|s)?(?:OR|HR|RR|IRR)|AOR|AHR|GMR|SIR|SMR"
    r"|(?i:(?:odds|hazard|risk|rate)[ ]ratio|relative[ ]risk|exp\(b\))|(?<![A-Za-z][- ])[Rr]atio)"
)
# The log of a ratio is an estimate like any other.
_LOG_RATIO = rf"(?i:log|ln)[-_ ]?[(\[]?[ ]?(?:{_RATIO}|[Rr]atio|odds)[)\]]?"
_DIFFERENCE = r"(?:b|B|β|[Bb]eta|[Ee]stimate|S?MD|WMD|RD|ARR|[Mm]_?diff|(?i:difference))"
_STATED_LEVEL = re.compile(
    rf"(?<![\d.·])({_LEVEL})\s*(?:%|per ?cent)[- ]?(?:[A-Za-z-]+[ ]){{0,2}}{_CI}"
    rf"|{_CI}[ _]?({_LEVEL})(?:\s*%|(?=\s*[=:(\[]))"
)


def _number(name: str, digits: str) -> str:
    return rf"(?P<{name}>[-+−–]?[ ]?(?:{digits}))(?![.·]?\d)"


def _patterns(digits: str, between: str) -> tuple[re.Pattern[str], ...]:
    ends = rf"{_number('lower', digits)}%?\s*(?:{between})\s*{_number('upper', digits)}%?"
    label = rf"{_CI}(?:[ _]?{_LEVEL}(?:\s*%|(?=\s*[=:(\[])))?"
    return (
        re.compile(rf"{label}(?:\s*[(\[]CI[)\]])?[\s,:=]*(?:from\s)?[(\[]?\s*{ends}"),
        re.compile(rf"\s*[(\[]\s*{ends}\s*(?:[)\]]|[;,][^()]*{_CI})"),
        re.compile(rf"\s*[(\[]?\s*{ends}\s*[)\]]?\s*"),
    )


# Each has a pattern for an interval with its label, for one in brackets, and for one alone.
_STYLES = (
    _patterns(_DIGITS, r"to|[-–—−;~]|,"),
    _patterns(rf"{_WITH_COMMA}|\d+", r"to|[-–—−;~]|,\s"),
)
_VALUE = _number("value", rf"{_WITH_COMMA}|{_DIGITS}")
_NAMED = re.compile(
    rf"(?<![\w'’^.-])(?:{_LOG_RATIO}|(?P<other_log>(?i:log)[-_ ]?[\d₀-₉]+[-_ (]*{_RATIO}\)?)"
    rf"|(?P<ratio>{_RATIO})|{_DIFFERENCE})(?:\s*[(\[][^()\[\]]{{0,7}}[A-Za-z]{{2}}[)\]])?"
    rf"(?:\s*[=:,≈]\s*|\s+(?:of|was|is)\s+|\s+){_VALUE}"
)
_LEADING = re.compile(rf"\s*{_VALUE}[*†‡]*")
# Another effect, such as Cohen's d, which an interval that follows it would belong to.
_OTHER_EFFECT = re.compile(r"(?<![\w'’])(?!(?i:se|[tzpnf]|df)\b)[^\W\d]\w*\s*=")


def parts_of(text: str) -> dict[str, str]:
    """The ratio or estimate that a text names, with the interval that follows it, if any.

    >>> parts_of("hazard ratio, 0.78; 90% confidence interval [CI], 0.64 to 0.95; P=0.01")
    {'ratio': '0.78', 'lower': '0.64', 'upper': '0.95', 'level': '90'}
    """
    found = list(_NAMED.finditer(text))
    ratios = [match for match in found if match["ratio"]]
    if len(named := ratios or found) != 1:
        return {}
    match, name = named[0], "ratio" if ratios else "estimate"
    if match["other_log"]:  # Its units are neither a ratio's nor those of a natural log.
        return {}
    return {name: _plain(match["value"]), **_interval_after(match, text)}


def has_one(text: str) -> bool:
    """Whether a text is meant to give an interval, as no number or name of a test would be."""
    is_named = any(_interval_after(match, text) for match in _NAMED.finditer(text))
    return is_named or bool(levels_in(text))


def levels_in(text: str) -> set[str]:
    """Each confidence level that a text states, as a percentage.

    >>> levels_in("Death (99% CI)"), levels_in("90 percent Wald confidence interval")
    ({'99'}, {'90'})
    """
    found = _STATED_LEVEL.findall(text)
    return {_plain(before or after).replace(",", ".") for before, after in found}


def check_is_one(text: str) -> None:
    """Refuse a text that gives several ratios, or several differences with their intervals."""
    found = list(_NAMED.finditer(text))
    ratios = [match for match in found if match["ratio"]]
    if len(ratios or [match for match in found if _interval_after(match, text)]) > 1:
        raise InputError(
            f"{quoted(text)} holds more than one result: give each its own row", "stat"
        )


def after_a_number(cell: str, name: str) -> dict[str, str]:
    """The parts of a cell such as 0.78 (0.64–0.95), whose first number is the field `name`."""
    match = _LEADING.match(cell)
    interval = _interval_after(match, cell) if match else {}
    return {name: _plain(match["value"]), **interval} if match and interval else {}


def alone(cell: str) -> dict[str, str]:
    """The ends in a cell that holds an interval and nothing else.

    >>> alone("[-4.2, -0.6]"), alone("0,64–0,95"), alone("0.64")
    ({'lower': '-4.2', 'upper': '-0.6'}, {'lower': '0,64', 'upper': '0,95'}, {})
    """
    matches = (whole.fullmatch(cell) for _, _, whole in _STYLES)
    match = next(filter(None, matches), None)
    is_one_number = re.fullmatch(r"\s*[-+−]?\d+,\d+\s*", cell)
    return _ends(match) if match and not is_one_number else {}


def _interval_after(centre: re.Match[str], text: str) -> dict[str, str]:
    labelled, bracketed, _ = _STYLES["," in centre["value"]]
    if not (match := bracketed.match(text, centre.end())):
        match = labelled.search(text, centre.end())
        if not match or _OTHER_EFFECT.search(text, centre.end(), match.start()):
            return {}
    # With two levels in one text, the interval may have either. The pair is refused as a level.
    level = " or ".join(sorted(levels_in(text)))
    return _ends(match) | ({"level": level} if level else {})


def _ends(match: re.Match[str]) -> dict[str, str]:
    return {end: _plain(match[end]) for end in ("lower", "upper")}


def _plain(numeral: str) -> str:
    """Journals print a minus sign as a dash, and some raise the decimal point."""
    return numeral.translate(str.maketrans("−–·", "--.", " "))
