"""Sequential plans: their chances by other integrals and from raw data, and their speed."""

import math
import random
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import cycle, islice, product
from typing import Any

import numpy as np
from scipy import stats
from tqdm import tqdm

from bffref import fast
from bffref.planning import Plan, chances, plan, sequential
from bffref.planning.arguments import MAX_LOOKS
from verification.planning import stopping_routes
from verification.planning.planning import log_thresholds
from verification.speed.timing import cpu_time

Arguments = dict[str, Any]

STUDIES = 100_000
LEAST_P = 1e-5  # of a simulated count; so over 99% for all of them together
KINDS = [
    {"design": design, "alternative": side, "prior": prior}
    for prior, design, side in product(
        ("moment", "inverse-moment"), ("one-sample", "two-sample"), ("two-sided", "greater", "less")
    )
]
EVERYDAY = {"test": "t", "design": "two-sample", "omega": 0.5, "effect": 0.5, "threshold": 10}
# Each schedule, with the processor seconds that it may take.
TIMED = {"20:200:20": 2, "2:11:1": 2, "10:200:1": 20, f"2:{MAX_LOOKS + 1}:1": 60}


def draw_designs(
    test: str, count: int, most_looks: int, largest: float, seed: int
) -> Iterator[Arguments]:
    """Each kind in turn. Many start at the least size, or add one observation at a time.

    Some have unequal thresholds, and some have unequal groups whose ratio the rounding changes.
    """
    rng = random.Random(seed)
    null_thresholds = cycle([None, 3, None, 6, 1.5])
    allocations = cycle([None, Fraction(3, 2), 2, Fraction(1, 3), None, Fraction(7, 10), None])

    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    for kind in islice(cycle(KINDS), count):
        looks = [rng.choice([2, round(between(3, 30)), round(between(3, largest))])]
        for _ in range(rng.randint(2, most_looks) - 1):
            step = round(looks[0] * between(0.2, 2)) + 1
            looks.append(looks[-1] + rng.choice([step, 1 if looks[0] < 1000 else step]))
        unit = 1 / math.sqrt(rng.choice(looks))
        yield kind | {
            "test": test,
            "looks": looks,
            "threshold": between(1.3, 12),
            "null_threshold": next(null_thresholds),
            "allocation": next(allocations) if kind["design"] == "two-sample" else None,
            "omega": between(1.5, 6) * unit,
            "effect": rng.choice([0, 1, -1]) * between(0.7, 3) * unit,
            "effect_sd": rng.choice([None, None, between(0.3, 2) * unit]),
            "r" if kind["prior"] == "moment" else "shape": rng.choice([1, between(0.6, 10)]),
        }


def stops(study: Plan) -> Any:
    return np.array([[at["for_alternative"], at["for_null"]] for at in study.looks or ()])


def simulate(given: Arguments, studies: int, seed: int) -> Any:
    """How many studies of normal observations stop at each look, for each hypothesis."""
    rng, test, two = np.random.default_rng(seed), given["test"], given["design"] == "two-sample"
    prior = {name: given[name] for name in ("prior", "r", "shape") if name in given}
    effects = rng.normal(given["effect"], given.get("effect_sd") or 0, studies)
    means = np.array([effects, 0 * effects] if two else [effects])
    sums, squares, counts = np.zeros_like(means), np.zeros_like(means), []
    before, (upper, lower) = [0] * len(means), log_thresholds(given)
    for n in given["looks"]:
        groups = [math.ceil((given.get("allocation") or 1) * n), n] if two else [n]
        for i, (size, old_size) in enumerate(zip(groups, before, strict=True)):
            for _ in range(size - old_size):
                observed = means[i] + rng.standard_normal(means.shape[1])
                sums[i], squares[i] = sums[i] + observed, squares[i] + observed**2
        averages = sums / np.c_[groups]
        difference = averages[0] - averages[1] if two else averages[0]
        stat = difference / math.sqrt(sum(1 / size for size in groups))
        model = prior | {"alternative": given.get("alternative", "two-sided")}
        if test == "t":
            model["df"] = sum(groups) - len(groups)
            stat /= np.sqrt((squares - sums * averages).sum(axis=0) / model["df"])
        sizes = {"n1": groups[0], "n2": n} if two else {"n": n}
        tau2 = fast.tau2(test, omega=given["omega"], **sizes, **prior)
        # The few past the evaluator's edge, at 1 or 2 df, are moved to it.
        log_bf10 = fast.log_bf10(test, np.clip(stat, -1e3, 1e3), tau2=tau2, **model)
        counts.append([(log_bf10 >= upper).sum(), (log_bf10 <= lower).sum()])
        going_on, before = (lower < log_bf10) & (log_bf10 < upper), groups
        means, sums, squares = (values[:, going_on] for values in (means, sums, squares))
    return np.array(counts)


