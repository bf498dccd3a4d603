"""A table's rows are multiplied in silence only if someone says that they are studies."""

import warnings
from pathlib import Path

import pytest

import bffref

FILES = Path(__file__).parent.parent / "data" / "inputs" / "replications"
NUMBERS = {"z": [4.0, 4.5], "n": [40, 50]}


def doubts(source, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        bffref.curve(source, omega=0.8, **options)
    return [str(one.message) for one in caught if "independent studies" in str(one.message)]


@pytest.mark.parametrize(
    ("name", "options", "clue"),
    [
        ("interim_looks", {}, "'look' has '1', '2'"),
        ("cox_terms", {"measure": "ratio", "column": {"se": "se(coef)"}}, "'covariate' has 'age'"),
        ("one_data_set", {"measure": "ratio", "test": "z"}, "'method' has"),
    ],
)
def test_rows_that_share_their_data_get_one_warning(name, options, clue):
    (warning,) = doubts(FILES / f"{name}.csv", **options)
    assert clue in warning
    assert "a Bayes factor for each row" in warning
    for combine in ("separate", "common"):
        assert doubts(FILES / f"{name}.csv", **options, combine=combine) == []


@pytest.mark.parametrize(
    ("labels", "count"),
    [
        ({}, 1),
        ({"label": ["a", "b"]}, 1),
        ({"wave": [1, 2]}, 1),
        ({"study": ["a", "a"]}, 1),
        ({"study": ["a", ""]}, 1),
        ({"model": ["Study age", "Study sex"]}, 1),
        ({"Study ID": [1, 2]}, 0),
        ({"Trial": ["ISIS-2", "GISSI"]}, 0),
        ({"centre": ["Oslo", "Lima"]}, 0),
        ({"name": ["Study 1", "Study 2"]}, 0),
    ],
)
def test_only_a_label_of_studies_stands_for_the_users_word(labels, count):
    assert len(doubts(labels | NUMBERS)) == count


def test_one_row_is_multiplied_by_nothing():
    assert doubts({"z": [4.0], "n": [40]}) == []


def test_trials_keep_their_names():
    assert bffref.curve({"trial": ["ISIS-2", "GISSI"]} | NUMBERS).labels == ("ISIS-2", "GISSI")


def test_to_say_how_to_combine_does_not_lift_a_refusal():
    with pytest.raises(bffref.InputError, match="not replications"):
        bffref.curve({"term": ["age", "sex"]} | NUMBERS, combine="common")
