"""Moments of the statistics, and the estimators of r.

X is z², t², the χ² statistic or F. Since z² is χ² on one degree of freedom and t² is F(1, ν), the
z and t results are those for χ² and F with k = 1 and λ replaced by θ = λ². The means of t² and F
need ν > 2 and m > 2, and their variances ν > 4 and m > 4.
"""

from fractions import Fraction

from sympy import Integral, Rational, Symbol, oo, rf, sqrt, symbols

from bffref.curves import moments as sample
from bffref.formulas import estimators
from bffref.reading.studies import make_study
from derivations.choice_of_prior import table_2
from derivations.model import distributions, priors
from derivations.model.symbols import d, delta, h, k, lam, m, n, nu, positive_r, r, tau, z
from derivations.model.symbols import positive_lam as theta
from derivations.prover.claims import Script
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof, Status
from derivations.prover.symbolic import on_symbols, returning

SCRIPT = Script(__doc__)

TESTS = {"z": "z", "t": "t", "χ²": "chi2", "F": "f"}
_DESIGNS = {"z": "one-sample", "t": "one-sample", "χ²": "counts", "F": "linear-model"}


def components(test: str) -> Expr:
    return Rational(1) if test in ("z", "t") else k


def chi2_moments(df: Expr, mean: Expr, mean_square: Expr) -> tuple[Expr, Expr]:
    """E(H) and E(H²), from the same two moments of the non-centrality."""
    return df + mean, df * (df + 2) + 2 * (df + 2) * mean + mean_square


def inverse_moments(df: Expr) -> tuple[Expr, Expr]:
    """E(m/V) and E(m²/V²), for V central χ² on m degrees of freedom."""
    return df / (df - 2), df**2 / ((df - 2) * (df - 4))


def prior_moments(df: Expr) -> tuple[Expr, Expr]:
    return rf(df / 2 + r, 1) * 2 * tau**2, rf(df / 2 + r, 2) * (2 * tau**2) ** 2


def mean_and_variance(test: str, given: Expr = None) -> tuple[Expr, Expr]:
    """Of X, over the prior or `given` the non-centrality."""
    df = components(test)
    first, second = chi2_moments(df, *(prior_moments(df) if given is None else (given, given**2)))
    if test in ("t", "F"):
        inverse, inverse_square = inverse_moments(nu if test == "t" else m)
        first, second = first * inverse / df, second * inverse_square / df**2
    return first, second - first**2


def at_effect(test: str, moment: Expr, convention: str = "published") -> Expr:
    """With the τ² of Table 2."""
    scale = table_2.tau2(TESTS[test], _DESIGNS[test], convention)
    return moment.subs(r, positive_r).subs(tau, sqrt(scale))


def in_large_samples(moment: Expr) -> Expr:
    return moment.subs({nu: delta * n - d, m: delta * n - d})


@SCRIPT.claim("moments-given-lambda", "The first two moments of χ² and z² given λ.")
def given_noncentrality(proof: Proof) -> None:
    density = proof.let("The χ² density is", "p", distributions.noncentral_chi2(h, k, theta))
    for order, moment in enumerate(chi2_moments(k, theta, theta**2), 1):
        proof.equal(
            f"Its moment of order {order}:", Integral(h**order * density, (h, 0, oo)), moment
        )
    for order, moment in enumerate(chi2_moments(Rational(1), lam**2, lam**4), 1):
        integral = Integral(z ** (2 * order) * distributions.normal(z, lam), (z, -oo, oo))
        proof.equal(f"The moment of order {order} of z²:", integral, moment)


@SCRIPT.claim("moments-of-denominator", "The first two moments of m/V, for V a central χ².")
def denominator(proof: Proof) -> None:
    df = proof.let("For any ε > 0, let", "m", 4 + Symbol("epsilon", positive=True))
    v = distributions.v
    density = proof.let("V has density", "p", distributions.central_chi2(v, df))
    for order, moment in enumerate(inverse_moments(df), 1):
        integral = Integral((df / v) ** order * density, (v, 0, oo))
        proof.equal(f"The moment of order {order}:", integral, moment)
    proof.note("F is (H/k)·(m/V), and its factors are independent, so their moments multiply.")


