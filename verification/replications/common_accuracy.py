"""The Bayes factor for one effect in common, against three routes that share no code with it.

- `exact`, over its whole domain. One study has the closed form, and so have several z studies,
  which pool into one.
- `integral`, for a t study beside z studies. Their likelihood is folded into the t study's prior.
- SciPy's non-central t density and a fine grid, for several t studies of moderate size.
"""

import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

from bffref import exact, integral
from bffref.cases.case import make_prior
from bffref.curves.common_effect import CommonEffect
from bffref.reading.studies import make_study

PROMISED = 1e-8  # as a share of the error scale S
SIDES = ("two-sided", "greater", "less")


class Trial(NamedTuple):
    """Studies with their prior. τ² is for the pooled non-centrality, and a z study's df is None."""

    stats: list[float]
    df: list[float | None]
    n: list[float]
    alternative: str
    prior: dict[str, Any]
    tau2: float

    def ours(self) -> float:
        shared: dict[str, Any] = {"design": "estimate", "alternative": self.alternative}
        studies = [
            make_study("t" if df else "z", stat, df=df, variance=1 / n, **shared)
            for stat, df, n in zip(self.stats, self.df, self.n, strict=True)
        ]
        curve = CommonEffect(studies, make_prior(**self.prior))
        return float(curve.total(math.sqrt(self.tau2 / curve.units[0]))[0])

    def error(self, expected: float) -> float:
        """The error as a share of S."""
        r = self.prior.get("r")
        penalty = math.sqrt(self.tau2) if r is None else (r + 0.5) * math.log1p(self.tau2)
        return abs(self.ours() - expected) / max(1, abs(expected), penalty)

    def pooled_z(self, first: int = 0) -> tuple[float, float]:
        """The pooled z and the summed N of the studies from the index `first` on."""
        z, n = np.array(self.stats[first:]), np.array(self.n[first:])
        return math.fsum(np.sqrt(n / n.sum()) * z), float(n.sum())


def between(rng: random.Random, low: float, high: float) -> float:
    """A number that is uniform in its log, or now and then an end itself."""
    inside = math.exp(rng.uniform(math.log(low), math.log(high)))
    return rng.choices([low, high, float(f"{inside:.4g}")], [1, 1, 6])[0]


def _prior(rng: random.Random, most_r: float = 1e4) -> dict[str, Any]:
    if rng.random() < 1 / 3:
        return {"prior": "inverse-moment", "shape": between(rng, 0.5, 100)}
    return {"r": between(rng, 0.01, most_r)}


def against_exact(rng: random.Random) -> float:
    prior, count = _prior(rng), rng.choice([1, 1, 2, 5])
    most_stat, most_tau2 = (1e6, 1e12) if "r" in prior else (1e3, 1e9)
    most_stat = rng.choice([10, most_stat / count])
    trial = Trial(
        [rng.choice([-1, 1]) * between(rng, 1e-3, most_stat) for _ in range(count)],
        [between(rng, 0.5, 1e9)] if count == 1 else [None] * count,
        [between(rng, 2, 1e6) for _ in range(count)],
        rng.choice(SIDES),
        prior,
        rng.choice([between(rng, 1e-20, most_tau2), between(rng, 1e-3, 1e3)]),
    )
    df, given = trial.df[0], {"tau2": trial.tau2, "alternative": trial.alternative, **prior}
    expected = exact.log_bf10("t" if df else "z", trial.pooled_z()[0], df=df, digits=15, **given)
    return trial.error(float(expected))


def against_integral(rng: random.Random) -> float:
    """The Bayes factor is that of the z studies, times the t study's under their posterior."""
    trial = Trial(
        [rng.choice([-1, 1]) * between(rng, 0.01, most) for most in (1e4, 100, 10)],
        [between(rng, 0.5, 1e6), None, None],
        [between(rng, 2, 1e5) for _ in range(3)],
        rng.choice(SIDES),
        prior := _prior(rng, 1e3),
        between(rng, 1e-3, 1e6),
    )
    (z, z_n), t_n, per_n = trial.pooled_z(1), trial.n[0], trial.tau2 / sum(trial.n)
    of_z = exact.log_bf10(
        "z", z, tau2=per_n * z_n, alternative=trial.alternative, digits=15, **prior
    )
    if "r" in prior:
        power, exponent = 2 * prior["r"], "lam**2/(2*tau2)"
    else:
        power, exponent = -prior["shape"] - 1, "tau2/lam**2"
    posterior = f"abs(lam)**({power}) * exp(-{exponent} - ({math.sqrt(z_n / t_n)}*lam - {z})**2/2)"
    of_t = integral.log_bf10(
        "t",
        trial.stats[0],
        df=trial.df[0],
        tau2=per_n * t_n,
        alternative=trial.alternative,
        density=posterior,
        digits=14,
    )
    return trial.error(float(of_z + of_t))


def against_scipy(rng: random.Random) -> float:
    sizes = [float(rng.randint(3, 80)) for _ in range(rng.randint(2, 5))]
    trial = Trial(
        [round(rng.gauss(1, 1.5), 2) for _ in sizes],
        [n - 1 for n in sizes],
        sizes,
        rng.choice(SIDES),
        _prior(rng, 20),
        between(rng, 0.3, 30),
    )
    step = 0.02
    lam = np.exp(np.arange(-32, 3.2, step))
    if "r" in trial.prior:  # λ² is gamma or inverse-gamma.
        law = stats.gamma(trial.prior["r"] + 0.5, scale=2 * trial.tau2)
    else:
        law = stats.invgamma(trial.prior["shape"] / 2, scale=trial.tau2)
    t, n = (np.array(values)[:, None] for values in (trial.stats, sizes))
    halves = []
    for sign in {"two-sided": (1, -1), "greater": (1,), "less": (-1,)}[trial.alternative]:
        densities = stats.nct.pdf(t, n - 1, sign * lam * np.sqrt(n / n.sum()))
        likelihood = np.prod(densities / stats.t.pdf(t, n - 1), axis=0)
        halves.append(special.logsumexp(law.logpdf(lam**2), b=2 * step * lam**2 * likelihood))
    return trial.error(float(special.logsumexp(halves)) - math.log(len(halves)))


ROUTES: dict[str, tuple[Callable[[random.Random], float], int]] = {
    "`exact`: one t, or several z, over the whole domain": (against_exact, 600),
    "`integral`: a t beside two z": (against_integral, 60),
    "SciPy's density: two to five t": (against_scipy, 100),
}


def main() -> bool:
    print("| Against | Cases | Largest error, as a share of S |\n|---|--:|--:|")
    worst = []
    for name, (route, count) in ROUTES.items():
        worst.append(np.max([route(random.Random(seed)) for seed in range(count)]))
        print(f"| {name} | {count} | {worst[-1]:.1e} |", flush=True)
    return all(error <= PROMISED for error in worst)
