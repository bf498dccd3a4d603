"""Each bound that `certified` adds, where nothing else keeps the ball true."""

from fractions import Fraction

import pytest

from bffref.cases.case import make_case
from bffref.certified import connection, evaluate, inverse_moment, series, tails, wronskian
from bffref.certified.balls import HALF, accurate_to, arb, ball
from bffref.formulas.closed_forms import Hypergeometric
from bffref.support.rationals import mpf_as_fraction

SIZES = (Fraction(3, 4), Fraction(81, 2))


@pytest.mark.parametrize("a", SIZES)
@pytest.mark.parametrize("b", [None, *SIZES])
def test_the_ratio_bound_holds_for_every_later_term(a, b):
    c, x = Fraction(7), Fraction(9, 10)
    for start in (0, 1, 30):
        with accurate_to(60):
            bound = tails.ratio_bound(ball(a), b and ball(b), ball(c), ball(x), start)
            for j in (start, start + 1, start + 1000, 10**9):
                assert not bound < ball(x * (a + j) * (b + j if b else 1) / ((c + j) * (j + 1)))


def test_a_hair_to_each_side_holds_the_value_at_a_whole_excess():
    form = Hypergeometric(Fraction(3), Fraction(21, 2), HALF, Fraction(19, 20))
    assert connection.log_even(form, 4).contains(series.log_even(form, 200))


@pytest.mark.parametrize("x", ["1e-4", "400"])
def test_the_continued_fraction_may_be_near_either_end_of_its_first_range(x):
    form = Hypergeometric(HALF, None, HALF, Fraction(x))
    with accurate_to(60):
        # At a = ½ the bracket is exp(y²)·erfc(−y).
        y = ball(form.x).sqrt()
        truth = 2 / (arb.pi().sqrt() * (y * y).exp() * y.erfc()) - 2 * y
        assert wronskian.ratio(form, 0).contains(truth)


@pytest.mark.parametrize(("b", "x"), [(None, "20"), ("3", "0.9"), ("1", "0.99")])
@pytest.mark.parametrize("theta", [Fraction(5), Fraction(40_000)])
def test_the_inverse_moment_tail_is_bounded(b, x, theta):
    # At 3 bits a sum stops so early that it would miss the truth without its tail.
    form = inverse_moment.Series(b and Fraction(b), HALF, Fraction(x), 0)
    with accurate_to(200):
        rough, fine = (inverse_moment.summed(form, HALF, theta, bits) for bits in (3, 150))
    assert rough.contains(fine)
    assert 3 <= rough.rel_accuracy_bits() < 30
    assert fine.rel_accuracy_bits() >= 150


def test_the_other_side_is_allowed_for_where_it_is_left_out(monkeypatch):
    case = make_case("z", 3, tau2=1, prior="inverse-moment", alternative="greater")
    monkeypatch.setattr(inverse_moment, "summed", lambda *_: arb(100))
    with accurate_to(60):
        value = inverse_moment.enclose(case, 3)
        assert value.contains(arb("199.01").log()) and value.contains(arb("199.99").log())


@pytest.mark.parametrize("middle", [Fraction(1, 3), Fraction(-22, 7)])
@pytest.mark.parametrize("radius", [2.0**-8, 2.0**-13])
def test_the_ends_are_outside_the_ball_without_any_padding(middle, radius, monkeypatch):
    with accurate_to(60):
        value = ball(middle) + arb(0, radius)
    monkeypatch.setattr(evaluate, "tight_ball", lambda *_: value)
    monkeypatch.setattr(evaluate, "_PADDING_BITS", 1000)
    lower, upper = map(mpf_as_fraction, evaluate.combined_log_bf10([], 1))
    assert lower <= middle - Fraction(radius) and middle + Fraction(radius) <= upper
