import io
import math
import re

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import bffref


@pytest.fixture
def ax():
    return Figure().add_subplot()


def log_of_tick(text):
    if power := re.fullmatch(r"\$10\^\{(-?\d+)\}\$", text):
        return int(power[1]) * math.log(10)
    top, bottom = text.split(":")
    return math.log(float(top) / float(bottom))


@pytest.mark.parametrize("z", [0, 2, 3.5, 6, 40, 1000])
def test_the_axis_is_legible_and_true_at_every_scale(ax, z_curve, z):
    curve = bffref.curve("z", z, n=100)
    assert curve.plot(ax) is ax
    ticks = ax.get_yticks()
    labels = ax.yaxis.get_major_formatter().format_ticks(ticks)
    assert 4 <= len(ticks) <= 12
    assert "1:1" in labels
    np.testing.assert_allclose([log_of_tick(text) for text in labels], ticks, atol=1e-9)
    low, high = ax.get_ylim()
    assert max(ticks) >= curve.max.log_bf10
    level, drawn = ax.lines[:2]
    assert list(level.get_ydata()) == [0, 0]
    omega, values = drawn.get_xydata().T
    np.testing.assert_allclose(values, z_curve(omega, z, 100), rtol=1e-12, atol=1e-12)
    in_view = values[omega <= ax.get_xlim()[1]]
    assert max(high - in_view.max(), in_view.min() - low) < (high - low) / 3
    assert omega[0] == 0
    assert omega[-1] >= ax.get_xlim()[1] > curve.max.omega
    assert "Cohen's d" in ax.get_xlabel()
    assert "Bayes factor" in ax.get_ylabel()


def test_curves_on_one_axes_differ_in_more_than_colour(ax):
    for r in (1, 5):
        bffref.curve("f", 4.05, df=2, df2=82, n=85, r=r).plot(ax)
    (first, second), labels = ax.get_legend_handles_labels()
    assert labels == ["moment prior of order 1", "moment prior of order 5"]
    assert first.get_color() != second.get_color()
    assert first.get_linestyle() != second.get_linestyle()
    assert ax.get_xlabel() == "Cohen's f at the prior's mode of the non-centrality"


def test_labels_are_drawn_as_typed(ax):
    labels = [r"$\nosuch$", "_hidden", "$5 and $6"]
    bffref.curve("z", [1, 2, 3], n=30, labels=labels).plot(ax, studies=True)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(svg := io.StringIO(), format="svg")
    for label in labels:
        assert f"{label}</text>" in svg.getvalue()


def test_many_studies_share_one_entry(ax, stroop):
    bffref.curve(**stroop).plot(ax, studies=True, c="red")
    assert len(ax.collections[0].get_segments()) == 20
    handles, labels = ax.get_legend_handles_labels()
    assert labels == ["separate effects, moment prior of order 1", "each study alone"]
    assert handles[0].get_color() == "red"


def test_densities_on_new_axes():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    densities = bffref.curve("t", 2.5, n=30).densities(0.5)
    ax = densities.plot()
    pyplot.close(ax.figure)
    prior, posterior = (line.get_ydata() for line in ax.lines)
    np.testing.assert_array_equal([prior, posterior], [densities.prior, densities.posterior])


def texts(ax):
    return [text.get_text() for text in ax.texts]


def test_chosen_effects_are_marks_on_the_whole_curve(ax, z_curve):
    bffref.curve("z", 2.5, n=50, omega=0.5).plot(ax, threshold=[3, "1/10"])
    assert ax.get_xlim() == (0, 1)
    assert len(ax.lines[1].get_xdata()) > 300
    (mark,) = (line for line in ax.lines if line.get_marker() == "s")
    np.testing.assert_allclose(mark.get_xydata(), [[0.5, z_curve(0.5, 2.5, 50)]])
    value = f"BF₁₀ = {math.exp(z_curve(0.5, 2.5, 50)):.3g}"
    assert {value, "BF₁₀ = 3", "BF₀₁ = 10", "favours\n← null"} <= set(texts(ax))
    legend = ax.get_legend()
    keys = {
        handle.get_marker(): text.get_text()
        for handle, text in zip(legend.legend_handles, legend.get_texts(), strict=True)
    }
    assert keys["o"].startswith("maximum (not a test): BF₁₀")
    assert keys["s"] == "chosen effect"


