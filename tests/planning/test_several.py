"""Plans for several true effects at once."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

from bffref import InputError
from bffref.planning import Plan, Plans, plan, sequential

GIVEN = {"test": "z", "omega": 0.5, "threshold": 6, "null_threshold": 3}


@pytest.mark.parametrize(
    ("change", "effects"),
    [
        ({"test": "t", "n": 40}, [0.5, 0]),
        ({"power": 0.8, "alternative": "greater"}, [0, 0.4, -0.2]),
        ({"test": "t", "looks": [10, 25], "allocation": 1.5}, [0, 0.6]),
        ({"looks": "20:80:20", "power": 0.75}, [0.8, 0, 0.2]),
        ({"looks": [10, 25], "effect_sd": 0.1, "measure": "d"}, [0, -0.6]),
        ({"se": 0.1, "measure": "ratio"}, [1, 0.7]),
        ({"test": "f", "df": 2, "n": 60, "measure": "eta2", "omega": 0.1}, [0, 0.06]),
    ],
)
def test_each_is_the_plan_of_its_effect_alone(change, effects):
    several = plan(**GIVEN | change, effect=effects)
    assert list(several) == [plan(**GIVEN | change, effect=effect) for effect in effects]
    lines = str(several).splitlines()
    top = next(i for i, line in enumerate(lines) if "Inconclusive" in line)
    for one, row in zip(several, lines[top + 1 :], strict=False):
        assert ("none" in row) == (one.best_n is not None)
        assert one.for_null is None or f"{one.for_null:.9f}"[:6] in row
    assert several.plot(Figure().add_subplot()).lines


def test_the_costly_part_is_done_once(monkeypatch):
    calls, steps = [], sequential._steps
    monkeypatch.setattr(sequential, "_steps", lambda *pair: calls.append(pair) or steps(*pair))
    plan(**GIVEN, looks=[10, 20, 30], effect="0:0.9:0.1")
    assert len(calls) == 2


@pytest.mark.parametrize(
    ("effect", "values"),
    [
        ("0,0.5", [0, 0.5]),
        ("0, 5", [0, 5]),
        ("0,1,2", [0, 1, 2]),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        (np.array([0.25, 0]), [0.25, 0]),
        ([0.5], [0.5]),
    ],
)
def test_a_list_or_a_range_gives_plans(effect, values):
    several = plan(**GIVEN, n=20, effect=effect)
    assert isinstance(several, Plans)
    assert [one["effect"] for one in several.to_dict()["plans"]] == values


@pytest.mark.parametrize(("text", "value"), [("0,5", 0.5), ("-1,25", -1.25), ("1.125,2", 1125.2)])
def test_text_that_can_be_one_number_is_one_and_is_warned_of(text, value):
    with pytest.warns(UserWarning, match=f"is read as the one number {value}; for several"):
        study = plan(**GIVEN, n=20, effect=text)
    assert isinstance(study, Plan) and study.effect == value


@pytest.mark.parametrize(
    ("effect", "message"),
    [
        ([], "from 1 to 200 values"),
        ("0:1:1e-9", "from 1 to 200 values"),
        ("0,2,0,5", "write decimals with a point"),
        ("1,234", "decimal comma or a thousands separator"),
        ([0.5, 1e9], "non-centrality must be from"),
        ({0.2, 0.5}, "flat sequence"),
    ],
)
def test_refusals(effect, message):
    with pytest.raises(InputError, match=message):
        plan(**GIVEN, n=20, effect=effect)


def test_a_note_is_given_once_with_the_effects_that_earn_it():
    given = GIVEN | {"alternative": "less", "omega": None, "tau2": 2, "looks": [10, 20]}
    notes = plan(**given, effect=[-0.5, 0.1, 0.2]).notes
    assert [note[:33] for note in notes] == [
        "tau2 is held fixed, so the prior'",
        "at a true effect of 0.1 or 0.2, t",
    ]


@pytest.mark.parametrize("is_in_a_grid", [True, False])
def test_the_plot_has_the_chances_and_the_expected_size(is_in_a_grid):
    several = pickle.loads(pickle.dumps(plan(**GIVEN, looks=[20, 50], effect=[0.5, 0])))
    figure = Figure()
    several.plot(figure.add_subplot() if is_in_a_grid else figure.add_axes((0.1, 0.2, 0.8, 0.7)))
    top, bottom = figure.axes
    true, null = several
    assert dict(top.lines[1].get_xydata()) == {0: null.for_null, 0.5: true.for_null}
    assert bottom.lines[0].get_ydata().tolist() == [null.expected_n, true.expected_n]
    assert bottom.get_position().y1 <= top.get_position().y0
    assert several._repr_html_().count("<table>") == 3
