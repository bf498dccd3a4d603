"""The inverse-moment prior.

This prior is not in the paper. With u = λ² for z and t, and u = λ for χ² and F, u is inverse-gamma
with shape a and scale τ; users give 2a as `shape` and τ as `tau2`. The formulas are those of
`bffref/formulas/inverse_moment_prior.py` and `bffref/formulas/likelihoods.py`.
"""

from types import SimpleNamespace

import mpmath
from sympy import Integral, S, Symbol, besselk, exp, gamma, oo, pi, sqrt, symbols

from bffref import exact
from bffref.cases.designs import Sizes, designs_of
from bffref.formulas import inverse_moment_prior as code
from bffref.formulas import table_2
from bffref.formulas.inverse_moment_prior import InverseMomentPrior
from bffref.formulas.likelihoods import Likelihood
from bffref.formulas.notation import SIDED_TESTS, TESTS
from derivations.choice_of_prior.table_2 import effective_n
from derivations.model import likelihoods
from derivations.model.symbols import f, h, half, i, k, m, n, nu, omega, positive_lam, t, tau, z
from derivations.prover import identities
from derivations.prover.claims import Script
from derivations.prover.identities import BESSEL_INTEGRAL, BESSEL_RECURRENCE, Identity
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof, Status
from derivations.prover.symbolic import FUNCTIONS

SCRIPT = Script(__doc__)

a, g, theta = symbols("a g theta", positive=True)
s = Symbol("s", nonnegative=True)
u = identities.u
PRIOR = InverseMomentPrior(2 * a)
WITH_BESSEL = SimpleNamespace(**vars(FUNCTIONS) | {"besselk": besselk})
INVERSE_GAMMA = tau**a / gamma(a) * u ** (-a - 1) * exp(-tau / u)
ARGUMENTS = {"z": (z, None, None), "t": (t, nu, None), "chi2": (h, k, None), "f": (f, k, m)}
BESSEL_AT_HALF = Identity(
    "K of order ½, DLMF 10.39.2",
    besselk(-half, identities.x),
    sqrt(pi / (2 * identities.x)) * exp(-identities.x),
    (identities.x,),
)


def density(test: str, at: Expr = positive_lam) -> Expr:
    return exp(PRIOR.log_density(FUNCTIONS, test, at, tau, k))


def moment(order: Expr, scale: Expr = tau) -> Expr:
    return code.moment(WITH_BESSEL, order, a, scale)


@SCRIPT.claim("inverse-moment-total", "Both of its densities of λ integrate to 1.")
def total(proof: Proof) -> None:
    of_u = proof.let("The density of u is", "p(u)", INVERSE_GAMMA)
    on_lam = INVERSE_GAMMA.subs(u, positive_lam)
    proof.equal(
        "For χ² and F, that is the density of λ which bffref evaluates.", on_lam, density("f")
    )
    proof.equal(
        "For z and t, each half-line has half of it, with du = 2λ dλ.",
        INVERSE_GAMMA.subs(u, positive_lam**2) * positive_lam,
        density("z"),
    )
    proof.equal("That density is even.", density("z", -positive_lam), density("z"))
    changed = g ** (a - 1) * exp(-g) / gamma(a)
    at_g = proof.abbreviate("p(τ/g)", proof.in_full(of_u).subs(u, tau / g))
    proof.equal("Substitute u = τ/g, for which |du| = τ dg/g².", at_g * tau / g**2, changed)
    proof.equal("What is left is a gamma integral.", Integral(changed, (g, 0, oo)), 1)


@SCRIPT.claim(
    "inverse-moment-modes", "The mode of u is τ/(a + ½) for z and t, and τ/(a + 1) for χ² and F."
)
def modes(proof: Proof) -> None:
    for test, power, divisor in (("z", 2, a + half), ("chi2", 1, a + 1)):
        mode = proof.abbreviate("M", PRIOR.mode_per_tau2(test, k) * tau)
        proof.equal(
            f"For {'z and t' if power == 2 else 'χ² and F'}, bffref has", mode, tau / divisor
        )
        proof.equal(
            "For λ > 0 the log density has this slope, positive for u < M and negative for u > M.",
            PRIOR.log_density(FUNCTIONS, test, positive_lam, tau, k).diff(positive_lam),
            power * divisor * (mode - positive_lam**power) / positive_lam ** (power + 1),
        )


