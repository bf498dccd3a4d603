"""Statistics, priors and effects in words, and the sentence that `bf` and `curve` make of them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from bffref.cases.designs import ESTIMATE
from bffref.cases.families import DEFAULT_FAMILY, FAMILIES
from bffref.cases.measures import Measure
from bffref.cases.rules import differ
from bffref.cases.samples import Sample
from bffref.cases.values import number
from bffref.formulas.notation import SIDED_TESTS
from bffref.formulas.prior import Prior
from bffref.reading import estimates, stand_ins, typed
from bffref.reading.studies import Study
from bffref.support import formatting
from bffref.support.rationals import square_root, to_decimal, to_float, to_text

SYMBOLS = {"z": "z", "t": "t", "chi2": "χ²", "f": "F"}
_SIDES = {
    "two-sided": "two-sided",
    "greater": "one-sided (positive)",
    "less": "one-sided (negative)",
}
_SIDES_OF_A_RATIO = _SIDES | {"greater": "one-sided (above 1)", "less": "one-sided (below 1)"}
# A number that was not typed, and is longer than this, came from a program and is rounded.
_LONGEST_NUMBER = 8


def under_prior(
    prior: Prior, studies: Sequence[Study], setting: str, data: str, results: str, remark: str = ""
) -> str:
    """The sentence "Under a prior, with `setting`, `data` gave `results`."

    `setting` says where the prior was put, and `remark` how its shape was chosen.
    """
    # Beside a correlation, "r = 1" would pass for another.
    has_symbol = not any("correlation" in study.fields for study in studies)
    name = prior_in_words(prior.name, prior.shape, has_symbol)
    sides = _SIDES_OF_A_RATIO if studies[0].fields.get("measure") == "ratio" else _SIDES
    name = f"{' or '.join(sides[side] for side in sides_of(studies))} {name}".strip()
    article = "an" if name.startswith("i") else "a"
    text = f"Under {article} {name}{remark}, with {setting}, {data} gave {results}."
    return re.sub(r"(?<=\d)[eE]\+?(-?)0*(\d+)", r" × 10^\1\2", text)


def mode_in_words(study: Sample, place: str) -> str:
    """What has its mode at an effect.

    For χ² and F it is the non-centrality, which is proportional to the effect's square. The density
    of the effect itself peaks elsewhere.
    """
    if study.test in SIDED_TESTS:
        return f"its mode at {place}"
    return f"the non-centrality's mode at the value for {place}"


def effect_in_words(
    measure: Measure | None, value: Fraction | float, sides: Sequence[str], digits: int = 6
) -> str:
    """With the sign that the prior's sides give it. With no measure, it is in an estimate's units.

    >>> from bffref.cases.measures import MEASURES
    >>> effect_in_words(MEASURES["d"], 0.5, ["less"]), effect_in_words(None, 2, ["two-sided"])
    ('d = -0.5', 'an effect of ±2')
    >>> effect_in_words(MEASURES["ratio"], 1.0012345, ["two-sided"], 3)
    'a ratio of 1.0012 or its inverse'
    """
    digits = digits_for(measure, value, digits)
    is_either_way = list(sides) not in (["greater"], ["less"])
    if measure and measure.null:
        ratio = f"{measure.label} of {short(value, digits)}"
        return f"{ratio} or its inverse" if is_either_way else ratio
    magnitude = short(max(value, -value), digits)
    signed = f"-{magnitude}" if list(sides) == ["less"] and value != 0 else magnitude
    if measure is None:
        return f"an effect of ±{magnitude}" if is_either_way else f"an effect of {signed}"
    if not measure.is_signed:
        return f"{measure.label} = {magnitude}"
    return f"|{measure.symbol}| = {magnitude}" if is_either_way else f"{measure.symbol} = {signed}"


def sides_of(studies: Sequence[Study]) -> list[str]:
    """The studies' alternatives. χ² and F tests have none."""
    return sorted({study.alternative for study in studies if study.test in SIDED_TESTS})


