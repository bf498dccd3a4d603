"""The Bayes factors as SymPy expressions.

`bf10` gives the formula that bffref evaluates. `derive` has SymPy find a formula afresh from the
sampling density and the prior, and `derivation` shows its steps. `finding` gives a formula of the
paper beside its correction.
"""

from bffref.symbolic.build import derivation, derive
from bffref.symbolic.expressions import bf10, finding
from bffref.symbolic.report import Derivation

__all__ = ["Derivation", "bf10", "derivation", "derive", "finding"]
