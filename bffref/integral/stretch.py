"""A stretch of x = |λ|, and the change of variable in which it is halved and sampled."""

from dataclasses import dataclass, replace

from bffref.integral.integrand import GUARD_BITS
from bffref.support.precision import Mpf, mp


@dataclass(frozen=True)
class Stretch:
    """The x from `low` to `high`, as a function of the log of their distance from `origin`.

    The origin is 0, or a break just outside the stretch. A power of the distance, such as a pole,
    is then a smooth exponential.
    """

    low: Mpf
    high: Mpf
    origin: Mpf = mp.zero

    @property
    def extra_bits(self) -> int:
        """How many leading bits its points share with each other, or with the origin."""
        finest = min(self.high - self.low, *self._distances())
        return int(mp.mag(self.high if self.origin else self.low) - mp.mag(finest))

    @property
    def length(self) -> Mpf:
        """In the log of the distance."""
        start, end = self._distances()
        return abs(mp.ln(end / start))

    @property
    def is_short_enough_to_sample(self) -> bool:
        """It may be longer at extreme distances, where a plain density is nearly a power."""
        return bool(self.length <= 1.01 * max(8, min(abs(mp.ln(x)) for x in self._distances())))

    def points(self, fractions: list[Mpf]) -> list[tuple[Mpf, Mpf]]:
        """The x at each fraction of the way along, with its derivative by that fraction."""
        start, end = self._distances()
        length = mp.ln(end / start)
        direction = 1 if self.low > self.origin else -1
        distances = [start * mp.exp(length * fraction) for fraction in fractions]
        # Rounding must not carry an end across a jump that lies exactly there.
        inside = (min(max(self.low, self.origin + direction * one), self.high) for one in distances)
        return [(x, abs(length) * one) for x, one in zip(inside, distances, strict=True)]

    def halves(self) -> list["Stretch"]:
        with mp.workprec(self.extra_bits + GUARD_BITS):
            [(middle, _)] = self.points([mp.mpf(0.5)])
        return [replace(self, high=middle), replace(self, low=middle)]

    def _distances(self) -> tuple[Mpf, Mpf]:
        return abs(self.low - self.origin), abs(self.high - self.origin)
