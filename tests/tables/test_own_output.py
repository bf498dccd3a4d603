"""What `table` writes reads back: it gives the same results or a refusal, and `check` passes it."""

import contextlib
import random
from pathlib import Path

import pandas as pd
import pytest

import bffref
from bffref import InputError, conformance
from tests import sweeps

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RATIO = {"measure": "ratio", "omega": 1.5}
# Some columns, the options that they need, and the effects that suit them.
TABLES = [
    ({"t": 2.5, "n": 40}, {}, ["d", None]),
    ({"t": -2.5, "n": 40}, {"design": "two-sample"}, ["d", None]),
    ({"t": 2.5, "n": 40, "predictors": 2}, {}, ["f", "f2", "eta2", "correlation", None]),
    ({"correlation": 0.3, "n": 40}, {}, ["correlation", "eta2", None]),
    ({"chi2": 9.5, "df": 3, "n": 90}, {}, ["w", None]),
    ({"F": 4.5, "df": 2, "df2": 57}, {}, ["f", "eta2", None]),
    ({"F": 4.5, "df": 2, "df2": 57}, {"convention": "mode"}, ["f2", None]),
    ({"estimate": 0.52, "se": 0.2, "n1": 200, "n2": 200}, {"test": "z"}, ["ratio", "d", None]),
    ({"z": 2.5, "se": 0.2, "n": 90}, {}, ["ratio", "d"]),
    ({"p": 0.01, "n": 30}, {"test": "t"}, ["d"]),
    ({"HR": 0.78, "CI low": 0.64, "CI high": 0.95, "p": 0.014, "n": 99}, {}, ["ratio"]),
    ({"OR": 8.0, "SE": 4.0, "z": 4.16}, {}, ["ratio"]),
    ({"stat": "HR 0.78 (90% CI 0.64 to 0.95)"}, {}, ["ratio"]),
    ({"stat": "OR = 8.0, SE = 4.0, z = 4.16"}, {}, ["ratio"]),
    ({"stat": "b = 0.5, SE = 0.2, t(30) = 2.5"}, {"design": "estimate"}, [None]),
    ({"t": 2.5, "n": 40, "r": 0.37}, {"ignore": ["r"]}, ["d", None]),
    ({"t": 2.5, "n": 40, "after": 31}, {"column": {"n": "after"}}, ["d"]),
    (
        {"z": 9.0, "g": 0.5, "s": 0.2, "n": 40},
        {"column": {"estimate": "g", "se": "s"}},
        ["ratio", "d"],
    ),
    ({"t": 2.5, "n": 40, "tau2": 0.01}, {"ignore": ["tau2"]}, ["d"]),
]


def drawn(seed):
    rng = random.Random(seed)
    cells, options, measures = TABLES[seed % len(TABLES)]
    measure = rng.choice(measures)
    effect = {"omega": 1.4 if measure == "ratio" else rng.choice([0.14, 0.3])}
    options = options | ({"measure": measure} if measure else {})
    options |= rng.choice([{}, {"r": 2}, {"prior": "inverse-moment"}]) if "r" not in cells else {}
    options |= rng.choice([{}, {"fast": True}])
    return (cells | effect, options) if rng.random() < 0.5 else (cells, options | effect)


@pytest.mark.parametrize("seed", range(sweeps.size(2, 20) * len(TABLES)))
def test_its_own_output_gives_the_same_or_a_refusal(tmp_path, seed):
    cells, options = drawn(seed)
    source, output = tmp_path / "in.csv", tmp_path / "out.csv"
    frame = pd.DataFrame([cells])
    frame.to_csv(source, index=False)
    bffref.table(source, output=output, **options)
    added = bffref.table(frame, **options)
    expected = pytest.approx(list(added["log_bf10"]), rel=1e-11)
    for written in (output, added):
        with contextlib.suppress(InputError):
            assert list(bffref.table(written, **options)["log_bf10"]) == expected
    # A file also holds the options as columns, which a frame does not.
    assert list(bffref.table(output)["log_bf10"]) == expected
    assert conformance.check_file(output, diagnosis=False).passed == 1


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("estimate,se,n1,n2\n0.52,0.2,200,200\n", {"test": "z", **RATIO}, 2.31175),
        ("t,n,predictors,omega\n2.5,40,2,0.14\n", {"measure": "eta2"}, 1.82512),
    ],
)
def test_what_a_release_wrote_is_read_rightly(text, options, expected):
    """The stored tables are e8525e9's output for this text and these options."""
    name = "ratio" if "estimate" in text else "eta2"
    stored = Path(__file__).parent.parent / "released" / "data" / "e8525e9" / f"table_{name}.csv"
    assert bffref.table(stored)["log_bf10"][0] == pytest.approx(expected, abs=1e-5)
    with pytest.raises(InputError, match="leave out measure="):
        bffref.table(stored, **options)
