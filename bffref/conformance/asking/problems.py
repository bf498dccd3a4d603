"""What an implementation is asked: one case, or a group of replications with one answer."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from bffref.cases.case import Case
from bffref.conformance.asking import own_density
from bffref.formulas.notation import SIDED_TESTS
from bffref.reading.fields import CASE_FIELDS
from bffref.reading.rounding import Rounding, rounding_of
from bffref.reading.studies import Study, case_of, study_from_fields
from bffref.support.rationals import to_exact_text
from bffref.tables.rows import at_row

SIX_TESTS = ("two-sided z", "one-sided z", "two-sided t", "one-sided t", "chi2", "f")
ALL_TESTS = (*SIX_TESTS, "mixed")  # The last is a group that has several.


class Member(NamedTuple):
    """One row of a problem, validated."""

    study: Study
    case: Case
    from_omega: bool  # whether τ² came from ω and a design, and was not given


@dataclass(frozen=True)
class Problem:
    """The inputs are kept as text, since that is how a program is sent them."""

    id: str
    rows: tuple[Mapping[str, str], ...]  # for each study, the input columns that are filled
    row_numbers: tuple[int, ...]
    tier: str | None = None
    catches: str | None = None
    expected: str | None = None  # a vector's stored answer
    is_from_file: bool = False
    is_derived: bool = False  # whether a statistic in `rows` comes from a stand-in, such as a p
    # Each row as it was typed, if the answer may be from statistics with more digits than that.
    printed: tuple[Mapping[str, str], ...] = ()

    def members(self) -> list[Member]:
        """Under a density, a member's case only describes it: its prior is not the one in force."""
        members = []
        for number, fields in zip(self.row_numbers, self.rows, strict=True):
            with at_row(number):
                study = study_from_fields(own_density.as_plain_fields(fields))
                members.append(Member(study, case_of(study), _level_of(fields) == "omega"))
        return members

    def roundings(self) -> list[Rounding]:
        """For each study, all that its printed numbers stand for."""
        return [rounding_of(study_from_fields(row)) for row in self.printed or self.rows]

    @property
    def is_group(self) -> bool:
        return len(self.rows) > 1

    @property
    def level(self) -> str:
        return _level_of(self.rows[0])

    @property
    def test(self) -> str:
        """One of `ALL_TESTS`."""
        names = {_test_of(fields) for fields in self.rows}
        return names.pop() if len(names) == 1 else "mixed"

    @property
    def density(self) -> str | None:
        """The user's own prior, or None under one of ours. A group's studies all have the same."""
        return self.rows[0].get("density")

    def row_ids(self) -> list[str]:
        if self.is_group:
            return [f"{self.id}.{i}" for i in range(1, len(self.rows) + 1)]
        return [self.id]

    def with_inputs(self, **inputs: str) -> "Problem":
        """The same studies with other inputs, to which a stored answer no longer applies."""
        rows = tuple({**fields, **inputs} for fields in self.rows)
        return replace(self, rows=rows, expected=None, catches=None)

    def written_out(self) -> "Problem":
        """With the defaults and a t test's df filled in, so that an adapter need not infer them."""
        rows = zip(self.rows, self.members(), strict=True)
        return replace(self, rows=tuple(_implied(member) | dict(fields) for fields, member in rows))

    def as_sent(self) -> "Problem":
        """A file's labels need not be unique, or safe to send, so its cases go by row."""
        return replace(self, id=f"row-{self.row_numbers[0]}") if self.is_from_file else self

    def command(self) -> str:
        """A command that prints the true value, in sh, PowerShell and cmd.exe alike."""
        if self.density:  # For a group, the values that these print are to be added.
            studies = (
                own_density.integral_inputs(member.case, self.density) for member in self.members()
            )
            return " && ".join(_command("integrate", inputs) for inputs in studies)
        first = self.rows[0]
        if not self.is_group:
            return _command("bf", {name: first[name] for name in CASE_FIELDS if name in first})
        # After the first study, only what differs from it is given.
        given = [first]
        for row in self.rows[1:]:
            differing = (n for n in CASE_FIELDS if n == "stat" or row.get(n) != first.get(n))
            given.append({name: row.get(name, "") for name in differing})
        texts = (" ".join(f"{name}={text}" for name, text in study.items()) for study in given)
        return " ".join(["bffref vectors", *(f'--study "{text}"' for text in texts)])


def points_away(case: Case) -> bool:
    """Whether the statistic of a one-sided test lies on the other side of 0."""
    return {"greater": case.stat < 0, "less": case.stat > 0}.get(case.alternative, False)


def _level_of(fields: Mapping[str, str]) -> str:
    return "tau2" if "tau2" in fields or "density" in fields else "omega"


def _test_of(fields: Mapping[str, str]) -> str:
    if fields["test"] not in SIDED_TESTS:
        return fields["test"]
    one_sided = fields.get("alternative", "two-sided") != "two-sided"
    return f"{'one' if one_sided else 'two'}-sided {fields['test']}"


def _implied(member: Member) -> dict[str, str]:
    """The inputs that a row may leave out."""
    study, case = member.study, member.case
    implied = {case.prior.shape_name: to_exact_text(case.prior.shape)}
    if case.df is not None:
        implied["df"] = to_exact_text(case.df)
    if case.test in SIDED_TESTS:
        implied["alternative"] = case.alternative
    if member.from_omega:
        implied["design"] = study.design.name
    if member.from_omega and case.test == "f":
        implied["convention"] = study.convention
    return implied


def _command(name: str, inputs: Mapping[str, str]) -> str:
    words = ["bffref", name, inputs["test"], _word(inputs["stat"])]
    for field, text in inputs.items():
        if field not in ("test", "stat"):
            words += [f"--{field.replace('_', '-')}", _word(text)]
    return " ".join(words)


def _word(text: str) -> str:
    """Inputs are validated numbers, names and formulas, so double quotes guard any of them."""
    return text if re.fullmatch(r"[\w.+/-]+", text) else f'"{text}"'