@SCRIPT.claim(
    "inverse-moment-designs",
    "In every design, the τ for ω puts the mode where the moment prior's is for that ω.",
)
def designs(proof: Proof) -> None:
    n1, n2, p = symbols("n_1 n_2 p", positive=True)
    sizes = {"two-sample": Sizes(n1=n1, n2=n2), "regression": Sizes(nu + p + 1, predictors=p)}
    modes = {
        "one-sample": n * omega**2,
        "two-sample": omega**2 / (1 / n1 + 1 / n2),
        "regression": nu * omega**2,
    }
    for test, convention in (*((test, "mode") for test in TESTS), ("f", "published")):
        for design in (record.name for record in designs_of(test) if record.size_names):
            size = effective_n(test, design, sizes.get(design, Sizes(n)))
            squared = table_2.squared_effect(test, omega, k)
            scale = table_2.tau2_from_squared_effect(test, squared, size, PRIOR, k, convention)
            mode = modes.get(design, n * k * omega**2 / (2 if convention == "published" else 1))
            name = f"{design} design" + (f", convention {convention}," if test == "f" else "")
            divisor = a + (half if test in SIDED_TESTS else 1)
            proof.equal(f"For {test}, the {name} has τ =", scale, mode * divisor)
    proof.note("For χ² and F, ω is the root mean square.")


@SCRIPT.claim("inverse-moment-moments", "M(s) = E[uˢ·exp(−u/2)] is a Bessel function.")
def moments(proof: Proof) -> None:
    integral = BESSEL_INTEGRAL.at(s=s - a, tau=tau)
    constant = tau**a / gamma(a)
    proof.equal(
        "The integrand is",
        u**s * exp(-u / 2) * INVERSE_GAMMA,
        constant * integral.left.function,
    )
    value = constant * proof.quote(integral)
    proof.equal("So M(s), as bffref evaluates it, is", proof.abbreviate("M(s)", moment(s)), value)


@SCRIPT.for_each(
    ARGUMENTS, "inverse-moment-series-{}", "For {}, BF₁₀ = Σ C(s)·M(s), with bffref's C(s)."
)
def series(proof: Proof, test: str) -> None:
    derived, ours = likelihoods.OF_TEST[test], Likelihood.of(test, *ARGUMENTS[test])
    q, stride = derived.coefficient, 2 if derived.sided else 1
    proof.note(
        f"By `likelihood-{test}`, L = exp(−u/2)·Σ qⱼλʲ. "
        + (
            "On each half-line its even terms keep one sign, and so do its odd ones, "
            if derived.sided
            else "Its terms are positive, "
        )
        + "so Tonelli's theorem gives the mean term by term; `inverse-moment-tail` shows that the "
        "sum is finite. It remains to match the coefficients, by their first terms and ratios."
    )
    proof.equal("C(0) is", proof.abbreviate("q_0", q(S.Zero)), 1)
    ratio = proof.let("bffref's C(s + 1)/C(s), at s = i, is", "R_i", ours.ratio(i))
    proof.equal("That is the likelihood's.", q(stride * (i + 1)), ratio * q(stride * i))
    if derived.sided:
        stat = ARGUMENTS[test][0]
        proof.equal("At s = i + ½ too.", q(2 * i + 3), ours.ratio(i + half) * q(2 * i + 1))
        first = ours.first_odd(FUNCTIONS).subs(stat, g)
        proof.equal(f"And C(½) is q₁, at {stat} = g > 0.", q(S.One).subs(stat, g), first)
        proof.equal("The odd terms change sign with it.", q(S.One).subs(stat, -g), -first)
        proof.note("An even prior cancels them; a one-sided prior gives λʲ the mean of u^(j/2).")


@SCRIPT.claim("inverse-moment-recurrence", "bffref's recurrence for M(s + 1)/M(s) holds.")
def recurrence(proof: Proof) -> None:
    w = sqrt(2 * tau)
    identity = BESSEL_RECURRENCE.at(s=s - a, x=w)
    above = moment(s + 1).xreplace({identity.left: proof.quote(identity)})
    before, here = (proof.abbreviate(f"M({at})", moment(at)) for at in (s - 1, s))
    proof.equal("So M(s + 1) is", above, 2 * (s - a) * here + 2 * tau * before)
    upward = code.ratio_above(g, s, a, tau)
    proof.equal("With g = M(s)/M(s − 1), the next ratio is", upward, 2 * (s - a) + 2 * tau / g)
    proof.equal("The step down undoes it.", code.ratio_below(upward, s, a, tau), g)