def prior_in_words(family: str, shape: Fraction | float, with_symbol: bool = False) -> str:
    """
    >>> prior_in_words("moment", 1), prior_in_words("inverse-moment", 2.5)
    ('moment prior of order 1', 'inverse-moment prior of shape 2.5')
    """
    word, symbol = FAMILIES[family].shape_word, FAMILIES[family].shape_name
    if with_symbol and symbol != word:
        word = f"{word} {symbol} ="
    return f"{family} prior of {word} {short(shape, 4)}"


def prior_as_keywords(family: str, shape: Fraction | float) -> str:
    named = "" if family == DEFAULT_FAMILY else f"prior={family!r}, "
    return f"{named}{FAMILIES[family].shape_name}={short(shape)}"


def statistic_in_words(study: Study) -> str:
    """Such as F(2, 82) = 4.05: the statistic that was used, whatever it was derived from."""
    stat = short(study.stat, 4) if study.origin else _as_typed(study, "stat")
    return f"{SYMBOLS[study.test]}{_degrees(study)} = {stat}"


def short(value: Fraction | float, digits: int = 6) -> str:
    """Rounded, without trailing zeros.

    >>> short(0.1), short(Fraction(200, 3), 3), short(1234.5, 3), short(Fraction(10) ** 800)
    ('0.1', '66.7', '1230', '1e+800')
    """
    return to_text(Fraction(to_decimal(Fraction(value), digits)), max(digits, 6))


def digits_for(measure: Measure | None, value: Fraction | float, digits: int) -> int:
    """The digits to show: more near 1, if 1 is the measure's null or its end and would mislead."""
    if not measure or not -2 < value < 2 or (measure.allows(Fraction(1)) and not measure.null):
        return digits
    return digits + max(0, -to_decimal(abs(Fraction(value)) - 1, 1).adjusted() - 1)


def study_in_words(study: Study) -> str:
    """A correlation, a p or an estimate is reported as such, and not as the statistic it gives."""
    source, details = stand_ins.source_of(study.fields), list(_design(study))
    if source == "stat":
        text = statistic_in_words(study)
    elif source == "correlation":
        name = "partial r" if (study.sizes.predictors or 1) > 1 else "r"
        text = f"{name}{_degrees(study)} = {_as_typed(study, source)}"
    else:
        details.insert(0, f"{SYMBOLS[study.test]}{_degrees(study)} test")
        text = _p_in_words(study, source) if source in stand_ins.P_FIELDS else ""
    stated, centre = typed.all_stated(study.fields), stand_ins.centre_of(source)
    if study.design != ESTIMATE and not centre:
        return _with(text, details)
    if "ratio" in stated:
        ratio, interval = _ratio_and_interval(study)
        if centre:
            return _with(ratio, [interval, *details])
        return _with(f"{ratio} ({interval}) with {text}", details)
    is_log_ratio = study.fields.get("measure") == "ratio"
    if centre:
        text = f"{'a log ratio' if is_log_ratio else 'an estimate'} of {_as_typed(study, centre)}"
    spread = estimates.spread_fields(stated)[-1]
    if spread == "upper":
        details.insert(0, _given_interval(stated))
    else:
        text += f" with {'SE =' if spread == 'se' else spread} {_shown(stated[spread], spread)}"
    if not is_log_ratio:
        return _with(text, details)
    ratio, interval = _ratio_and_interval(study)
    return f"{_with(text, details)}, that is {ratio} ({interval}),"


def _with(text: str, details: Sequence[str]) -> str:
    return f"{text} ({', '.join(details)})" if details else text


def _p_in_words(study: Study, source: str) -> str:
    name = "−log10 p" if source == "minus_log10_p" else "p"
    text = f"{name} = {_as_typed(study, source)}"
    if study.test not in SIDED_TESTS:
        return text
    return f"a one-sided {text}" if source == "one_sided_p" else f"a two-sided {text}"


