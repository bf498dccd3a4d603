"""The usual spelling of a value, whether it comes as an option, a keyword or a cell."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

from bffref.cases.designs import DESIGNS
from bffref.cases.families import FAMILIES
from bffref.cases.numerals import ALONE, SIZE_FIELDS, Numerals, StoredNumber

# The fields that a paper's table may mark with stars, and the others that hold one number.
_STARRED = (
    *("stat", "df", "df2", "estimate", "se", "variance", "correlation", "p"),
    *("ratio", "ratio_se", "lower", "upper", "minus_log10_p", "one_sided_p"),
)
NUMBER_FIELDS = frozenset((*_STARRED, *SIZE_FIELDS, "level", "tau2", "omega", "r", "shape"))
_STARS = re.compile(r"(?<=\d)(?: ?[*†‡ᵃᵇᶜ]+| \+)$")

_TEST_NAMES = {
    "z": "z",
    "t": "t studentt studentst",
    "chi2": "chi2 chisq chisquare chisquared χ2 x2 xsquared",
    "f": "f approxf",
}
_WORDS = {
    "test": {
        test: " ".join(name + end for name in names.split() for end in ("", "test"))
        for test, names in _TEST_NAMES.items()
    },
    "alternative": {"two-sided": "twotailed 2sided 2tailed two 2 both", "greater": "", "less": ""},
    "convention": {"published": "", "mode": ""},
    "measure": {
        "d": "cohensd",
        "correlation": "r rho ρ",
        "f": "cohensf",
        "f2": "cohensf2",
        "eta2": "η2 etasquared partialeta2",
        "w": "cohensw",
        "ratio": "or rr hr oddsratio riskratio hazardratio",
    },
}
# The fields whose words are the names of records.
_RECORDS: dict[str, Mapping[str, Any]] = {"design": DESIGNS, "prior": FAMILIES}
# The tests as R, JASP and SPSS describe them.
_METHODS = {
    "t": r"\bt[- ]test|(?:paired|samples?|independent) t$|^(?:student|welch)(?:['’]s t)?$"
    r"|product-moment",
    "chi2": r"chi-?squared?\b|[χx][²2]|^q[bw]?$|kruskal|bartlett test|^likelihood ratio$"
    r"|sample (?:test for .*)?proportions",
    "f": r"analysis of means|anova",
}


class Labelled(str):
    """A design's usual name, for one that was given by a `label` of its own, such as paired."""

    label: str


@lru_cache(maxsize=4096)
def fold(name: str) -> str:
    """A name without its case, spacing, punctuation or typography: "Log BF₁₀" is "logbf10"."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s_.:#\-‐–^()'’\"\ufeff\u200b]", "", plain)


def index_of(others: Mapping[str, str]) -> dict[str, str]:
    """Turns {usual name: "its other names"} into {any name, folded: usual name}."""
    return {fold(other): name for name in others for other in (name, *others[name].split())}


_WORD_INDEX = {field: index_of(words) for field, words in _WORDS.items()}
_TEST_OF_NAME = {
    name + end: test
    for name, test in index_of(_TEST_NAMES).items()
    for end in ("", "stat", "statistic", "value", "val", "score", "ratio")
}


def usual(name: str, value: Any, numerals: Numerals = ALONE) -> Any:
    """Text in the spelling that validation expects. Unknown text is left for it to refuse.

    >>> usual("test", "F"), usual("alternative", "two.sided"), usual("stat", "2,5**")
    ('f', 'two-sided', '2.5')
    """
    if not isinstance(value, str) or isinstance(value, Labelled):
        return value
    if name in NUMBER_FIELDS:
        has_stars = name in _STARRED and not value[-1:].isdigit()
        return numerals.plain(_STARS.sub("", value.strip()) if has_stars else value, name)
    if name == "omega_vector":
        return " ".join(numerals.plain(part, name) for part in _components(value))
    text = value.strip()
    if word := known_word(name, text):
        return word
    if name == "test":
        return next((t for t, words in _METHODS.items() if re.search(words, text.lower())), text)
    return text


def known_word(name: str, text: str) -> str | None:
    """The usual word, if `text` is one that this field takes. A frame holds 2 tails as 2.0."""
    if name in _RECORDS:
        index = _index_of_records(tuple(_RECORDS[name].values()))
    else:
        index = _WORD_INDEX.get(name, {})
    return index.get(fold(text.removesuffix(".0")))


@cache
def _index_of_records(records: tuple[Any, ...]) -> dict[str, str]:
    index = index_of({record.name: record.other_names for record in records})
    for record in records:
        for folded, label in index_of(getattr(record, "labels", {})).items():
            index[folded] = labelled = Labelled(record.name)
            labelled.label = label
    return index


def test_of(name: str) -> str | None:
    """The test that a heading or symbol such as "t" or "F value" names."""
    return _TEST_OF_NAME.get(fold(name))


def _components(vector: str) -> list[str]:
    """A comma parts components if a space follows it, or if they have decimal points."""
    if isinstance(vector, StoredNumber):
        return [vector]
    return re.sub(r"[,;]" if "." in vector else r",\s|;", " ", vector).split()
