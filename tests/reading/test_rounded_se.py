"""A stated range holds every case, where a rounded standard error moves τ² too."""

import itertools
import random

import numpy as np
import pytest
from scipy import stats

import bffref
from bffref import InputError, fast
from tests import sweeps


def test_a_coarse_se():
    given = {"estimate": "0.3", "se": "0.1", "measure": "ratio", "omega": "1.05"}
    least, greatest = bffref.bf("z", **given, rounded_inputs=True, certify=True).log_bf10_range
    for estimate, se in (("0.34", "0.06"), ("0.35", "0.05"), ("0.25", "0.15")):
        assert (
            least <= bffref.bf("z", **given | {"estimate": estimate, "se": se}).log_bf10 <= greatest
        )


def drawn(seed):
    """Arguments of `bf`, and the statistic and se at each point of a grid that rounds to them."""
    rng = random.Random(seed)
    se, z = rng.choice([0.1, 0.2, 0.7, 1.3]), rng.uniform(-4, 4)
    df = rng.choice([None, 7])
    form = ("estimate", "stat", "variance", "interval")[seed % 4]
    given = {
        "estimate": {"estimate": z * se, "se": se},
        "stat": {"stat": z, "se": se},
        "variance": {"estimate": z * se, "variance": se},
        "interval": {
            "estimate": round(z, 1),
            "lower": round(z, 1) - 2 * se,
            "upper": round(z, 1) + 2 * se,
        },
    }[form]
    texts = {name: f"{value:.1f}" for name, value in given.items()}
    steps = np.linspace(-0.05, 0.05, 41 if len(texts) == 2 else 13)
    axes = np.array(list(itertools.product(*(float(text) + steps for text in texts.values())))).T
    if form == "interval":
        ses = (axes[2] - axes[1]) / (2 * (stats.t(df) if df else stats.norm).isf(0.025))
    else:
        ses = np.sqrt(axes[1]) if form == "variance" else axes[1]
    prior = rng.choice([{"r": 1}, {"r": 6}, {"prior": "inverse-moment", "shape": 2}])
    setting = {"df": df, "alternative": rng.choice(["two-sided", "greater", "less"]), **prior}
    return texts, setting, axes[0] if form == "stat" else axes[0] / ses, ses


@pytest.mark.parametrize("seed", range(sweeps.size(8, 200)))
def test_the_range_holds_a_grid_of_cases_and_little_more(seed):
    texts, setting, statistics, ses = drawn(seed)
    test, omega = "t" if setting["df"] else "z", (0.05, 0.4, 2)[seed % 3]
    result = bffref.bf(
        test, **texts, **setting, design="estimate", omega=omega, rounded_inputs=True
    )
    per_mode = 2 * setting["r"] if "r" in setting else 2 / (setting["shape"] + 1)
    grid = fast.log_bf10(test, statistics, tau2=(omega / ses) ** 2 / per_mode, **setting)
    least, greatest = map(float, result.log_bf10_range)
    assert least <= grid.min() and grid.max() <= greatest
    slack = 0.02 * max(1, abs(grid).max())
    assert grid.min() - slack < least and greatest < grid.max() + slack


def test_an_se_with_no_bound_is_refused():
    with pytest.raises(InputError, match="too few digits"):
        bffref.bf(
            ratio="1.1", lower="1.1", upper="1.2", measure="ratio", omega=2, rounded_inputs=True
        )
