"""False statements that a careless rule would prove, each beside a true one that is proved.

They are refused by the algebra alone, with the numerical confirmation off.
"""

from unittest import mock

import pytest
import sympy as sp
from sympy import Integral, S, Sum, besselk, exp, factorial, gamma, hyper, log, oo, rf, sqrt

from derivations.prover.abbreviations import Abbreviation
from derivations.prover.claims import Claim
from derivations.prover.identities import BESSEL_INTEGRAL, BESSEL_RECURRENCE, PFAFF, Identity
from derivations.prover.normal_form import Unproved, is_nonnegative
from derivations.prover.proof import Proof, Status

a, b, n, u = sp.symbols("a b n u", positive=True)
r = sp.Symbol("r", nonnegative=True)
x = sp.Symbol("x", real=True)
i = sp.Symbol("i", integer=True, nonnegative=True)
w = sp.Symbol("w")  # any complex number
half = S.Half
e = u**i / factorial(i)
NOUGHT = sp.erf(10**200 * (log(2) + log(3) - log(6)))


def jump(v):
    """1 above 200, and −1 below."""
    return sqrt((v - 200) * (v - 201)) / (sqrt(v - 200) * sqrt(v - 201))


def total(term, start=0, stop=oo):
    return Sum(term, (i, start, stop))


def area(integrand):
    return Integral(integrand, (u, 0, oo))


def status(step, *arguments, confirming=False):
    argument = step if callable(step) else lambda proof: getattr(proof, step)("", *arguments)
    return Claim("id", "", Status.PROVED, argument).run(confirming=confirming).status


