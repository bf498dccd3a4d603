"""Whole plans: their chances by mpmath and by simulation, and their sizes by trying every n."""

import math
import random
import time
from collections.abc import Iterator
from itertools import cycle, islice
from typing import Any

import numpy as np
from scipy import stats
from tqdm import tqdm

from bffref import exact, fast
from bffref.planning import chances, plan
from verification.planning import noncentral

Arguments = dict[str, Any]

PLANS, DRAWS, SEARCHES, TRIED_UP_TO = 54, 20_000, 18, 5_000
LEAST_P = 1e-5  # of a simulated count; so over 99% for all of them together
PRIORS = ("moment", "inverse-moment")
KINDS = [
    *(
        {"test": test, "design": design, "alternative": side}
        for test, design in [
            ("z", "one-sample"),
            ("t", "two-sample"),
            ("t", "regression"),
            ("z", "two-sample"),
            ("t", "one-sample"),
        ]
        for side in ("two-sided", "greater", "less")
    ),
    {"test": "chi2", "design": "counts"},
    {"test": "f", "design": "linear-model"},
    {"test": "f", "design": "linear-model", "convention": "mode"},
]


def draw_plans(count: int, prior: str, seed: int) -> Iterator[Arguments]:
    """Each kind of test in turn, with effects near enough to the noise for the chances to tell."""
    rng = random.Random(seed)
    null_thresholds = cycle([None, 3, None, 20, 1.5])

    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    for kind in islice(cycle(KINDS), count):
        sided, n = "alternative" in kind, round(between(2, rng.choice([12, 1e3, 1e7])))
        unit = 1 / math.sqrt(n)
        given: Arguments = {"prior": prior, "threshold": between(1.5, 100), "n": n, **kind}
        given["r" if prior == "moment" else "shape"] = rng.choice([1, 2, between(0.6, 30)])
        given |= rng.choice([{"omega": between(1, 12) * unit}] * 2 + [{"tau2": between(0.3, 50)}])
        given["effect"] = rng.choice([0, 1, 1, -1 if sided else 0.5]) * between(0.7, 4) * unit
        given["null_threshold"] = next(null_thresholds)
        if kind["design"] == "regression":
            given |= {"predictors": 3, "n": n + 3}
        elif not sided:
            given["df"] = rng.choice([1, 2, 5, 40])
            given["n"] += given["df"]
        elif kind["design"] == "two-sample" and rng.random() < 0.5:
            given |= {"n": None, "n1": n, "n2": 3 * n}
        yield given


def log_thresholds(given: Arguments) -> tuple[float, float]:
    """The values of log BF₁₀ at which evidence for the alternative, and for the null, begins."""
    for_null = given.get("null_threshold") or given["threshold"]
    return math.log(given["threshold"]), -math.log(for_null)


def model(given: Arguments) -> tuple[float, Arguments]:
    """The true non-centrality and the evaluators' arguments, worked out afresh."""
    test, n, k, effect = given["test"], given["n"], given.get("df"), given["effect"]
    sizes: Arguments = {"n": n}
    count, df = n, (n or 0) - 1
    if given["design"] == "two-sample":
        n1, n2 = (n, n) if n else (given["n1"], given["n2"])
        sizes, count, df = {"n1": n1, "n2": n2}, 1 / (1 / n1 + 1 / n2), n1 + n2 - 2
    elif given["design"] == "regression":
        sizes["predictors"] = given["predictors"]
        count = df = n - given["predictors"] - 1
    prior: Arguments = {name: given[name] for name in ("prior", "r", "shape") if name in given}
    scale = {name: given[name] for name in ("omega", "df", "convention") if name in given}
    tau2 = given.get("tau2") or float(exact.tau2(test, **scale, **sizes, **prior))
    arguments: Arguments = {
        "tau2": tau2,
        "alternative": given.get("alternative", "two-sided"),
        **prior,
    }
    if k is None:
        return math.sqrt(count) * effect, arguments | ({"df": df} if test == "t" else {})
    return n * k * effect**2, arguments | {"df": k} | ({"df2": n - k - 1} if test == "f" else {})