def test_a_long_grid_is_the_view(ax):
    bffref.curve("z", 2.5, n=50, omega=np.linspace(0.1, 3, 30)).plot(ax)
    assert ax.get_xlim() == (0.1, 3)


def test_benchmarks_are_on_cohens_scale(ax):
    bffref.curve("chi2", 12.65, df=4, n=707).plot(ax)
    dotted = [line.get_xdata()[0] for line in ax.lines if line.get_linestyle() == ":"]
    assert dotted == pytest.approx([0.1, 0.3, 0.5])
    (upper,) = ax.child_axes
    assert upper.get_xticklabels()[1].get_text() == "medium"
    w, values = ax.lines[1].get_xydata().T
    np.testing.assert_allclose(values, bffref.curve("chi2", 12.65, df=4, n=707)(w / 2), atol=1e-12)
    assert ax.get_xlabel().startswith("Cohen's w")


def test_a_second_curve_widens_the_first_and_replaces_its_guides(ax):
    for z in (1.5, 20):
        bffref.curve("z", z, n=50, omega=0.1).plot(ax)
    assert ax.lines[1].get_xdata()[-1] >= ax.get_xlim()[1] > 3
    assert len(ax.child_axes) == 1
    assert sum("maximum" in text.get_text() for text in ax.get_legend().get_texts()) == 2


def test_the_axis_has_the_sign_of_the_alternative(ax, z_curve):
    curve = bffref.curve("z", -2.5, n=50, alternative="less", omega=0.4)
    curve.plot(ax)
    assert ax.get_xlim() == (-1, 0)
    dots = [line.get_xdata()[0] for line in ax.lines if line.get_marker() in ("s", "o")]
    assert dots == pytest.approx([-0.4, -curve.max.omega])


@pytest.mark.parametrize("measure", [None, "ratio"])
def test_an_estimate_has_none_of_cohens_sizes(ax, measure):
    given = {"estimate": -0.5, "se": 0.2, "design": "estimate", "alternative": "less"}
    curve = bffref.curve("z", **given, measure=measure)
    curve.plot(ax)
    assert not ax.child_axes
    assert not re.search("Cohen|small|d =", ax.get_xlabel() + curve.summary())
    assert (ax.get_xscale(), ax.get_xlim()[1]) == (("log", 1) if measure else ("linear", 0))


@pytest.mark.parametrize("size", [(6.4, 4.2), (3.35, 2.56)])
@pytest.mark.parametrize(
    "given",
    [
        {"stat": 2.5, "omega": [0.25, 0.3]},
        {"stat": [2.5, 0.8, 3.1, 1.9], "omega": 0.3, "r": [1, 5]},
        {"stat": "-9.4", "alternative": "less", "omega": 0.9, "rounded_inputs": True},
    ],
)
@pytest.mark.sweep(keep=2)
def test_nothing_is_covered_or_clipped(given, size):
    with matplotlib.rc_context({"font.size": min(10, 2.1 * size[0])}):
        figure = Figure(size, layout="constrained")
        ax = bffref.curve("t", **given, n=50).plot(figure.add_subplot(), studies=True)
        figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    labels = [Text.get_window_extent(text) for text in ax.texts if "BF" in text.get_text()]
    assert labels
    for line in ax.lines[1:]:
        path = line.get_transform().transform_path(line.get_path())
        if line.get_marker() == "o":
            assert not any(box.count_contains(path.vertices) for box in [legend, *labels])
        elif line.get_linestyle() != ":" and len(path) > 1:
            assert not path.intersects_bbox(legend, filled=False)
    assert not legend.count_overlaps(labels)
    for text in (ax.xaxis.label, ax.yaxis.label, *ax.texts, ax.get_legend()):
        assert all(figure.bbox.contains(*corner) for corner in text.get_window_extent().corners())


