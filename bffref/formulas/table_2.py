"""From a standardized effect ω to the prior's τ²: the rule that every row of Table 2 follows.

A design gives the N for which the non-centrality is λ = √N·ω in a z or t test, and λ = N·ω′ω in a
χ² or F test. Then τ² is chosen to put the prior's mode at that λ. Each design's N is in its record,
in `bffref.cases.designs`.

The formulas take only + − × ÷, so they serve fractions, arrays and SymPy symbols alike.
"""

from bffref.formulas.notation import SIDED_TESTS, Number
from bffref.formulas.prior import Prior

# Table 2's linear-model row has divisor 2 on one side of its equals sign and 4 on the other.
CONVENTIONS = ("published", "mode")


def squared_effect(test: str, omega: Number, k: Number) -> Number:
    """ω², or ω′ω = kω̃² where `omega` is the root mean square ω̃ of k components."""
    return omega * omega if test in SIDED_TESTS else k * omega * omega


def convention_divisor(test: str, convention: str) -> int:
    """The published convention for F puts the prior's mode at only half of λ = N·ω′ω."""
    return 2 if test == "f" and convention == "published" else 1


def tau2_from_squared_effect(
    test: str, squared_effect: Number, n: Number, prior: Prior, k: Number, convention: str
) -> Number:
    """Table 2. `squared_effect` is ω² for z and t, and ω′ω for χ² and F; `n` is the design's N."""
    divisor = prior.mode_per_tau2(test, k) * convention_divisor(test, convention)
    return n * squared_effect / divisor
