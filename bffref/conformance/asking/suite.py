"""The conformance vectors that ship with the package, and choosing among them.

A vector is a problem with a stored answer. Where the filters ask for a prior that no stored vector
has, the stored statistics and samples are kept, and their true values are worked out when needed.
"""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import TypeAlias

from bffref.cases.case import choose_family, make_prior
from bffref.cases.defaults import UNSTATED
from bffref.cases.designs import names_with_sizes
from bffref.cases.families import DEFAULT_FAMILY
from bffref.cases.spellings import usual
from bffref.cases.values import check_choice
from bffref.conformance.asking import own_density
from bffref.conformance.asking.problems import Problem
from bffref.errors import InputError
from bffref.fast.evaluate import in_domain
from bffref.formulas.notation import ALTERNATIVES, TESTS
from bffref.formulas.table_2 import CONVENTIONS
from bffref.support.messages import note, option
from bffref.support.rationals import Real, to_float

_DATA = Path(__file__).parents[2] / "data"
# A file for each family of priors, so that an adapter is sent no prior that it did not ask for.
PATHS = {"moment": _DATA / "vectors.csv", "inverse-moment": _DATA / "vectors_inverse_moment.csv"}
FORMAT = 1
DIGITS = 40
TIERS = ("trivial", "everyday", "large", "extreme")
_TIERS_TO_INTEGRATE = TIERS[:2]  # under a density, unless others are asked for
LEVELS = ("tau2", "omega")

INPUT_COLUMNS = (
    *("test", "alternative", "stat", "df", "df2", "tau2", "omega", "r"),
    *("design", "n", "n1", "n2", "predictors", "convention"),
)
# These follow the others, and only where a case has them.
LATER_COLUMNS = ("omega_vector", "prior", "shape", "density")
# This is not named log_bf10, or a program that copied its input would pass.
EXPECTED_COLUMN = "expected_log_bf10"
COLUMNS = ("id", "group", *INPUT_COLUMNS, "tier", "catches", EXPECTED_COLUMN)

# One value, several, or several in one text with commas between them.
Choice: TypeAlias = str | Iterable[str] | None
FILTERS = (
    *("test", "tier", "level", "alternative", "design"),
    *("r", "convention", "groups", "prior", "shape", "density"),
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
    density: object = None,
) -> list[Problem]:
    """The vectors that pass every filter.

    `alternative`, `design` and `convention` leave alone the cases that have none.
    """
    convention = check_choice(convention, "convention", CONVENTIONS)
    tiers, levels = _chosen(tier, "tier", TIERS), _chosen(level, "level", LEVELS)
    family, given = choose_family(prior, *(UNSTATED if x is None else x for x in (r, shape)))
    order = None if given is UNSTATED else make_prior(prior, **{family.shape_name: given}).shape
    columns = {
        "test": _chosen(test, "test", TESTS),
        "alternative": _chosen(alternative, "alternative", ALTERNATIVES),
        "design": _chosen(design, "design", names_with_sizes()),
        "convention": (convention,),
    }
    if density is not None:
        own_density.refuse_other_priors({"prior": family.name, "shape": shape})
        if level is not None and "omega" in levels:
            message = f"a density takes τ², so it does not go with {option(level='omega')}"
            raise InputError(message, "level", "inapplicable")
        levels = ("tau2",)
        if tier is None:
            tiers = _TIERS_TO_INTEGRATE
            more = option(tier=",".join(TIERS))
            note(f"integrals are slow, so the two easier tiers are used; {more} gives them all")
    chosen = [
        problem
        for problem in all_vectors(family.name)
        if problem.tier in tiers
        and problem.level in levels
        and (groups or not problem.is_group)
        and all(problem.rows[0].get(name, wanted[0]) in wanted for name, wanted in columns.items())
    ]
    if order is not None:
        chosen = _with_shape(chosen, family.shape_name, order)
    if not chosen:
        raise InputError("no vector passes all of these filters")
    if density is not None:
        formula = own_density.as_text(density)
        chosen = [problem.with_inputs(density=formula) for problem in chosen]
    return chosen


def _with_shape(vectors: Sequence[Problem], name: str, shape: Fraction) -> list[Problem]:
    """Those that have this r or shape. If none has, all that can be are moved to it."""
    if stored := [vector for vector in vectors if Fraction(vector.rows[0][name]) == shape]:
        return stored
    # Programs read their inputs as doubles, so the shape is written as one.
    text = repr(to_float(shape)).removesuffix(".0")
    moved, refusals = [], []
    for vector in vectors:
        vector = replace(vector.with_inputs(**{name: text}), id=f"{vector.id}-{name}-{text}")
        try:
            cases = [member.case for member in vector.members()]
        except InputError as error:  # With too low an r, no τ² puts the prior's mode at ω.
            refusals.append(error)
            continue
        # Like the stored vectors, these keep to the τ² that a program in doubles can be asked.
        if all(in_domain(type(c.prior), c.test, {"tau2": to_float(c.tau2)}) for c in cases):
            moved.append(vector)
    if refusals and not moved:
        reason = str(refusals[0]).partition(": ")[2]  # without the stored vector's row
        raise InputError(f"no vector passes all of these filters, since {reason}", name)
    return moved


def later_columns(problems: Sequence[Problem]) -> list[str]:
    """Those of `LATER_COLUMNS` that these problems need."""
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
    """Rows as JSON has them, where an empty cell is null."""
    return [{name: cell or None for name, cell in row.items()} for row in rows]


def provenance(prior: str = DEFAULT_FAMILY) -> str:
    """The comment at the head of a family's file, which says where its answers come from."""
    comments = (line for line in _lines(usual("prior", prior)) if line.startswith("#"))
    return " ".join(line.lstrip("# ") for line in comments)


@cache
def all_vectors(prior: str = DEFAULT_FAMILY) -> tuple[Problem, ...]:
    records = csv.DictReader(line for line in _lines(prior) if not line.startswith("#"))
    numbered = enumerate(records, 2)  # The header is row 1.
    by_id = groupby(numbered, lambda pair: pair[1]["group"] or pair[1]["id"])
    return tuple(_problem(id, dict(rows)) for id, rows in by_id)


def _problem(id: str, rows: Mapping[int, Mapping[str, str]]) -> Problem:
    first, names = next(iter(rows.values())), (*INPUT_COLUMNS, *LATER_COLUMNS)
    inputs = tuple({name: row[name] for name in names if row.get(name)} for row in rows.values())
    return Problem(id, inputs, tuple(rows), first["tier"], first["catches"], first[EXPECTED_COLUMN])


def _lines(prior: str) -> list[str]:
    if prior not in PATHS:
        message = f"there are no vectors for the {prior} prior: check a file of cases instead"
        raise InputError(message, "prior", "inapplicable")
    return PATHS[prior].read_text(encoding="utf-8").splitlines()


def names_in(choice: Choice, name: str) -> list[str]:
    """The values in a `Choice`, in their usual spellings."""
    several = choice if isinstance(choice, Iterable) and not isinstance(choice, str) else [choice]
    return [usual(name, part.strip()) for each in several for part in str(each).split(",")]


def _chosen(choice: Choice, name: str, choices: tuple[str, ...]) -> Sequence[str]:
    chosen = choices if choice is None else names_in(choice, name)
    for value in chosen or [str(choice)]:  # An empty list is refused like any unknown name.
        check_choice(value, name, choices)
    return chosen
