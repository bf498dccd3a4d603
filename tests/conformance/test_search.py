"""Mistakes that no list has: planted, real, and outside the search."""

import math
import random
import re
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy import special

from bffref import conformance, fast
from bffref.conformance.asking import suite
from bffref.conformance.diagnosis import subsets
from bffref.conformance.diagnosis.editing import wording
from bffref.conformance.diagnosis.editing.chain import chains_of, kind_and_numbers
from bffref.conformance.diagnosis.editing.edits import Edit, all_edits
from bffref.conformance.diagnosis.editing.expressions import parse
from bffref.conformance.diagnosis.editing.recomputing import Batch, recompute
from bffref.conformance.diagnosis.search import screening
from verification.checker import control_flow_program
from verification.checker import planted_mistakes as planted

PEERS = Path(__file__).parent.parent / "data" / "peers"


def causes(report):
    return {cause.id: cause.explains for cause in report.causes}


def reporting(change, **filters):
    def function(test, stat, **inputs):
        return change(float(fast.log_bf10(test, stat, **inputs)), stat=stat, **inputs)

    return conformance.check(function, **{"test": "chi2", "tier": "everyday"} | filters)


@pytest.mark.parametrize("prior", suite.PATHS)
def test_every_chain_gives_the_vectors_answers(prior):
    for vector in suite.select(tier="everyday", groups=False, prior=prior)[::3]:
        kind, numbers = kind_and_numbers(vector.members()[0], "log_bf10")
        for chain in chains_of(kind)[: 2 if numbers.get("r") == 1 else 1]:
            # An edit that changes nothing, so that the closed form is what is evaluated.
            idle = Edit("", tuple(((step.id, ()), parse("_")) for step in chain.form[-1:]), 0)
            [[value]] = recompute(chain, Batch.of(kind, [[numbers]]), [idle], np.array([[0]]))
            cancels = numbers["side"] * numbers["stat"] < -4
            assert cancels or value.real == pytest.approx(float(vector.expected), abs=1e-8)


@pytest.mark.parametrize("digits", [".17g", ".3f"])
def test_a_sample_of_planted_mistakes_is_explained(digits):
    for seed in range(3):
        done, *program = planted.planted(random.Random(f"{digits}{seed}"), planted.INSIDE, 1)
        assert planted.outcome(*program, digits) == (True, False), done


def test_a_mistake_outside_the_search_gets_no_cause_but_a_description():
    report = reporting(lambda log, r, **_: log + 0.37 * (r == 1), tier=["trivial", "everyday"])
    assert report.causes == ()
    assert report.observations == (
        f"Every case with r = 1 fails ({report.failed}).",
        f"In {report.failed} of them the answer is the true log BF₁₀ plus 0.37.",
    )


def test_an_edit_is_said_with_its_place_its_cases_and_its_count():
    def change(log, df, tau2, **_):
        return log - (df or 0) / 2 * math.log1p(tau2)

    [cause] = reporting(change, test=["z", "chi2"]).causes
    assert cause.description.startswith(
        "In χ² cases: the power of 1 + τ² is r + k but should be r + k/2, where k is the df"
    )


def test_an_edit_beyond_a_bound_is_given_the_bound():
    [cause] = reporting(lambda log, df, **_: 2 * log if df > 4 else log).causes
    assert "with df above 4 only: the reported value is 2·log(BF₁₀)" in cause.description


def test_a_bound_holds_the_failures_that_it_counts_and_ends_at_the_last_of_them():
    report = reporting(lambda log, stat, **_: log + 0.37 * (abs(stat) < 3), test="z")
    bound, count = re.fullmatch(
        r"Every case with \|statistic\| of (.*) or less fails \((.*)\)\.", report.observations[0]
    ).groups()
    vectors = suite.select(test="z", tier="everyday", level="tau2")
    sizes = [abs(float(vector.rows[0]["stat"])) for vector in vectors]
    assert sum(size <= float(bound) for size in sizes) == int(count) == report.failed
    assert float(bound) == pytest.approx(max(size for size in sizes if size < 3), rel=1e-5)


@pytest.mark.parametrize(
    ("value", "other", "text"),
    [(1.0087890625, 0.9, "1.00878"), (5.93359375, 6, "5.9336"), (1.0000001, 1.000001, "1.0000001")],
)
def test_rounding_a_bound_moves_no_case_across_it(value, other, text):
    assert subsets._bound_as_text(value, other) == text


