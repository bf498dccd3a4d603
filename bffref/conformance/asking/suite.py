"""The conformance vectors that ship with the package, and choosing among them."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import TypeAlias

from bffref.cases.case import choose_family
from bffref.cases.defaults import UNSTATED
from bffref.cases.designs import names_with_sizes
from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.spellings import usual
from bffref.cases.values import check_choice, non_negative
from bffref.conformance.asking.problems import Problem
from bffref.errors import InputError
from bffref.formulas.notation import ALTERNATIVES, TESTS
from bffref.formulas.table_2 import CONVENTIONS
from bffref.support.rationals import Real

_DATA = Path(__file__).parents[2] / "data"
# A file for each family of priors, so that an adapter is sent no prior that it did not ask for.
PATHS = {"moment": _DATA / "vectors.csv", "inverse-moment": _DATA / "vectors_inverse_moment.csv"}
FORMAT = 1
DIGITS = 40
TIERS = ("trivial", "everyday", "large", "extreme")
LEVELS = ("tau2", "omega")

INPUT_COLUMNS = (
    *("test", "alternative", "stat", "df", "df2", "tau2", "omega", "r"),
    *("design", "n", "n1", "n2", "predictors", "convention"),
)
# These follow the others, and only where a case has them.
LATER_COLUMNS = ("omega_vector", "prior", "shape")
# Not log_bf10, or a program that copied its input would pass.
EXPECTED_COLUMN = "expected_log_bf10"
COLUMNS = ("id", "group", *INPUT_COLUMNS, "tier", "catches", EXPECTED_COLUMN)

# One value, several, or several in one text with commas between them.
Choice: TypeAlias = str | Iterable[str] | None
FILTERS = (
    *("test", "tier", "level", "alternative", "design"),
    *("r", "convention", "groups", "prior", "shape"),
)


def select(
    *,
    test: Choice = None,
    tier: Choice = None,
    level: Choice = None,
    alternative: Choice = None,
    design: Choice = None,
    r: Real | None = None,
    convention: str = "published",
    groups: bool = True,
    prior: str = DEFAULT_FAMILY,
    shape: Real | None = None,
) -> list[Problem]:
    """`alternative`, `design` and `convention` leave alone the cases that have none."""
    convention = check_choice(convention, "convention", CONVENTIONS)
    tiers, levels = _chosen(tier, "tier", TIERS), _chosen(level, "level", LEVELS)
    family, given = choose_family(prior, *(UNSTATED if x is None else x for x in (r, shape)))
    order = None if given is UNSTATED else non_negative(given, family.shape_name)
    columns = {
        "test": _chosen(test, "test", TESTS),
        "alternative": _chosen(alternative, "alternative", ALTERNATIVES),
        "design": _chosen(design, "design", names_with_sizes()),
        "convention": (convention,),
    }
    chosen = [
        problem
        for problem in all_vectors(family.name)
        if problem.tier in tiers
        and problem.level in levels
        and (order is None or order == Fraction(problem.rows[0][family.shape_name]))
        and (groups or not problem.is_group)
        and all(problem.rows[0].get(name, wanted[0]) in wanted for name, wanted in columns.items())
    ]
    if not chosen:
        raise InputError("no vector passes all of these filters")
    return chosen


def later_columns(problems: Sequence[Problem]) -> list[str]:
    return [n for n in LATER_COLUMNS if any(n in fields for p in problems for fields in p.rows)]


def rows_of(problems: Sequence[Problem]) -> Iterator[dict[str, str]]:
    """Problems as the rows of a case file. A group's answer stands on each of its rows."""
    blank = dict.fromkeys([*COLUMNS, *later_columns(problems)], "")
    for problem in problems:
        for row_id, fields in zip(problem.row_ids(), problem.rows, strict=True):
            known = {
                "id": row_id,
                "group": problem.id if problem.is_group else "",
                "tier": problem.tier or "",
                "catches": problem.catches or "",
                EXPECTED_COLUMN: problem.expected or "",
            }
            yield blank | dict(fields) | known


def with_nulls(rows: Iterable[Mapping[str, str]]) -> list[dict[str, str | None]]:
    return [{name: cell or None for name, cell in row.items()} for row in rows]


def provenance(prior: str = DEFAULT_FAMILY) -> str:
    return " ".join(
        line.lstrip("# ") for line in _lines(usual("prior", prior)) if line.startswith("#")
    )


@cache
def all_vectors(prior: str = DEFAULT_FAMILY) -> tuple[Problem, ...]:
    records = enumerate(
        csv.DictReader(line for line in _lines(prior) if not line.startswith("#")), 2
    )
    return tuple(
        _problem(id, dict(rows))
        for id, rows in groupby(records, lambda record: record[1]["group"] or record[1]["id"])
    )


def _problem(id: str, rows: Mapping[int, Mapping[str, str]]) -> Problem:
    first = next(iter(rows.values()))
    inputs = tuple(
        {n: r[n] for n in (*INPUT_COLUMNS, *LATER_COLUMNS) if r.get(n)} for r in rows.values()
    )
    return Problem(id, inputs, tuple(rows), first["tier"], first["catches"], first[EXPECTED_COLUMN])


def _lines(prior: str) -> list[str]:
    return PATHS[prior].read_text(encoding="utf-8").splitlines()


def names_in(choice: Choice, name: str) -> list[str]:
    several = choice if isinstance(choice, Iterable) and not isinstance(choice, str) else [choice]
    return [usual(name, part.strip()) for each in several for part in str(each).split(",")]


def _chosen(choice: Choice, name: str, choices: tuple[str, ...]) -> Sequence[str]:
    chosen = choices if choice is None else names_in(choice, name)
    for value in chosen or [str(choice)]:
        check_choice(value, name, choices)
    return chosen
