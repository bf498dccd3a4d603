"""Supplement: estimating r.

E and Var are over the prior, and the true moments are those of `choice_of_prior/moments.py`.
Subscripts for the study are left out. The F test takes the right side of Table 2's linear-model
row, as its printed variance does.
"""

from sympy import Symbol

from bffref.errata import find
from bffref.errata.evaluation.laws import over_gamma_prior
from bffref.formulas import estimators, moment_prior
from derivations.audit.lines import Audit, Slip
from derivations.choice_of_prior import moments
from derivations.model import likelihoods, priors
from derivations.model.symbols import f, h, k, lam, m, n, nu, positive_lam, positive_r, r, t, tau, z
from derivations.model.writing import formula
from derivations.prover import asymptotics
from derivations.prover.normal_form import Expr
from derivations.prover.proof import Proof, Status
from derivations.prover.symbolic import FUNCTIONS

SCRIPT = Audit(__doc__, "moments")
line = SCRIPT.line

OVER_THETA, OVER_LAMBDA = over_gamma_prior("theta", "r + 1/2"), over_gamma_prior("lam", "k/2 + r")
MEAN = {test: moments.mean_and_variance(test)[0] for test in moments.TESTS}
VARIANCE = {test: moments.mean_and_variance(test)[1] for test in moments.TESTS}


def _scaled(test: str, moment: Expr, power: int) -> Expr:
    """A moment of X/n, with the τ² of Table 2."""
    return moments.at_effect(test, moment).subs(positive_r, r) / n**power


def _total_variance(test: str, id: str) -> None:
    name, law = ("theta", OVER_THETA) if test in "zt" else ("lam", OVER_LAMBDA)
    mean, variance = moments.mean_and_variance(test, given=Symbol(name))
    line(
        f"{id}-variance-1",
        f"{test}: the variance, line 1",
        "Var(mean) + E(variance)",
        VARIANCE[test],
        law=law,
        mean=str(mean),
        variance=str(variance),
    )


def _leading_variance(test: str, id: str, printed: str) -> None:
    @SCRIPT.argued(f"{id}-scaled-variance", f"{test}: the variance over n², to within O(1/n)")
    def leading(proof: Proof) -> None:
        rest = moments.in_large_samples(_scaled(test, VARIANCE[test], 2) - formula(printed))
        proof.tends("n times the remainder converges.", n * rest, n, asymptotics.limit(n * rest, n))


def _estimator(test: str, id: str, printed: str) -> None:
    @SCRIPT.argued(f"{id}-estimator", f"{test}: the estimator of r")
    def estimator(proof: Proof) -> None:
        mean, variance = Symbol("mean", positive=True), Symbol("variance", positive=True)
        proof.equal(
            "As printed, it is bffref's estimator.",
            formula(printed, {"mean": mean, "variance": variance}),
            estimators.moment_estimate(mean, variance, moments.components(test)),
        )
        moments.estimator(proof, test)

    SCRIPT.definition(f"{test}: the sample mean and variance")


# z

SCRIPT.finding(
    "prior",
    "z and t: the prior on λ",
    moment_prior.normal_moment_mode(FUNCTIONS, tau**2, r),
    "moments-prior-arguments",
)


@SCRIPT.argued("theta", "z and t: θ = λ² has a gamma law")
def law_of_theta(proof: Proof) -> None:
    root = Symbol("w", positive=True)
    proof.equal(
        "At θ = w², add the densities at ±w and divide by dθ/dw.",
        sum(priors.NORMAL_MOMENT.subs(lam, side * root) for side in (1, -1)) / (2 * root),
        priors.GAMMA.subs({positive_lam: root**2, k: 1}),
    )


@SCRIPT.argued("squares", "z and t: z² is χ², and t² is F, with non-centrality θ")
def laws_of_squares(proof: Proof) -> None:
    root, magnitude = Symbol("w", positive=True), Symbol("l", positive=True)
    squared = {h: root**2, f: root**2, positive_lam: magnitude**2, k: 1, m: nu}
    for stat, signed, square in (
        (z, likelihoods.Z, likelihoods.CHI2),
        (t, likelihoods.T, likelihoods.F),
    ):
        density = (signed.null * signed.ratio()).subs(lam, magnitude)
        proof.equal(
            f"With λ = l, add the densities at {stat} = ±w and divide by 2w.",
            sum(density.subs(stat, side * root) for side in (1, -1)) / (2 * root),
            (square.null * square.ratio()).subs(squared),
        )


line("z-mean", "z: the mean", "(r + 1/2)*2*tau**2", MEAN["z"], Slip("z-mean-missing-one"))
_printed = "(r + 1/2)*n*omega**2/r"
line(
    "z-mean-at-effect",
    "z: the mean, in terms of ω",
    _printed,
    _scaled("z", MEAN["z"], 0),
    Slip("z-mean-missing-one", _printed, f"1 + {_printed}"),
)
_printed = "(r + 1/2)*omega**2/r"
line(
    "z-scaled-mean",
    "z: the mean over n",
    _printed,
    _scaled("z", MEAN["z"], 1),
    Slip("z-mean-missing-one", _printed, f"1/n + {_printed}"),
)
_total_variance("z", "z")
line(
    "z-variance-2",
    "z: the variance, line 2",
    "Var(1 + theta) + E(Var(1 + 2*theta))",
    VARIANCE["z"],
    Slip("z-conditional-variance"),
    law=OVER_THETA,
)
line(
    "z-variance-3",
    "z: the variance, line 3",
    "(r + 1/2)*(2*tau**2)**2 + 2 + 4*(r + 1/2)*2*tau**2",
    VARIANCE["z"],
)
line(
    "z-scaled-variance",
    "z: the variance over n²",
    "(r + 1/2)*(omega**4/r**2) + 2/n**2 + 4*(r + 1/2)*(omega**2/n)",
    _scaled("z", VARIANCE["z"], 2),
    Slip("z-variance-missing-r"),
)
_estimator("z", "z", "mean**2/variance - 1/2")


