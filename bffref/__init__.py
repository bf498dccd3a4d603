"""Bayes factors from z, t, χ² and F statistics under non-local moment priors.

The names in `__all__`, and in the `__all__` of the modules among them, are the public interface.
"""

from typing import TYPE_CHECKING

from bffref.errors import AccuracyError, InputError
from bffref.support.loading import load as _load

__version__ = "1.3.0"
__all__ = [
    "AccuracyError",
    "BayesFactor",
    "Curve",
    "Curves",
    "Densities",
    "InputError",
    "Integrated",
    "Plan",
    "Plans",
    "bf",
    "certified",
    "conformance",
    "curve",
    "errata",
    "exact",
    "fast",
    "integral",
    "integrate",
    "plan",
    "priors",
    "symbolic",
    "table",
]

if TYPE_CHECKING:
    from bffref import certified, conformance, errata, exact, fast, integral, priors, symbolic
    from bffref.bayes_factor import BayesFactor, bf
    from bffref.bayes_factor.integrated import Integrated, integrate
    from bffref.curves.build import curve
    from bffref.curves.curve import Curve, Curves
    from bffref.curves.densities import Densities
    from bffref.planning import Plan, Plans, plan
    from bffref.tables.build import table
else:
    _HOMES = {
        "bf": "bayes_factor",
        "BayesFactor": "bayes_factor",
        "integrate": "bayes_factor.integrated",
        "Integrated": "bayes_factor.integrated",
        "curve": "curves.build",
        "Curve": "curves.curve",
        "Curves": "curves.curve",
        "Densities": "curves.densities",
        "plan": "planning",
        "Plan": "planning",
        "Plans": "planning",
        "table": "tables.build",
    }

    def __getattr__(name: str) -> object:
        """Import on first use, so that a command loads only what it needs."""
        if name in _HOMES:
            return getattr(_load(f"bffref.{_HOMES[name]}"), name)
        if name in __all__:
            return _load(f"bffref.{name}")
        raise AttributeError(f"module 'bffref' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
