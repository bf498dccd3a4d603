"""log BF₁₀ of a validated case by quadrature, repeated more finely until it has its digits."""

from functools import lru_cache

from bffref.cases.case import Case
from bffref.densities import Density
from bffref.densities.tree import Tree
from bffref.errors import AccuracyError, InputError
from bffref.formulas.notation import SIDED_TESTS
from bffref.integral.formula import formula_of_density, formula_of_family
from bffref.integral.integrand import GUARD_BITS, Integrand
from bffref.integral.likelihood import Likelihood
from bffref.integral.prior import PriorSide
from bffref.integral.quadrature import integrate, refuse_if_negative
from bffref.support.precision import Mpf, bits_for, mp, working_bits

# The time grows about as the cube of the decimal places, so the digits and the zeros are limited.
MAX_PLACES = 300
MAX_ZEROS = 50
# The estimated error is this far below the promise, in case the estimate is too low.
_SPARE_BITS = 12
_LEAST_BITS = 32
_SIDES = {"two-sided": (1, -1), "greater": (1,), "less": (-1,)}


def log_bf10(case: Case, digits: int, density: Density | None = None) -> Mpf:
    """log BF₁₀ with an estimated relative error below 10^−digits.

    The absolute error is below that too, so BF₁₀ itself has as many digits. A density takes the
    place of the case's prior, and takes its parameters from the case.
    """
    if density is None and case.tau2 == 0:
        return mp.zero
    allowance = 2  # for zeros after the decimal point, which are not significant
    while True:
        places = digits + allowance
        value = log_bf10_to_places(case, places, density)
        with working_bits(64):
            zeros = int(mp.ceil(-mp.log10(abs(value)))) if value else places
        if zeros <= allowance:
            return value
        if allowance >= MAX_ZEROS:
            raise AccuracyError(
                f"log BF10 is within 1e-{MAX_ZEROS} of 0, which is too close for the integral to "
                "give its significant digits"
            )
        is_first_digit_known = zeros < places
        allowance = min(zeros + 1 if is_first_digit_known else 2 * places, MAX_ZEROS)


def log_bf10_to_places(case: Case, places: int, density: Density | None = None) -> Mpf:
    """log BF₁₀ with an estimated absolute error below 10^−places."""
    if density is None and case.tau2 == 0:
        return mp.zero  # The prior is then the null hypothesis itself.
    if places > MAX_PLACES:
        raise AccuracyError(f"the integral cannot be had to over {MAX_PLACES} decimal places")
    bits = max(_LEAST_BITS, bits_for(places) + _SPARE_BITS)
    sides = _SIDES[case.alternative] if case.test in SIDED_TESTS else (1,)
    with working_bits(bits + GUARD_BITS):
        if density is None:
            formula = formula_of_family(case)
            # A family's density is normalised already, over both sides if the test has two.
            mass = mp.mpf(len(sides)) / 2 if case.test in SIDED_TESTS else mp.one
        else:
            formula = formula_of_density(case, density)
            mass = total_mass(formula, sides, bits)
        likelihood = Likelihood(case)
        integrands = [Integrand(PriorSide(formula, side), likelihood, bits) for side in sides]
        bf10 = integrate(integrands, bits) / mass
        with mp.extraprec(int(mp.mag(bf10)).bit_length()):
            return mp.ln(bf10)


@lru_cache(maxsize=256)
def total_mass(formula: Tree, sides: tuple[int, ...], bits: int) -> Mpf:
    """The integral of a density over the test's range. One that is no prior is refused here."""
    priors = [PriorSide(formula, side) for side in sides]
    for prior in priors:
        refuse_if_negative(prior)
    mass = integrate([Integrand(prior, None, bits) for prior in priors], bits)
    if not mass:
        where = ""
        if len(sides) == 1:
            where = " above 0" if sides[0] > 0 else " below 0"
        raise InputError(f"density is 0 for every lam{where}, so it is no prior here", "density")
    return mass
