"""Words beside a statistic that say which test it was."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from bffref.cases.rules import Caveat
from bffref.formulas.notation import SIDED_TESTS
from bffref.support.messages import option
from bffref.support.rationals import quoted

_GAP = r"[ \xa0._\-‐‑–]?"
_SIDED = rf"{_GAP}(?:tail(?:ed|s)?|sided?)"


class Remark(NamedTuple):
    stems: str  # a quick first test: any text that matches `words` holds one of these
    words: re.Pattern[str]
    field: str  # that it speaks of
    agrees_with: tuple[str, ...]
    advice: Callable[[], str]
    tests: tuple[str, ...] = SIDED_TESTS

    def is_unheeded(self, test: str, value: str, fields: Mapping[str, object]) -> bool:
        """`value` is what the study has for the field."""
        if test not in self.tests or value in self.agrees_with:
            return False
        return self.field != "design" or design_matters(test, fields)

    def caveat(self, text: str, value: str) -> Caveat:
        said = match[0] if (match := self.words.search(text)) else text
        template = f"{{}} is not acted on, and the {self.field} is {{}}; to change that, "
        return Caveat(template + self.advice(), (quoted(said.strip()), value))


def design_matters(test: str, fields: Mapping[str, object]) -> bool:
    """Once τ² is given, a design can only give a t test its df."""
    return "tau2" not in fields or (test == "t" and "df" not in fields)


def _words(pattern: str, alone: str = "(?!)") -> re.Pattern[str]:
    """`alone` counts only as a whole cell. Lines are cells, so a column can be searched at once."""
    return re.compile(
        rf"(?<![^\W_])(?:{pattern})(?![^\W_])|^ *(?:{alone}) *$", re.IGNORECASE | re.MULTILINE
    )


ONE_SIDED = Remark(
    "tail side greater less directional μ",
    _words(
        rf"p?(?:one|1|single){_SIDED}|(?:left|right|upper|lower){_GAP}(?:tail(?:ed)?|sided)"
        r"|(?<!non-)(?<!non )directional (?:test|hypothes[ie]s)|H[ₐa₁1]:? μ[^<>\n]{0,80}[<>].?"
        r"|alternative hypothesis.{0,80} (?:greater|less) than",
        "greater|less|directional",
    ),
    "alternative",
    ("greater", "less"),
    lambda: f"give {option(alternative='greater')} or {option(alternative='less')}",
)
REMARKS = (
    ONE_SIDED,
    Remark(
        "tail side",
        _words(rf"(?:two|2){_SIDED}"),
        "alternative",
        ("two-sided",),
        lambda: f"leave out {option('alternative')}",
    ),
    Remark(
        "sample group unpaired welch between independent condition variances",
        _words(
            rf"(?:two|2|independent){_GAP}(?:samples?|groups?)|unpaired"
            r"|welch(?:['’]?s)?(?=[ -]t(?:est)?\b)"
            rf"|between{_GAP}(?:subjects?|groups?|participants)|(?:per|each) (?:group|condition)"
            rf"|independent{_GAP}t|equal variances",
            "independent|between|welch",
        ),
        "design",
        ("two-sample", "regression", "estimate"),
        lambda: f"give {option('n1', 'n2')}, or {option(design='two-sample')} with the total n",
    ),
    Remark(
        "paired within",
        _words("(?<!not )paired[ -](?:t|samples?)", "paired|within(?:.subjects?)?"),
        "design",
        ("one-sample", "regression", "estimate"),
        lambda: "give the number of pairs as n, without n1 and n2",
    ),
    Remark(
        "regression correlation",
        _words("product-moment", "(?:(?:multiple|linear|OLS|Pearson) )*(?:regression|correlation)"),
        "design",
        ("regression", "two-sample", "estimate"),
        lambda: f"give {option('predictors')}, which is 1 for a correlation",
        ("t",),
    ),
)


def made_in(text: str) -> list[Remark]:
    lower = text.lower()
    return [
        remark
        for remark in REMARKS
        if any(stem in lower for stem in remark.stems.split()) and remark.words.search(text)
    ]


def unheeded_in(
    text: str, test: str, alternative: str, design: str, fields: Mapping[str, object]
) -> Iterator[Caveat]:
    """The warnings for a typed result. Its words are passed over if their field is given."""
    for remark in made_in(text):
        value = design if remark.field == "design" else alternative
        if remark.field not in fields and remark.is_unheeded(test, value, fields):
            yield remark.caveat(text, value)
