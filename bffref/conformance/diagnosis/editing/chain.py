"""The steps from a case's numbers to its reported answer. Any part of one is a place to edit.

They are the formulas of `bffref.formulas`, set out as a program would compute them, and a test
holds them to the vectors' answers. `side` is 1 for "greater", −1 for "less" and 0 for two-sided.
"""

import math
import re
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from bffref.cases import effects
from bffref.cases.designs import Design
from bffref.conformance.asking.problems import Member
from bffref.conformance.diagnosis.editing.expressions import Expression, parse
from bffref.errors import InputError
from bffref.fast.evaluate import domain
from bffref.formulas.inverse_moment_prior import InverseMomentPrior
from bffref.formulas.moment_prior import MomentPrior
from bffref.formulas.notation import SIDED_TESTS
from bffref.formulas.prior import Prior
from bffref.formulas.table_2 import convention_divisor
from bffref.support.rationals import to_float


class Step(NamedTuple):
    """One assignment, such as tau2 = N*omega**2/(2*r)."""

    id: str  # the same in every chain that has such a step
    title: str
    name: str  # under which later steps use its value
    formula: Expression


class Kind(NamedTuple):
    """Cases of one kind have one chain."""

    family: type[Prior]
    test: str
    one_sided: bool
    design: Design | None  # if sizes give ν or τ²
    convention: str
    numbers: tuple[str, ...]  # those that its rows give
    column: str  # which names the scale of its answers


class Chain(NamedTuple):
    """The steps that lead to τ² and the df, those of the closed form, and those of the answer."""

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
# Each family's τ² from ω: for z and t, and for χ² and F, where the convention halves it or not.
_TAU2: dict[type[Prior], tuple[str, str]] = {
    MomentPrior: ("N*omega**2/(2*r)", "N*k*omega**2/({divisor}*(k/2 + r - 1))"),
    InverseMomentPrior: ("N*omega**2*(shape + 1)/2", "N*k*omega**2*(shape + 2)/{divisor}"),
}
_REPORTED = {"bf10": "bf", "log_bf10": "log(bf)", "log10_bf10": "log10(bf)"}
_REPORTED |= {"bf01": "1/bf", "log_bf01": "-log(bf)", "log10_bf01": "-log10(bf)"}


@cache
def can_recompute(kind: Kind) -> bool:
    """Whether there is a chain for this kind. Cases that have none go undiagnosed."""
    try:
        domain(kind.family, kind.test)
    except InputError:  # `fast` does not take the family, and the search evaluates through it.
        return False
    if "omega" in kind.numbers and kind.family not in _TAU2:
        return False
    # A new design's formulas may be missing, or may use a number that the search does not carry.
    try:
        steps = _inputs(kind)
    except AttributeError:
        return False
    known = set(kind.numbers)
    for step in steps:
        leaves = (part for _, part in step.formula.parts() if not part.operands)
        if any(leaf.number is None and leaf.head not in known for leaf in leaves):
            return False
        known.add(step.name)
    return True


def _inputs(kind: Kind) -> list[Step]:
    """A step such as `n = n` changes nothing. It is there as a place where n can be edited."""
    steps = [_step(n, title, f"{n} = {n}") for n, title in _GIVEN.items() if n in kind.numbers]
    if kind.test == "t":
        steps.append(_step("df", "the df ν", f"nu = {_df_formula(kind)}"))
    if "omega" in kind.numbers:
        assert kind.design is not None
        for_z_and_t, for_chi2_and_f = _TAU2[kind.family]
        divisor = 2 * convention_divisor(kind.test, kind.convention)
        tau2 = for_z_and_t if kind.test in SIDED_TESTS else for_chi2_and_f.format(divisor=divisor)
        effective_n = re.sub(r"\bdf\b", lambda _: f"({_df_formula(kind)})", kind.design.n_formula)
        steps.append(_step("effective-n", "the sample size N in τ²", f"N = {_ours(effective_n)}"))
        steps.append(_step("design-tau2", "τ² from ω", f"tau2 = {tau2}"))

    # These are the numbers as they are passed on to the closed form.
    shape = kind.family.shape_name
    passed = [("tau2", "τ²", "tau2"), ("stat", "the statistic", "stat")]
    passed.append((f"formula-{shape}", f"{shape}, outside τ²,", shape))
    if kind.test in SIDED_TESTS:
        passed.append(("side", "the side", "side"))
    else:
        passed.append(("formula-k", "the df k, outside τ²,", "k"))
    if kind.test == "f":
        passed.append(("df2", "the denominator df m", "m"))
    return steps + [_step(id, title, f"{name} = {name}") for id, title, name in passed]


