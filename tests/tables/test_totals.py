"""A row that sums up the others is known by its label."""

import pytest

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
