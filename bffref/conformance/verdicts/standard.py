"""What an answer must meet to be called right."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from bffref.errors import InputError
from bffref.support.loading import LOADING
from bffref.support.rationals import Real, quoted, to_decimal, to_fraction

DEFAULT_TOLERANCE = "1e-8"
# A true value is worked out to this many more digits than are shown.
SPARE_DIGITS = 3
# A proof has this many more digits, so that it all but never straddles the edge of the tolerance.
_PROOF_DIGITS = 20


@dataclass(frozen=True)
class Standard:
    """The options of a check that bear on its verdicts."""

    # The error allowed in log BF₁₀, in units of the scale S. That is the largest of 1, |log BF₁₀|,
    # and the terms that cancel where log BF₁₀ is near 0.
    tolerance: Decimal
    rounded: bool  # whether an answer may instead be right to the digits that it has
    rounded_inputs: bool = False  # whether it may be right for any statistic that prints the same
    certify: bool = False  # whether the true value must be enclosed by a proof

    @classmethod
    def of(
        cls, tolerance: Real, rounded: bool, rounded_inputs: bool = False, certify: bool = False
    ) -> "Standard":
        """Validate the options, so that a bad one is refused before any program is run."""
        exact = to_fraction(tolerance, "tolerance")
        if not Fraction(1, 10**1000) <= exact <= 1:
            raise InputError(
                f"tolerance must be from 1e-1000 to 1, not {quoted(tolerance)}", "tolerance"
            )
        if certify:
            with LOADING:
                from bffref.certified.balls import require_flint

            require_flint()
        return cls(to_decimal(exact, 15), bool(rounded), bool(rounded_inputs), bool(certify))

    @property
    def digits(self) -> int:
        """The digits of a true value that a report shows: a double's, or more than are asked."""
        return max(17, 1 - self.tolerance.adjusted())

    @property
    def working_digits(self) -> int:
        return self.digits + SPARE_DIGITS + (_PROOF_DIGITS if self.certify else 0)
