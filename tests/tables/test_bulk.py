"""Reading in blocks must give just what reading row by row gives."""

import contextlib
import io
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bffref
from bffref.cli import run
from bffref.tables import text
from bffref.tables.bulk import blocks, groups, sampling

# The usual cells of each column, and after the bar its troublesome ones.
CELLS = {
    "z": "2.5 -1.25 0.031 3 1e-2 2.381|-0 NA 2,5 1,234 n.s. 1e7 <2 2.5* −2 1/3 z=2 nan 1_0",
    "t": "2.5 -1.25 3.125|t(29)=2 x",
    "F": "4.5 0.25|-1",
    "n": "30 60 61 1000|30.5 0 NA 1 1,000 1.000 -3 30.0 1e400",
    "n1": "30 20|NA 2.5",
    "n2": "30 40|NA 1",
    "df": "58 41.7 29|NA 0 200 0.25",
    "df1": "1 2|0.5 NA",
    "df2": "27 58|NA 1e10",
    "predictors": "1 3|NA 1.5 99",
    "r": "1 2.5|0 NA -1 0.25",
    "omega": "0.3 0.25|0 1e9 NA",
    "tau2": "2 0.125|0 NA 1e13",
    "side": "less greater two.sided|NA up",
    "prior": "moment imom|NA flat",
    "shape": "NA|2 0",
    "beta": "0.5 -0.021|0 NA",
    "se": "0.2 0.003|0 -1 NA",
    "variance": "0.04 0.5|NA 0",
    "p": "0.05 3e-8|1 0 1e-400 <.001 2",
    "ratio": "1.5 1.48 1.5003|1 0 -1 NA 1.0001 9 1.3",
    "lower": "1.2 1.19|0 NA 1.5 1.8999",
    "upper": "1.9 1.87|1.1 NA 4",
    "level": "95|0.9 5 NA",
    "minus_log10_p": "1.3 7.25 0.01|0 -1 2000 NA",
    "bf10": "1.5 NA|1,234 Inf",
    "group": "a b|NA",
    "note": 'a b|one-tailed unpaired < =A1 -x "a""b" "x\ny" Note.',
    "one_sided": "no|yes",
}
SHAPES = [
    ("z n", "--omega 0.3"),
    ("note z n r side", "--omega 0.3"),
    ("t n predictors one_sided", "--omega 0.3 --r 3"),
    ("t df n1 n2 note", "--omega 0.3"),
    ("t n omega", "--design two-sample"),
    ("z tau2 r group bf10", "--r 1"),
    ("F df1 df2 n r", "--omega 0.3"),
    ("z n prior shape p", "--omega 0.3"),
    ("beta se n", "--test t --omega 0.3"),
    ("beta se omega", "--test z --design estimate"),
    ("z beta se", "--measure ratio --omega 1.5"),
    ("z se variance", "--design estimate --omega 0.3"),
    ("F df1 df2 omega", "--measure eta2"),
    ("t df p", "--design two-sample --measure d --omega 0.5"),
    ("p beta side", "--test z --tau2 2"),
    ("ratio lower upper level", "--measure ratio --omega 1.5"),
    ("ratio p omega side", "--measure ratio"),
    ("minus_log10_p beta side", "--test z --tau2 2"),
]


@st.composite
def files(draw):
    headings, options = draw(st.sampled_from(SHAPES))
    random, trouble = draw(st.randoms(use_true_random=True)), draw(st.sampled_from([0.01, 0.1]))
    delimiter = draw(st.sampled_from(",;\t "))
    rows = [headings.split()]
    for _ in range(40):
        kinds = (CELLS[name].split("|")[random.random() < trouble] for name in rows[0])
        cells = [random.choice(kind.split(" ")) for kind in kinds]
        rows.append(
            random.choice([[], cells[1:], [*cells, ""]]) if random.random() < trouble / 4 else cells
        )
    content = "".join(delimiter.join(row) + "\n" for row in rows)
    if delimiter == ";" and draw(st.booleans()):
        content = content.replace(".", ",")
    return content, options + draw(st.sampled_from([" --skip-bad-rows", " --skip-bad-rows", ""]))


def table(content, options, smallest_group):
    out, err = io.StringIO(), io.StringIO()
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.object(blocks, "SMALLEST_GROUP", smallest_group),
        mock.patch.object(text, "_CHUNK_CHARACTERS", 300),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        (path := Path(folder, "in")).write_text(content, encoding="utf-8", newline="")
        status = run(["table", str(path), "--fast", *options.split()])
    return status, out.getvalue(), err.getvalue()


@settings(max_examples=30)
@given(files())
def test_results_warnings_and_messages_are_those_of_single_rows(file):
    assert table(*file, 2) == table(*file, 10**9)


@pytest.mark.parametrize("content", ["z,n\n" + "2.5,30\n-1,41\n" * 20, "z;n\n" + "2,5;30\n" * 40])
def test_of_rows_that_are_alike_only_the_first_and_last_are_read_singly(content):
    with mock.patch.object(blocks._Block, "_do_row", autospec=True) as singly:
        assert table(content, "--omega 0.3", 2)[0] == 0
    assert singly.call_count == 2