@SCRIPT.claim("moments-of-prior", "The first two moments of λ under G, and of λ² under J.")
def of_prior(proof: Proof) -> None:
    prior = priors.gamma_prior(proof)
    for order, moment in enumerate(prior_moments(k), 1):
        integral = Integral(theta**order * prior, (theta, 0, oo))
        proof.equal(f"Its moment of order {order}:", integral, moment)
    prior = priors.normal_moment(proof)
    for order, moment in enumerate(prior_moments(Rational(1)), 1):
        integral = Integral(lam ** (2 * order) * prior, (lam, -oo, oo))
        proof.equal(f"The moment of order {order} of λ²:", integral, moment)


@SCRIPT.for_each(TESTS, "estimator-{}", "For {} tests, mean²/variance − k/2 of X/n tends to r.")
def estimator(proof: Proof, test: str) -> None:
    mean, variance = mean_and_variance(test)
    mean = proof.in_full(proof.let("By the moments above, X has mean", "E", mean.factor()))
    variance = proof.in_full(proof.let("and variance", "V", variance.factor()))

    shape = components(test) / 2 + positive_r
    for convention in ("published", "mode") if test == "F" else ("published",):
        scale = table_2.tau2(TESTS[test], _DESIGNS[test], convention)
        which = f', convention "{convention}",' if test == "F" else ""
        unit = 2 * scale / n / (k if test == "F" else 1)
        unit = proof.let(f"With the τ² of Table 2{which} the scale of X/n is", "s", unit)
        for name, moment, power in (("E", mean, 1), ("V", variance, 2)):
            scaled = in_large_samples(at_effect(test, moment, convention))
            shown = proof.abbreviate(name, scaled) / n**power
            growing = ", with the degrees of freedom in proportion" if test in ("t", "F") else ""
            proof.tends(
                f"As n grows{growing}," if power == 1 else "and", shown, n, shape * unit**power
            )
        estimate = estimators.moment_estimate(shape * unit, shape * unit**2, components(test))
        proof.equal(
            "The scale cancels in bffref's estimator.",
            proof.abbreviate("rhat", estimate),
            positive_r,
        )


@SCRIPT.claim(
    "estimator-sample", "bffref's sample estimate is mean²/variance − k/2, for any four studies."
)
def sample_formula(proof: Proof) -> None:
    ratios = symbols("x_1:5", positive=True)
    code = on_symbols(sample, to_decimal=_unrounded, to_fraction=_unrounded, bits_for=returning(0))
    mean = proof.let("With xᵢ for each study's X/n, let", "E", sum(ratios) / 4)
    squares = proof.let("and", "Q", sum((x - mean) ** 2 for x in ratios))
    for ddof in (0, 1):
        estimate = proof.abbreviate("rhat", code._from_moments(ratios, k, ddof, 0))
        proof.equal(f"With `ddof={ddof}`:", estimate, mean**2 * (4 - ddof) / squares - k / 2)


def _unrounded(value: Expr, _: object) -> Expr:
    return value


@SCRIPT.for_each(
    TESTS, "estimate-r-{}", "`estimate_r` gives that estimator for {} studies.", Status.NUMERICAL
)
def sample_estimate(proof: Proof, test: str) -> None:
    sided, results = test in ("z", "t"), ((5, 40), (7, 55), (6, 71), (9, 90))
    df = {"χ²": {"df": 3}, "F": {"df": 3, "df2": 30}}.get(test, {})
    studies = [make_study(TESTS[test], stat, n=size, **df) for stat, size in results]
    ratios = [Fraction(stat**2 if sided else stat, size) for stat, size in results]
    mean = sum(ratios) / len(ratios)
    for ddof in (0, 1):
        variance = sum((ratio - mean) ** 2 for ratio in ratios) / (len(ratios) - ddof)
        proof.close(
            f"On four studies, with divisor {len(ratios) - ddof}, it matches exact arithmetic.",
            float(sample.estimate_r(studies, ddof, None)),
            float(mean**2 / variance - Fraction(df.get("df", 1), 2)),
            digits=13,
        )


if __name__ == "__main__":
    SCRIPT.main()
