"""The scales on which people state an effect.

Each measure maps to a *magnitude* s, for which the non-centrality is λ = √N·s for z and t, and
λ = N·s² for χ² and F. So a measure means the same under either convention. Cohen's d, f and w are
s itself. Each design's record lists the measures that fit it.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from bffref.cases.designs import ESTIMATE, Design, designs_of
from bffref.cases.values import check_choice, number
from bffref.errors import InputError
from bffref.formulas.notation import Functions, Number
from bffref.support.messages import option
from bffref.support.rationals import logarithm, square_root, to_text


class Measure(NamedTuple):
    name: str
    label: str
    symbol: str
    benchmarks: tuple[float, ...]  # small, medium and large
    # s² for a value: exact, or else good to so many digits.
    square: Callable[[Fraction, int], Fraction] = lambda value, _: value * value
    # The value for a signed magnitude, with the sqrt and exp of `math`, NumPy or mpmath.
    value: Callable[[Functions, Number], Number] = lambda _, magnitude: magnitude
    allows: Callable[[Fraction], bool] = lambda value: value >= 0
    rule: str = "0 or more"
    null: int = 0  # the value for no effect
    is_signed: bool = False

    def __reduce__(self) -> tuple[object, ...]:
        """A measure is stored by its name, since pickle cannot store its functions."""
        return _named, (self.name,)

    def squared_magnitude(self, value: object, name: str, digits: int) -> Fraction:
        """s² for a value on this measure. `name` is the field that holds the value."""
        if not self.allows(exact := number(value, name)):
            message = f"{name} must be {self.rule} as {self.label}, not {to_text(exact)}"
            raise InputError(message, name)
        return self.square(exact, digits)

    def signed_magnitude(self, value: object, name: str, digits: int) -> Fraction:
        """s, made negative for a value below the null."""
        magnitude = square_root(self.squared_magnitude(value, name, digits), digits)
        return -magnitude if number(value, name) < self.null else magnitude

    def check_side(self, value: Fraction, alternative: str) -> None:
        """Refuse a prior's mode on the wrong side. A positive d or correlation serves for both."""
        is_below = value < self.null and alternative == "greater"
        if is_below or (self.name == "ratio" and value > 1 and alternative == "less"):
            raise InputError(
                f"omega = {to_text(value)} contradicts the alternative {alternative}, which "
                f"expects {self.label} {'above' if is_below else 'below'} {self.null}",
                "omega",
                "contradiction",
            )


_ALL = (
    Measure("d", "Cohen's d", "d", (0.2, 0.5, 0.8), allows=lambda _: True, is_signed=True),
    Measure("f", "Cohen's f", "f", (0.1, 0.25, 0.4)),
    Measure("w", "Cohen's w", "w", (0.1, 0.3, 0.5)),
    Measure(
        "f2",
        "Cohen's f²",
        "f²",
        (0.02, 0.15, 0.35),
        square=lambda f2, _: f2,
        value=lambda _, f: f * f,
    ),
    Measure(
        "eta2",
        "partial η²",
        "η²",
        (0.01, 0.06, 0.14),
        square=lambda eta2, _: eta2 / (1 - eta2),
        value=lambda _, f: f * f / (1 + f * f),
        allows=lambda eta2: 0 <= eta2 < 1,
        rule="0 or more and below 1",
    ),
    Measure(
        "correlation",
        "a correlation",
        "ρ",
        (0.1, 0.3, 0.5),
        square=lambda rho, _: rho * rho / (1 - rho * rho),
        value=lambda fn, f: f / fn.sqrt(1 + f * f),
        allows=lambda rho: abs(rho) < 1,
        rule="between −1 and 1",
        is_signed=True,
    ),
    Measure(
        "ratio",
        "a ratio",
        "ratio",
        (),
        square=lambda ratio, digits: logarithm(ratio, digits + 5) ** 2,
        value=lambda fn, log_ratio: fn.exp(log_ratio),
        allows=lambda ratio: ratio > 0,
        rule="greater than 0",
        null=1,
        is_signed=True,
    ),
)
MEASURES = {measure.name: measure for measure in _ALL}


def _named(name: str) -> Measure:
    return MEASURES[name]


def choose(name: object, test: str, design: Design) -> Measure:
    measure = MEASURES[check_choice(name, "measure", MEASURES)]
    if measure.name in design.measures:
        return measure
    ways = [f"give {option(measure=fitting)}" for fitting in design.measures]
    if design == ESTIMATE:
        ways.append("leave it out for omega in the estimate's own units")
    others = [other.name for other in designs_of(test) if measure.name in other.measures]
    ways += [f"give {option(design=other)} if that is the design" for other in others]
    message = f"{measure.label} is no measure of a {test} test in the {design} design"
    raise InputError(f"{message}: {', or '.join(ways)}", "measure", "inapplicable")


def cohens(design: Design) -> Measure | None:
    """Cohen's d, f or w. An estimate has its own units, and none of them."""
    fitting = (MEASURES[name] for name in design.measures)
    return next((measure for measure in fitting if measure.benchmarks), None)
