"""What is called a bound is one, against exact fractions or mpmath."""

import math
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import pytest
from scipy import special

from bffref import AccuracyError, certified, exact
from bffref.cases.case import make_case
from bffref.exact import (
    asymptotic,
    continuation,
    evaluate,
    far_opposite,
    inverse_moment,
    moment,
    selector,
    series,
)
from bffref.exact.estimate import Estimate, log_of_sum
from bffref.exact.inverse_moment import bessel, quadrature
from bffref.exact.inverse_moment import series as inverse_series
from bffref.exact.partial_sum import Terms, first_terms
from bffref.formulas.closed_forms import Hypergeometric, closed_form
from bffref.formulas.likelihoods import Likelihood
from bffref.support.precision import mp, to_mpf, working_bits
from derivations.prover.excerpts import Excerpt

SMALL, LARGE = Fraction(3, 4), Fraction(81, 2)


def ratio(upper, lower, x, j):
    return x * math.prod(p + j for p in upper) / math.prod(q + j for q in (*lower, 1))


@pytest.mark.parametrize(
    ("a", "b", "c"), list(product((SMALL, LARGE), (None, SMALL, LARGE), (SMALL, LARGE)))
)
@pytest.mark.parametrize("start", [0, 1, 30])
def test_the_ratio_bound_holds_for_every_later_term(a, b, c, start):
    x, upper = Fraction(9, 10), (a,) if b is None else (a, b)
    later = [math.log2(ratio(upper, (c,), x, start + j)) for j in (0, 1, 10, 1000, 10**9)]
    bound = series.log2_ratio_bound(Hypergeometric(a, b, c, x), start)
    assert max(later) <= bound + 1e-12
    if a >= c and b != SMALL:  # the ratios only fall, so it is attained
        assert bound == pytest.approx(later[0], abs=1e-12)


def test_a_series_whose_tail_is_not_bounded_is_refused():
    long = Hypergeometric(Fraction(1), None, Fraction(10**40), Fraction(10**41))
    with working_bits(60), pytest.MonkeyPatch.context() as patch, pytest.raises(AccuracyError):
        patch.setattr(series, "MAX_TERMS", 100)
        series.sum_after_one(long)
    # These terms vanish at once, but the bound on their ratios is too near 1 to show it.
    slow = Hypergeometric(Fraction(1), Fraction(1), Fraction(10**40), 1 - Fraction(1, 1_200_000))
    with working_bits(60), pytest.raises(AccuracyError):
        series.sum_after_one(slow)


@pytest.mark.parametrize(
    "terms",
    [
        Terms((Fraction(-7, 3), Fraction(5, 7)), (), Fraction(-1, 90)),
        Terms((Fraction(1), Fraction(1)), (Fraction(1),), Fraction(99, 100)),
        Terms((LARGE, LARGE), (SMALL,), Fraction(-1, 3)),
        # Terms that vanish, and come back where the lower parameter all but reaches 0.
        Terms((SMALL, SMALL), (Fraction(1, 10**40) - 20,), Fraction(1, 11)),
    ],
)
@pytest.mark.parametrize("count", [1, 2, 7, 90])
def test_a_partial_sum_is_within_its_error(terms, count):
    true = [math.prod(ratio(*terms, j) for j in range(n)) for n in range(count + 1)]
    with working_bits(40):
        value, error, next_term = first_terms(terms, count)
    with working_bits(600):
        assert abs(value - to_mpf(sum(true[:-1]))) <= error
        assert to_mpf(abs(true[-1])) <= next_term


def test_a_sum_with_too_few_bits_left_is_declined():
    with working_bits(100):
        assert log_of_sum(mp.one, mp.mpf(8), mp.ldexp(9, -50), 50) is None
        assert log_of_sum(mp.one, mp.mpf(-8), mp.zero, 50) is None
        value, error = log_of_sum(mp.one, mp.mpf(8), mp.ldexp(7, -50), 50)
        assert abs(1 + mp.ln(8 - mp.ldexp(7, -50)) - value) <= error < mp.ldexp(1, -48)
        value, error = log_of_sum(mp.zero, mp.mpf(8), mp.mpf(3.9), 1)
        assert abs(mp.ln(8 - 3.9) - value) <= error