@SCRIPT.argued(
    "sampling-error",
    "z, and likewise the other tests: dropping the terms of order 1/n",
    Slip("moments-sampling-error"),
    proviso="as n grows",
    recorded=Status.PROVED,
)
def sampling_error(proof: Proof) -> None:
    finding = find("moments-sampling-error")
    kept, whole = (formula(side, {"r": positive_r}) for side in (finding.printed, finding.correct))
    proof.equal("In full, the variance is", whole, moments.at_effect("z", VARIANCE["z"]) / n**2)
    proof.positive("What the estimator leaves out is positive.", whole - kept)
    proof.tends("It vanishes as n grows.", whole - kept, n, 0)


# t

line("t-mean", "t: the mean", "nu/(nu - 2)*(1 + (r + 1/2)*2*tau**2)", MEAN["t"])
line(
    "t-scaled-mean",
    "t: the mean over n",
    "nu/(nu - 2)*(1/n + (r + 1/2)*omega**2/r)",
    _scaled("t", MEAN["t"], 1),
)
_total_variance("t", "t")
line(
    "t-variance-2",
    "t: the variance, line 2",
    "Var(nu*(1 + theta)/(nu - 2))"
    " + E(2*nu**2*((1 + theta)**2 + (1 + 2*theta)*(nu - 2))/((nu - 2)**2*(nu - 4)))",
    VARIANCE["t"],
    law=OVER_THETA,
)
line(
    "t-variance-3",
    "t: the variance, line 3",
    "(nu/(nu - 2))**2*(r + 1/2)*(2*tau**2)**2 + 2*(nu/(nu - 2))**2/(nu - 4)"
    "*(1 + (r + 1/2)*(2*tau**2)**2 + (r + 1/2)**2*(2*tau**2)**2 + (nu - 2) + 2*(nu - 2)*2*tau**2)",
    VARIANCE["t"],
    Slip("t-variance-cross-term"),
    Slip("t-variance-missing-shape"),
)
SCRIPT.finding(
    "df-order",
    "t and F: the assumption on the degrees of freedom",
    asymptotics.limit(_scaled("t", VARIANCE["t"], 2), n),
    "moments-df-order",
)
_leading_variance("t", "t", "(nu/(nu - 2))**2*(r + 1/2)*omega**4/r**2")
_estimator("t", "t", "mean**2/variance - 1/2")

# χ²

line("chi2-mean", "χ²: the mean", "k + (k/2 + r)*2*tau**2", MEAN["χ²"])
line(
    "chi2-scaled-mean",
    "χ²: the mean over n",
    "k/n + (k/2 + r)*omega_rms**2/r",
    _scaled("χ²", MEAN["χ²"], 1),
    Slip("chi2-moments-prior-scale"),
)
_total_variance("χ²", "chi2")
line(
    "chi2-variance-2",
    "χ²: the variance, line 2",
    "(k/2 + r)*(2*tau**2)**2 + 2*k + 4*(k/2 + r)*(2*tau**2)",
    VARIANCE["χ²"],
)
line(
    "chi2-scaled-variance",
    "χ²: the variance over n²",
    "(k/2 + r)*(omega_rms**2/r)**2 + 2*(k/n) + 4*(k/2 + r)*(omega_rms**2/r)/n",
    _scaled("χ²", VARIANCE["χ²"], 2),
    Slip("chi2-moments-prior-scale"),
    Slip("chi2-variance-power-of-n"),
    remark="ω in the first term is read as ω̃.",
)
_estimator("χ²", "chi2", "mean**2/variance - k/2")

# F

FRONT = "(m/(k*(m - 2)))"
line("f-mean", "F: the mean", f"{FRONT}*(k + (k/2 + r)*2*tau**2)", MEAN["F"])
line(
    "f-scaled-mean",
    "F: the mean over n",
    f"{FRONT}*(k/n + (k/2 + r)*omega_rms**2/r)",
    _scaled("F", MEAN["F"], 1),
    Slip("f-mean-prior-scale"),
)
_total_variance("F", "f")
line(
    "f-variance-2",
    "F: the variance, line 2",
    f"{FRONT}**2*Var(lam) + {FRONT}**2*E(2*((k + lam)**2 + (k + 2*lam)*(m - 2))/(m - 4))",
    VARIANCE["F"],
    law=OVER_LAMBDA,
)
line(
    "f-variance-3",
    "F: the variance, line 3",
    f"{FRONT}**2/(m - 4)*(2*k**2 + 4*k*(k/2 + r)*2*tau**2 + (k/2 + r)*(2*tau**2)**2*(k/2 + r + 1)"
    f" + 2*(m - 2)*k + 4*(m - 2)*(k/2 + r)*2*tau**2) + {FRONT}**2*Var(lam)",
    VARIANCE["F"],
    Slip("f-variance-missing-two"),
    law=OVER_LAMBDA,
)
_leading_variance("F", "f", f"{FRONT}**2*(k/2 + r)*k**2*omega_rms**4/(4*(k/2 + r - 1)**2)")
_estimator("F", "f", "mean**2/variance - k/2")

if __name__ == "__main__":
    SCRIPT.main()