def test_failures_that_lean_one_way_by_chance_are_not_described():
    first_r = {}

    def cached_by_df(test, stat, *, r, df, tau2, **_):
        return fast.log_bf10(test, stat, r=first_r.setdefault(df, r), df=df, tau2=tau2)

    report = conformance.check(cached_by_df, test="chi2", tier="everyday", diagnosis=False)
    assert report.failed > 10
    assert not [said for said in report.observations if said.startswith("Of the")]


def test_a_small_statistic_taken_as_zero_is_not_put_down_to_its_sign():
    def shortcut(test, stat, *, r, alternative, df2, **design):
        tau2, stat = fast.tau2(test, r=r, **design), np.where(np.abs(stat) < 1, 0, stat)
        return np.sum(fast.log_bf10(test, stat, tau2=tau2, r=r, alternative=alternative))

    report = conformance.check(shortcut, test="z", tier="everyday", level="omega", groups=True)
    assert report.failed > 5
    assert not [cause for cause in report.causes if "sign(" in cause.description]


def test_two_df_that_are_swapped():
    def swapped(test, stat, df, df2, **inputs):
        return fast.log_bf10(test, stat, df=df2, df2=df, **inputs)

    report = conformance.check(swapped, test="f", tier="everyday")
    assert "swapped" in report.causes[0].description
    assert report.unexplained == 0


def test_doubling_is_not_taken_for_squaring_where_they_agree(tmp_path):
    rows = [f"{z},2,{fast.log_bf10('z', z, tau2=4)}" for z in (2, 2.31, 0.77, 3.4)]
    (tmp_path / "a.csv").write_text("\n".join(["z,tau2,log_bf10", *rows]))
    [cause] = conformance.check_file(tmp_path / "a.csv").causes
    assert (cause.id, cause.likely) == ("one-of-several", True)
    assert {"tau-for-tau2", "tau2-doubled"} <= set(cause.also)


@pytest.mark.parametrize(
    ("change", "cause"),
    [(lambda log, **_: np.float32(log), "single-precision"), (lambda log, **_: min(log, 3), "cap")],
)
def test_a_symptom_is_offered_as_likely(change, cause):
    report = reporting(change)
    assert [(each.id, each.likely) for each in report.causes] == [(cause, True)]
    assert report.unexplained == 0


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("bff_1.0.0", {"two-sample-factor-2": 11, "elementary-growth-part-dropped": 10}),
        (
            "bff_4.2.1",
            {"two-sided-t-odd-term": 49, "chi2-tau4+k-is-n-minus-1": 33}
            | {"one-sided-z-table-parameter": 34, "cancellation": 3},
        ),
        ("truncated_series", {"truncated-series": 1}),
    ],
)
def test_real_mistakes(name, expected):
    report = conformance.check_file(PEERS / f"{name}.csv")
    assert (causes(report), report.unexplained) == (expected, 0)


def test_integration_error_is_described_and_not_blamed_on_cancelling_terms():
    report = conformance.check_file(PEERS / "embayesfactor_0.1.1.csv")
    assert report.causes == ()
    assert "small in 8 of them, within a tolerance of 1e-4." in report.observations[0]
    assert conformance.check_file(PEERS / "embayesfactor_0.1.1.csv", tolerance="1e-4")


@pytest.mark.filterwarnings("ignore:.*empty cells")
def test_three_faults_show_through_integration_error():
    report = conformance.check_file(PEERS / "bff_5.0.0_inverse_moment.csv")
    assert causes(report) == {"two-sample-factor-2": 2, "wrong-sidedness": 2, "cap": 1}
    assert "τ² is doubled" in report.causes[0].description
    assert "The error is small in 9 of them" in " ".join(report.observations)


def test_independent_packages_agree_on_all_that_they_answer():
    names = ("mombf_3.5.4", "bfpwr_0.1.6", "nap_1.1")
    *_, nap = reports = [conformance.check_file(PEERS / f"{name}.csv") for name in names]
    assert sum(report.passed for report in reports) == 121
    assert [report.failed for report in reports] == [0, 0, 7]
    assert (bool(nap), nap.not_offered, nap.unexplained) == (False, 7, 0)
    assert (nap.filters, nap.filtered) == ("--design one-sample,two-sample", 7)
    assert "Worst" not in str(nap)


def test_the_inverse_moment_prior_is_judged():
    def two_sided(test, stat, alternative, **inputs):
        return fast.log_bf10(test, stat, **inputs)

    assert conformance.check(fast.log_bf10, prior="inverse-moment", tolerance="1e-11")
    report = conformance.check(two_sided, prior="inverse-moment", tier="everyday")
    assert causes(report) == {"wrong-sidedness": report.failed}


