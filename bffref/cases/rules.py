"""How a rule is enforced, so that each is written once for single numbers and for arrays."""

from fractions import Fraction
from typing import NamedTuple

from bffref.errors import InputError, Kind
from bffref.formulas.notation import Number
from bffref.support import messages
from bffref.support.rationals import to_text


class Caveat(NamedTuple):
    """A warning about a study, or with `is_note` an assumption. Its text is made when asked for.

    The `template` is the same for every study that earns it, so a file can say it just once.
    """

    template: str
    shown: tuple[Number, ...] = ()
    holds: Number = True  # for an array of studies, where it does
    is_note: bool = False

    def text(self) -> str:
        return self.template.format(*map(_text, self.shown))

    def say(self, place: str = "") -> None:
        say = messages.assumed if self.is_note else messages.warn
        say(f"{place}: {self.text()}" if place else self.text())


class Enforcer:
    """For exact fractions. Subclasses do the same for arrays."""

    def refuse(
        self, bad: Number, name: str, message: str, kind: Kind = "invalid", **shown: Number
    ) -> None:
        """Raise InputError if `bad` holds. `message` may show {name}, and each of `shown`."""
        if bad:
            texts = {key: _text(value) for key, value in shown.items()}
            raise InputError(message.format(name=name, **texts), name, kind)


EXACTLY = Enforcer()


def differ(one: Number, other: Number) -> Number:
    """Whether two positive numbers are unequal by more than a computation in floats explains."""
    return abs(one - other) * 10**15 > other * 2


def is_fractional(value: Number) -> Number:
    """For an array, % 1 would be many times slower."""
    return value % 1 > 0 if isinstance(value, Fraction) else abs(value - value.round()) > 0


def _text(value: Number) -> str:
    return value if isinstance(value, str) else to_text(Fraction(value))
