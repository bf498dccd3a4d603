"""Findings about the estimation of r. The estimators are right as the studies grow in size."""

from bffref.errata.evaluation.laws import over_gamma_prior, over_stroop_sites
from bffref.errata.finding import Finding

_ESTIMATOR_STANDS = "The estimator of r is unaffected, as it uses only the leading terms in n."
_SCALE_CANCELS = "The scale cancels in mean²/variance, so the estimator of r is unaffected."

FINDINGS = (
    Finding(
        id="moments-sampling-error",
        consequence="step",
        place="Supplement, the four estimators of r; Section 4, the estimate of r",
        summary="The method of moments ignores sampling error, and so tends to understate r.",
        explanation="The estimators take all of the variance between studies to be variation in "
        "the effect. This is a limitation, and no misprint: the supplement says that it drops the "
        "terms of order 1/n, the estimators are right as the studies grow in size, and the paper "
        "calls its approach naive. For the Stroop data, maximum likelihood (`bffref curve --r ml`) "
        "gives r = 25.4, with a 95% profile interval from 7.6 to 223. The paper's 9.99 is inside "
        "that interval, and its conclusions stand.",
        quantity="Var(X/n) for a z test, as the estimator takes it and in full",
        printed="(r + 1/2)*(omega**4/r**2)",
        correct="(r + 1/2)*(omega**4/r**2) + 2/n**2 + 4*(r + 1/2)*(omega**2/(n*r))",
        at={"n": "100", "omega": "0.89", "r": "10"},
        evidence="In 20,000 simulations of the 20 Stroop sites, with their sample sizes and "
        "ω = 0.89, a true r of 10 gives a median estimate of 6.6. One effect at every site, which "
        "is an infinite r, gives a median of 17.",
    ),
    Finding(
        id="stroop-r-estimate",
        consequence="step",
        place="Section 4, the estimate of r",
        summary="r = 9.99 fits a variance divided by S − 1; the printed divisor S gives 10.52.",
        explanation="Table 3 rounds each t to two decimals. Over all the values that round to "
        "them, the supplement's estimator runs from 10.459 to 10.587, so it cannot give 9.99. With "
        "the divisor S − 1 it runs from 9.911 to 10.032, and is 9.97 at the table's own values. So "
        "the likely explanation is that the authors used the usual sample variance on unrounded "
        "statistics. Nothing that they conclude changes: with either estimate the combined curve "
        "peaks at ω = 0.89. E and Var are over the S = 20 sites, and the tests are paired.",
        quantity="the estimate of r by the supplement's formula",
        printed="9.99",
        correct="E(t**2/n)**2/Var(t**2/n) - 1/2",
        where={"n": "nu + 1"},
        at={},
        _law=over_stroop_sites,
    ),
    Finding(
        id="z-mean-missing-one",
        consequence="step",
        place="Supplement, choice of r for a z test, E(X) and E(X/n)",
        summary="The mean of z² omits the sampling variance, 1.",
        explanation=f"E(X/n) lacks 1/n in turn. {_ESTIMATOR_STANDS}",
        quantity="E(X)",
        printed="(r + 1/2)*2*tau**2",
        correct="1 + (r + 1/2)*2*tau**2",
        at={"tau": "sqrt(3)", "r": "2"},
    ),
    Finding(
        id="z-conditional-variance",
        consequence="step",
        place="Supplement, choice of r for a z test, second line of Var(X)",
        summary="The conditional variance 2(1 + 2θ) is written as Var(1 + 2θ).",
        explanation="E and Var are over the gamma law of θ. The next line is correct.",
        quantity="E(Var(X | θ))",
        printed="E(Var(1 + 2*theta))",
        correct="E(2*(1 + 2*theta))",
        at={"tau": "sqrt(3)", "r": "2"},
        _law=over_gamma_prior("theta", "r + 1/2"),
    ),
    Finding(
        id="z-variance-missing-r",
        consequence="step",
        place="Supplement, choice of r for a z test, Var(X/n)",
        summary="The last term lacks the divisor r that comes with τ² = nω²/(2r).",
        explanation=_ESTIMATOR_STANDS,
        quantity="a term of Var(X/n)",
        printed="4*(r + 1/2)*(omega**2/n)",
        correct="4*(r + 1/2)*(omega**2/(n*r))",
        at={"n": "100", "omega": "0.5", "r": "2"},
    ),
    Finding(
        id="t-variance-cross-term",
        consequence="step",
        place="Supplement, choice of r for a t test, last line of Var(X)",
        summary="The expansion of E(1 + θ)² omits the cross term 2E(θ).",
        explanation=_ESTIMATOR_STANDS,
        quantity="E(1 + θ)²",
        printed="1 + (r + 1/2)*(2*tau**2)**2 + (r + 1/2)**2*(2*tau**2)**2",
        correct="1 + 2*(r + 1/2)*2*tau**2 + (r + 1/2)*(2*tau**2)**2 + (r + 1/2)**2*(2*tau**2)**2",
        at={"tau": "sqrt(3)", "r": "2"},
    ),
    Finding(
        id="t-variance-missing-shape",
        consequence="step",
        place="Supplement, choice of r for a t test, last line of Var(X)",
        summary="The last term takes E(θ) to be 2τ², without the factor r + ½.",
        explanation=_ESTIMATOR_STANDS,
        quantity="2(ν − 2)E(θ)",
        printed="2*(nu - 2)*2*tau**2",
        correct="2*(nu - 2)*(r + 1/2)*2*tau**2",
        at={"nu": "20", "tau": "sqrt(3)", "r": "2"},
    ),
    Finding(
        id="chi2-moments-prior-scale",
        consequence="step",
        place="Supplement, choice of r for a χ² test, E(H/n) and Var(H/n)",
        summary="The moments use the z test's τ² = nω²/(2r), not Table 2's τ² for χ².",
        explanation=_SCALE_CANCELS,
        quantity="2τ²/n",
        printed="omega_rms**2/r",
        correct="k*omega_rms**2/(k/2 + r - 1)",
        at={"k": "3", "omega_rms": "0.3", "r": "2"},
    ),
    Finding(
        id="chi2-variance-power-of-n",
        consequence="step",
        place="Supplement, choice of r for a χ² test, Var(H/n)",
        summary="The term 2k is divided by n where n² belongs.",
        explanation=_ESTIMATOR_STANDS,
        quantity="a term of Var(H/n)",
        printed="2*(k/n)",
        correct="2*(k/n**2)",
        at={"k": "3", "n": "100"},
    ),
    Finding(
        id="f-mean-prior-scale",
        consequence="step",
        place="Supplement, choice of r for an F test, E(F/n)",
        summary="The mean uses the z test's τ² = nω²/(2r), while the variance uses Table 2's.",
        explanation="The correction shown has divisor 4 in τ², as the printed variance has. Once "
        "both moments use one τ², it cancels in mean²/variance, and the estimator of r holds "
        "as printed.",
        quantity="2τ²/n",
        printed="omega_rms**2/r",
        correct="k*omega_rms**2/(2*(k/2 + r - 1))",
        at={"k": "3", "omega_rms": "0.3", "r": "2"},
    ),
    Finding(
        id="f-variance-missing-two",
        consequence="step",
        place="Supplement, choice of r for an F test, last line of Var(F)",
        summary="The term in E(λ²) lacks the factor 2 that the other terms in its bracket have.",
        explanation=_ESTIMATOR_STANDS,
        quantity="2E(λ²)",
        printed="(k/2 + r)*(2*tau**2)**2*(k/2 + r + 1)",
        correct="2*(k/2 + r)*(2*tau**2)**2*(k/2 + r + 1)",
        at={"k": "3", "tau": "sqrt(3)", "r": "2"},
    ),
)
