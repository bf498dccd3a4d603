"""The other names that people give to columns, and what their cells look like."""

import math
import re
from collections.abc import Iterable

from bffref.cases.spellings import NUMBER_FIELDS, fold, index_of, known_word, test_of, usual
from bffref.formulas.notation import TESTS
from bffref.reading.stand_ins import RATIO_AND_INTERVAL_FIELDS
from bffref.tables import intervals

ANSWER_COLUMNS = ("log_bf10", "log_bf01", "log10_bf10", "bf10", "bf01", "log10_bf01")
NUMBER_COLUMNS = NUMBER_FIELDS.union(ANSWER_COLUMNS)

_COLUMNS = {
    "test": "testtype",
    "stat": "statistic teststat teststatistic statistics",
    "df": "dof df1 nu ν degreesoffreedom numdf dfnum dfn numeratordf dof1",
    "df2": "dof2 dendf denomdf dfden dfdenom dfd denominatordf dferror errordf dfresid dfresidual",
    "alternative": "alt alternativehypothesis side sides sided tail tails",
    "design": "",
    "convention": "",
    "n": "samplesize ntotal totaln nobs",
    "n1": "samplesize1",
    "n2": "samplesize2",
    "predictors": "npredictors",
    "tau2": "tausq tausquared τ2",
    "omega": "ω",
    "omega_vector": "",
    "r": "",
    "group": "",
    "log_bf10": "lnbf10 logbf lnbf",
    "log_bf01": "lnbf01",
    "log10_bf10": "log10bf",
    "bf10": "",
    "bf01": "",
    "log10_bf01": "",
}
# These are common in files that mean nothing by them, so `table` leaves them as they are.
_OCCASIONAL_COLUMNS = {
    "prior": "",
    "shape": "",
    "estimate": "est beta b coef coefficient effect meandifference",
    "se": "stderr stderror standarderror sebeta betase sedifference stderrordifference",
    "variance": "",
    "correlation": "cor corr pearsonr pearsonsr pearsoncorrelation",
    "p": "pvalue pval punc sig sig2tailed twosidedp pr>|t| pr>|z| p>|t| p>|z| pr>f pr>chisq",
    "relation": "",
    "ratio": "or hr rr irr aor ahr oddsratio hazardratio hazratio riskratio rateratio "
    "relativerisk expb expbeta expcoef",
    "ratio_se": "",
    "lower": "",
    "upper": "",
    "interval": "",  # which holds both ends
    "level": "conflevel confidencelevel cilevel",
    "minus_log10_p": "",
    "one_sided_p": "ponesided ponetailed onetailedp",
}
# These are often printed beside a statistic, so they are read only where they are needed.
LAST_RESORTS = frozenset((*RATIO_AND_INTERVAL_FIELDS, "interval", "minus_log10_p", "one_sided_p"))
COLUMN_NAMES = (*_COLUMNS, *_OCCASIONAL_COLUMNS)
_LABELS = ("label", "study", "site", "lab", "name", "id", "studyid", "")
_MISSING = frozenset(("", "na", "n/a", "#n/a", "<na>", "null", "none", "-", "–", "—", "."))
_NUMBER = re.compile(r"[+\-−]?(?=[.,]?\d)\d*[.,]?\d*[.,]?\d*(?:[eE][+-]?\d+)?")

# This is matched against a folded heading.
_MINUS_LOG10_P = re.compile(r"(?:−|m|n|neg|minus)?log10p(?:val|value)?|(?:m|neg)logp|lp")
_ADJUSTED = re.compile(r"^\s*(?:un)?adjusted|^\s*crude", re.IGNORECASE)

_COLUMN_INDEX = index_of(_COLUMNS)
_OCCASIONAL_INDEX = index_of(_OCCASIONAL_COLUMNS)


def column_of(heading: str) -> str | None:
    return "stat" if test_of(heading) else _COLUMN_INDEX.get(fold(heading))


def any_column_of(heading: str) -> str | None:
    if name := column_of(heading) or _OCCASIONAL_INDEX.get(fold(heading)):
        return name
    if _MINUS_LOG10_P.fullmatch(fold(heading)):
        return "minus_log10_p"
    # A heading such as "HR (95% CI)" is that of the ratio, whose cells hold the interval too.
    if offers_interval(heading):
        before = heading.replace("[", "(").partition("(")[0]
        centre = _OCCASIONAL_INDEX.get(fold(_ADJUSTED.sub("", before)))
        if centre in ("ratio", "estimate"):
            return centre
    return intervals.part_of(heading)


def offers_interval(heading: str) -> bool:
    """Whether each cell under a heading holds a whole interval, perhaps after its centre."""
    in_brackets = heading.replace("[", "(").partition("(")[2]
    return "interval" in (intervals.part_of(heading), intervals.part_of(in_brackets))


def is_ratio(heading: str) -> bool:
    """Whether a heading is that of a ratio of odds, risks or hazards, and not of its log."""
    words = set(re.split(r"[\W_]+", heading))
    is_log = re.search(r"(?i)log|\bln", heading.replace("_", " "))
    is_named = any_column_of(heading) == "ratio" or not words.isdisjoint(("OR", "HR", "RR"))
    return not is_log and (is_named or re.search("(?i)(?<![a-z])ratio|odds", heading) is not None)


def is_word_of(column: str, text: str) -> bool:
    return not text.strip().isdigit() and known_word(column, text) is not None


def may_hold(column: str, cells: Iterable[str]) -> bool:
    """Whether some cell is such as this column has. With no cells, nothing speaks against it."""
    texts = [cell.strip() for cell in cells]
    if column == "test":  # statcheck calls a correlation's test r
        return not texts or any(usual(column, text) in (*TESTS, "r") for text in texts)
    texts = [text for text in texts if not is_missing(text)]
    shape = "[=<>≤≥]" if column == "relation" else r"\W*\d"
    return not texts or any(re.match(shape, text) for text in texts)


def is_prior(text: str) -> bool:
    """Whether a cell names a family of priors, or plainly tries to."""
    return bool(known_word("prior", text) or re.match("inv.*mom", fold(text)))


def is_missing(text: str) -> bool:
    return len(text) < 5 and text.casefold() in _MISSING


def is_number(cell: str) -> bool:
    """Whether a cell looks like a plain number, with either decimal mark."""
    return _NUMBER.fullmatch(cell.strip()[:40]) is not None


def float_of(cell: str) -> float:
    """Roughly what a cell holds, to judge its column by. NaN if it is no finite number."""
    try:
        value = float(cell.replace(",", ".").replace("−", "-").rstrip("* "))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def label_position(headings: list[str]) -> int | None:
    """The column that best names the rows; R's unnamed row names come last."""
    folded = [fold(heading) for heading in headings]
    return next((folded.index(name) for name in _LABELS if name in folded), None)