def simulated_p(given: Arguments, studies: int, seed: int) -> float:
    """The p-value of the simulated counts of every way to end, under the plan's chances."""
    study, counts = plan(**given), simulate(given, studies, seed).ravel()
    expected = np.append(stops(study), study.inconclusive or 0)
    counts = np.append(counts, studies - counts.sum())
    pairs = zip(counts, expected.clip(0, 1), strict=True)
    least = min(stats.binomtest(int(count), studies, chance).pvalue for count, chance in pairs)
    return float(min(1, least * len(counts)))


def z_error(given: Arguments) -> float:
    """The worst error of a chance at a look, or of a cumulative one."""
    study = plan(**given)
    errors = stops(study) - stopping_routes.z_stops(study)
    return float(abs(np.vstack([errors, errors.cumsum(axis=0)])).max())


def t_error(given: Arguments) -> float:
    """The worst error at the second look.

    The step to it is also taken one observation at a time, through looks that never stop, which
    shows how the error grows with the number of looks.
    """
    study = plan(**given)
    expected = stopping_routes.t_second_stops(study)
    ends = [Fraction(n) for n in given["looks"][:2]]
    scenarios = [study._outcome.scenario]
    sides = (chances.criticals(scenarios, ends, for_null) for for_null in (False, True))
    first, second = ((upper.value, lower.value) for upper, lower in zip(*sides, strict=True))
    sizes = [ends[0] + i for i in range(int(ends[1] - ends[0]) + 1)]
    criticals = [first, *[(math.inf, -math.inf)] * (len(sizes) - 2), second]
    *_, (stepwise,) = sequential.stopping(scenarios, sizes, criticals)
    return float(abs(np.array([stops(study)[1], stepwise]) - expected).max())


def main() -> bool:
    def shown(designs: Iterator[Arguments]) -> Any:
        return tqdm(list(designs), disable=None, leave=False)

    z = np.max([z_error(one) for one in shown(draw_designs("z", 120, 60, 1e7, seed=1))])
    t = np.max([t_error(one) for one in shown(draw_designs("t", 60, 2, 150, seed=1))])
    print("| Test | Route | Designs | Looks | Result |\n|---|---|--:|--:|---|")
    print(f"| z | Forward quadrature | 120 | 2 to 60 | worst difference {z:.0e} |")
    print(f"| t | Nested quadrature | 60 | 2 | worst difference {t:.0e} |")
    passed = z <= 1e-8 and t <= 1e-6
    for test in ("z", "t"):
        designs = shown(draw_designs(test, 24, 15, 60, seed=2))
        p = min(simulated_p(given, STUDIES, seed) for seed, given in enumerate(designs))
        print(f"| {test} | {STUDIES:,} studies of raw data | 24 | 2 to 15 | least p {p:.2g} |")
        passed &= p > LEAST_P

    print("\n| Looks | Prior | Plan | Simulation | Limit |\n|---|---|--:|--:|--:|")
    for (looks, limit), prior in product(TIMED.items(), ("moment", "inverse-moment")):
        start, stop, step = map(int, looks.split(":"))
        given: Arguments = EVERYDAY | {"looks": range(start, stop + 1, step), "prior": prior}
        seconds = cpu_time(partial(plan, **given))
        simulation = cpu_time(partial(simulate, given, STUDIES, 1))
        print(f"| `{looks}` | {prior} | {seconds:.2f} s | {simulation:.2f} s | {limit} s |")
        passed &= seconds < limit
    smallest: Arguments = EVERYDAY | {"looks": range(2, 12)}
    seconds = max(cpu_time(partial(plan, **smallest | kind)) for kind in KINDS)
    print(f"\nThe slowest design, side and prior for `2:11:1` takes {seconds:.2f} s.")
    return bool(passed and seconds < TIMED["2:11:1"])
