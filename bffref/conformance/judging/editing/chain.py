"""The steps from a case's numbers to its reported answer. Any part of one is a place to edit.

They are the formulas of `bffref.formulas`, set out as a program would compute them, and a test
holds them to the vectors' answers. `side` is 1 for "greater", −1 for "less" and 0 for two-sided.
"""

import math
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from bffref.conformance.asking.problems import Member
from bffref.conformance.judging.editing.expressions import Expression, parse
from bffref.formulas.notation import SIDED_TESTS
from bffref.formulas.prior import Prior
from bffref.support.rationals import to_float


class Step(NamedTuple):
    id: str  # the same in every chain that has such a step
    title: str
    name: str  # under which later steps use its value
    formula: Expression


class Kind(NamedTuple):
    """Cases of one kind have one chain."""

    family: type[Prior]
    test: str
    one_sided: bool
    design: str | None  # if sizes give ν or τ²
    convention: str
    numbers: tuple[str, ...]  # those that its rows give
    column: str


class Chain(NamedTuple):
    kind: Kind
    inputs: tuple[Step, ...]
    form: tuple[Step, ...]  # empty where the family has no closed form
    report: tuple[Step, ...]

    @property
    def steps(self) -> tuple[Step, ...]:
        return self.inputs + self.form + self.report


def _step(id: str, title: str, assignment: str) -> Step:
    name, formula = assignment.split(" = ")
    return Step(id, title, name, parse(formula))


_GIVEN = {"n": "n", "n1": "n₁", "n2": "n₂", "p": "the number p of predictors", "omega": "ω"}
_GIVEN |= {"k": "the df k", "r": "r", "shape": "the shape"}
_T_DF = {"one-sample": "n - 1", "two-sample": "n1 + n2 - 2", "regression": "n - p - 1"}
_EFFECTIVE_N = {"two-sample": "n1*n2/(n1 + n2)", "regression": "n - p - 1"}
# For z and t, and for χ² and F, whose divisor is the convention's.
_TAU2 = {
    "moment": ("N*omega**2/(2*r)", "N*k*omega**2/({divisor}*(k/2 + r - 1))"),
    "inverse-moment": ("N*omega**2*(shape + 1)/2", "N*k*omega**2*(shape + 2)/{divisor}"),
}
_REPORTED = {"bf10": "bf", "log_bf10": "log(bf)", "log10_bf10": "log10(bf)"}
_REPORTED |= {"bf01": "1/bf", "log_bf01": "-log(bf)", "log10_bf01": "-log10(bf)"}


def _inputs(kind: Kind) -> list[Step]:
    numbers, design, shape = kind.numbers, kind.design or "", kind.family.shape_name
    steps = [_step(n, title, f"{n} = {n}") for n, title in _GIVEN.items() if n in numbers]
    if kind.test == "t":
        formula = "nu" if "nu" in numbers else _T_DF[design]
        steps.append(_step("df", "the df ν", f"nu = {formula}"))
    if "omega" in numbers:
        size = "nu" if design == "regression" and "nu" in numbers else _EFFECTIVE_N.get(design, "n")
        divisor = 4 if (kind.test, kind.convention) == ("f", "published") else 2
        tau2 = _TAU2[kind.family.name][kind.test not in SIDED_TESTS].format(divisor=divisor)
        steps.append(_step("effective-n", "the sample size N in τ²", f"N = {size}"))
        steps.append(_step("design-tau2", "τ² from ω", f"tau2 = {tau2}"))
    passed = {"tau2": "τ²", "stat": "the statistic", shape: f"{shape}, outside τ²,"}
    passed |= {"side": "the side"} if kind.test in SIDED_TESTS else {"k": "the df k, outside τ²,"}
    passed |= {"m": "the denominator df m"} if kind.test == "f" else {}
    ids = {shape: f"formula-{shape}", "k": "formula-k", "m": "df2"}
    return steps + [_step(ids.get(n, n), title, f"{n} = {n}") for n, title in passed.items()]


def _table_1(kind: Kind) -> list[Step]:
    sided, gauss = kind.test in SIDED_TESTS, kind.test in ("t", "f")
    series, c = "₂F₁" if gauss else "₁F₁", "1/2" if sided else "k/2"
    x = {
        "z": "tau2*stat**2/(2*(1 + tau2))",
        "t": "tau2*stat**2/((nu + stat**2)*(1 + tau2))",
        "chi2": "tau2*stat/(2*(1 + tau2))",
        "f": "k*stat*tau2/((1 + tau2)*(m + k*stat))",
    }[kind.test]

    def term(name: str, whose: str, a: str, b: str, c: str) -> list[Step]:
        parts = [("a", "upper parameter", a), ("c", "lower parameter", c)]
        parts += [("b", "upper parameter in the df", b)] * gauss
        call = "hyp2f1(a, b, c, x, terms)" if gauss else "hyp1f1(a, c, x, terms)"
        return [
            *(_step(f"{name}-{n}", f"{whose}'s {what}", f"{n} = {f}") for n, what, f in parts),
            _step(name, whose, f"{name} = {call}"),
        ]

    # Some programs start from x, and some from its root.
    by_way_of_y = (
        _step("root", "the argument's signed root y", "y = sign(toward(side, stat))*sqrt(x)"),
        _step("square", f"the {series}'s argument", "x = y**2"),
    )
    steps = [
        _step("power", "the power of 1 + τ²", f"power = r + {c}"),
        _step("argument", f"the {series}'s argument", f"x = {x}"),
        *(by_way_of_y if sided else ()),
        _step("terms", "the number of terms summed", "terms = inf"),
        *term("series", f"the {series}", f"r + {c}", "(nu + 1)/2" if sided else "(k + m)/2", c),
    ]
    if sided:
        ratio = "gamma(r + 1)/gamma(r + 1/2)" + "*(gamma(nu/2 + 1)/gamma((nu + 1)/2))" * gauss
        steps += [
            *term("odd", f"the odd term's {series}", "r + 1", "nu/2 + 1", "3/2"),
            _step("odd-weight", "the odd term's weight", f"weight = 2*y*({ratio})"),
        ]
    bracket = "(series + abs(side)*(weight*odd))" if sided else "series"
    return [*steps, _step("closed-form", "the closed form", f"bf = {bracket}/(1 + tau2)**power")]


