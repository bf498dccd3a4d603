"""A row that sums up the others is known by its label, and gets its result with a warning."""

import pytest

import bffref
from bffref.cli import run
from bffref.tables.totals import is_summary_label


@pytest.mark.parametrize(
    "label",
    [
        *("Total", "TOTAL:", " Grand total", "Total (95% CI)", "Subtotal (95% CI)", "Sub-total"),
        *("Overall", "Overall effect", "Overall, DL (I² = 31%)", "D+L pooled OR", "(all)"),
        *("Pooled", "Pooled estimate", "Summary", "Combined", "All studies", "All 12 sites"),
        *("RE Model", "Random effects model", "Fixed-effect", "Meta-analysis", "Weighted mean"),
    ],
)
def test_the_label_of_a_summary(label):
    assert is_summary_label(label)


@pytest.mark.parametrize(
    "label",
    [
        *("", "7", "Oak 2001", "Summers 2004", "Allen", "Model 2", "Study 1", "Random", "Effect"),
        *("Overall survival", "Total cholesterol", "All-cause mortality", "Mean age"),
    ],
)
def test_other_labels(label):
    assert not is_summary_label(label)


@pytest.mark.parametrize("command", ["table --omega 0.3", "table --omega 0.3 --fast", "curve"])
@pytest.mark.parametrize(
    ("header", "start", "total"),
    [
        ("study", "Oak {}", "Total"),
        ("where", "Oak {}", "Pooled (95% CI)"),
        ("id,who", "{},Oak", ",RE Model"),
    ],
)
def test_a_last_row_that_sums_up_is_warned_of_once(command, header, start, total, tmp_path, capsys):
    rows = [f"{start.format(at)},2.{at},40" for at in range(20)]
    path = tmp_path / "cases.csv"
    path.write_text("\n".join([f"{header},z,n", *rows, f"{total},9,800", "Note. All sown.\n\n"]))
    assert run([*command.split(), str(path)]) == 0
    (warning,) = [line for line in capsys.readouterr().err.splitlines() if "more study" in line]
    assert f"row 22: {total.lstrip(',')!r}" in warning


@pytest.mark.parametrize("fast", [False, True])
def test_a_frames_total_keeps_its_result(fast):
    frame = {"study": [*"ABCDEFGHI", "Overall"], "z": [2.0] * 10}
    with pytest.warns(UserWarning, match="row 9: 'Overall' .* seems to sum up other rows"):
        results = bffref.table(frame, tau2=2, fast=fast)["log_bf10"]
    assert results[-1] == results[0]


def test_a_word_that_every_row_has_names_no_summary(read):
    assert read("variance_used,z\nPooled,2.5\nPooled,1.1\n").warnings == []
