"""Plans at the corners of what is allowed, each of which must be worked out and not refused.

The draws go to thresholds of 1e300, priors that are nearly flat or nearly a point, critical values
far beyond any data, and looks that are one observation apart in a very large study. A sequential
plan refuses itself if its chances do not add up to 1, so an answer has passed that check. Its first
look is also compared with the study of that fixed size, whose chances come by another method.
"""

import math
import random
from collections.abc import Iterator
from typing import Any

import numpy as np
from tqdm import tqdm

from bffref import AccuracyError, InputError
from bffref.planning import plan
from bffref.planning.sequential import PLACES
from bffref.planning.tails import MAX_SHIFT
from verification.planning import stopping_routes
from verification.planning.planning_looks import z_error

Arguments = dict[str, Any]

COUNT, AIMED, SEARCHES = 400, 150, 150


def draw_corners(count: int, seed: int) -> Iterator[Arguments]:
    rng = random.Random(seed)

    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    def threshold() -> float:
        return rng.choice([1 + between(1e-9, 1), between(2, 1e4), 10 ** between(4, 300)])

    for _ in range(count):
        looks = [round(between(2, rng.choice([4, 10, 1e3, 4e8])))]
        for _ in range(rng.randint(1, 4)):
            looks.append(looks[-1] + rng.choice([1, 1, round(between(1, 1e3)), looks[0] // 4 + 1]))
        unit = 1 / math.sqrt(looks[0])
        prior, shape = rng.choice([("moment", "r"), ("moment", "r"), ("inverse-moment", "shape")])
        yield {
            "test": rng.choice(["z", "t"]),
            "looks": looks,
            "alternative": rng.choice(["two-sided", "greater", "less"]),
            "allocation": rng.choice([None, None, 1, between(0.1, 1.5)]),
            "threshold": threshold(),
            "null_threshold": rng.choice([None, threshold()]),
            "omega": unit * rng.choice([between(0.5, 10), between(1e-4, 1e4)]),
            "effect": unit * rng.choice([0, 1, -1]) * between(0.1, rng.choice([10, 5e4])),
            "effect_sd": rng.choice([None, None, unit * between(1e-3, 5e4)]),
            "prior": prior,
            shape: rng.choice([1, between(0.01, 1), between(1, 100)]),
        }


def draw_searches(count: int, seed: int) -> Iterator[Arguments]:
    """The same corners for every test, with a power in place of the looks."""
    rng = random.Random(seed)
    for given in draw_corners(count, seed):
        given |= {"looks": None, "power": rng.choice([1e-6, 0.05, 0.8, 0.999999])}
        if rng.random() < 0.4:
            given |= {"test": rng.choice(["chi2", "f"]), "df": rng.choice([2, 3, 50])}
            given |= {"alternative": "two-sided", "allocation": None, "effect_sd": None}
            given["effect"] = abs(given["effect"])
        yield given


def search_error(given: Arguments) -> float:
    """How far the size found falls short of the power, as a share of the error that is promised."""
    study = plan(**given)
    if study.n is None:
        return 0.0
    chance = study.for_alternative if study.effect or study.effect_sd else study.for_null
    return float(max(0, given["power"] - chance) * 1e8)


def first_looks_error(given: Arguments) -> float:
    """The error of the first look's chances, as a share of the error that is promised."""
    first = plan(**given).looks[0]
    at_first_look: Arguments = {"looks": None, "n": given["looks"][0]}
    fixed = plan(**given | at_first_look)
    errors = first["for_alternative"] - fixed.for_alternative, first["for_null"] - fixed.for_null
    return float(max(map(abs, errors)) * 10 ** PLACES[given["test"]])


def aimed_error(given: Arguments) -> float:
    """The same share, with the true effect moved to where a critical value halves the chance.

    For z, every look is compared with a forward quadrature too, unless that would be too long.
    """
    under_the_null: Arguments = {"effect": 0, "effect_sd": None}
    study = plan(**given | under_the_null)
    sizes = np.array([stopping_routes.information_and_df(look)[0] for look in study.looks])
    criticals = (study.looks[0][f"critical_for_{side}"] for side in ("alternative", "null"))
    reachable = [x for x in criticals if x is not None and abs(x) < MAX_SHIFT / 20]
    aimed = given | {"effect": max(reachable, key=abs, default=0) / math.sqrt(sizes[0])}
    aimed["effect_sd"] = None
    error = first_looks_error(aimed)
    if given["test"] == "z" and np.diff(sizes).min() > 1e-4 * sizes[-1]:
        error = max(error, z_error(aimed) * 10 ** PLACES["z"])
    return error


def main() -> bool:
    print("| Kind | Plans | Outside the limits | Not worked out | Worst error over the promised |")
    print("|---" + "|--:" * 4 + "|")
    passed = True
    for kind, drawn, error_of in (
        ("Looks", list(draw_corners(COUNT, seed=1)), first_looks_error),
        ("Looks, effect at a critical value", list(draw_corners(AIMED, seed=3)), aimed_error),
        ("A power", list(draw_searches(SEARCHES, seed=2)), search_error),
    ):
        errors, outside, failures = [], 0, []
        for given in tqdm(drawn, disable=None, leave=False):
            try:
                errors.append(error_of(given))
            except InputError:  # It is outside the stated limits, and the message says which.
                outside += 1
            except AccuracyError as error:
                failures.append(f"{error}: {given}")
        print(f"| {kind} | {len(drawn)} | {outside} | {len(failures)} | {max(errors):.1g} |")
        for failure in failures:
            print(failure)
        passed &= not failures and max(errors) < 1
    return passed
