"""The evaluators' forms.

`bffref/fast/forms.py` holds a ₂F₁'s argument x as the odds x/(1 − x), so that 1 − x is never
formed by subtraction.
"""

from types import SimpleNamespace

from sympy import Symbol, exp, log, loggamma

from bffref.exact import moment as exact
from bffref.exact.estimate import Estimate
from bffref.fast import forms, moment, selector
from bffref.fast.inputs import Arguments
from derivations.evaluators.even_series import meaning
from derivations.model.symbols import half
from derivations.prover.claims import Script
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof
from derivations.prover.symbolic import FUNCTIONS, on_symbols, returning
from derivations.theorems import bayes_factors
from derivations.theorems.bayes_factors import CASES, ONE_SIDED

SCRIPT = Script(__doc__)


def log_gamma_ratio(x: Expr, s: Expr) -> Expr:
    """What `fast-gamma-ratios` shows the function of this name to be."""
    return loggamma(x + s) - loggamma(x)


def half_step(x: Expr) -> Expr:
    """What `fast-half-step` shows the function of this name to approximate."""
    return exp(log_gamma_ratio(x, half))


def log_one_sided(form: forms.OneSided) -> Expr:
    """The fast evaluator's even + odd or even − odd, for a statistic of known sign."""
    series = SimpleNamespace(total=meaning)
    code = on_symbols(selector, series=series, half_step=half_step)
    if form.stat > 0:
        return code._log_even_plus_odd(code._WithEven(*form, log(meaning(form.even()))))
    return code._log_even_less_odd(form)


# The selector, with every series summed exactly.
EXACT_SELECTOR = SimpleNamespace(
    log_even=lambda form: log(meaning(form)), log_one_sided=log_one_sided
)


@SCRIPT.for_each(
    CASES,
    "fast-form-{}",
    "Given its series' sums, the fast evaluator's {} value is the closed form.",
)
def same_form(proof: Proof, case: str) -> None:
    code = on_symbols(
        moment,
        selector=EXACT_SELECTOR,
        even_form=on_symbols(forms).even_form,
        elementary=SimpleNamespace(applies=returning(False)),  # that route is `fast-elementary`
    )
    magnitude = Symbol("w", positive=True)
    signed = [(stat, side) for stat in (magnitude, -magnitude) for side in ("greater", "less")]
    usual = bayes_factors.arguments(case)
    for stat, side in signed if case in ONE_SIDED else [(usual["stat"], "two-sided")]:
        given = Arguments(stat, usual["tau2"], usual["r"], usual["df"], usual["df2"])
        proof.equal(
            f'For the statistic {stat} and the alternative "{side}":',
            exp(code.log_bf10(usual["test"], side, given)),
            bayes_factors.bf10(case, stat=stat, alternative=side),
        )
    even = code.even_form_of(usual["test"], given)
    if even.b is not None:
        odd = [forms.OneSided(**even._asdict(), stat=stat).odd()] if case in ONE_SIDED else []
        for series in (even, *odd):
            proof.equal("`signal` is b times the odds.", series.signal, series.b * series.odds)


@SCRIPT.claim(
    "exact-form", "Given its bracket's log, the exact evaluator's value is the closed form's."
)
def exact_form(proof: Proof) -> None:
    methods = SimpleNamespace(log_bracket=lambda form, _: Estimate(log(form.bracket(FUNCTIONS)), 0))
    code = on_symbols(exact, selector=methods)
    for case in CASES:
        given = bayes_factors.arguments(case)
        fields = SimpleNamespace(**given, prior=SimpleNamespace(shape=given["r"]))
        value = proof.abbreviate("value", code.estimate(fields, 0).value)
        proof.equal(f"For {case}:", exp(value), bayes_factors.bf10(case))


if __name__ == "__main__":
    SCRIPT.main()