def _df_formula(kind: Kind) -> str:
    """The df as it was given, or else as the design's sizes give it."""
    if kind.test != "t":
        return "k"
    if "nu" in kind.numbers or kind.design is None:
        return "nu"
    return _ours(kind.design.df_formula)


def _ours(formula: str) -> str:
    """A design's formula in the chain's names."""
    return re.sub(r"\bpredictors\b", "p", formula)


def _table_1(kind: Kind) -> list[Step]:
    """The closed form for any r. It is one series, and for a one-sided test a second, odd one."""
    sided, gauss = kind.test in SIDED_TESTS, kind.test in ("t", "f")
    series = "₂F₁" if gauss else "₁F₁"
    c = "1/2" if sided else "k/2"
    x = {
        "z": "tau2*stat**2/(2*(1 + tau2))",
        "t": "tau2*stat**2/((nu + stat**2)*(1 + tau2))",
        "chi2": "tau2*stat/(2*(1 + tau2))",
        "f": "k*stat*tau2/((1 + tau2)*(m + k*stat))",
    }[kind.test]

    def term(name: str, whose: str, a: str, b: str, c: str) -> list[Step]:
        parts = [("a", "upper parameter", a), ("c", "lower parameter", c)]
        if gauss:
            parts.append(("b", "upper parameter in the df", b))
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
        ratio = "gamma(r + 1)/gamma(r + 1/2)"
        if gauss:
            ratio += "*(gamma(nu/2 + 1)/gamma((nu + 1)/2))"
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
    """The form for r = 1, which has no series. The one-sided t test has none."""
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
    forms: list[list[Step]] = [[]]
    if kind.family is MomentPrior:
        forms = [form for form in (_table_1(kind), _elementary(kind)) if form]
    return [Chain(kind, tuple(_inputs(kind)), tuple(form), report) for form in forms]


def kind_and_numbers(member: Member, column: str) -> tuple[Kind, dict[str, float]]:
    """One study's kind, and the numbers that its chain starts from."""
    study, case, from_omega = member
    sizes = study.sizes
    numbers: dict[str, Fraction | float | None] = {
        **{"stat": case.stat, case.prior.shape_name: case.prior.shape, "m": case.df2},
        **{"n": sizes.n, "n1": sizes.n1, "n2": sizes.n2, "p": sizes.predictors},
        "side": {"greater": 1.0, "less": -1.0}.get(case.alternative, 0.0),
    }
    if from_omega:  # Going back from τ² gives an `omega_vector` its root mean square.
        squared_omega = effects.squared_omega_at(study, case.tau2, case.prior)
        numbers["omega"] = math.sqrt(to_float(squared_omega))
    else:
        numbers["tau2"] = case.tau2
    is_t_with_sizes = case.test == "t" and tuple(sizes.given()) == study.design.size_names
    # The usual df is left for the chain to work out, so that a slip in doing so can be found.
    if not (is_t_with_sizes and case.df == study.design.t_df(sizes)):
        numbers["nu" if case.test == "t" else "k"] = case.df
    given = {name: to_float(x) for name, x in numbers.items() if x is not None}
    kind = Kind(
        family=type(case.prior),
        test=case.test,
        one_sided=case.alternative != "two-sided",
        design=study.design if is_t_with_sizes or from_omega else None,
        convention=study.convention,
        numbers=tuple(given),
        column=column,
    )
    return kind, given