def _ratio_and_interval(study: Study) -> tuple[str, str]:
    """As they were given, or else as the statistic and its standard error imply."""
    stated = typed.all_stated(study.fields)
    if "ratio" in stated and "lower" in estimates.spread_fields(stated):
        return f"a ratio of {_shown(stated['ratio'], 'ratio')}", _given_interval(stated)
    if study.variance is None:  # In another design, a ratio only gives the statistic.
        log_ratio = estimates.centre(stated, "ratio", 10)
        se = abs(log_ratio / study.stat) if study.stat else Fraction(0)
    else:
        se = square_root(study.variance, 10)
        has_sign = "ratio" in stated
        log_ratio = estimates.centre(stated, "ratio", 10) if has_sign else study.stat * se
    reach = estimates.quantile(estimates.USUAL_LEVEL, study.df, 10) * se
    ratio, lower, upper = (_exp(log_ratio + step, reach) for step in (0, -reach, reach))
    ratio = _shown(stated["ratio"], "ratio") if "ratio" in stated else ratio
    return f"a ratio of {ratio}", f"95% CI {lower} to {upper}"


def _exp(log_ratio: Fraction, reach: Fraction) -> str:
    """With three digits, or enough to tell apart the ends of an interval of this half-width."""
    digits = min(12, max(3, 1 - to_decimal(reach, 1).adjusted()))
    return formatting.ordinary(max(-1e300, min(1e300, to_float(log_ratio))), digits)


def _given_interval(stated: Mapping[str, Any]) -> str:
    lower, upper = (_shown(stated[end], end) for end in ("lower", "upper"))
    return f"{short(100 * estimates.level_of(stated))}% CI {lower} to {upper}"


def _design(study: Study) -> Iterator[str]:
    """The design and its sizes, as far as they are known. With τ², they may not be."""
    sizes = {name: getattr(study.sizes, name) for name in study.sizes.given()}
    if "tau2" in study.fields and study.fields.keys().isdisjoint(sizes):
        sizes = {}
    predictors = sizes.pop("predictors", None)
    if "correlation" in study.fields and predictors == 1:
        predictors = None
        yield "Pearson correlation"
    elif study.design != ESTIMATE and (
        "design" in study.fields or (sizes and study.test != "chi2")  # either χ² design would do
    ):
        yield f"{study.design_label} design"
    is_assumed = any(caveat.is_note for caveat in study.caveats)
    for name, size in sizes.items():
        symbol = name if study.test in SIDED_TESTS else "N"
        if is_assumed and study.test == "f":  # in repeated measures, this is no count of people
            symbol, is_assumed = "effective N = df1 + df2 + 1", False
        yield f"{symbol} {'taken as' if is_assumed else '='} {short(size, 12)}"
    if predictors:
        yield "1 predictor" if predictors == 1 else f"{predictors} predictors"
    if study.df and sizes.keys() == {"n1", "n2"} and differ(study.df + 2, sum(sizes.values())):
        yield "Welch's df, which makes the Bayes factor approximate"


def _degrees(study: Study) -> str:
    each = [
        _as_typed(study, name) if name in study.fields and df % 1 else short(df, 12)
        for name, df in (("df", study.df), ("df2", study.df2))
        if df
    ]
    return f"({', '.join(each)})" if each else ""


def _as_typed(study: Study, name: str) -> str:
    return _shown(study.fields[name], name)


def _shown(given: Any, name: str) -> str:
    """A number as it was typed, so that 2.10 keeps its last zero."""
    text = given.strip() if isinstance(given, str) else str(given).removesuffix(".0")
    if type(given) is str or len(text) <= _LONGEST_NUMBER:
        return text
    exact = number(given, name)
    return short(exact, max(4, len(str(int(exact))) + 1))
