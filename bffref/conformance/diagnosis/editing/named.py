"""The edits that have names, because they are in the paper or in programs that people use."""

from collections.abc import Callable
from typing import NamedTuple

from bffref.cases.designs import LINEAR_MODEL, TWO_SAMPLE, Design
from bffref.conformance.diagnosis.editing.chain import Kind
from bffref.formulas.notation import SIDED_TESTS


class Form(NamedTuple):
    """One way to make a mistake."""

    step: str
    template: str  # in which `_` is the right value
    where: Callable[[Kind], bool] = lambda _: True
    within: str = ""  # the part of the step whose last operand is edited, if not the whole step


class Named(NamedTuple):
    """A mistake whose id is promised to stay the same."""

    id: str
    description: str
    forms: tuple[Form, ...]


def _in(design: Design, convention: str | None = None) -> Callable[[Kind], bool]:
    return lambda kind: kind.design == design and convention in (None, kind.convention)


def _has_components(kind: Kind) -> bool:
    return kind.test not in SIDED_TESTS


def _sided(one_sided: bool, *tests: str) -> Callable[[Kind], bool]:
    return lambda kind: kind.one_sided == one_sided and kind.test in tests


# This one reaches across a group's studies, so it has no form. `recomputing` works it out.
EVERY_DF = Named(
    "group-every-df",
    "Each study is summed over the df of every study in its group, as in R's BFF 5.0.0.",
    (),
)
# Where two reproduce the same answers, the earlier is named first.
NAMED = (
    Named(
        "two-sided-t-odd-term",
        "The paper's two-sided t formula, whose odd term should be absent. "
        "R's BFF 5.0.0 has it in its regression test.",
        (Form("side", "1/2", _sided(False, "t")),),
    ),
    Named(
        "one-sided-z-table-parameter",
        "Table 1's one-sided z formula, whose second ₁F₁ has r + ½ where r + 1 belongs.",
        (Form("odd-a", "_ - 1/2", _sided(True, "z")),),
    ),
    Named(
        "one-sided-z-proof-root-two",
        "The last line of the one-sided z proof, whose second term lacks a factor 1/√2.",
        (Form("odd-weight", "sqrt(2)*_", _sided(True, "z")),),
    ),
    Named(
        "chi2-tau4",
        "The χ² test's ₁F₁ argument has 1 + τ⁴ where 1 + τ² belongs, as in R's BFF 5.0.0.",
        (Form("argument", "_**2", lambda kind: kind.test == "chi2", within="1 + tau2"),),
    ),
    EVERY_DF,
    Named(
        "linear-model-divisor",
        "The linear model's τ² follows the other of Table 2's two conventions, published and mode.",
        (
            Form("design-tau2", "2*_", _in(LINEAR_MODEL, convention="published")),
            Form("design-tau2", "_/2", _in(LINEAR_MODEL, convention="mode")),
        ),
    ),
    Named(
        "two-sample-factor-2",
        "The two-sample τ² is twice or half that which ω and N = n₁n₂/(n₁ + n₂) give.",
        tuple(Form("design-tau2", edit, _in(TWO_SAMPLE)) for edit in ("2*_", "_/2")),
    ),
    Named(
        "cohens-w",
        "Cohen's w = √k·ω̃ is confused with the root mean square ω̃, so τ² is off by a factor k.",
        tuple(Form("design-tau2", edit, _has_components) for edit in ("_/k", "_*k")),
    ),
    Named(
        "tau-for-tau2", "τ is confused with τ².", (Form("tau2", "sqrt(_)"), Form("tau2", "_**2"))
    ),
    Named(
        "wrong-side",
        '"greater" and "less" are swapped, or the statistic has the wrong sign.',
        (Form("side", "-_"),),
    ),
    Named(
        "wrong-sidedness",
        "The side is ignored: a one-sided test is answered as two-sided, or the reverse.",
        (
            Form("side", "0"),
            *(Form("side", side, _sided(False, "z", "t")) for side in ("1", "-1", "sign(stat)")),
            Form("side", "1 - abs(_)"),
        ),
    ),
    Named(
        "r-ignored",
        "r is taken as 1, in the formula, in τ² or in both.",
        (
            Form("r", "1"),
            Form("formula-r", "1"),
            Form("design-tau2", "1", within="2*r"),
            Form("design-tau2", "1", within="k/2 + r"),
        ),
    ),
    Named("bf01-for-bf10", "BF₀₁ is confused with BF₁₀.", (Form("bf", "1/_"),)),
    Named(
        "log10-for-log",
        "log₁₀ is confused with the natural log.",
        (Form("bf", "_**(1/log(10))"), Form("bf", "_**log(10)")),
    ),
    Named(
        "bf-for-log",
        "The Bayes factor is confused with its log.",
        (
            Form("answer", "exp(_)", lambda kind: kind.column.startswith("log_")),
            Form("answer", "10**_", lambda kind: kind.column.startswith("log10")),
            Form("answer", "log(_)", lambda kind: kind.column.startswith("bf")),
        ),
    ),
)