def judged(tmp_path, heading, rows):
    path = tmp_path / "answers.csv"
    path.write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]))
    return conformance.check_file(path)


# Each group has a one-sample and a two-sample study, and each side.
MIXED = [
    [(2.31, "greater", 31, "", ""), (1.17, "two-sided", "", 22, 45), (-0.62, "less", 57, "", "")],
    [(0.83, "less", "", 18, 27), (3.09, "two-sided", 44, "", ""), (1.9, "greater", 16, "", "")],
]


def log_of_group(group, *, two_sample=1, sides=None, every_df=False):
    dfs = [n - 1 if n else n1 + n2 - 2 for *_, n, n1, n2 in group]
    total = 0
    for (t, side, n, n1, n2), df in zip(group, dfs, strict=True):
        tau2 = (n or two_sample * n1 * n2 / (n1 + n2)) * 0.37**2 / 2
        given = {"df": dfs if every_df else df, "alternative": (sides or {}).get(side, side)}
        total += np.sum(fast.log_bf10("t", t, tau2=tau2, **given))
    return total


SWAPPED = {"greater": "two-sided", "less": "two-sided", "two-sided": "greater"}


@pytest.mark.parametrize(
    ("cause", "answer"),
    [
        ("two-sample-factor-2", lambda group: log_of_group(group, two_sample=2)),
        ("wrong-sidedness", lambda group: log_of_group(group, sides=SWAPPED)),
        ("group-every-df", lambda group: log_of_group(group, every_df=True)),
        ("log10-for-log", lambda group: log_of_group(group) / math.log(10)),
        ("bf-for-log", lambda group: math.exp(log_of_group(group))),
    ],
)
def test_a_mistake_is_named_in_groups_that_mix_designs_and_sides(tmp_path, cause, answer):
    rows = [(at, *study, 0.37, answer(group)) for at, group in enumerate(MIXED) for study in group]
    report = judged(tmp_path, "group,t,alternative,n,n1,n2,omega,log_bf10", rows)
    assert causes(report) == {cause: 2}


def test_three_cases_show_a_slip_in_one_design_beside_another_that_is_right(tmp_path):
    rows = [
        (t, n, "", "", 0.4, fast.log_bf10("t", t, df=n, tau2=n * 0.08))
        for t, n in ((2.31, 31), (1.17, 94), (3.4, 58))
    ]
    rows += [(2.7, "", 20, 30, 0.4, fast.log_bf10("t", 2.7, df=48, tau2=12 * 0.08))]
    [cause] = judged(tmp_path, "t,n,n1,n2,omega,log_bf10", rows).causes
    assert "is n but should be n − 1 (3 of 3)" in cause.description


def test_a_slight_mistake_is_found_behind_a_large_one(tmp_path):
    rows = [
        (t, n1, n2, 0.4, fast.log_bf10("t", t, df=n1 + n2 - 1, tau2=(n1 + n2) * 0.08))
        for t, n1, n2 in ((1.31, 131, 80), (1.17, 94, 120), (0.4, 158, 77), (0.9, 111, 99))
    ]
    [cause] = judged(tmp_path, "t,n1,n2,omega,log_bf10", rows).causes
    assert "N in τ² is n₁ + n₂" in cause.description
    assert "ν is n₁ + n₂ − 1" in cause.description


def planted_in(mistake, groups=True, **filters):
    program, numbers = control_flow_program.Program(mistake), control_flow_program.NUMBERS

    def function(test, stat, **inputs):
        given = {"stat": stat, **inputs}
        columns = np.broadcast(*(np.array(value, object) for value in given.values()))
        usual = dict.fromkeys(numbers) | {"test": test}
        studies = [usual | dict(zip(given, each, strict=True)) for each in columns]
        with mpmath.workdps(40):
            return program.answer(
                [
                    {
                        n: mpmath.mpf(x) if n in numbers and x is not None else x
                        for n, x in s.items()
                    }
                    for s in studies
                ]
            )

    return conformance.check(function, tier="everyday", level="omega", groups=groups, **filters)


def test_a_pair_that_spells_one_mistake_is_not_split():
    report = planted_in("unequal-groups-use-smaller", test="z,t", design="two-sample")
    assert causes(report) == {"effective-n-part-is-n1+effective-n-part-is-n1-min-n2": report.failed}


def test_an_edits_count_includes_the_cases_that_another_explains():
    report = planted_in("unequal-groups-use-smaller", False, test="z", alternative="two-sided")
    assert "n₁ is replaced by n₂ (6 of 16)" in " ".join(c.description for c in report.causes)


