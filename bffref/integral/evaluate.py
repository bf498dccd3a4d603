"""log BF₁₀ of a validated case by quadrature, repeated more finely until it has its digits."""

from fractions import Fraction
from functools import lru_cache

from bffref.cases.case import Case
from bffref.densities import Density
from bffref.densities.tree import Tree
from bffref.errors import AccuracyError, InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.integral.integrand import GUARD_BITS, Integrand
from bffref.integral.likelihood import Likelihood
from bffref.integral.prior import PriorSide, formula_of_family, with_numbers
from bffref.integral.quadrature import integrate, refuse_if_negative
from bffref.support.precision import Mpf, bits_for, mp, working_bits

# The most decimal places of log BF₁₀ that are attempted. The time grows about as their cube.
MAX_PLACES = 200
# The estimated error is this far below the promise, in case the estimate is too low.
_SPARE_BITS = 12
_LEAST_BITS = 32
_SIDES = {"two-sided": (1, -1), "greater": (1,), "less": (-1,)}


def log_bf10(case: Case, digits: int, density: Density | None = None) -> Mpf:
    """log BF₁₀ with an estimated relative error below 10^−digits.

    A density takes the place of the case's prior, and takes its parameters from the case.
    """
    if density is None and case.tau2 == 0:
        return mp.zero
    places = digits + 1  # That is enough unless |log BF₁₀| is below 0.1.
    while places <= MAX_PLACES + 1:
        value = log_bf10_to_places(case, places, density)
        with working_bits(64):
            zeros = int(mp.ceil(-mp.log10(abs(value)))) if value else places
        if digits + zeros <= places:
            return value
        if zeros < places:
            places = digits + zeros + 1
        else:  # Not even the first digit is known yet.
            places = min(2 * places + 10, max(MAX_PLACES, places + 2))
    if digits > MAX_PLACES:
        raise AccuracyError(f"the integral can be had to at most {MAX_PLACES} digits")
    raise AccuracyError(
        f"log BF10 is too close to 0 for the integral to give {digits} significant digits, which "
        f"would take over {MAX_PLACES} decimal places"
    )


def log_bf10_to_places(case: Case, places: int, density: Density | None = None) -> Mpf:
    """log BF₁₀ with an estimated absolute error below 10^−places."""
    if density is None and case.tau2 == 0:
        return mp.zero  # The prior is then the null hypothesis itself.
    bits = max(_LEAST_BITS, bits_for(places) + _SPARE_BITS)
    sides = _SIDES[case.alternative] if case.test in SIDED_TESTS else (1,)
    with working_bits(bits + GUARD_BITS):
        if density is None:
            formula = formula_of_family(case)
            # A family's density is normalised already, over both sides if the test has two.
            mass = mp.mpf(len(sides)) / 2 if case.test in SIDED_TESTS else mp.one
        else:
            formula = with_numbers(density.tree, _parameters(case, density))
            mass = _mass(formula, sides, bits)
        integrands = [
            Integrand(PriorSide(formula, side), Likelihood(case, side), bits) for side in sides
        ]
        bf10 = integrate(integrands, bits) / mass
        with mp.extraprec(int(mp.mag(bf10)).bit_length()):
            return mp.ln(bf10)


def _parameters(case: Case, density: Density) -> dict[str, Fraction]:
    known = {"tau2": case.tau2, case.prior.shape_name: case.prior.shape}
    known |= {"df": case.df, "df2": case.df2}
    for name in sorted(density.names):
        if known.get(name) is None:
            message = f"density uses {name}, which this {case.test} test does not have"
            raise InputError(message, "density", "inapplicable")
    return {name: Fraction(known[name]) for name in density.names}


@lru_cache(maxsize=256)
def _mass(formula: Tree, sides: tuple[int, ...], bits: int) -> Mpf:
    """The integral of a density over the test's range. One that is no prior is refused here."""
    priors = [PriorSide(formula, side) for side in sides]
    for prior in priors:
        refuse_if_negative(prior)
    mass = integrate([Integrand(prior, None, bits) for prior in priors], bits)
    if not mass:
        where = {(1,): " above 0", (-1,): " below 0"}.get(sides, "")
        raise InputError(f"density is 0 for every lam{where}, so it is no prior here", "density")
    return mass
