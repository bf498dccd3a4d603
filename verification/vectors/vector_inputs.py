"""The inputs of the conformance vectors.

An id keeps its inputs for good. Each case draws from a generator seeded by its own id, so raising
a count or adding a family leaves all other cases as they are.
"""

import math
import random
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from bffref.cases.case import Case
from bffref.cases.designs import LINEAR_MODEL, REGRESSION, TWO_SAMPLE, designs_of
from bffref.conformance.asking.problems import Problem, points_away
from bffref.errata.evaluation.laws import stroop_sites
from bffref.formulas.notation import SIDED_TESTS
from bffref.support.rationals import to_exact_text
from verification.accuracy.domain import VARIANTS

# A double prints 15 digits faithfully in every language, and in a spreadsheet.
MAX_DIGITS = 15
Inputs = dict[str, Any]


class Tier(NamedTuple):
    at_tau2: int  # cases for each test
    at_omega: int  # for each test and design
    groups: int
    n: tuple[float, float]
    omega: tuple[float, float]
    k: tuple[float, float]
    z: tuple[float, float]  # the statistic's magnitude, on the scale of a z


TIERS = {
    "everyday": Tier(40, 16, 3, n=(12, 320), omega=(0.05, 1.2), k=(1, 10), z=(0.1, 7)),
    "large": Tier(30, 9, 1, n=(400, 1e7), omega=(0.01, 1), k=(1, 100), z=(0.5, 150)),
    "extreme": Tier(50, 6, 0, n=(8, 1e9), omega=(1e-3, 10), k=(1, 1e4), z=(1e-2, 1e6)),
}
INVERSE_MOMENT_CASES = {"everyday": 8, "large": 3, "extreme": 3}  # of each kind
USUAL_SHAPES = (1, 1, 9, 2, 0.5, 3.5, 30)
USUAL_R = (1, 1, 1, 2, 3, 5, 1.5, 2.5, 3.75, 9.984375)

TRIVIAL: dict[str, Inputs] = {
    "z": {"test": "z", "alternative": "two-sided"},
    "z-greater": {"test": "z", "alternative": "greater"},
    "z-less": {"test": "z", "alternative": "less", "stat": -2},
    "t": {"test": "t", "alternative": "two-sided", "df": 15},
    "t-greater": {"test": "t", "alternative": "greater", "df": 15},
    "chi2": {"test": "chi2", "df": 2},
    "f": {"test": "f", "df": 2, "df2": 13},
}
# Where the textbook formula gives −∞, a complex number and no answer in 50-digit arithmetic.
NOTORIOUS: list[Inputs] = [
    {"alternative": "greater", "stat": -20, "df": 500, "tau2": 50, "r": 1},
    {"alternative": "greater", "stat": -40, "df": 5000, "tau2": 500, "r": 2.25},
    {"alternative": "two-sided", "stat": 150, "df": 100_000, "tau2": 5000, "r": 2.25},
]


def all_inputs(prior: str = "moment") -> Iterator[Problem]:
    """Easiest first. Every linear-model case with ω stands once for each convention."""
    for id, tier, rows in {"moment": _families, "inverse-moment": _inverse_moment}[prior]():
        yield _problem(id, tier, rows)
        if rows[0].get("design") == LINEAR_MODEL.name:
            yield _problem(f"{id}-mode", tier, [row | {"convention": "mode"} for row in rows])


def _families() -> Iterator[tuple[str, str, list[Inputs]]]:
    for name, inputs in TRIVIAL.items():
        yield f"trivial-{name}-tau2", "trivial", [{"stat": 2, "tau2": 1, "r": 1} | inputs]
    for name, inputs in TRIVIAL.items():
        design = designs_of(inputs["test"])[0].name
        prior = {"stat": 2, "omega": 0.5, "r": 1, "design": design, "n": 16}
        yield f"trivial-{name}-{design}", "trivial", [prior | inputs]
    for tier, ranges in TIERS.items():
        for variant, (test, one_sided) in VARIANTS.items():
            stem = f"{tier}-{test}-one-sided" if one_sided else f"{tier}-{test}"
            for i in range(1, ranges.at_tau2 + 1):
                id = f"{stem}-tau2-{i:02}"
                yield id, tier, [_at_tau2(random.Random(id), tier, variant)]
            designs = [design.name for design in designs_of(test) if design.size_names]
            for design in designs:
                for i in range(1, ranges.at_omega * (2 if len(designs) == 1 else 1) + 1):
                    id = f"{stem}-{design}-{i:02}"
                    yield id, tier, _at_omega(random.Random(id), tier, variant, design, 1)
                for i in range(1, ranges.groups + 1):
                    id = f"{stem}-{design}-group-{i}"
                    yield id, tier, _at_omega(random.Random(id), tier, variant, design, i + 1)
    yield "everyday-stroop", "everyday", _stroop()
    for i, inputs in enumerate(NOTORIOUS, 1):
        yield f"large-t-notorious-{i}", "large", [{"test": "t"} | inputs]


def _inverse_moment() -> Iterator[tuple[str, str, list[Inputs]]]:
    """The first few cases of each kind again, under the other prior and within its domain."""
    for id, tier, rows in _families():
        number = id.rpartition("-")[2]
        if number.isdigit() and int(number) > (1 if len(rows) > 1 else INVERSE_MOMENT_CASES[tier]):
            continue
        id = f"inverse-moment-{id}"
        shape = 1 if tier == "trivial" else _one_of(random.Random(id), *USUAL_SHAPES)
        prior = {"prior": "inverse-moment", "shape": shape}
        rows = [{name: x for name, x in row.items() if name != "r"} | prior for row in rows]
        if all(_is_in_domain(member.case) for member in _problem(id, tier, rows).members()):
            yield id, tier, rows