def by_mpmath(form):
    return Hypergeometric(*(each and to_mpf(each) for each in vars(form).values())).value(mp)


def even(r, b, c, x):
    return Hypergeometric(Fraction(c) + Fraction(r), b and Fraction(b), Fraction(c), Fraction(x))


@pytest.mark.parametrize(
    "form",
    [
        even("0.01", None, "0.5", 30),
        even("0.5", None, "0.5", 4000),
        even("7.5", None, 2, 60),
        even("20.5", None, 40, 900),
        even("2.5", None, 20, 90),
        even("0.3", 300, "0.5", "0.03"),
        even("7.5", 300, 2, "0.2"),
        # b − a is far below b, and then far below b − c.
        even("0.3", 24, 20, "0.9"),
        even("20.5", "21.3", "0.5", "0.9"),
    ],
    ids=str,
)
def test_the_asymptotic_remainder_is_within_its_bound(form):
    with working_bits(700):
        truth = by_mpmath(form) / mp.exp(asymptotic.log_first_term(form))
        for count in range(int(form.a - form.c) + 2, 70, 3):
            total = first_terms(asymptotic.terms_of(form), count).value
            assert mp.ln(abs(truth - total)) < asymptotic.log_remainder_bound(form, count), count


def test_many_numerator_df_do_not_pass_for_a_large_signal():
    with working_bits(200):
        truth = mp.ln(by_mpmath(even("0.3", 1015, 1000, Fraction(60_000_000, 60_030 * 1001))))
        truth -= mp.mpf("1000.3") * mp.ln(1001)
        assert abs(exact.log_bf10("f", 30, df=2000, df2=30, tau2=1000, r="0.3") - truth) < 1e-40
    assert float(truth) == pytest.approx(-307.86, abs=0.005)


def one_sided(test, stat, r, df=None, tau2=3):
    numbers = (each and Fraction(each) for each in (stat, tau2, r, df))
    return closed_form(test, *numbers, None, "greater")


def log_bracket(form):
    """As written, at a precision that pays for what cancels."""
    with working_bits(1000):
        weight = 2 * mp.sqrt(to_mpf(form.even.x)) * mp.sign(to_mpf(form.odd.stat))
        weight *= mp.fprod(mp.rf(to_mpf(s), 0.5) for s in form.odd.gamma_arguments)
        return mp.ln(by_mpmath(form.even) + weight * by_mpmath(form.odd.series))


def assert_within(estimate, truth):
    with working_bits(300):
        assert abs(estimate.value - truth) <= estimate.error


def as_given(log_factor, total, error, _):
    """In place of `log_of_sum`, which would round the error up."""
    return Estimate(total * mp.exp(log_factor), error * mp.exp(log_factor))


@pytest.mark.parametrize("count", [2, 5])
def test_an_expansion_cut_short_is_within_its_error(count, monkeypatch):
    for module, plan in ((asymptotic, count), (far_opposite, (count, 0))):
        monkeypatch.setattr(module, "_terms_needed", lambda *_, plan=plan: plan)
        monkeypatch.setattr(module, "log_of_sum", as_given)
    with working_bits(300):
        for form in (one_sided("z", -12, "0.3"), one_sided("t", -12, "0.3", 60)):
            assert_within(asymptotic.log_even(form.even, 60, 99), by_mpmath(form.even))
            assert_within(far_opposite.log_opposite(form.odd, 60, 99), mp.exp(log_bracket(form)))


@pytest.mark.parametrize("df", [2, 4, 6])
def test_the_far_opposite_expansion_stops_before_its_pole(df):
    assert far_opposite.log_opposite(one_sided("t", -90, "0", df).odd, 150, 1000) is None


