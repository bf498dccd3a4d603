"""Slips in the supplement's theorems and proofs. The main text's results stand."""

from bffref.errata.finding import Finding

FINDINGS = (
    Finding(
        id="f-alternative-rate-constant",
        consequence="step",
        place="Supplement, rate for the F test, statement",
        summary="The F test's rate under the alternative is stated as exp(−n), with no constant.",
        explanation="BF₀₁ = O_p(exp(−n)) needs the limit below to be at least 1. It is under 1 for "
        "every γ ≤ 2, and BF₀₁/exp(−n) then tends to infinity. The proof concludes with exp(−cn) "
        "for some c > 0, which holds for any c below the limit. The main text is right, and no "
        "Bayes factor is affected. Here λ = γn, and m/n tends to δ.",
        quantity="the limit of −(log BF₀₁)/n as n → ∞, under the alternative",
        printed="1",
        correct="(delta/2)*log(1 + gamma/delta)",
        at={"gamma": "0.25", "delta": "1"},
    ),
    Finding(
        id="f-null-rate-statement",
        consequence="step",
        place="Supplement, rate for the F test, statement",
        summary="The F test's rate under the null has 1 in place of r: true, but not sharp.",
        explanation="For the theorem's r ≥ 1 the printed order is a true upper bound. It is "
        "attained only at r = 1, and so omits the gain from a larger r. The main text has the "
        "sharp order, which holds for r < 1 as well.",
        quantity="the sharp order of BF₁₀ under the null",
        printed="O_p(n**(-1 - k/2))",
        correct="O_p(n**(-r - k/2))",
        at={"n": "100", "k": "4", "r": "3"},
        evidence="The statement is true, so it has no counterexample. The sharp order over the "
        "printed one is n^(1 − r), which tends to 0 for every r > 1.",
    ),
    Finding(
        id="f-null-rate-proof-sign",
        consequence="step",
        place="Supplement, rate for the F test, last two lines of the proof",
        summary="The exponent of n has +r where −r belongs.",
        explanation="The printed order is a true upper bound, but for r ≥ k/2 it does not even "
        "tend to zero. The lines before it give the order stated in the main text.",
        quantity="the sharp order of BF₁₀ under the null",
        printed="O_p(n**(-k/2 + r))",
        correct="O_p(n**(-k/2 - r))",
        at={"n": "100", "k": "4", "r": "3"},
        evidence="The line is true, so it has no counterexample. But it does not prove the "
        "theorem: its order over the theorem's is n^(r + 1), which grows without bound.",
    ),
    Finding(
        id="t-rate-confluent-approximation",
        consequence="step",
        place="Supplement, rate for t tests, under the alternative",
        summary="₂F₁ is replaced by its confluent limit where that limit does not apply.",
        explanation="The limit needs z₁ to stay bounded, but under the alternative z₁ grows like "
        "n, and the two sides part exponentially. The ₂F₁ is the larger, term by term, so the "
        "lower bound that the proof needs is true, with ≥ in place of ≈.",
        quantity="the even series",
        printed="hyp1f1(a_1, c_1, z_1)",
        correct="hyp2f1(a_1, b_1, c_1, z_1/b_1)",
        where={
            "a_1": "r + 1/2",
            "b_1": "(nu + 1)/2",
            "c_1": "1/2",
            "z_1": "(nu + 1)*tau**2*t**2/(2*(1 + tau**2)*(t**2 + nu))",
        },
        at={"t": "10", "nu": "99", "tau": "sqrt(50)", "r": "1"},
        evidence="Let t = √n, ν = n and τ² = n. As n grows, (log ₁F₁)/n tends to 0.25, while "
        "(log ₂F₁)/n tends to (log 2)/2 = 0.3466. So the two sides part exponentially.",
    ),
    Finding(
        id="f-rate-confluent-approximation",
        consequence="step",
        place="Supplement, rate for the F test, under the alternative",
        summary="₂F₁ is replaced by its confluent limit where that limit does not apply.",
        explanation="As for the t test, w grows like n. The step is true with ≥ in place of ≈, "
        "which is all that the proof needs. Its z is read as w.",
        quantity="the series",
        printed="hyp1f1(k/2 + r, k/2, z)",
        correct="hyp2f1(k/2 + r, (k + m)/2, k/2, 2*w/(k + m))",
        where={"z": "w", "w": "(k + m)*k*f*tau**2/(2*(m + k*f)*(1 + tau**2))"},
        at={"f": "50", "k": "2", "m": "97", "tau": "sqrt(50)", "r": "1"},
        evidence="Let kf = n, m = n and τ² = n. As n grows, (log ₁F₁)/n tends to 0.25, while "
        "(log ₂F₁)/n tends to (log 2)/2 = 0.3466. So the two sides part exponentially.",
    ),
    Finding(
        id="t-rate-sum-inverted",
        consequence="step",
        place="Supplement, rate for t tests, the order of BF₀₁",
        summary="The reciprocal of a sum is taken term by term.",
        explanation="The lower bound on BF₁₀ has two terms, A + B, and BF₀₁ is given the order of "
        "1/A + 1/B. For t > 0 both are positive and 1/(A + B) is the smaller, so the line is true "
        "as a bound. For t < 0, B is negative and the step does not follow. B comes from the odd "
        "term, which the two-sided Bayes factor does not have, and 1/A alone gives the rate.",
        quantity="the reciprocal of the lower bound on BF₁₀",
        printed="O_p(n**(r + 1/2))*O_p(exp(-c*n)) + O_p(n**(r + 1/2))*O_p(exp(-c*n))",
        correct="O_p(1/(exp(c*n)/n**(r + 1/2) + exp(c*n)/n**(r + 1/2)))",
        at={"n": "100", "r": "1", "c": "0.1"},
        evidence="The two orders differ only by a constant, so the line has no counterexample. The "
        "fault is in the step to it. For t < 0 the term B outgrows A, so the lower bound A + B is "
        "negative for large n, and gives no upper bound on BF₀₁.",
    ),
    Finding(
        id="two-sided-z-power-of-two",
        consequence="step",
        place="Supplement, two-sided z, second line of the marginal density",
        summary="A factor 2ʳ is missing from the absolute moment of the normal distribution.",
        explanation="The next line is correct.",
        quantity="a factor of m₁(z)",
        printed="a**(r + 1/2)*Gamma(r + 1/2)",
        correct="2**r*a**(r + 1/2)*Gamma(r + 1/2)",
        where={"a": "tau**2/(1 + tau**2)"},
        at={"tau": "sqrt(3)", "r": "2"},
    ),
    Finding(
        id="t-null-density-scale",
        consequence="step",
        place="Supplement, one-sided tests, the density m₀(t)",
        summary="The central t density has t²/2 where t²/ν belongs.",
        explanation="m₀(t) cancels in the Bayes factor, and its formula is not used again.",
        quantity="a factor of m₀(t)",
        printed="(1 + t**2/2)**(-(nu + 1)/2)",
        correct="(1 + t**2/nu)**(-(nu + 1)/2)",
        at={"t": "2.5", "nu": "20"},
    ),
    Finding(
        id="t-odd-series-coefficient",
        consequence="step",
        place="Supplement, the series for m₁(t) in the one-sided and two-sided proofs",
        summary="The odd series has the rising factorial of (ν + 1)/2 in place of ν/2 + 1.",
        explanation="The one-sided proof uses the right one from its definition of I₂ onwards. In "
        "the two-sided proof the coefficient multiplies an integral that is zero.",
        quantity="the odd series' coefficient",
        printed="rising((nu + 1)/2, k)/(rising(3/2, k)*factorial(k))",
        correct="rising(nu/2 + 1, k)/(rising(3/2, k)*factorial(k))",
        at={"nu": "20", "k": "3"},
    ),
    Finding(
        id="one-sided-t-dropped-power",
        consequence="step",
        place="Supplement, one-sided tests, second and third lines of I₁",
        summary="The kth power of τ²/(1 + τ²) is dropped from the sum.",
        explanation="It returns in the fourth line, which is correct.",
        quantity="a factor of the kth term",
        printed="(t**2/(t**2 + nu))**k",
        correct="(tau**2*t**2/((t**2 + nu)*(1 + tau**2)))**k",
        at={"t": "2.5", "nu": "20", "tau": "sqrt(3)", "k": "3"},
    ),
    Finding(
        id="one-sided-z-limit-variable",
        consequence="step",
        place="Supplement, one-sided tests, the definition of w",
        summary="w is defined without the divisor 2 that the next two statements assume.",
        explanation="With the divisor, both the identity for the ₂F₁ argument and the limit of w "
        "hold as printed.",
        quantity="w",
        printed="(nu + 1)*tau**2*t**2/((t**2 + nu)*(1 + tau**2))",
        correct="(nu + 1)*tau**2*t**2/(2*(t**2 + nu)*(1 + tau**2))",
        at={"t": "2.5", "nu": "20", "tau": "sqrt(3)"},
    ),
    Finding(
        id="chi2-integrand-rate",
        consequence="step",
        place="Supplement, χ² test, first line of the simplified marginal density",
        summary="The exponential in the integrand has the wrong rate.",
        explanation="The likelihood contributes ½ and the prior 1/(2τ²). The next line integrates "
        "with their sum, and is correct.",
        quantity="a factor of the integrand",
        printed="exp(-lam/(2*(1 + tau**2)))",
        correct="exp(-lam*(1 + tau**2)/(2*tau**2))",
        at={"lam": "2", "tau": "sqrt(3)"},
    ),
)
