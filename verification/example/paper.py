"""The paper's three figures redrawn, and each number that it states about them beside ours."""

import math
import warnings
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

import bffref
from bffref import exact, priors
from bffref.plots.figures import COLOURS, DASHES
from derivations.audit import stroop
from derivations.prover.proof import Proof
from verification.figures import FIGURES

ORDERS = (1, 5, 10, 15)
PAPER_R = 9.99
VIEW = "0:2:0.005"
# The paper does not say what "very strong" is; this is the Bayes factor usually meant.
VERY_STRONG = 150


class Claim(NamedTuple):
    quantity: str
    paper: str
    ours: str
    agrees: bool
    should_agree: bool = True


def stroop_sites() -> dict[str, Any]:
    """Table 3, as arguments of `bffref.curve`."""
    table = bffref.table("example:stroop", tau2=1, fast=True)
    return {"test": "t", "stat": table["stat"], "n": table["n"], "alternative": "greater"}


def first_site(sites: dict[str, Any]) -> dict[str, Any]:
    return sites | {"stat": sites["stat"][0], "n": sites["n"][0]}


def draw_priors() -> None:
    """Figure 1. The paper does not give its mode, so 0.5 is our choice."""
    ax, mode = _axes(), Fraction(1, 2)
    effects = np.linspace(-1.5, 1.5, 601)
    for r, colour, dashes in zip(ORDERS, COLOURS, DASHES, strict=False):
        tau2 = exact.tau2("z", mode, n=1, r=r)  # at n = 1, λ is the effect itself
        density = [float(priors.normal_moment_density(x, tau2=tau2, r=r)) for x in effects]
        ax.plot(effects, density, color=colour, linestyle=dashes, label=f"r = {r}")
    ax.set(xlabel="Standardized effect", ylabel="Prior density", ylim=(0, None))
    ax.margins(x=0)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    _save(ax, "priors.png", "Normal moment priors with their modes at ±0.5")


def draw_first_site(site: dict[str, Any]) -> None:
    """Figure 2."""
    ax = bffref.curve(**site, r=ORDERS, omega=VIEW).plot(_axes())
    _save(
        ax, "stroop_site_1.png", f"The Stroop task at site 1: t = {site['stat']}, n = {site['n']:g}"
    )


def draw_all_sites(sites: dict[str, Any]) -> None:
    """Figure 3, with the r that its data give."""
    ax = bffref.curve(**sites, r=[9.99, 1], omega=VIEW).plot(_axes(), studies=True)
    _save(ax, "stroop.png", f"The Stroop task at {len(sites['n'])} sites of Many Labs 3")


def first_site_claims(site: dict[str, Any]) -> list[Claim]:
    curves = bffref.curve(**site, r=ORDERS, omega=1)
    at_one = [curve.log_bf10[0] for curve in curves]
    starts = [curve.crossings(VERY_STRONG)[0] for curve in curves]
    t, n = float(site["stat"]), float(site["n"])
    ratio = math.log(stats.nct.pdf(t, n - 1, math.sqrt(n)) / stats.t.pdf(t, n - 1))
    limit = bffref.curve(**site, r=10_000, omega=1).log_bf10[0]
    orders = ", ".join(map(str, ORDERS))
    return [
        Claim("Site 1: t and df", "9.38, 83", f"{t:g}, {n - 1:g}", (t, n - 1) == (9.38, 83)),
        Claim(
            f"Site 1: log BF₁₀ at ω = 1 for r = {orders}",
            "rises with r",
            ", ".join(f"{value:.3f}" for value in at_one),
            bool(np.all(np.diff(at_one) > 0)),
        ),
        Claim(
            "Site 1: log BF₁₀ at ω = 1 as r grows",
            "the log likelihood ratio",
            f"{limit:.3f} at r = 10,000; the ratio is {ratio:.3f}",
            abs(limit - ratio) < 0.005,
        ),
        Claim(
            f"Site 1: ω past which BF₁₀ > {VERY_STRONG}, for r = {orders}",
            "about 0.05 (read as within a factor of 2)",
            ", ".join(f"{omega:.3f}" for omega in starts),
            all(0.05 / 2 < omega < 0.05 * 2 for omega in starts),
        ),
    ]


def combined_claims(sites: dict[str, Any]) -> list[Claim]:
    as_printed = bffref.curve(**sites, r="mom")
    at_paper_r, at_one = bffref.curve(**sites, r=[PAPER_R, 1])
    weakest = at_one.study_log_bf10.max(axis=1).min()
    claims = [
        Claim("Sites", "20", str(len(at_one.labels)), len(at_one.labels) == 20),
        Claim(
            "Least of the sites' maximum BF₁₀, r = 1",
            "very strong",
            f"{math.exp(weakest):.2g}",
            weakest > math.log(VERY_STRONG),
        ),
    ]
    for ddof, divisor in enumerate(("S, as printed", "S − 1")):
        estimate = bffref.curve(**sites, r="mom", ddof=ddof).r
        least, greatest = map(float, stroop.range_over_rounding(Proof(), ddof))
        claims.append(
            Claim(
                f"Estimate of r, with divisor {divisor}",
                "9.99",
                f"{estimate:.4f}; {least:.3f} to {greatest:.3f} within Table 3's rounding",
                agrees=least <= PAPER_R <= greatest,
                should_agree=ddof == 1,
            )
        )
    for curve in (at_paper_r, as_printed):
        omega = curve.max.omega
        quantity = f"ω at the combined maximum, r = {curve.r:.4g}"
        claims.append(Claim(quantity, "0.89", f"{omega:.5f}", round(omega, 2) == 0.89))
    higher, lower = at_paper_r.max.log_bf10, at_one.max.log_bf10
    quantity = "Combined maximum log BF₁₀, r = 9.99 against r = 1"
    return [*claims, Claim(quantity, "higher", f"{higher:.4f} against {lower:.4f}", higher > lower)]


def _axes() -> Axes:
    return Figure(figsize=(6.4, 4.2), layout="constrained").add_subplot()


def _save(ax: Axes, name: str, title: str) -> None:
    ax.set_title(title)
    FIGURES.mkdir(parents=True, exist_ok=True)
    figure = ax.figure
    assert isinstance(figure, Figure)
    figure.savefig(FIGURES / name, dpi=150)


def main() -> bool:
    warnings.filterwarnings("ignore", "sampling error")  # The paper's own estimator is meant here.
    sites = stroop_sites()
    draw_priors()
    draw_first_site(first_site(sites))
    draw_all_sites(sites)
    claims = first_site_claims(first_site(sites)) + combined_claims(sites)
    print("| Quantity | The paper | Ours | Agrees |\n|---|---|---|---|")
    for claim in claims:
        verdict = "yes" if claim.agrees else "no"
        print(f"| {claim.quantity} | {claim.paper} | {claim.ours} | {verdict} |")
    print("\nThe paper's r = 9.99 is known to fit the divisor S − 1, and not the printed S.")
    return all(claim.agrees == claim.should_agree for claim in claims)