RANDOM = np.random.default_rng(5)
LOGS, SE = RANDOM.normal(0, 0.2, 24), RANDOM.uniform(0.05, 0.2, 24)
LOGS[:2], SE[1] = [1e-5, -2e-6], 1e-6  # where a cell's rounding to a float is magnified
RATIOS = {"ratio": np.exp(LOGS), "lower": np.exp(LOGS - 2 * SE), "upper": np.exp(LOGS + 2 * SE)}
DIFFERENCES = {"estimate": LOGS, "lower": LOGS - 2 * SE, "upper": LOGS + 2 * SE}
P = np.array([1e-40, 0.99999, 0.5, *RANDOM.uniform(size=21)])
ON_RATIO = {"measure": "ratio", "omega": "1.2"}
SOURCES = {
    "ratio and se": ({"ratio": RATIOS["ratio"], "se": SE}, ON_RATIO),
    "ratio and variance": ({"ratio": RATIOS["ratio"], "variance": SE**2}, ON_RATIO),
    "ratio and its own se": ({"ratio": RATIOS["ratio"], "ratio_se": SE}, ON_RATIO),
    "ratio and interval": (RATIOS, ON_RATIO | {"alternative": "greater"}),
    "levels": (RATIOS | {"level": np.array([90, 99] * 12)}, ON_RATIO),
    "ratio and p": ({"ratio": RATIOS["ratio"], "p": P}, ON_RATIO),
    "difference": (DIFFERENCES, {"design": "estimate", "omega": 0.2, "level": 0.9}),
    "t interval": (DIFFERENCES | {"n": np.array([9, 30] * 12)}, {"test": "t", "omega": 0.2}),
    "minus log p": (
        {"minus_log10_p": np.array([900, 1e-9, *P[2:] * 9]), "estimate": LOGS},
        {"test": "z", "tau2": 2, "alternative": "less"},
    ),
    "one-sided p": ({"one_sided_p": P}, {"test": "z", "tau2": 2, "alternative": "less"}),
    "omega as a ratio": ({"z": LOGS, "se": SE, "omega": RATIOS["ratio"]}, {"measure": "ratio"}),
    "omega as eta2": ({"F": SE, "omega": P}, {"measure": "eta2", "df": 2, "df2": 30, "n": 33}),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("source", SOURCES)
def test_each_source_is_worked_in_bulk_and_agrees_with_exact_rows(source):
    columns, options = SOURCES[source]
    with mock.patch.object(blocks, "_in_floats") as singly, mock.patch.object(groups, "_PIECE", 7):
        quick = bffref.table(columns, **options, fast=True)
    assert not singly.called
    slow = bffref.table(columns, **options)
    for name in slow.keys() & {"stat_used", "tau2_used", "omega_used", "omega_in_measure"}:
        assert quick[name] == pytest.approx(slow[name], rel=3e-13, abs=0), name
    assert quick["log_bf10"] == pytest.approx(slow["log_bf10"], rel=1e-12, abs=1e-12)


@pytest.mark.parametrize(
    ("measure", "side", "bad"),
    [("eta2", "two-sided", [-0.1, 1, 7]), ("ratio", "less", [0, -2, 1.01]), ("f", "less", [-1])],
)
def test_an_omega_that_its_measure_does_not_allow_is_a_bad_row(measure, side, bad):
    omega = [*np.linspace(0.1, 0.9, 9), *bad, np.inf]
    source = {"t": [2] * len(omega), "omega": omega}
    options = {"df": 30, "design": "regression", "alternative": side}
    if measure == "ratio":
        source["se"], options["design"] = [1] * len(omega), "estimate"
    with pytest.warns(UserWarning, match="skipped"):
        results = bffref.table(source, **options, measure=measure, fast=True, skip_bad_rows=True)
    assert np.isnan(results["log_bf10"]).tolist() == [False] * 9 + [True] * (len(bad) + 1)


def test_a_doubtful_interval_among_good_ones_gets_its_message():
    rows = {"estimate": [2.4] * 12, "lower": [0.6] * 12, "upper": [4.2] * 12}
    options = {"design": "estimate", "omega": 1, "fast": True}
    rows["upper"][5] = 9.6
    with pytest.raises(bffref.InputError, match=r"row 5.*only on the log scale"):
        bffref.table(rows, **options)
    rows["upper"][5] = 6.6
    with pytest.warns(UserWarning, match="row 5: .*not symmetric"):
        bffref.table(rows, **options)


@pytest.mark.parametrize("height", [100, 257, 5000, 100_000])
def test_the_sample_is_even_whatever_the_blocks(height):
    samples = []
    for block in (height, 999):
        sample = sampling.EvenSample()
        for start in range(0, height, block):
            sample.offer(start, np.arange(min(block, height - start)), lambda _: [])
        samples.append([position for position, _ in sample.rows()])
    assert samples[0] == samples[1]
    assert len(samples[0]) == min(height, sampling.SIZE)
    assert np.diff([*samples[0], height]).max() <= max(2, 2 * height / sampling.SIZE)
    assert 0.4 < np.mean(np.array(samples[0]) % 2) < 0.6


@pytest.mark.parametrize("as_file", [False, True])
def test_wrong_rows_at_the_end_are_seen(as_file, tmp_path):
    source = {"z": [2.5] * 10_000, "p": [0.0124] * 9800 + [0.5] * 200}
    if as_file:
        lines = [f"{z},{p}\n" for z, p in zip(*source.values(), strict=True)]
        (source := tmp_path / "in.csv").write_text("".join(["z,p\n", *lines]))
    with pytest.warns(UserWarning, match=r"(?s)disagree.*row 9[89]\d\d"):
        bffref.table(source, tau2=1, fast=True)
