"""A formula is read as data, means what it would mean in Python, and is refused if it is costly."""

import math
import pickle

import pytest
import sympy

from bffref import InputError
from bffref.densities import read_density
from bffref.support.precision import mp, working_bits

LAM, TAU2 = sympy.symbols("lam tau2", real=True)
SYMBOLS = {"lam": LAM, "tau2": TAU2}

MEANINGS = {
    "1/(tau2 + lam**2)": lambda x: 1 / (3 + x**2),
    "-lam**3 - 2**-lam + e**lam/pi": lambda x: -(x**3) - 2**-x + math.exp(x) / math.pi,
    "-1 < lam <= 2": lambda x: -1 < x <= 2,
    "lam if lam > 1 or not lam > -1 else 7": lambda x: x if abs(x) > 1 else 7,
    "((lam > 0) & (lam < 1)) * 5": lambda x: 5 * (0 < x < 1),
    "Piecewise((1, lam < 0), (lam, lam < 1))": lambda x: 1 if x < 0 else x if x < 1 else 0,
    "max(0, 1 - Abs(lam), lam/9) + min(lam, 1)": lambda x: max(0, 1 - abs(x), x / 9) + min(x, 1),
    "(tau2 == 3) + 2*(tau2 != 3) + sign(lam)": lambda x: 1 + math.copysign(1, x),
    "gamma(tau2 + lam)*erfc(lam)/sqrt(cosh(lam))": lambda x: (
        math.gamma(3 + x) * math.erfc(x) / math.cosh(x) ** 0.5
    ),
}


@pytest.mark.parametrize("text", MEANINGS)
def test_a_formula_means_what_it_does_in_python(text):
    density = pickle.loads(pickle.dumps(read_density(text)))
    expression = density.as_sympy(SYMBOLS)
    for x in (-1.5, 0.25, 2.5):
        expected = pytest.approx(float(MEANINGS[text](x)))
        assert float(expression.subs({LAM: x, TAU2: 3})) == expected
        with working_bits(60):
            for one in (density, read_density(expression)):
                assert float(one.at({"lam": mp.mpf(x), "tau2": mp.mpf(3)})) == expected


def test_a_decimal_is_exact():
    for density in ("0.1*lam", 0.1 * LAM):
        assert read_density(density).as_sympy(SYMBOLS) == LAM / 10


@pytest.mark.parametrize(
    ("density", "reason"),
    [
        ("9**9**9", "1000 digits"),
        ("1e999999999", "1000 digits"),
        ("-" * 3000 + "lam", "nested"),
        ("exp(" * 100 + "lam" + ")" * 100, "nested"),
        ("(" * 500 + "lam" + ")" * 500, "nested"),
        ("max(" * 30 + "lam" + ", 1)" * 30, "more than 2000"),
        ("lam+" * 2000 + "1", "longer"),
        ("lam^2", r"\*\*"),
        ("exp(-lambda)", "call the non-centrality lam"),
        ("exp(-x)", "name 'x'"),
        ("2lam", "2\\*lam"),
        ("np.exp(lam)", "write exp"),
        ("open('file')", "calls open"),
        ("[lam]", "not arithmetic"),
        ("1j", "not arithmetic"),
        ("lam > 1 & lam < 2", "brackets"),
        ("log(lam, 2)", "takes one"),
        ("1/0", "divides by 0"),
        ("", "empty"),
        (math.exp, "must be a formula"),
        (sympy.besselk(1, LAM), "calls besselk"),
        (sympy.Function("exp")(LAM), "cannot hold"),
        (sympy.I * LAM, "cannot hold"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_refusals(density, reason):
    with pytest.raises(InputError, match=reason) as caught:
        read_density(density)
    assert caught.value.argument == "density"


@pytest.mark.parametrize(
    "text", ["(9*lam)**9**9", "9**(9**9 + lam - lam)", "exp(9**9*log(9))", "gamma(9**9)"]
)
def test_sympy_is_not_asked_for_a_huge_number(text):
    with pytest.raises(InputError, match="too large"):
        read_density(text).as_sympy(SYMBOLS)


def test_a_tower_of_powers_overflows():
    with working_bits(60):
        assert read_density("lam**lam**lam**lam**lam").at({"lam": mp.mpf(9)}) == mp.inf
