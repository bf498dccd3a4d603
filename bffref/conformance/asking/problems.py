"""What an implementation is asked: one case, or a group of replications with one answer."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from bffref.cases.case import Case
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading.fields import CASE_FIELDS
from bffref.reading.rounding import Range, statistic_range
from bffref.reading.studies import Study, case_of, study_from_fields
from bffref.support.rationals import to_exact_text
from bffref.tables.rows import at_row

SIX_TESTS = ("two-sided z", "one-sided z", "two-sided t", "one-sided t", "chi2", "f")
ALL_TESTS = (*SIX_TESTS, "mixed")  # the last is a group that has several


class Member(NamedTuple):
    """One row of a problem, validated."""

    study: Study
    case: Case
    from_omega: bool


@dataclass(frozen=True)
class Problem:
    id: str
    rows: tuple[Mapping[str, str], ...]  # the filled input columns
    row_numbers: tuple[int, ...]
    tier: str | None = None
    catches: str | None = None
    expected: str | None = None  # a vector's stored answer
    is_derived: bool = False  # whether a statistic in `rows` comes from a stand-in
    # Each row as it was typed, if the answer may be from statistics with more digits than that.
    printed: tuple[Mapping[str, str], ...] = ()

    def members(self) -> list[Member]:
        members = []
        for number, fields in zip(self.row_numbers, self.rows, strict=True):
            with at_row(number):
                study = study_from_fields(fields)
                members.append(Member(study, case_of(study), "tau2" not in fields))
        return members

    def statistic_ranges(self) -> list[Range]:
        return [statistic_range(study_from_fields(row)) for row in self.printed or self.rows]

    @property
    def is_group(self) -> bool:
        return len(self.rows) > 1

    @property
    def level(self) -> str:
        return "tau2" if "tau2" in self.rows[0] else "omega"

    @property
    def test(self) -> str:
        names = {_test_of(fields) for fields in self.rows}
        return names.pop() if len(names) == 1 else "mixed"

    def row_ids(self) -> list[str]:
        if self.is_group:
            return [f"{self.id}.{i}" for i in range(1, len(self.rows) + 1)]
        return [self.id]

    def written_out(self) -> "Problem":
        """With the defaults and a t test's df filled in, so that an adapter need not infer them."""
        rows = []
        for fields, (study, case, from_omega) in zip(self.rows, self.members(), strict=True):
            implied = {
                case.prior.shape_name: to_exact_text(case.prior.shape),
                "df": case.df and to_exact_text(case.df),
                "alternative": case.test in SIDED_TESTS and case.alternative,
                "design": from_omega and study.design.name,
                "convention": from_omega and case.test == "f" and study.convention,
            }
            rows.append({name: str(text) for name, text in implied.items() if text} | dict(fields))
        return replace(self, rows=tuple(rows))

    def command(self) -> str:
        """A command that prints the true value, in sh, PowerShell and cmd.exe alike."""
        first = self.rows[0]
        if not self.is_group:
            given = [n for n in CASE_FIELDS if n in first and n not in ("test", "stat")]
            options = (f"--{name.replace('_', '-')} {_word(first[name])}" for name in given)
            return " ".join(["bffref bf", first["test"], _word(first["stat"]), *options])
        studies = [first]
        for row in self.rows[1:]:
            differing = (n for n in CASE_FIELDS if n == "stat" or row.get(n) != first.get(n))
            studies.append({name: row.get(name, "") for name in differing})
        texts = (" ".join(f"{name}={text}" for name, text in study.items()) for study in studies)
        return " ".join(["bffref vectors", *(f'--study "{text}"' for text in texts)])

    def as_sent(self) -> "Problem":
        """A file's labels need not be unique, or safe to send, so its cases go by row."""
        return self if self.expected else replace(self, id=f"row-{self.row_numbers[0]}")


def _test_of(fields: Mapping[str, str]) -> str:
    if fields["test"] not in SIDED_TESTS:
        return fields["test"]
    one_sided = fields.get("alternative", "two-sided") != "two-sided"
    return f"{'one' if one_sided else 'two'}-sided {fields['test']}"


def _word(text: str) -> str:
    """Fields are validated numbers and names, so only a space or a sign needs guarding."""
    return text if re.fullmatch(r"[\w.+/-]+", text) else f'"{text}"'
