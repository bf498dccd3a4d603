"""Results typed as a paper reports them, such as χ²(6, N = 707) = 12.65, p = .049."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from bffref.cases.numerals import decimal_mark_shown
from bffref.cases.rules import Caveat
from bffref.cases.spellings import fold, test_of
from bffref.errors import InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import stand_ins, typed_intervals
from bffref.reading.remarks import ONE_SIDED, made_in
from bffref.support.rationals import quoted

_LONGEST = 10_100
# A name, perhaps brackets, a relation and a value, as in t(83) = 9.38 or p < .001.
_CLAUSE = re.compile(
    r"""(?<![\w'’^.-])
    (?P<name> [Ff]_?\{?[\d₀-₉.]+,\ ?[\d₀-₉.]+\}?
            | (?i:chi|χ|x)\ \^?[2²]
            | (?:(?i:num|denom|chi|χ|p|[tzf](?=\ (?:stat|val|score|ratio)))\ )?
              [^\W\d][\w'’^.{}-]{0,24} )
    \s* (?: [(\[] (?P<brackets>[^)\]]{0,80}) [)\]] \s* )?
    (?P<relation> [<>]=? | [=≤≥≈] ) \s*
    (?P<value> [-+−–]?\ ? (?: \d+\.\ (?=\d) )?
              (?: [.,]?\d+ (?:[.,'’\s]\d+)* (?:\s*[×x*]\s*10\^?)? )? [^\s,;()*†]* )""",
    re.VERBOSE,
)
_SUBSCRIPTED = re.compile(r"(t)\{?(\d+(?:\.\d+)?)\}?|(f)\{?([\d.]+, ?[\d.]+)\}?", re.IGNORECASE)
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", "_")
_ANOTHER_VALUE = re.compile(r"\s*(?:[,;/&]|and|to|or|vs\.?)\s*[-−]?\d*\.\d+(?![\d%])")
_MARKUP = re.compile(r"[*_]([A-Za-zχ])[*_](?= ?[(=<>])|[$\\Δ∆]|(?<=F)[ _]?change")
# Signs of a second result that is no clause of ours, such as U = 40, ts > 2 or "and 2.7".
_OTHER_RESULT = re.compile(
    r"(?<![\w'’])(?:[UH]|Q(?= ?\()|G[2²]|[tFz]s)(?: ?\([^)]*\))? ?[=<>]|\br ?\((?P<df>[^)]*)\) ?="
    r"|(?:\band|\bvs\.?|\),) [-−]?\d*\.?\d+(?![\d%.]| [a-z]{3})"
)
_SAMPLE_SIZE = re.compile(r"[,;]?\s*[Nn]\s*=")
# The field that a clause gives, by its folded name.
_DETAILS = {name: name for name in ("df", "df2", "n", "n1", "n2")}
_DETAILS |= {"df1": "df", "numdf": "df", "denomdf": "df2"}
_STAND_INS = {"r": "correlation", "se": "se", "p": "p", "pvalue": "p"}
_STAND_INS |= dict.fromkeys(("b", "β", "beta", "estimate"), "estimate")


class _Clause(NamedTuple):
    name: str
    brackets: str
    relation: str
    value: str
    rest: str  # of the text


def is_typed(value: object) -> bool:
    """Whether this is meant as a result such as 't(83) = 9.38', and not as a name or a number."""
    if not isinstance(value, str):
        return False
    return any(sign in value for sign in "=≈<>≤≥") or typed_intervals.has_one(value[:200])


def parts_of(text: str, options: Mapping[str, Any] | None = None) -> list[tuple[str, str]]:
    """The test, and the text of each number, by field; nothing if this is no typed result.

    `options` are the fields that are given beside the text, which decide what a p is needed for.

    >>> parts_of("t(83) = 9.38, p < .001")
    [('test', 't'), ('stat', '9.38'), ('df', '83')]
    """
    if text.lstrip("+-").replace(".", "", 1).isdigit():  # A table asks this of every statistic.
        return []
    clauses, options = _clauses(text), options or {}
    tests = [clause for clause in clauses if test_of(clause.name)]
    if len(tests) > 1:  # beside a test, a bare f is Cohen's
        tests = [clause for clause in tests if clause.name != "f" or clause.brackets]
    used = tests or _stand_ins(clauses)
    is_p_at_best = all(_STAND_INS.get(fold(clause.name)) == "p" for clause in used)
    wants_more = is_p_at_best and not (used and stand_ins.p_is_enough(options))
    if wants_more and (parts := _of_ratio_or_difference(text, clauses)):
        return parts
    if not used:
        if re.search(r"\b[tFz]s(?: ?\(.*\))? ?[<>≤≥]", text[:200]):
            raise bound_error(text, "stat")
        return []
    is_repeated = len({fold(clause.name) for clause in used}) < len(used)
    if len(tests) > 1 or is_repeated or _ANOTHER_VALUE.match(used[0].rest):
        raise InputError(f"{quoted(text)} holds more than one test: give each its own row", "stat")
    if any(clause.relation not in "=≈" for clause in used):
        raise bound_error(text, "stat")
    test = test_of(used[0].name)
    if test:
        parts = [("test", test), ("stat", used[0].value)]
    else:
        parts = [(_STAND_INS[fold(clause.name)], clause.value) for clause in used]
        if is_p_at_best and _has_one_sided_p(text, options):
            parts = [("one_sided_p", used[0].value)]
    degrees, *size = _SAMPLE_SIZE.split(used[0].brackets, maxsplit=1)
    parts += [("n", n) for n in size]
    if degrees.strip():
        parts += _degrees(test, re.sub(r"^\s*df\s*=", "", degrees), text)
    for clause in clauses:
        if (name := _DETAILS.get(fold(clause.name))) and clause.relation == "=":
            if fold(clause.name) == "df" and test in ("f", "chi2"):
                df2 = (
                    re.match(r"[,;] ?\d[\d.]*", clause.rest) if test == "f" else None
                )  # df = 2, 82
                parts += _degrees(test, clause.value + (df2[0] if df2 else ""), text)
            elif name not in ("n1", "n2") or test in SIDED_TESTS:
                parts.append((name, clause.value))
    return [(name, part.strip()) for name, part in parts]


def beside_the_test(text: str) -> dict[str, str]:
    """The p, estimate, se, ratio and interval that a typed result gives, each if it is given once.

    >>> beside_the_test("b = 0.4, SE = 0.1, t(83) = 4.0, p < .001")
    {'estimate': '0.4', 'se': '0.1', 'p': '<.001'}
    """
    clauses = [(_STAND_INS.get(fold(clause.name)), clause) for clause in _clauses(text)]
    names = [name for name, _ in clauses]
    found = {
        name: clause.relation.strip("=≈") + clause.value
        for name, clause in clauses
        if name and name != "correlation" and names.count(name) == 1
    }
    others = _ratio_or_difference(text)
    # Beside b and its SE, an odds ratio is that same estimate over again.
    if "ratio" not in others or "estimate" not in found:
        found = others | found
    # A number such as 1,234 is unclear, and is left as it is, to be refused or to say nothing.
    return {
        name: part.replace(",", ".") if decimal_mark_shown(part) == "," else part
        for name, part in found.items()
    }


def all_stated(fields: Mapping[str, Any]) -> Mapping[str, Any]:
    """A study's fields, with the numbers that its typed result gives beside its statistic."""
    if "reported" not in fields:
        return fields
    beside = beside_the_test(fields["reported"])
    for rivals in (("se", "variance", "ratio_se"), ("estimate", "ratio")):
        if any(name in fields for name in rivals):
            beside = {name: part for name, part in beside.items() if name not in rivals}
    return {**beside, **fields}


def bound_error(text: str, name: str) -> InputError:
    return InputError(f"{quoted(text)} is a bound, and a Bayes factor needs a value", name)


def second_result(text: str, df: str | None) -> list[Caveat]:
    """Warn if the text seems to hold a second test. An r with the same df is an effect size."""
    first = re.search("[=≈]", text)
    later = _OTHER_RESULT.finditer(text, first.end() if first else 0)
    if any(match["df"] is None or match["df"] != df for match in later):
        return [Caveat("{} may hold more than one test, and only one is read", (quoted(text),))]
    return []


def check_df_is_single(fields: Mapping[str, Any]) -> None:
    """t(1,234) has df = 1234, or df = 234 written as if for F. A sample size would show which."""
    text = fields.get("reported", "")
    if re.search(r"\b[tT]\s*[(\[]\s*1,\d", text) and fields.keys().isdisjoint(("n", "n1")):
        message = f"{quoted(text)} is ambiguous: give n, or write df without a comma"
        raise InputError(message, "stat", "ambiguous")


def _ratio_or_difference(text: str) -> dict[str, str]:
    may_hold_one = len(text) <= _LONGEST and (" " in text or "=" in text)
    return typed_intervals.parts_of(text) if may_hold_one else {}


def _of_ratio_or_difference(text: str, clauses: list[_Clause]) -> list[tuple[str, str]]:
    """The parts of a result that has no statistic, but has an interval or is a ratio."""
    if len(text) > _LONGEST:
        return []
    typed_intervals.check_is_one(text)
    stated = beside_the_test(text)
    source = stand_ins.best_source(stated)
    if not (stand_ins.centre_of(source) or (source and "ratio" in stated)):
        return []
    if source == "p" and ONE_SIDED in made_in(text):
        stated["one_sided_p"] = stated.pop("p")
    spare = stand_ins.spare(stated)
    parts = [(name, part) for name, part in stated.items() if name not in spare]
    details = [(_DETAILS.get(fold(clause.name)), clause) for clause in clauses]
    return parts + [(name, one.value) for name, one in details if name and one.relation == "="]


def _has_one_sided_p(text: str, options: Mapping[str, Any]) -> bool:
    """Whether a p is said to be one-sided, and is all that a one-sided test has to go on."""
    is_one_sided = options.get("alternative") in ("greater", "less")
    return is_one_sided and "estimate" not in options and ONE_SIDED in made_in(text)


def _clauses(text: str) -> list[_Clause]:
    if len(text) > _LONGEST or not re.search("[=<>≤≥≈]", text):
        return []
    clauses, text = [], _MARKUP.sub(r"\1", text)
    for match in _CLAUSE.finditer(text):
        name, brackets = match["name"], match["brackets"] or ""
        if brackets and re.fullmatch(r"[tTF]_?[12₁₂]", name):  # by subjects, or by items
            name = name[0]
        elif not brackets and (low := _SUBSCRIPTED.fullmatch(name.translate(_SUBSCRIPTS))):
            name, brackets = filter(None, low.groups())
        value = re.sub(r"^([-+−–]) ", r"\1", match["value"]).replace("–", "-").removesuffix(".")
        clauses.append(_Clause(name, brackets, match["relation"], value, text[match.end() :]))
    return clauses


def _stand_ins(clauses: list[_Clause]) -> list[_Clause]:
    """What stands for a statistic that is not there. A capital R is no simple correlation."""
    for source in ({"estimate", "se"}, {"correlation"}, {"p"}):
        found = [c for c in clauses if _STAND_INS.get(fold(c.name)) in source and c.name != "R"]
        if {_STAND_INS[fold(clause.name)] for clause in found} == source:
            return found
    return []


def _degrees(test: str | None, degrees: str, text: str) -> list[tuple[str, str]]:
    if test == "f":
        for separator in (";", ", ", ","):
            if len(pair := degrees.split(separator)) == 2:
                return list(zip(("df", "df2"), pair, strict=True))
        raise InputError(f"{quoted(text)} must have two degrees of freedom, as in F(2, 82)", "stat")
    if test == "chi2" and "," in degrees:  # χ²(1,200) mostly means N = 200, but may not
        message = f"{quoted(text)} is ambiguous: write it as chi2(df) or chi2(df, N = n)"
        raise InputError(message, "stat", "ambiguous")
    return [("df", degrees)]
