"""The families of priors. Each is one record, a subclass of `formulas.prior.Prior`.

To add a family, write its record and put it in `FAMILIES`. Each evaluator that is to take it then
needs one module, which has the name that the record gives.
"""

from functools import cache
from types import ModuleType

from bffref.errors import InputError
from bffref.formulas.inverse_moment_prior import InverseMomentPrior
from bffref.formulas.moment_prior import MomentPrior
from bffref.formulas.prior import Prior
from bffref.support.loading import load

FAMILIES: dict[str, type[Prior]] = {f.name: f for f in (MomentPrior, InverseMomentPrior)}
DEFAULT_FAMILY = MomentPrior.name


@cache
def part_for(family: type[Prior], evaluator: str) -> ModuleType:
    """An evaluator's module for one family, such as `bffref.exact.moment`."""
    name = f"bffref.{evaluator}.{family.module}"
    try:
        return load(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        message = f"the {evaluator} evaluator does not take the {family.name} prior"
        raise InputError(message, "prior", "inapplicable") from None