# At r = 1, BF₁₀ = factor·growth/(1 + τ²)^power, as Johnson, Pramanik and Shudde (2023) have it.
_ELEMENTARY = {
    ("z", False): {
        "u": "tau2*stat**2/(1 + tau2)",
        "w": "tau2*stat**2/(2*(1 + tau2))",
        "factor": "1 + u",
        "growth": "exp(w)",
    },
    ("z", True): {
        "u": "side*stat*sqrt(tau2/(1 + tau2))",
        "factor": "2*((1 + u**2)*normal_cdf(u) + u*exp(-u**2/2)/sqrt(2*pi))",
        "growth": "exp(u**2/2)",
    },
    ("t", False): {
        "s": "1 + stat**2/(nu*(1 + tau2))",
        "q": "tau2*(nu + 1)/(nu*(1 + tau2))",
        "factor": "1 + q*stat**2/s",
        "growth": "((1 + stat**2/nu)/s)**((nu + 1)/2)",
    },
    ("chi2", False): {
        "u": "tau2*stat/(1 + tau2)",
        "w": "tau2*stat/(2*(1 + tau2))",
        "factor": "1 + u/k",
        "growth": "exp(w)",
    },
    ("f", False): {
        "v": "m*(1 + tau2)",
        "factor": "1 + (k + m)*tau2*stat/(v*(1 + k*stat/v))",
        "growth": "((1 + k*stat/m)/(1 + k*stat/v))**((k + m)/2)",
    },
}
ELEMENTARY = "elementary"  # the start of these steps' ids


def _elementary(kind: Kind) -> list[Step]:
    if (kind.test, kind.one_sided) not in _ELEMENTARY:
        return []
    formulas = _ELEMENTARY[kind.test, kind.one_sided] | {
        "power": "3/2" if kind.test in SIDED_TESTS else "k/2 + 1",
        "bf": "factor*growth/(1 + tau2)**power",
    }
    titles = {"factor": "the first factor", "growth": "the second factor", "w": "the exponent"}
    titles |= {"power": "the power of 1 + τ² in the divisor", "bf": "the whole"}
    return [
        _step(
            f"{ELEMENTARY}-{n}",
            f"{titles.get(n, f'the term {n}')} of the r = 1 formula",
            f"{n} = {formula}",
        )
        for n, formula in formulas.items()
    ]


@cache
def chains_of(kind: Kind) -> list[Chain]:
    """The general chain, and then the one through the elementary form if there is one."""
    report = (
        _step("bf", "BF₁₀", "bf = product(bf)"),
        _step("answer", "the reported value", f"answer = {_REPORTED[kind.column]}"),
    )
    has_closed_form = kind.family.name == "moment"
    forms = list(filter(None, (_table_1(kind), _elementary(kind)))) if has_closed_form else [[]]
    return [Chain(kind, tuple(_inputs(kind)), tuple(form), report) for form in forms]


def kind_and_numbers(member: Member, column: str) -> tuple[Kind, dict[str, float]]:
    study, case, from_omega = member
    sizes = study.sizes
    numbers: dict[str, Fraction | float | None] = {
        **{"stat": case.stat, case.prior.shape_name: case.prior.shape, "m": case.df2},
        **{"n": sizes.n, "n1": sizes.n1, "n2": sizes.n2, "p": sizes.predictors},
        "side": {"greater": 1.0, "less": -1.0}.get(case.alternative, 0.0),
    }
    if from_omega:  # by way of τ², so that an `omega_vector` gives its root mean square
        numbers["omega"] = math.sqrt(to_float(case.tau2 / study.tau2(case.prior, 1)))
    else:
        numbers["tau2"] = case.tau2
    has_sizes = tuple(sizes.given()) == study.design.size_names
    df_follows = case.test == "t" and has_sizes
    if not (df_follows and case.df == study.design.t_df(sizes)):
        numbers["nu" if case.test == "t" else "k"] = case.df
    given = {
        n: to_float(x) if isinstance(x, Fraction) else x
        for n, x in numbers.items()
        if x is not None
    }
    design = study.design.name if df_follows or from_omega else None
    one_sided = case.alternative != "two-sided"
    family = type(case.prior)
    return Kind(family, case.test, one_sided, design, study.convention, tuple(given), column), given