@SCRIPT.for_each(
    ARGUMENTS, "inverse-moment-tail-{}", "For {}, bffref's bound on later term ratios is a bound."
)
def tail(proof: Proof, test: str) -> None:
    ours = Likelihood.of(test, *ARGUMENTS[test])
    proof.note(
        "By the Cauchy–Schwarz inequality, ρ = M(s + 1)/M(s) rises with s. So by the recurrence, "
        "ρ ≤ 2(s + 1) + 2τ/ρ, and ρ is at most the positive root of that equation."
    )
    root = proof.let("The root is", "rho", s + 1 + sqrt((s + 1) ** 2 + 2 * tau))
    proof.equal("Indeed,", root**2, 2 * (s + 1) * root + 2 * tau)
    falling = ours.ratio(s) * (s + 1)
    proof.equal(
        "bffref's bound is C(s + 1)/C(s) times that, a product of two factors that never rise.",
        proof.abbreviate("B_s", code.term_ratio_bound(FUNCTIONS, ours, s, tau)),
        falling * (1 + sqrt((s + 1) ** 2 + 2 * tau) / (s + 1)),
    )
    proof.equal(
        "The second, as its last part has the square",
        ((s + 1) ** 2 + 2 * tau) / (s + 1) ** 2,
        1 + 2 * tau / (s + 1) ** 2,
    )
    proof.positive(
        "The first, as its slope has the opposite sign to", -falling.diff(s).factor(), or_zero=True
    )
    far = code.term_ratio_bound(FUNCTIONS, ours, n, tau)
    proof.tends("As s = n grows, the bound tends to a limit below 1.", far, n, 1 - ours.decay)
    proof.positive("Indeed, 1 less that limit is", ours.decay.factor())


@SCRIPT.claim("inverse-moment-at-zero", "At a statistic of 0 with shape 1, log BF₁₀ = −√(2τ).")
def at_zero(proof: Proof) -> None:
    identity = BESSEL_AT_HALF.at(x=sqrt(2 * tau))
    first = moment(S.Zero).subs(a, half).xreplace({identity.left: proof.quote(identity)})
    proof.equal("Only the term M(0) is left, and it is", first, exp(-sqrt(2 * tau)))


@SCRIPT.claim(
    "inverse-moment-null-order",
    "Under the null, with τ = βn, (log BF₁₀)/√n tends to −√(2β) for all six tests. The argument is "
    "in words, with its algebra proved and its limit checked at one large n.",
    Status.NUMERICAL,
)
def null_order(proof: Proof) -> None:
    proof.note(
        "So BF₁₀ falls about as exp(−√(2βn)), and not as a power of n as in the paper. The "
        "statistic is bounded in probability, and ν or m grows with n."
    )
    at_g = (exp(-theta * u / 2) * INVERSE_GAMMA).subs(u, g / theta) / theta
    scaled = (exp(-u / 2) * INVERSE_GAMMA).subs({u: g, tau: theta * tau}, simultaneous=True)
    proof.equal("Substituting u = g/θ, E[exp(−θu/2)] is M(0) with θτ for τ:", at_g, scaled)
    proof.note(
        "As K(w) ~ √(π/2w)·exp(−w) (DLMF 10.40.2), its log is −√(2θτ) + O(log τ). Take any ε > 0. "
        "Above, uˢ ≤ Γ(s + 1)·(2/ε)ˢ·exp(εu/2), and Σ C(s)·Γ(s + 1)·(2/ε)ˢ stays bounded, because "
        "x·b does and x → 0 for t and F. So L is at most a constant times exp(−(1 − ε)u/2). Below, "
        "L ≥ exp(−u/2 − |q₁|·√u) by Jensen's inequality, with q₁ = 0 for χ² and F, and"
    )
    proof.positive(
        "with θ for ε and g for |q₁|, the gap between εu/2 + q₁²/2ε and |q₁|·√u is",
        (theta * positive_lam - g) ** 2 / (2 * theta),
        or_zero=True,
    )
    proof.note("So the limit lies between −√(2β(1 + ε)) and −√(2β(1 − ε)) for every ε.")
    size = 10**12
    for test, df in (
        ("z", {}),
        ("t", {"df": size}),
        ("chi2", {"df": 3}),
        ("f", {"df": 3, "df2": size}),
    ):
        for side in ("two-sided", "greater", "less") if test in "zt" else ("two-sided",):
            given = {"tau2": 2 * size, "prior": "inverse-moment", "alternative": side, "digits": 5}
            value = exact.log_bf10(test, "1.5", **df, **given)  # type: ignore[arg-type]
            proof.observe(
                f"At n = 10¹², β = 2 and a statistic of 1.5, {test} ({side}) is within 1% of it.",
                abs(value / mpmath.sqrt(size) + 2) < 0.02,
            )


if __name__ == "__main__":
    SCRIPT.main()
