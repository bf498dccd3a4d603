"""One study's Bayes factor by quadrature, beside its closed form: what `bffref integrate` shows."""

from dataclasses import dataclass
from typing import Any

from bffref.cases.case import Case
from bffref.densities import Density, density_in_place_of
from bffref.errors import InputError
from bffref.exact import evaluate as closed_forms
from bffref.formulas.notation import SIDED_TESTS
from bffref.integral import evaluate as integrals
from bffref.reading.fields import CASE_FIELDS, SCALE_FIELDS, read_fields
from bffref.reading.self_check import check_alone
from bffref.reading.studies import case_of, study_from_fields
from bffref.support import formatting, messages
from bffref.support.precision import bits_for, check_digits, for_result, mp, mpf, working_bits
from bffref.support.rationals import to_exact_text, to_text

# The integral is found to this many more digits than are shown, so that the last is rounded well.
_ROUNDING_DIGITS = 2
_LABELS = {"log_bf10": "log BF10", "closed_form": "closed form", "bf10": "BF10"}


@dataclass(frozen=True)
class Integrated:
    """What `integrate` returns. `print` shows it as the command does."""

    log_bf10: mpf  # by quadrature, with an estimated relative error below 10^−digits
    closed_form: mpf | None  # log BF₁₀ from `exact`, or None under a density
    digits: int
    _case: Case
    _density: Density | None

    @property
    def agrees(self) -> bool | None:
        """Whether the integral and the closed form agree to `digits`, if there is a closed form."""
        if self.closed_form is None:
            return None
        with working_bits(bits_for(2 * self.digits) + 64):
            difference = mp.convert(self.log_bf10) - mp.convert(self.closed_form)
            return bool(abs(difference) * 10**self.digits <= abs(mp.convert(self.closed_form)))

    def to_dict(self) -> dict[str, str | int | None]:
        """The command's JSON. Numbers are text, so that they keep their digits."""
        case, density, digits = self._case, self._density, self.digits
        fields: dict[str, str | int | None] = {
            "log_bf10": formatting.significant(self.log_bf10, digits)
        }
        if self.closed_form is not None:
            fields["closed_form"] = formatting.significant(self.closed_form, digits)
            fields["agrees"] = self.agrees
        parameters = {"tau2": case.tau2, case.prior.shape_name: case.prior.shape}
        return fields | {
            "bf10": formatting.exponential(self.log_bf10, digits),
            "test": case.test,
            "stat": to_exact_text(case.stat),
            "alternative": case.alternative if case.test in SIDED_TESTS else None,
            "df": None if case.df is None else to_exact_text(case.df),
            "df2": None if case.df2 is None else to_exact_text(case.df2),
            "prior": None if density else case.prior.name,
            "density": density.text if density else None,
            **{
                name: to_text(value, max(digits, 17))
                for name, value in parameters.items()
                if density is None or name in density.names
            },
            "digits": digits,
        }

    def __str__(self) -> str:
        shown = self.to_dict() | {"digits": None, "agrees": None}
        shown["in short"] = formatting.verdict(self.log_bf10)
        rows = [f"{_LABELS.get(name, name):<12} {text}" for name, text in shown.items() if text]
        remark = f"log BF10 is by quadrature. Its error is estimated to be below 1e-{self.digits}"
        remark += " of it."
        if self.agrees is not None:
            remark += f" The closed form {'agrees' if self.agrees else 'DOES NOT agree'}."
        return "\n".join([*rows, "", remark])


def integrate(
    test: Any = None, stat: Any = None, *, density: Any = None, digits: int = 20, **study: Any
) -> Integrated:
    """A study's Bayes factor by numerical integration, beside the closed form if there is one.

    The study and its prior are given as to `bf`, and `density` as to `integral.log_bf10`. If the
    density uses `tau2`, an `omega` gives it the value that it has under the moment prior.

    >>> result = integrate("t(39) = 2.5", n=40, omega="0.5", digits=8)
    >>> result.to_dict()["log_bf10"], result.agrees
    ('1.5830217', True)
    """
    for name in study.keys() - {*CASE_FIELDS, "measure"}:
        raise TypeError(f"integrate() got an unexpected keyword argument {name!r}")
    working = check_digits(digits) + _ROUNDING_DIGITS
    fields = read_fields({"test": test, "stat": stat, **study})
    formula = density_in_place_of(density, fields.get("prior"), fields.get("shape"))
    if formula is not None:
        fields = _with_scale_for(formula, fields)
    read = study_from_fields(fields, digits)
    case = case_of(read)
    log_bf10 = for_result(integrals.log_bf10(case, working, formula))
    closed_form = None if formula else for_result(closed_forms.log_bf10(case, working))
    check_alone(read)
    return Integrated(log_bf10, closed_form, digits, case, formula)


def _with_scale_for(density: Density, fields: dict[str, Any]) -> dict[str, Any]:
    """Check that the fields hold what the density reads, and say what it will not read."""
    scales = [name for name in SCALE_FIELDS if name in fields]
    uses_effect = "tau2" in density.names and "tau2" not in scales
    unused = [] if "tau2" in density.names else scales
    if "r" in fields and "r" not in density.names and not uses_effect:
        unused.append("r")
    if uses_effect and not scales:
        raise InputError("tau2 is missing: the density uses it", "tau2", "missing")
    if uses_effect:
        messages.assumed(
            f"{scales[0]} set tau2 as it does for the moment prior, so the density's own mode may "
            f"lie elsewhere. Give {messages.option('tau2')} to set the scale yourself"
        )
    if unused:
        messages.warn(f"not used by the density: {', '.join(unused)}")
    if "tau2" in density.names:
        return fields
    # A case must have a τ², although this prior does not read it.
    left_out = (*SCALE_FIELDS, "measure")
    return {name: value for name, value in fields.items() if name not in left_out} | {"tau2": 1}