def test_a_few_leftovers_do_not_get_an_edit_that_agrees_with_the_real_one(monkeypatch):
    for search in ("pairs", "beside"):  # which would explain the groups that are left
        monkeypatch.setattr(screening, search, lambda *_: [])
    [cause] = planted_in("wrong-way-as-zero", test="z,t").causes
    assert cause.description.startswith("In cases whose statistic points away: ")


def test_rounding_r_down_is_not_taken_for_ignoring_it(tmp_path):
    rows = [
        (0.37 * at, 1.3, r, fast.log_bf10("z", 0.37 * at, tau2=1.3, r=int(r)))
        for at, r in enumerate((1.5, 2, 3) * 5, 1)
    ]
    [cause] = judged(tmp_path, "z,tau2,r,log_bf10", rows).causes
    assert cause.likely
    assert "rounded down" in cause.description


def described(edits, *tests):
    """An edit's wording in these tests. Each edit is a step, a part of it, and a template."""
    vectors = [suite.select(test=test, level="tau2", alternative="two-sided")[0] for test in tests]
    kinds = [kind_and_numbers(vector.members()[0], "log_bf10")[0] for vector in vectors]
    [first, *_] = chains_of(kinds[0])
    steps = {step.id: step for step in first.steps}
    chosen = [
        next(
            edit
            for edit in all_edits(first).values()
            if (edit.step, edit.changes[0][1]) == (step, parse(template))
            and steps[step].formula.at(edit.path) == (parse(part) if part else steps[step].formula)
        )
        for step, part, template in edits
    ]
    return wording.all_described(chosen, kinds)


def test_a_cause_that_spans_tests_is_worded_truly_for_each():
    assert described([("argument", "", "_/2")], "z") == "the ₁F₁'s argument is halved"
    assert described([("argument", "", "_/2")], "z", "t") == "the series's argument is halved"
    pair = [("argument", "1 + tau2", "_ + 1"), ("argument", "stat**2", "2*_")]
    for_z, for_t = described(pair, "z", "t").split("; ")
    assert for_z.startswith("for z, the ₁F₁'s") and for_z.endswith("be τ²·z²/(2·(1 + τ²))")
    assert for_t.startswith("for t, the ₂F₁'s") and "ν + t²" in for_t


def test_a_series_that_is_cut_short_is_given_no_bound_on_the_true_value():
    @np.errstate(all="ignore")
    def cut_unless_low(test, stat, *, tau2, r, df, alternative):
        right = fast.log_bf10(test, stat, tau2=tau2, r=r, df=df, alternative=alternative)
        y = (-stat if alternative == "less" else stat) * math.sqrt(
            tau2 / (1 + tau2) / (df + stat**2)
        )

        def series(a, b, c):
            j = np.arange(40)
            return 1 + np.cumprod((a + j) * (b + j) * y * y / ((c + j) * (j + 1))).sum()

        weight = 2 * y * special.poch(r + 0.5, 0.5) * special.poch(df / 2 + 0.5, 0.5)
        if alternative == "two-sided":
            weight = 0
        total = series(r + 0.5, df / 2 + 0.5, 0.5) + weight * series(r + 1, df / 2 + 1, 1.5)
        return right if right < -4 else np.log(total) - (r + 0.5) * math.log1p(tau2)

    cause = conformance.check(cut_unless_low, test="t").causes[0]
    assert cause.description.startswith("The series stops after 41 terms")
    assert "It does not fit" in cause.description


@pytest.mark.parametrize("zs", [(3.1, 3.4), (3.1, 3.1, 3.1), (3.1, 3.1, 3.4, 3.4)])
def test_a_few_equal_wrong_answers_are_no_cap(tmp_path, zs):
    rows = [(z, 2.3, 1.777) for z in zs] + [(0.7, 2.3, fast.log_bf10("z", 0.7, tau2=2.3))]
    report = judged(tmp_path, "z,tau2,log_bf10", rows)
    assert (report.failed, report.causes) == (len(zs), ())


def test_one_answer_to_everything_is_no_cap(tmp_path):
    rows = [(z, 2.3, 1.777) for z in (3.1, 3.4, 4.2, 5.3)]
    assert judged(tmp_path, "z,tau2,log_bf10", rows).causes == ()


def test_cases_that_give_tau2_and_no_sizes_are_said_to_be_in_no_design():
    def doubled(test, stat, tau2, **inputs):
        return fast.log_bf10(test, stat, tau2=tau2 if test == "f" else 2 * tau2, **inputs)

    report = conformance.check(doubled, test="z,t,f", alternative="two-sided", tier="everyday")
    assert report.causes[0].description.startswith("In two-sided z and two-sided t cases only: ")