def _is_in_domain(case: Case) -> bool:
    square = (
        case.stat**2
        if case.test in SIDED_TESTS
        else case.stat * (case.df if case.df2 and case.df else 1)
    )
    # No enclosure reaches a t that points so far away, and a stored answer needs one.
    is_enclosed = not (case.test == "t" and points_away(case) and abs(case.stat) > 80)
    return is_enclosed and square <= 10**6 and case.tau2 <= 10**9


def dyadic(value: float, bits: int = 12) -> Fraction:
    """A nearby number that is both a double and a short decimal."""
    mantissa, exponent = math.frexp(value)
    while True:
        near = math.ldexp(round(math.ldexp(mantissa, bits)), exponent - bits)
        if len(Decimal(near).as_tuple().digits) <= MAX_DIGITS:
            return Fraction(near)
        bits -= 1


def _between(rng: random.Random, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _one_of(rng: random.Random, *choices: Any) -> Any:
    """Only `random()` is promised to give the same numbers in every Python."""
    return choices[int(rng.random() * len(choices))]


def _anywhere(rng: random.Random, low: float, high: float) -> Fraction:
    """At an end of its range a fifth of the time."""
    if rng.random() < 0.2:
        return Fraction(_one_of(rng, low, high))
    return min(dyadic(_between(rng, low, high)), Fraction(high))


def _statistic(rng: random.Random, tier: str, variant: str, k: float) -> Inputs:
    test, one_sided = VARIANTS[variant]
    magnitude = _between(rng, *TIERS[tier].z)
    if tier == "everyday":
        magnitude = rng.uniform(*TIERS[tier].z)
    if test in ("z", "t"):
        side = _one_of(rng, "greater", "less") if one_sided else "two-sided"
        stat = min(dyadic(magnitude), Fraction(10**6)) * _one_of(rng, -1, 1)
        return {"test": test, "alternative": side, "stat": stat}
    chi2 = magnitude * magnitude + (k - 1) * rng.uniform(0.5, 1.2)
    stat = min(dyadic(chi2 if test == "chi2" else chi2 / k), Fraction(10**12))
    return {"test": test, "stat": stat, "df": k}


def _order(rng: random.Random, tier: str) -> Any:
    if tier != "extreme":
        return _one_of(rng, *USUAL_R)
    near_whole = _one_of(rng, 1, 2, 7) + _one_of(rng, -1, 1) * 2**-14
    return _one_of(rng, 1, near_whole, *(_anywhere(rng, 0.75, 1e4) for _ in range(4)))


def _at_tau2(rng: random.Random, tier: str, variant: str) -> Inputs:
    ranges, r = TIERS[tier], _order(rng, tier)
    n = round(_between(rng, *ranges.n))
    k: Any = round(_between(rng, *ranges.k))
    m: Any = n
    tau2 = dyadic(n * _between(rng, *ranges.omega) ** 2 / (2 * r)) if tier != "extreme" else None
    if tier == "extreme":
        r = _one_of(rng, 0, 2**-10, r, r, r, r, r, r)
        tau2 = _anywhere(rng, 2**-20, 1e12)
        k, m = _anywhere(rng, 1, 1e4), _anywhere(rng, 0.5, 1e9)
    inputs = _statistic(rng, tier, variant, k) | {"tau2": tau2, "r": r}
    return inputs | {"t": {"df": m}, "f": {"df2": m}}.get(VARIANTS[variant][0], {})


def _at_omega(rng: random.Random, tier: str, variant: str, design: str, count: int) -> list[Inputs]:
    ranges = TIERS[tier]
    k = round(_between(rng, *ranges.k))
    common = {"omega": dyadic(_between(rng, *ranges.omega), 6), "r": _order(rng, tier)}
    studies = []
    for _ in range(count):
        inputs = _statistic(rng, tier, variant, k) | common | {"design": design}
        if "alternative" in inputs:
            common.setdefault("alternative", inputs["alternative"])
        n = round(_between(rng, *ranges.n))
        if design == TWO_SAMPLE.name:
            first = max(2, round(n * rng.uniform(0.2, 0.8)))
            inputs |= {"n1": first, "n2": max(2, n - first)}
        else:
            inputs["n"] = n + k if design == LINEAR_MODEL.name else n
        if design == REGRESSION.name:
            inputs["predictors"] = _one_of(rng, 1, 2, 3, 5)
        if design == LINEAR_MODEL.name:
            inputs["df2"] = n - 1
        studies.append(inputs)
    return studies


def _stroop() -> list[Inputs]:
    """The paper's example, from Many Labs 3, with each t moved to a multiple of 2⁻¹⁰."""
    common = {"test": "t", "alternative": "greater", "design": "one-sample"}
    return [
        common
        | {"stat": Fraction(round(Fraction(site["t"]) * 1024), 1024), "n": int(site["nu"]) + 1}
        | {"omega": 0.890625, "r": 9.984375}
        for site in stroop_sites()
    ]


def _problem(id: str, tier: str, rows: list[Inputs]) -> Problem:
    texts = tuple(
        {name: x if isinstance(x, str) else to_exact_text(Fraction(x)) for name, x in row.items()}
        for row in rows
    )
    return Problem(id, texts, tuple(range(len(rows))), tier).written_out()