@pytest.mark.parametrize(
    "form", [even("2.3", "1.5", "0.5", "0.75"), even(40, 30, 2, "0.75")], ids=str
)
@pytest.mark.parametrize("precision", [6, 300])
def test_a_taylor_step_is_between_its_two_bounds(form, precision):
    a, b, c, half = form.a, form.b, form.c, Fraction(1, 2)

    def value_and_slope(x):
        following = by_mpmath(Hypergeometric(a + 1, b + 1, c + 1, x))
        return by_mpmath(Hypergeometric(a, b, c, x)), to_mpf(a * b / c) * following

    with working_bits(400):
        start, truth = value_and_slope(half), value_and_slope(form.x)
    count = continuation.terms_of_a_step(a, b, 0)
    with working_bits(400), pytest.MonkeyPatch.context() as patch:
        # Only the integers are short, so that it is their rounding that is tested.
        patch.setattr(continuation, "mp", SimpleNamespace(prec=precision, ldexp=mp.ldexp))
        low, high = (continuation._step(form, half, half / 2, *start, count, up) for up in (0, 1))
    assert low[0] <= truth[0] <= high[0] and low[1] <= truth[1] <= high[1]


@pytest.mark.parametrize("bits", range(1, 12))
def test_a_difference_allows_for_the_worst_errors_of_its_two_sums(bits, monkeypatch):
    """Each sum is put off by all that it is allowed, so as to make the difference too large."""
    form, real, off = one_sided("z", -2, 1), series.sum_after_one, mp.ldexp(1, -bits)

    def spoiled(of):
        return real(of) / (1 - off) if of is form.even else (1 + real(of)) / (1 + off) - 1

    monkeypatch.setattr(series, "sum_after_one", spoiled)
    assert_within(series.log_one_sided(form, bits), log_bracket(form))

    given = Likelihood.of("z", Fraction(2), None, None), Fraction(3, 2), Fraction(2), -1
    truth, summed = inverse_series.log_bf10(*given, 100).value, inverse_series._sum
    monkeypatch.setattr(
        inverse_series,
        "_sum",
        lambda of, start, *rest: (0, summed(of, start, *rest)[1] / (1 + off if start else 1 - off)),
    )
    assert_within(inverse_series.log_bf10(*given, bits), truth)


def off_by(error, function):
    def spoiled(*arguments):
        with working_bits(200):
            return Estimate(function(*arguments[:-1], 100).value + error, mp.mpf(abs(error)))

    return spoiled


@pytest.mark.parametrize("z", ["0.01", "6.2"])
@pytest.mark.parametrize(("of_even", "of_other"), [(1e-4, 0), (0, -1e-4), (0, 0)])
def test_a_reflection_allows_for_the_worst_errors_of_its_parts(z, of_even, of_other, monkeypatch):
    form = one_sided("z", z, "0")
    given = Likelihood.of("z", Fraction(z), None, None), Fraction(1, 2), Fraction(1, 100)
    truth = inverse_series.log_bf10(*given, 1, 100).value
    monkeypatch.setattr(inverse_moment, "_MAX_TERMS_BEFORE_QUADRATURE", 2)
    monkeypatch.setattr(inverse_moment, "_log_even", off_by(of_even, inverse_moment._log_even))
    monkeypatch.setattr(inverse_moment, "_log_away", off_by(of_other, inverse_moment._log_away))
    assert_within(inverse_moment._log_toward(*given, 28), truth)
    monkeypatch.setattr(selector, "log_even", off_by(of_even, selector.log_even))
    monkeypatch.setattr(selector, "_log_opposite", off_by(of_other, selector._log_opposite))
    assert_within(selector._by_reflection(form, 28), log_bracket(form))


def test_a_small_value_is_accepted_only_with_its_relative_error(monkeypatch):
    def worst(form, bits):
        return Estimate(to_mpf(form.even.x) + mp.ldexp(1, -bits), mp.ldexp(1, -bits))

    monkeypatch.setattr(moment.selector, "log_bracket", worst)
    # At r = 0 the log of the bracket is x, so log BF₁₀ is about τ²(z² − 1)/2.
    value = evaluate.log_bf10(make_case("z", 3, tau2="1e-20", r=0), 10)
    assert abs(value / 4e-20 - 1) < 1e-10


@pytest.mark.parametrize("small", ["0.1", "1e-4", "1e-13"])
def test_a_sum_allows_for_the_worst_errors_of_its_terms(small):
    def terms(digits):
        error = mp.mpf(10) ** -digits
        return [(1 + mp.mpf(small)) * (1 + error), error - 1]

    assert abs(evaluate.sum_to(8, terms, (3, 12, 48), "sum") / float(small) - 1) < 1e-8


