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
from bffref.tables.bulk import blocks, sampling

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
        (path := Path(folder, "in")).write_text(content, encoding="utf-8")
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


@pytest.mark.parametrize(
    ("measure", "side", "bad"),
    [("eta2", "two-sided", [-0.1, 1, 7]), ("ratio", "less", [0, -2, 1.01]), ("f", "less", [-1])],
)
def test_an_omega_that_its_measure_does_not_allow_is_a_bad_row(measure, side, bad):
    omega = [*np.linspace(0.1, 0.9, 9), *bad, np.inf]
    source = {
        "t": [2] * len(omega),
        "df": [30] * len(omega),
        "se": [1] * len(omega),
        "omega": omega,
    }
    options = {"design": "estimate" if measure == "ratio" else "regression", "alternative": side}
    with pytest.warns(UserWarning, match="skipped"):
        results = bffref.table(source, **options, measure=measure, fast=True, skip_bad_rows=True)
    assert np.isnan(results["log_bf10"]).tolist() == [False] * 9 + [True] * (len(bad) + 1)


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