def test_a_shared_y_axis_holds_every_panel():
    for draw in (lambda curve, ax: curve.plot(ax), lambda curve, ax: curve.plot_densities(ax)):
        first, second = Figure().subplots(1, 2, sharey=True)
        draw(bffref.curve("z", 6, n=600, omega=0.3), first)
        draw(bffref.curve("z", 0.3, n=20, omega=0.3), second)
        assert max(max(line.get_ydata()) for line in first.lines) < second.get_ylim()[1]


@pytest.mark.parametrize(
    ("given", "count"), [({"stat": 2.5, "r": [1, 5]}, 2), ({"stat": [2.5, 1, 3]}, 4)]
)
def test_colours_are_the_same_on_the_curve_and_the_densities(given, count):
    result, (left, right) = bffref.curve("z", **given, n=50, omega=0.3), Figure().subplots(1, 2)
    colours = [
        list(dict.fromkeys(line.get_color() for line in ax.get_legend_handles_labels()[0]))
        for ax in (result.plot(left, studies=True), result.plot_densities(right))
    ]
    assert colours[0] == colours[1]
    assert len(colours[0]) == count


def test_densities_for_chi2_are_drawn_against_w(ax):
    bffref.curve("chi2", 16, df=6, n=300).densities(0.1).plot(ax)
    asked = bffref.curve("chi2", 16, df=6, n=300, measure="w").densities(0.1 * 6**0.5)
    w, density = ax.lines[1].get_xydata().T
    np.testing.assert_allclose(density, np.interp(w, asked.effect, asked.posterior), atol=1e-3)
    assert ax.get_xlabel() == "Cohen's w"


def test_a_long_tail_does_not_flatten_densities_on_a_bounded_measure(ax):
    given = {"n": 85, "measure": "eta2", "prior": "inverse-moment"}
    densities = bffref.curve("F(2, 82) = 4.05", **given).densities(0.06)
    densities.plot(ax)
    assert ax.get_ylim()[1] < 2 * densities.posterior.max()


@pytest.mark.parametrize(
    ("given", "label"),
    [
        ({}, "Cohen's f, with the effect's sign"),
        ({"alternative": "greater"}, "Cohen's f"),
        ({"alternative": "less"}, "Cohen's f, with the effect's sign"),
        ({"alternative": "less", "measure": "eta2"}, "Partial η², of a negative effect"),
        ({"alternative": "less", "measure": "correlation"}, "Correlation"),
    ],
)
def test_densities_say_how_a_measure_with_no_sign_shows_one(ax, given, label):
    bffref.curve("t", -2.5, n=40, predictors=2, **given).densities(0.3).plot(ax)
    assert ax.get_xlabel() == label


@pytest.mark.parametrize(
    ("given", "label"),
    [
        ({"n": 50}, "Prior's mode: Cohen's d (two-sided, of either sign)"),
        ({"n": 50, "alternative": "less"}, "Prior's mode: Cohen's d (one-sided, negative)"),
        ({"se": 0.1, "measure": "ratio", "alternative": "less"}, "Ratio (one-sided, below 1)"),
    ],
)
def test_the_axis_is_the_priors_mode_on_a_stated_side(ax, given, label):
    bffref.curve("z", -2, **given).plot(ax)
    assert ax.get_xlabel().endswith(label)


def test_ten_studies_are_named_beside_their_common_effect(z_curve):
    figure, z = Figure((6.4, 4.2), layout="constrained"), np.linspace(0, 2, 10)
    ax = bffref.curve("z", z, n=40, combine="common").plot(figure.add_subplot(), studies=True)
    (line, *studies), labels = ax.get_legend_handles_labels()
    assert labels == [
        "common effect, moment prior of order 1",
        *(f"study {i + 1}" for i in range(10)),
    ]
    assert len({(one.get_color(), one.get_linestyle()) for one in studies}) == 10
    omega, values = line.get_xydata().T
    np.testing.assert_allclose(values, z_curve(omega, z.sum() / 10**0.5, 400), atol=1e-10)
    figure.draw_without_rendering()
    assert all(figure.bbox.contains(*at) for at in ax.get_legend().get_window_extent().corners())
    assert ax.bbox.height > figure.bbox.height / 2