@pytest.mark.parametrize(
    ("z", "a", "tau"), [(3, "0.5", 2), (50, "60.25", "1e-3")], ids=["one hump", "two"]
)
def test_the_inverse_moment_series_leaves_off_less_than_its_precision(z, a, tau):
    of, a, tau = Likelihood.of("z", Fraction(z), None, None), Fraction(a), Fraction(tau)
    with working_bits(120):
        total = inverse_series._sum(of, Fraction(0), a, tau)[1]
    truth, _ = certified.log_bf10("z", z, tau2=tau, shape=2 * a, prior="inverse-moment")
    with working_bits(200):
        assert abs(mp.ln(total) - truth) < mp.ldexp(1, -100)


@pytest.mark.parametrize("w", [0.01, 3, 40])
@pytest.mark.parametrize("order", [0, 1])
def test_the_series_for_k_leaves_off_less_than_its_precision(order, w):
    with working_bits(50):
        assert float(bessel.besselk(mp.mpf(order), mp.mpf(w))) == pytest.approx(
            special.kv(order, w), rel=1e-13, abs=0
        )


@pytest.mark.parametrize(
    ("method", "case"),
    [
        ("log_even", ("t", 900, "0.1")),  # b < 1, where the slope passes b − c
        ("log_even", ("t", 90, 40)),
        ("log_away", ("z", 30, None)),
        ("log_away", ("t", 9, 40)),
    ],
)
def test_the_integrands_monotone_part_is_no_steeper_than_stated(method, case, monkeypatch):
    monkeypatch.setattr(quadrature, "_log_integral", lambda *given: given)
    of = Likelihood.of(case[0], Fraction(case[1]), case[2] and Fraction(case[2]), None)
    part, _, _, decay, pull, _ = getattr(quadrature, method)(of, Fraction(1), Fraction(1), 40)
    with working_bits(100):
        for u in (mp.mpf(3) ** power for power in range(-2, 8)):
            slope = (part(u * (1 + 2**-12), 40).value - part(u, 40).value) * 2**12
            assert (
                0 <= slope * (1 if method == "log_even" else -1) <= pull + 1 + to_mpf(decay) * u / 4
            )


def log_prior_mean(power, tau):
    """log M(p) at a = ½, from the integral for K, by the trapezoid rule about its one peak."""
    with working_bits(300):
        order, w = power - mp.mpf(0.5), mp.sqrt(2 * tau)
        top, step = mp.asinh(order / w), (order**2 + w**2) ** -0.25 / 3
        logs = (order * v - w * mp.cosh(v) for v in (top + k * step for k in range(-30, 31)))
        return mp.ln(mp.sqrt(tau / mp.pi) * w**order * step * mp.fsum(map(mp.exp, logs)))


@pytest.mark.parametrize(("power", "tau"), [(0, 1), (3000, 1), (-3000, 1), (0, 10**12)])
def test_the_integrand_is_negligible_at_both_ends(power, tau):
    """With uᵖ for the monotone part. The first cells overshoot the ends, so they are read out."""
    given = {"a": 1, "tau": tau, "decay": Fraction(1), "pull": abs(power), "bits": 20}
    code = Excerpt(quadrature, "_log_integral").given(**given)
    left, right = float(code.value("left")), float(code.value("right"))
    top = math.log(power - 1 + math.sqrt((power - 1) ** 2 + 2 * tau))
    at_left, peak, at_right = (
        (power - 1) * v - tau * math.exp(-v) - math.exp(v) / 2 for v in (left, top, right)
    )
    assert left < top < right and max(at_left, at_right) < peak - 20 * math.log(2)


@pytest.mark.parametrize("power", [10**6, 10**7])
def test_the_integral_misses_neither_of_two_narrow_humps(power):
    tau = 10**12
    first, second = log_prior_mean(0, tau), log_prior_mean(power, tau)
    found = quadrature._log_integral(
        lambda u, _: Estimate(mp.ln(1 + u**power * mp.exp(first - second)), mp.zero),
        *map(Fraction, ("1/2", tau, 1, power)),
        20,
    )
    with working_bits(100):
        assert_within(found, first + mp.ln2)
