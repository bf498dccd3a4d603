"""The one warning for whatever a reading assumes.

No list of suspicious columns can be finished, so a reading is quiet only for a reason. Each part of
it is *confirmed* by the rows' own arithmetic, or *declared* by the user, or else it is assumed.

    part            confirmed by                            declared by
    the statistic   a p, estimate/se or interval that       a table that is accounted for
                    it did not come from
    its sign        a signed witness, or a negative value   the same
    the design      a df, or a p that fits no other         such a table under our own headings,
                                                            or the option `design`
    the prior       nothing                                 such a table under our own headings,
                                                            an option, or naming its column

A table is *accounted for* if every column of numbers in it is read, compared, ignored by name, or a
label such as a year. So `ignore` and `column` can turn any table into a declared one.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from bffref.bayes_factor import wording
from bffref.cases.designs import ESTIMATE, ONE_SAMPLE
from bffref.errors import AccuracyError
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading import stand_ins
from bffref.reading.fields import PRIOR_FIELDS, SCALE_FIELDS
from bffref.reading.studies import Study
from bffref.reading.witnesses import Interval, PValue, Quotient, p_value
from bffref.support import messages
from bffref.support.messages import option
from bffref.support.precision import mp, working_bits
from bffref.support.rationals import quoted
from bffref.tables.checks.column_samples import ColumnSamples
from bffref.tables.checks.witness_columns import WitnessColumns
from bffref.tables.header import Header
from bffref.tables.rows import Row
from bffref.tables.statistic_columns import STAND_IN_COLUMNS

_NEGATIVE = re.compile(r"(?:^|[=(\[ ])[-−–] ?[.,]?\d")
_MOST_NAMED = 8
_MEANINGS = {"tau2": "scale τ²", "omega": "effect", "omega_vector": "effect", "r": "order"}


class _Assumed(NamedTuple):
    part: str
    row: Row  # the first that assumes it
    advice: str  # on what to give if it is wrong
    options: Mapping[str, Any] | None = None  # that declare it; None if the table's columns must


class Assumptions:
    """`add` a row of each kind, and `warn` once the witnesses have been heard."""

    def __init__(
        self,
        header: Header,
        defaults: Mapping[str, str],
        samples: ColumnSamples,
        witnesses: WitnessColumns,
    ) -> None:
        self._header, self._defaults, self._samples = header, defaults, samples
        self._witnesses, self._check = witnesses, witnesses.check
        self._rows: list[Row] = []

    def add(self, row: Row) -> None:
        self._rows.append(row)

    def warn(self) -> None:
        unread = self._unaccounted()
        assumed = [*self._of_design(bool(unread)), *self._of_prior(bool(unread))]
        if not self._check.has_warned:  # That warning has already put the statistic in doubt.
            assumed = [*self._of_statistic(bool(unread)), *self._of_sign(bool(unread)), *assumed]
        if not assumed:
            return
        parts = " or ".join(one.part for one in assumed)
        sentences = [f"nothing in the file confirms {parts}", self._worked_out(assumed[0].row)]
        if unread:
            verbs = "hold numbers and were" if len(unread) > 1 else "holds numbers and was"
            sentences.append(f"C{_columns(unread)[1:]} {verbs} not read")
        sentences += [one.advice for one in assumed]
        sentences.append(f"If the reading is right, add {_declaring(assumed, unread)}")
        messages.warn(". ".join(sentences))

    def _unaccounted(self) -> list[str]:
        """The headings of the columns of numbers that nothing explains."""
        header = self._header
        used = {name for row in self._rows for name in row.study.fields}
        used |= {"interval"} if "lower" in used else set()
        spare = {
            at for name, at in header.positions.items() if name in set(STAND_IN_COLUMNS) - used
        }
        accounted = header.declared | header.warned_of | header.known_to_layouts()
        accounted |= self._witnesses.compared()
        left = sorted({*header.unread(), *spare} - accounted)
        return [header.name_at(at) for at in left if self._samples.holds_measurements(at)]

    def _of_statistic(self, has_unread: bool) -> Iterator[_Assumed]:
        # A typed result says what it is.
        row = next((row for row in self._rows if "reported" not in row.study.fields), None)
        if row is None:
            return
        header, study = self._header, row.study
        source = stand_ins.source_of(study.fields)
        centre = stand_ins.centre_of(source)
        is_confirmed = any(map(self._check.is_confirmed, (PValue, Quotient, Interval)))
        if has_unread and not is_confirmed:
            yield _Assumed("the statistic", row, self._on_statistic(study, source))
        elif centre == "estimate" and not is_confirmed and self._may_be_ratios():
            name = header.heading("estimate")
            way = option(column={"ratio": name})
            advice = f"Its interval would also suit a ratio: if it is one, give {way}"
            yield _Assumed("the scale of the estimate", row, advice, {"column": {"estimate": name}})
        elif "se" in header.positions and "se" in study.fields:
            # The SE beside a ratio may be its own or its log's, and either scale moves τ².
            se = header.heading("se")
            is_declared = header.positions["se"] in header.declared
            if centre == "ratio":
                is_doubtful = not (
                    is_confirmed or is_declared or header.heading("ratio") == "ratio"
                )
            else:
                is_witnessed = centre or self._check.is_confirmed(Quotient)
                is_doubtful = study.se_sets_tau2 and has_unread and not is_witnessed
            if is_doubtful:
                advice = (
                    f"If {quoted(se)} is a ratio's own standard error, and not that of its log, "
                    f"give {option(column={'ratio': 'HEADING', 'ratio_se': se})}"
                )
                declaring = {"column": {"se": se}} if centre == "ratio" else None
                yield _Assumed("the scale of the standard error", row, advice, declaring)

    def _may_be_ratios(self) -> bool:
        at = self._header.positions.get("estimate")
        is_open = at is not None and at not in self._header.declared
        return is_open and self._witnesses.estimates_may_be_ratios()

    def _on_statistic(self, study: Study, source: str) -> str:
        first = stand_ins.SOURCES[source][0]
        name = self._header.heading(first) if first in self._header.positions else first
        if stand_ins.centre_of(source) == "estimate" and not self._has_negative("estimate"):
            return f"If {quoted(name)} is a ratio, give {option(column={'ratio': name})}"
        if source == "stat" and study.test in SIDED_TESTS:
            chosen = {"estimate": name, "se": "HEADING"}
            return (
                f"If {quoted(name)} is an estimate and no statistic, give {option(column=chosen)}"
            )
        fields = {"t": ("stat", "correlation"), "z": ("stat", "ratio")}.get(study.test, ("stat",))
        ways = (option(column={field: "HEADING"}) for field in fields)
        return f"If another column has the result, name it with {' or '.join(ways)}"

    def _of_sign(self, has_unread: bool) -> Iterator[_Assumed]:
        row = next((row for row in self._rows if row.study.alternative != "two-sided"), None)
        if row is None or not has_unread or "reported" in row.study.fields:
            return
        # A ratio or a one-sided p has its direction in its value, and cannot have lost it.
        field = next(
            (n for n in ("stat", "estimate", "correlation") if n in row.study.fields), None
        )
        is_confirmed = any(map(self._check.is_confirmed, (Quotient, Interval)))
        if field in self._header.positions and not (is_confirmed or self._has_negative(field)):
            advice = (
                f"The test is one-sided and no {quoted(self._header.heading(field))} is negative: "
                f"if the signs were dropped, name a signed {option(column={'estimate': 'HEADING'})}"
            )
            yield _Assumed("its sign", row, advice)

    def _of_design(self, has_unread: bool) -> Iterator[_Assumed]:
        """One sample is the only design that is ever assumed: sizes or words imply the others."""
        row = next((row for row in self._rows if _has_default_design(row.study)), None)
        if row is None:
            return
        header, study = self._header, row.study
        by_effect = "tau2" not in study.fields
        if by_effect:
            # Two groups of n in all, or of n each, would give other df.
            rivals = (lambda one: one.df - 1, lambda one: 2 * one.df)
            is_confirmed = self._check.is_confirmed() and all(map(self._check.rules_out, rivals))
            # Another program's table, or one of estimates, is seldom of single samples.
            has_estimates = {"estimate", "se"} <= header.positions.keys() | study.fields.keys()
            is_foreign = bool(header.layouts) or has_estimates or "estimate" in study.fields
        else:  # The design then only gives the df.
            is_foreign = any(layout.regression for layout in header.layouts)
            is_confirmed = (self._check.is_confirmed() or self._check.has_warned) and not is_foreign
        if is_confirmed or not (has_unread or is_foreign):
            return
        ways = [f"{option(column={'n1': 'HEADING', 'n2': 'HEADING'})} for two groups"]
        ways.append(f"{option(design='two-sample')} if they are equal")
        if study.test == "t":
            ways.append(f"{option('predictors')}, covariates included, for a regression")
        if by_effect:
            ways.append(f"{option(design=ESTIMATE.name)} for omega in an estimate's own units")
        advice = f"If these are not single samples or pairs, give {', or '.join(ways)}"
        yield _Assumed("the design", row, advice, {"design": ONE_SAMPLE.name})

    def _of_prior(self, has_unread: bool) -> Iterator[_Assumed]:
        """A meta-analysis has a tau2 of its own, and no arithmetic can tell it from the prior's."""
        header = self._header
        names = [
            name
            for name in (*SCALE_FIELDS, *PRIOR_FIELDS)
            if name in header.positions and name not in ("prior", *self._defaults)
            if header.positions[name] not in header.declared
        ]
        row = next((row for row in self._rows if any(n in row.study.fields for n in names)), None)
        if row is None or not (has_unread or header.has_another_programs_headings()):
            return
        headings = [header.heading(name) for name in names]
        meanings = " and ".join(_MEANINGS.get(name, name) for name in names)
        advice = (
            f"The prior's {meanings} came from {_columns(headings)}: if that is something else, "
            f"give {option(ignore=headings)}"
        )
        yield _Assumed(
            "the prior", row, advice, {"column": dict(zip(names, headings, strict=True))}
        )

    def _has_negative(self, field: str) -> bool:
        at = self._header.positions.get(field)
        return at is not None and any(map(_NEGATIVE.search, self._header.cells(at)))

    def _worked_out(self, row: Row) -> str:
        """A row in the reader's own terms, so that a misreading is plain to see."""
        study, header = row.study, self._header
        parts = [wording.study_in_words(study).removesuffix(",")]
        if study.origin:
            parts.append(wording.statistic_in_words(study))
        with suppress(AccuracyError), working_bits(64):
            p = p_value(study.test, study.stat, study.df, study.df2, study.alternative)
            parts.append(f"p = {mp.nstr(p, 2)}")
        names = stand_ins.SOURCES[stand_ins.source_of(study.fields)]
        headings = [header.heading(name) for name in names if name in header.positions]
        place = f", from {_columns(headings)}," if headings else ""
        return f"Row {row.number}{place} was taken as {', '.join(parts)}"


def _has_default_design(study: Study) -> bool:
    """With a df the design is no mere assumption, since a wrong one would contradict that."""
    is_stated = "design" in study.fields or "df" in study.fields
    is_used = study.design_matters and "n" in study.fields
    return study.design == ONE_SAMPLE and is_used and not is_stated


def _declaring(assumed: list[_Assumed], unread: list[str]) -> str:
    """The options that together declare every part."""
    options: dict[str, Any] = {}
    for one in assumed:
        for name, value in ({"ignore": unread} if one.options is None else one.options).items():
            options[name] = options.get(name, {}) | value if name == "column" else value
    return option(**options)


def _columns(headings: list[str]) -> str:
    *most, last = map(quoted, headings)
    if len(headings) > _MOST_NAMED + 1:
        most, last = most[:_MOST_NAMED], f"{len(headings) - _MOST_NAMED} more"
    return f"columns {', '.join(most)} and {last}" if most else f"column {last}"
