import hashlib
import json
import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

from bffref import InputError, conformance
from bffref.cases.designs import names_with_sizes
from bffref.conformance.asking import suite
from bffref.conformance.asking.problems import SIX_TESTS
from bffref.conformance.diagnosis.editing.named import NAMED
from bffref.conformance.diagnosis.floating_point import FLOAT_LIMITS
from bffref.fast.moment import DOMAIN
from bffref.support.formatting import significant
from verification.vectors import confirm_vectors, make_vectors, vector_inputs

VECTORS = suite.all_vectors()


@pytest.mark.parametrize("prior", suite.PATHS)
def test_a_sample_is_as_it_would_be_regenerated(prior):
    stored = suite.all_vectors(prior)
    made = list(vector_inputs.all_inputs(prior))
    assert [(v.id, v.rows, v.tier) for v in made] == [(v.id, v.rows, v.tier) for v in stored]
    for vector in random.Random(1).sample([v for v in stored if v.tier == "everyday"], 25):
        truth = make_vectors.by_exact([member.case for member in vector.members()])
        assert significant(truth, suite.DIGITS) == vector.expected
        assert vector.catches in (make_vectors.catchable(vector, float(truth)) or ["rounding"])


def test_another_prior_comes_only_when_asked_for():
    assert suite.later_columns(suite.select()) == []
    chosen = suite.select(prior="inverse-moment", shape=9)
    assert {(v.rows[0]["prior"], v.rows[0]["shape"], v.rows[0].get("r")) for v in chosen} == {
        ("inverse-moment", "9", None)
    }
    assert {vector.test for vector in chosen} == set(SIX_TESTS)


def test_arb_confirms_every_digit_of_every_answer():
    stored = confirm_vectors.vectors()
    assert len(stored) == len(VECTORS)
    for id, rows in stored.items():
        assert len(Decimal(rows[0]["expected_log_bf10"]).as_tuple().digits) == 40
        assert confirm_vectors.verdict("arb", rows) == "confirmed", id


@pytest.mark.parametrize("route", ["arb", "quadrature"])
def test_a_wrong_last_digit_is_contradicted(route):
    [row] = confirm_vectors.vectors()["trivial-f-linear-model"]
    right = row["expected_log_bf10"]
    wrong = right[:-1] + str((int(right[-1]) + 1) % 10)
    assert confirm_vectors.verdict(route, [row]) == "confirmed"
    assert confirm_vectors.verdict(route, [row | {"expected_log_bf10": wrong}]) == "contradicted"


def test_released_ids_keep_their_inputs():
    # To add vectors, leave their ids out of this digest rather than change it.
    inputs = json.dumps({vector.id: vector.rows for vector in VECTORS}, sort_keys=True)
    assert hashlib.sha256(inputs.encode()).hexdigest()[:16] == "eb2f3cc81ecde4bb"


def test_inputs_are_doubles_and_in_the_domain():
    for vector in VECTORS:
        for fields, member in zip(vector.rows, vector.members(), strict=True):
            for name in fields.keys() - {"test", "alternative", "design", "convention"}:
                assert Fraction(fields[name]) == Fraction(f"{float(fields[name]):.15g}")
                assert Fraction(fields[name]) == float(fields[name])
            for name, (low, high) in DOMAIN[fields["test"]].items():
                assert low <= getattr(member.case, name) <= high


def test_coverage():
    chosen = suite.select()
    assert len({vector.id for vector in chosen}) == len(chosen) >= 1000
    kinds = {(vector.test, vector.tier, vector.level) for vector in chosen}
    assert len(kinds) == len(SIX_TESTS) * len(suite.TIERS) * len(suite.LEVELS)
    assert {vector.rows[0]["design"] for vector in chosen if vector.is_group} == set(
        names_with_sizes()
    )
    flags = {"wiring", *(cause.id for cause in (*NAMED, *FLOAT_LIMITS))}
    assert {vector.catches for vector in chosen} == flags


def test_filters():
    chosen = suite.select(test=["z", "f"], tier="large", level="omega", groups=False)
    assert {(v.rows[0]["test"], v.tier, v.level, v.is_group) for v in chosen} == {
        ("z", "large", "omega", False),
        ("f", "large", "omega", False),
    }
    assert {v.rows[0]["r"] for v in suite.select(r=1.0)} == {"1"}
    two_sided = suite.select(alternative="two-sided", design="one-sample")
    assert {v.test for v in two_sided} == {"two-sided z", "two-sided t", "chi2", "f"}
    assert {v.rows[0].get("design") for v in two_sided} == {"one-sample", None}


def test_each_convention_has_the_same_cases_with_other_answers():
    published, mode = (
        suite.select(test="f", level="omega", convention=c) for c in ("published", "mode")
    )
    for one, other in zip(published, mode, strict=True):
        assert [row | {"convention": "mode"} for row in one.rows] == list(other.rows)
        assert one.expected != other.expected
        assert replace(one, id=f"{one.id}-mode").row_ids() == other.row_ids()


@pytest.mark.parametrize(
    "filters",
    [
        {"test": "u"},
        {"tier": []},
        {"level": 3},
        {"shape": 1},
        {"prior": "inverse-moment", "r": 1},
        {"test": "f", "level": "omega", "design": "counts"},
    ],
)
def test_a_filter_that_leaves_nothing_is_an_error(filters):
    with pytest.raises(InputError):
        suite.select(**filters)


def test_an_r_that_no_vector_has_is_given_to_them_all():
    def formula_for_r_of_4(test, stat, tau2, r):
        assert r == 4
        x = tau2 * stat**2 / (2 * (1 + tau2))
        return float(mpmath.log(mpmath.hyp1f1(4.5, 0.5, x)) - 4.5 * mpmath.log1p(tau2))

    filters = {"test": "z", "alternative": "two-sided", "tier": "everyday", "level": "tau2"}
    assert conformance.check(formula_for_r_of_4, r=4, **filters).passed == 40
    rows = conformance.vectors(r=4, **filters)["rows"]
    assert {row["id"] for row in rows}.isdisjoint(vector.id for vector in VECTORS)
    for row in rows:
        right = formula_for_r_of_4("z", float(row["stat"]), float(row["tau2"]), float(row["r"]))
        assert float(row["expected_log_bf10"]) == pytest.approx(right, rel=1e-11)


def test_a_vector_is_moved_only_to_an_order_or_shape_that_it_can_have():
    assert {v.level for v in suite.select(r=0, tier="trivial", test="z")} == {"tau2"}
    with pytest.raises(InputError, match="since r must be greater than 0 with omega"):
        suite.select(r=0, tier="trivial", test="z", level="omega")
    moved = suite.select(prior="inverse-moment", shape=0.1, tier="trivial")
    assert {(v.rows[0]["shape"], v.expected) for v in moved} == {("0.1", None)}