# The step, its false arguments, and true ones.
PAIRS = {
    "cancelled factor": ("equal", ((r**2 + r) / r, r + 1), ((a**2 + a) / a, a + 1)),
    "removable pole": ("equal", ((a**2 - 1) / (a - 1), a + 1), ((a**2 - 1) / (a + 1), a - 1)),
    "cancelled power": ("equal", (r * r ** (a - 1), r**a), (r * r**a, r ** (a + 1))),
    "cancelled logs": (
        "equal",
        (log(2 * r) - log(r), log(2)),
        (log(2 * a) - log(a), log(2)),
    ),
    "pole of gamma": ("equal", (r * gamma(r), gamma(r + 1)), (r / gamma(r + 1), 1 / gamma(r))),
    "rising factorial that ends": ("equal", (rf(-2, i), 0), (rf(-2, i) * 2, rf(-2, i) * 2)),
    "rising factorial from a pole to a pole": (
        "equal",
        (rf(-2 * i, i), sqrt(sp.pi) * 2 ** (2 * i + 1) / gamma(half - i)),
        (rf(x - i, i + 1), x * rf(x - i, i)),
    ),
    "rising factorial whose start may be 0": (
        "equal",
        ((a + 1) * rf(a * i, i), a * gamma(a * i + i + 1) / gamma(a * i + 1)),
        (rf(a * i + 1, i), gamma(a * i + i + 1) / gamma(a * i + 1)),
    ),
    "exponential that may be 0": (
        "equal",
        (log(2 * exp(b * log(r))) - log(exp(b * log(r))), log(2)),
        (log(2 * exp(b * log(a))) - log(exp(b * log(a))), log(2)),
    ),
    "symbols that do not commute": (
        "equal",
        (
            sp.Mul(*sp.symbols("A B", commutative=False)),
            sp.Mul(*sp.symbols("B A", commutative=False)),
        ),
        (a * b, b * a),
    ),
    "sum that may be 0": (
        "equal",
        ((b**2 - 81) / Sum(a + b, (a, -9, -9)), b + 9),
        ((b**2 - 81) / Sum(a + b, (a, 9, 9)), b - 9),
    ),
    "integral that may be 0": (
        "equal",
        (r / Integral((u + r) * exp(-(u**2)), (u, -oo, oo)), 1 / sqrt(sp.pi)),
        (a / area(a * exp(-u)), 1),
    ),
    "kernel with a log": ("equal", (area(u**u * exp(-(u**2))), 1), (area(u * exp(-u)), 1)),
    "greater of complex numbers": ("positive", (sp.Max(sqrt(x), 1),), (sp.Max(x, 1),)),
    "power that winds": (
        "tends",
        (log(n ** sqrt(x)) / log(n), n, sqrt(x)),
        (log(n**x) / log(n), n, x),
    ),
    "gamma ratio that winds": (
        "tends",
        (log(gamma(n + w) / gamma(n)) / log(n), n, w),
        (log(gamma(n + a) / gamma(n)) / log(n), n, a),
    ),
    "two symbols of one name": (
        "tends",
        (1 / n + sp.Symbol("n"), n, sp.Symbol("n")),
        (1 / n + w, n, w),
    ),
    "complex exponent": ("equal", (sqrt(exp(w)), exp(w / 2)), (sqrt(exp(x)), exp(x / 2))),
    "complex log": ("equal", (log(a**w), w * log(a)), (log(a**x), x * log(a))),
    "float": ("equal", (sp.Float(1), 1 + S(10) ** -30), (S(1), 1)),
    "pole of a series": (
        "equal",
        (r * hyper([-1], [r], u), r - u),
        (a * hyper([-1], [a], u), a - u),
    ),
    "finite sum": ("equal", (total(e, 0, 1), exp(u)), (total(e, 0, 1), 1 + u)),
    "late sum": ("equal", (total(e, 1), exp(u)), (total(u**i / factorial(i - 1), 1), u * exp(u))),
    "finite sum in an integral": (
        "equal",
        (area(total(e, 0, 1) * exp(-2 * u)), 1),
        (area(total(e, 0, 1) * exp(-2 * u)), S(3) / 4),
    ),
    "zero terms": (
        "equal",
        (total(i * (i - 1) * e), 0),
        (total(i * (i - 1) * e), u**2 * exp(u)),
    ),
    "pole among the terms": (
        "equal",
        (total(e * (i**2 - 90000) / (i - 300) / (i + 300)), exp(u)),
        (total(e * (i**2 + 2 * i + 1) / (i + 1) ** 2), exp(u)),
    ),
    "index outside its sum": (
        "equal",
        (area(total(e) * exp(-2 * u) / 2**i), S(2) / 3),
        (total(e) * i, exp(u) * i),
    ),
    "index declared positive": (
        "equal",
        (Sum(u**a / gamma(a + 1) * gamma(a) * a / gamma(a + 1), (a, 0, oo)), exp(u)),
        (Sum(u**a / gamma(a), (a, 1, oo)), u * exp(u)),
    ),
    "jump": ("equal", (area(jump(u) * exp(-u / a)), -a), (area(exp(-u / a)), a)),
    "rate that may be 0": ("equal", (area(r * exp(-r * u)), 1), (area(a * exp(-a * u)), 1)),
    "shape that may be 0": (
        "equal",
        (area(r * u ** (r - 1) * exp(-u)), gamma(r + 1)),
        (area(u**r * exp(-u)), gamma(r + 1)),
    ),
    "name of the variable": (
        "equal",
        (area(exp(-u * sp.Symbol("abs_u", positive=True))), sqrt(sp.pi) / 2),
        (area(exp(-u * a)), 1 / a),
    ),
    "Bessel kernel": (
        "equal",
        (area(u ** (x - 1) * exp(-r / u - u)), 2 * r ** (x / 2) * besselk(x, 2 * sqrt(r))),
        (area(u ** (x - 1) * exp(-a / u - u)), 2 * a ** (x / 2) * besselk(x, 2 * sqrt(a))),
    ),
    "Bessel recurrence": (
        "equal",
        (besselk(x + 2, a), besselk(x, a) + 2 * x / a * besselk(x + 1, a)),
        (besselk(x + 2, a), besselk(-x, a) + 2 * (x + 1) / a * besselk(x + 1, a)),
    ),
    "sign at a pole": ("positive", (1 + 1 / x**2,), (1 + 1 / (1 + x**2),)),
    "sign at the edge": ("positive", ((r**2 + r) / r,), (besselk(x - 3, a) * a**x,)),
    "sign of a complex number": ("positive", (exp(w),), (exp(x),)),
    "sign of a constant": (
        "positive",
        (a * (sp.loggamma(1 + S(10) ** -20) + S(10) ** -40),),
        (a * (2 * log(2) - 1),),
    ),
    "rate that is 0 but for rounding": (
        "equal",
        (area(exp(-NOUGHT * u)), 1 / NOUGHT),
        (area(exp(-sp.erf(1) * u)), 1 / sp.erf(1)),
    ),
    "rising factorial that may be 0": (
        "equal",
        ((a * rf(r, half) + rf(r, half)) / rf(r, half), a + 1),
        ((a * rf(b, half) + rf(b, half)) / rf(b, half), a + 1),
    ),
    "quadratic with a root": ("positive", (x**2 + 2 * x + 1,), (x**2 + x + 1,)),
    "quadratic that is not real": ("positive", (w**2 + w + 1,), (x**2 - a * x + a**2,)),
    "slope across a pole": ("rises_from_zero", (1 / (1 - r), r), (1 - 1 / (1 + r), r)),
    "slope across a jump": ("rises_from_zero", (-sp.floor(r), r), (r - log(1 + r), r)),
    "start below zero": ("rises_from_zero", (r - 1 / (1 + r), r), (r + 1 - 1 / (1 + r), r)),
    "start with a sum that leaves its variable's range": (
        "rises_from_zero",
        (1 + r + Sum(a * b / 10**6, (a, -3, -1)), r),
        (1 + r + Sum(a * b / 10**6, (a, 1, 3)), r),
    ),
    "series for another integrand": (
        "integrate_series",
        (area(exp(-3 * u)), exp(-2 * u) * e, i, 1),
        (area(exp(-3 * u)), exp(-2 * u) * e * (-1) ** i, i, S(1) / 3),
    ),
    "series past its radius": (
        "integrate_series",
        (area(exp(-u) / (1 + u)), exp(-u) * (-u) ** i, i, hyper([1, 1], [], -1)),
        (area(exp(-u)), exp(-2 * u) * e, i, 1),
    ),
    "sign past the radius": ("positive", (hyper([a, 1], [b], u),), (hyper([a], [b], u),)),
    "leading coefficient": ("tends", (1 / (1 + r * n), n, 0), (1 / (1 + a * n), n, 0)),
    "ratio of leading coefficients": (
        "tends",
        ((x * n + 1) / (x * n + 2), n, 1),
        ((x * n + 1) / (a * n + 2), n, x / a),
    ),
    "leading coefficient under a root": (
        "tends",
        (1 / sqrt(1 + r * n), n, 0),
        (sqrt(1 + r * n) / n, n, 0),
    ),
    "leading term of a sum": (
        "tends",
        (1 / (1 + r * sqrt(n)), n, 0),
        (1 / (r + sqrt(n)), n, 0),
    ),
    "power that may be 0": ("tends", (n**-r, n, 0), (n**-a, n, 0)),
    "undefined sequence": ("tends", (1 / (r * n), n, 0), (1 / (r + n), n, 0)),
    "log of a vanishing limit": (
        "tends",
        (log(r + 1 / n) / log(n), n, 0),
        (log(a + 1 / n) / log(n), n, 0),
    ),
    "cancelling leading terms": (
        "tends",
        (sqrt(n**2 + n) - n, n, 0),
        (n * log(1 + x / n), n, x),
    ),
    "parameter that may not grow": (
        "tends",
        (hyper([r * n + 1], [b], u / (r * n + 1)), n, hyper([], [b], u)),
        (hyper([a * n + 1], [b], u / (a * n + 1)), n, hyper([], [b], u)),
    ),
    "limit onto the cut": (
        "tends",
        (sqrt(-1 + sqrt(-a) * x / n) / sqrt(-b), n, 1 / sqrt(b)),
        (sqrt(1 + x / n), n, 1),
    ),
    "limits of a dominated sum": (
        "dominates",
        (total(e, 0, 1), total(e)),
        (total(e * (i + 1)), total(e)),
    ),
    "start of a dominated sum": (
        "dominates",
        (total(e, 1), total(e)),
        (total(e.subs(i, i - 1), 1), total(e)),
    ),
    "domination past the radius": (
        "dominates",
        (hyper([3], [], 1 + u), hyper([2], [], 1 + u)),
        (hyper([3], [], u / (1 + u)), hyper([2], [], u / (1 + u))),
    ),
    "variable among the parameters": (
        "same_coefficients",
        (hyper([u], [1], u), hyper([u], [1], u) * (1 + u**3), u),
        (hyper([a], [1], u), hyper([a], [1], u), u),
    ),
    "coefficients that end": (
        "same_coefficients",
        (hyper([-3], [1], u), 1 - 3 * u, u),
        (hyper([2], [1], u), (1 + u) * hyper([], [], u), u),
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_false_is_refused_and_the_true_proved(name):
    step, false, true = PAIRS[name]
    assert status(step, *false) is Status.FAILED
    assert status(step, *true, confirming=True) is Status.PROVED


@pytest.mark.parametrize(
    "name",
    [
        "cancelled factor",
        "leading coefficient",
        "power that may be 0",
        "finite sum",
        "zero terms",
    ],
)
def test_the_numbers_alone_refuse_it_too(name):
    step, false, _ = PAIRS[name]
    with mock.patch.multiple(
        "derivations.prover.proof",
        is_zero=lambda _: True,
        provisos=lambda _: frozenset(),
        asymptotics=mock.Mock(eventual_provisos=lambda *_: frozenset(), limit=lambda *_: S.Zero),
    ):
        assert status(step, *false) is Status.PROVED
        assert status(step, *false, confirming=True) is Status.FAILED


@pytest.mark.parametrize(
    ("left", "right", "at"),
    [
        pytest.param(total(i * (i - 1) * e), u**2 * exp(u), {}, id="zero terms"),
        pytest.param(total(e * (i - 1) * (i - 2)), (u**2 - 2 * u + 2) * exp(u), {}, id="a gap"),
        pytest.param(total(e, 0, 1), 1 + u, {}, id="finite sum"),
        pytest.param(
            (a + 1) ** 2 - a**2 - 2 * a - 1,
            a * (a + 2) + 1 - (a + 1) ** 2,
            {a: S(9) / 7},
            id="both sides are 0",
        ),
        pytest.param(
            10**90 * (gamma(a + 1) - a * gamma(a)), 0, {a: S(9) / 7}, id="rounding, magnified"
        ),
        pytest.param(sqrt(a**2 + 2 * a + 1), a + 1, {a: -3}, id="outside the range"),
        pytest.param((r**2 + r) / r, r + 1, {r: 0}, id="undefined"),
        pytest.param(abs(49 * a - 1) / (49 * a - 1), 7, {a: S(1) / 49}, id="pole lost in rounding"),
        pytest.param(hyper([1, 1], [], -a), 1, {}, id="divergent"),
        pytest.param(sqrt((a + sqrt(-3 * a**2)) ** 3), sqrt(-8 * a**3), {}, id="on the cut"),
        pytest.param(
            (sqrt(1 + a) - 1) * (sqrt(1 + a) + 1) / a, 1, {a: S(10) ** -70}, id="rounding"
        ),
        pytest.param(
            (sqrt(1 + a) - 1) * (sqrt(1 + a) + 1) / a, 1, {a: S(10) ** -300}, id="deep rounding"
        ),
        pytest.param(
            area(exp(-u) + exp(-((u - a) ** 2)) + exp(-((u + a) ** 2))),
            1 + sqrt(sp.pi),
            {a: 40},
            id="mass far out",
        ),
    ],
)
def test_the_true_is_not_refuted(left, right, at):
    assert status("refute", left, right, at) is Status.FAILED


EVEN = sp.Symbol("e", even=True)
MISDECLARED = {
    "sum below 0": Sum(a * b, (a, -3, -1)),
    "sum from 0": Sum(a, (a, 0, 2)),
    "sum backwards": Sum(a, (a, 1, -5)),
    "sum over odd numbers too": Sum(EVEN, (EVEN, 0, 3)),
    "inner sum": Sum(a * i, (a, -3, -1), (i, 1, 2)),
    "integral below 0": Integral(u * exp(-(u**2)), (u, -oo, 0)),
    "integral over the line": Integral(u * exp(-(u**2)), (u, -oo, oo)),
    "integral backwards": Integral(u, (u, 1, -2)),
    "integral over whole numbers": Integral(exp(-i), (i, 0, oo)),
    "indefinite integral": Integral(u, u),
    "product": sp.Product(a, (a, -3, -1)),
    "limit": sp.Limit(a, a, -1),
    "substitution": sp.Subs(a, a, -a),
    "function": sp.Lambda(a, a * b),
}


@pytest.mark.parametrize("name", MISDECLARED)
def test_every_rule_refuses_a_bound_variable_that_is_not_as_declared(name):
    bad = MISDECLARED[name]
    hidden = Abbreviation("B", bad)
    steps = [
        lambda proof: proof.let("", "B", bad),
        lambda proof: proof.assume_nonzero("", hidden),
        lambda proof: proof.equal("", hidden, hidden),
        lambda proof: proof.equal("", sp.sign(hidden), 1),  # which SymPy would work out at once
        lambda proof: proof.positive("", hidden**2, or_zero=True),
        lambda proof: proof.rises_from_zero("", 1 + r + hidden, r),
        lambda proof: proof.integrate_series("", area(exp(-u)), hidden * e, i, 1),
        lambda proof: proof.sum("", hidden * e, i),
        lambda proof: proof.same_coefficients("", hidden * w, hidden * w, w),
        lambda proof: proof.quote(Identity("an identity", hidden, hidden, ())),
        lambda proof: proof.dominates("", hidden * hyper([2], [1], n), hidden * hyper([], [], n)),
        lambda proof: proof.tends("", hidden / n, n, 0),
        lambda proof: proof.confirm("", hidden, lambda _: 0),
        lambda proof: proof.confirm_equal("", hidden, hidden),
        lambda proof: proof.refute("", hidden, 77, {}),
        lambda proof: is_nonnegative(bad),
    ]
    for step in steps:
        with pytest.raises(Unproved, match=r"does not keep|binds"):
            step(Proof(confirming=False))


def test_a_limit_needs_a_variable_that_can_be_large():
    imaginary = sp.Symbol("n", imaginary=True)
    assert status("tends", 1 / imaginary, imaginary, 0) is Status.FAILED


def test_sides_that_are_undefined_together_leave_a_proviso():
    def argument(proof):
        proof.equal("", (a + 1) / (a - 2), 1 + 3 / (a - 2))

    outcome = Claim("id", "So.", Status.PROVED, argument).run()
    assert [str(proviso) for proviso in outcome.steps[0].provisos] == ["a - 2 is not 0"]
    assert outcome.line() == "proved   id (provided that a - 2 is not 0): So."


def test_a_counterexample_must_meet_the_assumptions():
    def at(value):
        def argument(proof):
            proof.assume_nonzero("", a - 1)
            proof.refute("", a, 5, {a: value})

        return argument

    assert (status(at(1)), status(at(2))) == (Status.FAILED, Status.REFUTED)


def test_an_assumption_allows_only_its_own_division():
    def dividing_by(factor):
        def argument(proof):
            proof.assume_nonzero("", 2 - 2 * a)
            proof.equal("", sp.expand(factor * b) / factor, b)

        return argument

    outcome = Claim("id", "So.", Status.PROVED, dividing_by(a - 1)).run()
    assert outcome.line() == "proved   id (provided that a - 1 is not 0): So."
    assert status(dividing_by(a - 2)) is Status.FAILED


@pytest.mark.parametrize(
    "argument",
    [
        lambda proof: proof.equal("", proof.abbreviate("A", 1), proof.abbreviate("A", 2)),
        lambda proof: proof.equal("", proof.abbreviate("A", 1), sp.Symbol("A")),
        lambda proof: proof.equal("", proof.abbreviate("A", r) / r, 1),
        lambda proof: proof.sum("", u**a / gamma(a + 1), a),
        lambda proof: proof.quote(Identity("a misquotation", exp(a), 1 + a, ())),
        lambda proof: (proof.equal("", a, a), proof.confirm_equal("", a, b)),
    ],
    ids=["one name twice", "a taken name", "hidden zero", "no index", "false quote", "in parts"],
)
def test_a_proof_cannot_talk_its_way_past_the_rules(argument):
    assert status(argument) is Status.FAILED


def test_bessel_identities_can_be_quoted():
    def argument(proof):
        proof.quote(BESSEL_INTEGRAL.at(s=i - a / 2, tau=b))
        proof.quote(BESSEL_RECURRENCE.at(s=i - a / 2, x=sqrt(2 * b)))

    assert status(argument) is Status.PROVED
    assert status(lambda proof: proof.quote(BESSEL_INTEGRAL.at(s=a, tau=x))) is Status.FAILED


def test_a_quoted_integral_is_known_to_later_steps():
    integral = area(exp(-a * u) * log(u) - exp(-u) * log(u) / a)

    def use(proof):
        proof.equal("", a * integral, -log(a))

    def quote_and_use(proof):
        proof.quote(Identity("a Laplace transform", integral, -log(a) / a, (a,)))
        use(proof)

    assert status(use) is Status.FAILED
    assert status(quote_and_use) is Status.NUMERICAL  # for it is not in the table


def test_only_a_tabled_identity_is_taken_on_trust():
    true = PFAFF.at(a=a, b=b, c=n, x=-u)
    false = true._replace(right=true.right * (1 + exp(-9000 - a)))
    assert status(lambda proof: proof.quote(false)) is Status.NUMERICAL
    unconditional = PFAFF.at(a=a, b=b, c=n, x=1 + u)._replace(positive=())
    assert status(lambda proof: proof.quote(unconditional)) is Status.FAILED


def test_a_quoted_integral_is_not_used_outside_its_range():
    def argument(proof):
        identity = BESSEL_INTEGRAL.at(s=half, tau=a)
        sides = identity.left, proof.quote(identity)
        proof.equal("", *(Sum(side, (a, -1, -1)) for side in sides))

    assert status(argument) is Status.FAILED