def error(given: Arguments) -> float:
    """A bound on the error of both chances.

    `exact` shows that each true critical value is in a narrow bracket about the plan's, or past
    ±1e15. mpmath gives the chance at both ends of that bracket.
    """
    test, result, (lam, arguments) = given["test"], plan(**given), model(given)
    side, degrees = arguments["alternative"], (arguments.get("df"), arguments.get("df2"))
    way, (upper, lower) = -1 if side == "less" else 1, log_thresholds(given)
    far = 1e15 if test in ("z", "t") else 1e30
    start = 0 if side == "two-sided" else -far

    def log_bf10(x: float) -> float:
        return float(exact.log_bf10(test, way * x, **arguments, digits=17))

    def above(x: float) -> float:
        mirrored = side == "two-sided" and test in ("z", "t")
        shifts = (lam, -lam) if mirrored else (way * lam,)
        return sum(noncentral.above(test, x, shift, *degrees) for shift in shifts)

    errors = [0.0]
    for at, critical, chance in (
        (upper, result.critical_for_alternative, result.for_alternative),
        (lower, result.critical_for_null, 1 - (result.for_null or 0)),
    ):
        if critical is None:
            ends = [far if at > 0 else start]
            holds = log_bf10(far) < at if at > 0 else log_bf10(start) > at
        else:
            ends = [way * critical + step * max(1, abs(critical)) for step in (-1e-10, 1e-10)]
            if abs(critical) > 30:  # BF10 of t and F levels off, and so does the tail
                ends = [way * critical + step * abs(critical) for step in (-1e-9, 1e-9)]
            holds = log_bf10(ends[0]) <= at <= log_bf10(ends[1])
        errors += [abs(above(x) - (chance or 0)) if holds else math.inf for x in ends]
    return max(errors)


def simulated_p(given: Arguments, draws: int, seed: int) -> float:
    """The smaller p-value of the simulated counts of evidence, under the plan's chances."""
    test, result, (lam, arguments) = given["test"], plan(**given), model(given)
    rng, k = np.random.default_rng(seed), given.get("df")
    stat = rng.normal(lam, 1, draws) if k is None else rng.noncentral_chisquare(k, lam, draws)
    if test in ("t", "f"):
        df = arguments["df" if test == "t" else "df2"]
        variance = rng.chisquare(df, draws) / df
        stat /= np.sqrt(variance) if k is None else k * variance
    edge = 1e3 if k is None else 1e6 / k  # the few past it, at 1 or 2 df, are moved to it
    log_bf10 = fast.log_bf10(test, np.clip(stat, -edge, edge), **arguments)
    upper, lower = log_thresholds(given)
    counts = (log_bf10 >= upper).sum(), (log_bf10 <= lower).sum()
    pairs = zip(counts, (result.for_alternative, result.for_null), strict=True)
    return float(min(stats.binomtest(count, draws, chance).pvalue for count, chance in pairs))


def search_agrees(given: Arguments, tried_up_to: int, seed: int) -> tuple[bool, float]:
    """Whether trying every n finds what the search does, and the search's CPU seconds.

    The power is the chance at a random n, or the highest of all, where the search can most easily
    step over it.
    """
    given = {name: value for name, value in given.items() if name not in ("n", "n1", "n2")}
    rng, scenario = random.Random(seed), plan(**given, n=50)._outcome.scenario
    n = np.arange(1.0, tried_up_to + 1)
    n = n[scenario.allows(n)]
    every = chances.bound(scenario, n, given["effect"] == 0, side=-1)
    power = float(np.clip(rng.choice([every.max(), rng.choice(every)]) - 1e-8, 0.002, 0.999))
    started = time.process_time()
    found = plan(**given, power=power).n
    seconds = time.process_time() - started
    enough = n[every >= power]
    return found == enough[0] if enough.size else (found or math.inf) > tried_up_to, seconds


def main() -> bool:
    print(
        "| Prior | Plans | Worst error | Least p | Searches | Wrong | Median time | Worst time |\n"
        "|---" + "|--:" * 7 + "|"
    )
    passed = True
    for prior in PRIORS:
        plans = list(draw_plans(PLANS, prior, seed=1))
        worst = max(error(given) for given in tqdm(plans, disable=None, leave=False))
        least_p = min(simulated_p(given, DRAWS, seed) for seed, given in enumerate(plans))
        searches = [search_agrees(one, TRIED_UP_TO, i) for i, one in enumerate(plans[:SEARCHES])]
        wrong, seconds = sum(not ok for ok, _ in searches), [taken for _, taken in searches]
        print(
            f"| {prior} | {PLANS} | {worst:.0e} | {least_p:.2g} | {SEARCHES} | {wrong} | "
            f"{np.median(seconds):.2f} s | {max(seconds):.2f} s |"
        )
        passed &= worst <= 1e-8 and least_p > LEAST_P and not wrong and max(seconds) < 1
    return passed
