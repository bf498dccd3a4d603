"""Findings that give a reader a wrong result: first a Bayes factor, and then a τ²."""

from bffref.cases.case import make_case
from bffref.errata.finding import Finding

_EVEN = "1/(1 + tau**2)**(r + 1/2)*hyp1f1(r + 1/2, 1/2, tau**2*z**2/(2*(tau**2 + 1)))"
_ODD = "(Gamma(r + 1)/Gamma(r + 1/2))*hyp1f1(r + 1, 3/2, tau**2*z**2/(2*(1 + tau**2)))"

FINDINGS = (
    Finding(
        id="two-sided-t-odd-term",
        consequence="result",
        place="Table 1, two-sided t; the same theorem in the supplement, its proof and its rate",
        summary="The two-sided t Bayes factor has a second term that should be absent.",
        explanation="The term comes from the integral of an odd function of λ over the whole "
        "line, which is zero; the proof takes it over the positive half. The printed value is the "
        "mean of the two-sided and the one-sided Bayes factors, so it is too large for t > 0 and "
        "too small for t < 0. The journal's corrigendum is reported to correct this formula.",
        quantity="BF₁₀",
        printed="a*(hyp2f1((nu + 1)/2, r + 1/2, 1/2, y**2)"
        " + c*y*hyp2f1(nu/2 + 1, r + 1, 3/2, y**2))",
        correct="a*hyp2f1((nu + 1)/2, r + 1/2, 1/2, y**2)",
        where={
            "a": "(1 + tau**2)**(-(r + 1/2))",
            "c": "Gamma(nu/2 + 1)*Gamma(r + 1)/(Gamma((nu + 1)/2)*Gamma(r + 1/2))",
            "y": "tau*t*((nu + t**2)*(1 + tau**2))**(-1/2)",
        },
        at={"t": "2.5", "nu": "20", "tau": "sqrt(3)", "r": "2"},
        _case=make_case("t", "2.5", df=20, tau2=3, r=2),
    ),
    Finding(
        id="one-sided-z-table-parameter",
        consequence="result",
        place="Table 1, one-sided z",
        summary="The second ₁F₁ has first parameter r + ½ where r + 1 belongs.",
        explanation="The supplement's theorem has r + 1 and is correct. The table's version "
        "understates the evidence when z points towards the alternative, and overstates it when z "
        "points away.",
        quantity="BF₁₀",
        printed="a*(hyp1f1(r + 1/2, 1/2, y**2)"
        " + 2*y*(Gamma(r + 1)/Gamma(r + 1/2))*hyp1f1(r + 1/2, 3/2, y**2))",
        correct="a*(hyp1f1(r + 1/2, 1/2, y**2)"
        " + 2*y*(Gamma(r + 1)/Gamma(r + 1/2))*hyp1f1(r + 1, 3/2, y**2))",
        where={"a": "(1 + tau**2)**(-(r + 1/2))", "y": "tau*z*(2 + 2*tau**2)**(-1/2)"},
        at={"z": "2.5", "tau": "sqrt(3)", "r": "2"},
        _case=make_case("z", "2.5", tau2=3, r=2, alternative="greater"),
    ),
    Finding(
        id="one-sided-z-proof-root-two",
        consequence="result",
        place="Supplement, one-sided tests, last line of the proof",
        summary="The proof's final formula for the one-sided z test loses a factor 1/√2.",
        explanation="The line before it and the theorem both have the factor, so the theorem "
        "stands. But the line is given as the Bayes factor, and a reader who takes it from here "
        "gets a value that is too large for z > 0 and can be negative for z < 0.",
        quantity="BF₁₀",
        printed=f"{_EVEN} + 2*tau*z/(tau**2 + 1)**(r + 1)*{_ODD}",
        correct=f"{_EVEN} + 2*tau*z/(sqrt(2)*(tau**2 + 1)**(r + 1))*{_ODD}",
        at={"z": "2.5", "tau": "sqrt(3)", "r": "2"},
        _case=make_case("z", "2.5", tau2=3, r=2, alternative="greater"),
    ),
    Finding(
        id="linear-model-divisor",
        consequence="result",
        place="Table 2, linear model",
        summary="The two expressions for τ² in the linear-model row differ by a factor of 2.",
        explanation="With ω′ω = kω̃², as in the rows above and below, the left side has divisor 2 "
        "and the right side 4. The left puts the prior's mode at λ = nω′ω, and the right at half "
        "of that. The paper does not define the matrix L in ω, so the left side is taken as the "
        "one intended. But the right side has a reason too: the divisor 4 is the one that makes F "
        "on 1 df agree with the two-sided t test, at r = 1 and the same n. The supplement's "
        "variance of F/n also uses the right side. bffref offers both: "
        'convention "published" divides by 4, and "mode" by 2.',
        quantity="τ²",
        printed="n*k*omega_rms**2/(4*(k/2 + r - 1))",
        correct="n*k*omega_rms**2/(2*(k/2 + r - 1))",
        at={"n": "100", "k": "3", "omega_rms": "0.3", "r": "1"},
    ),
    Finding(
        id="multinomial-cells-for-df",
        consequence="result",
        place="Table 2, multinomial/Poisson",
        summary="k counts the cells in this row, but the divisor needs the degrees of freedom.",
        explanation="The row's statistic has k cells and ν degrees of freedom, so Table 1 gives "
        "its prior the shape ν/2 + r. Elsewhere k is the degrees of freedom, which is very likely "
        "what the divisor means, and the row then holds. A reader who takes the row's own k gets "
        "too small a τ²: half of it for two cells at r = 1. bffref takes k to be the degrees of "
        "freedom throughout, in ω′ω = kω̃² too.",
        quantity="τ²",
        printed="n*omega_norm**2/(2*(k/2 + r - 1))",
        correct="n*omega_norm**2/(2*(nu/2 + r - 1))",
        at={"n": "100", "omega_norm": "0.3", "k": "4", "nu": "3", "r": "1"},
    ),
)
