"""The parts into which the range of x = |λ| is cut, each with its share of the integral.

Every region has a `value` and an `error`, and `refined()` gives better regions to take its place.
Together they always cover 0 < x < ∞ exactly once.

    Bounded    A stretch that has not been sampled. Its value is 0, and its error is a bound on
               its whole integral, from interval arithmetic. Most of the range stays like this.
    Sampled    A stretch on which the prior is too plain to hide anything between nodes.
    Break      A tiny stretch round a jump, a corner or a pole.
    Tail       What lies beyond the last stretch, towards 0 or towards ∞.
"""

from itertools import pairwise
from typing import Protocol

from bffref.densities.points import wide_exp
from bffref.errors import AccuracyError, InputError
from bffref.integral import reach
from bffref.integral.integrand import GUARD_BITS, MAX_PRECISION, Integrand
from bffref.integral.rule import Rule, rule_of_order
from bffref.integral.stretch import Stretch
from bffref.support.precision import Mpf, mp

_FIRST_ORDER = 8
# The precision is tried out near both ends of a stretch, at no round number that may be a zero.
_PROBES = [0.0137, 0.9871]
_MAX_CUTS = 16  # round one break. A pole of order p needs about 1/(1 − p) of them.
_POLE_BITS = 16  # to which a pole's distance is known where its mass is estimated
_MAX_REACH = 2**26  # the greatest |log x| to which a tail is followed


class Region(Protocol):
    value: Mpf
    error: Mpf

    def refined(self) -> list["Region"]: ...


def whole_range(integrand: Integrand) -> list[Region]:
    prior = integrand.prior
    ends = [Tail(integrand, reach.log_edge(prior.formula, prior.side, way)) for way in (-1, 1)]
    return [*ends, Bounded(integrand, Stretch(ends[0].edge, ends[1].edge), mp.prec)]


class Bounded:
    """Its first bound is cheap. A sharp one is worked out only if the stretch seems to matter."""

    value = mp.zero

    def __init__(self, integrand: Integrand, stretch: Stretch, precision: int) -> None:
        self._integrand, self._stretch = integrand, stretch
        self._is_sharp = False
        self._bound(max(precision, self._least_precision()))

    def refined(self) -> list[Region]:
        integrand, stretch = self._integrand, self._stretch
        if stretch.is_short_enough_to_sample:
            if not self._is_sharp:
                self._sharpen()
                return [self]
            span = self._span
            if self._is_precise and (span.is_gentle or span.is_log_gentle):
                return [Sampled(integrand, stretch, self._precision, span.is_gentle, self.error)]
            if span.may_break and stretch.length < 2 and (cut := cut_at_break(integrand, stretch)):
                return cut
        return [Bounded(integrand, half, self._precision) for half in stretch.halves()]

    def _least_precision(self) -> int:
        return self._integrand.bits + GUARD_BITS + self._stretch.extra_bits

    def _sharpen(self) -> None:
        """Find the precision that the formula needs here, and bound the integral again with it."""
        stretch, least = self._stretch, self._least_precision()
        with mp.workprec(least):
            probes = [x for x, _ in stretch.points(_PROBES)]
        # If one end of a long stretch needs very many bits, it is cheaper to cut that end off.
        most = MAX_PRECISION
        if stretch.length > 0.5:
            most = min(most, 4 * least + 12 * abs(mp.mag(stretch.high)))
        precision = self._integrand.precision_for(probes, least, most)
        self._is_sharp, self._is_precise = True, precision is not None
        self._bound(precision or self._precision)

    def _bound(self, precision: int) -> None:
        low, high = self._stretch.low, self._stretch.high
        with mp.workprec(precision):
            self._precision, self._span = precision, self._integrand.prior_over(low, high)
        mass = self._span.greatest_magnitude * (high - low)
        self.error = self._integrand.weighted(mass, low, high, is_sharp=self._is_sharp)


class Sampled:
    """`bound` is what `Bounded` knew. A prior that is only log-gentle may peak between nodes."""

    def __init__(
        self, integrand: Integrand, stretch: Stretch, precision: int, is_gentle: bool, bound: Mpf
    ) -> None:
        self._integrand, self._stretch, self._precision = integrand, stretch, precision
        self._is_gentle, self._bound = is_gentle, bound
        self._heights = self._heights_at(self._rule(_FIRST_ORDER).nodes)
        self._estimate()

    def refined(self) -> list[Region]:
        if not self._wants_more_nodes:
            halves = self._stretch.halves()
            return [Bounded(self._integrand, half, self._precision) for half in halves]
        nodes = self._rule(2 * (len(self._heights) - 1)).nodes
        old, self._heights = self._heights, [mp.zero] * len(nodes)
        self._heights[::2], self._heights[1::2] = old, self._heights_at(nodes[1::2])
        self._estimate()
        return [self]

    def _rule(self, order: int) -> Rule:
        return rule_of_order(order, self._integrand.bits + GUARD_BITS)

    def _heights_at(self, nodes: list[Mpf]) -> list[Mpf]:
        with mp.workprec(self._precision):
            return [self._integrand.at(x) * slope for x, slope in self._stretch.points(nodes)]

    def _estimate(self) -> None:
        """Use the rule if the nodes have seen all there is. Until then, only bound the integral."""
        heights, order, bits = self._heights, len(self._heights) - 1, self._integrand.bits
        rule = self._rule(order)
        value, error = rule.integral(heights), rule.error(heights)
        is_converging = error < value / 1000
        summit = max(heights) if is_converging and self._is_gentle else _summit(rule.nodes, heights)
        shows_summit = summit < 20 * max(heights)  # The guess is generous, so it gets some room.
        if is_converging and shows_summit:
            self.value, self.error = value, error
            self._wants_more_nodes = order < max(64, bits / 2)
        else:
            self.value, self.error = mp.zero, min(self._bound, summit)
            is_steep = min(heights) < mp.ldexp(max(heights), -bits)
            self._wants_more_nodes = order < 32 and shows_summit and not is_steep


def _summit(nodes: list[Mpf], heights: list[Mpf]) -> Mpf:
    """A generous guess at the greatest height between the nodes, from how its logarithm bends."""
    if not all(0 < height < mp.inf for height in heights):
        return mp.inf
    highest = max(heights)
    logs = [mp.ln(height / highest) for height in heights]
    gaps = [right - left for left, right in pairwise(nodes)]
    slopes = [(right - left) / gap for (left, right), gap in zip(pairwise(logs), gaps, strict=True)]
    bends = [abs(right - left) for left, right in pairwise(slopes)]
    tops = (
        max(logs[i : i + 2]) + gap * max(bends[max(0, i - 1) : i + 1]) for i, gap in enumerate(gaps)
    )
    return highest * wide_exp(max(tops))


def cut_at_break(integrand: Integrand, stretch: Stretch) -> list[Region] | None:
    """A `Break`, and the stretches on either side. None if bisection shows a false alarm."""
    depth = integrand.bits + 16
    precision = stretch.extra_bits + depth + GUARD_BITS
    with mp.workprec(precision):
        waiting = [(stretch.low, stretch.high, 0)]
        for _ in range(3 * depth):
            if not waiting:
                return None
            low, high, level = waiting.pop()
            if not integrand.prior_over(low, high).may_break:
                continue
            middle = (low + high) / 2
            if level == depth:
                break
            waiting += [(middle, high, level + 1), (low, middle, level + 1)]
        else:
            return None
        radius = 4 * (high - low)
        core = Stretch(max(stretch.low, middle - radius), min(stretch.high, middle + radius))
        sides = Stretch(stretch.low, core.low, middle), Stretch(core.high, stretch.high, middle)
        beside = [Bounded(integrand, side, precision) for side in sides if side.low < side.high]
        return [Break(integrand, core, middle, radius), *beside]


class Break:
    """It is never sampled. If it matters, the break is located again, more closely."""

    value = mp.zero

    def __init__(self, integrand: Integrand, stretch: Stretch, middle: Mpf, radius: Mpf) -> None:
        self._integrand, self._stretch, self._middle = integrand, stretch, middle
        low, high = stretch.low, stretch.high
        mass = integrand.prior_over(low, high).greatest_magnitude * (high - low)
        # A pole has no bound, so its mass is estimated from outside. That is safe only once the
        # stretch is too narrow to hold a second feature of the formula.
        if mass == mp.inf and stretch.extra_bits > 2 * integrand.prior.detail_bits + 64:
            near, far = mp.ldexp(radius, 20), mp.ldexp(radius, 40)
            sides = (
                _mass_beyond(integrand, middle, way * far, way * near, _POLE_BITS)
                for way in (-1, 1)
            )
            mass = sum(sides)
        self.error = integrand.weighted(mass, low, high, is_sharp=True)

    def refined(self) -> list[Region]:
        integrand, stretch = self._integrand, self._stretch
        if stretch.extra_bits < 2 * integrand.prior.detail_bits + _MAX_CUTS * integrand.bits:
            return cut_at_break(integrand, stretch) or [Bounded(integrand, stretch, mp.prec)]
        place = integrand.prior.place(self._middle)
        if self.error == mp.inf:
            raise _improper(place)
        raise AccuracyError(
            f"the density's mass is too concentrated {place} to integrate. A point mass has no "
            "density, and a strong pole can be integrated only at 0"
        )


class Tail:
    """It is never sampled. If it matters, its edge moves out, and leaves a stretch behind."""

    value = mp.zero

    def __init__(self, integrand: Integrand, log_edge: int) -> None:
        self._integrand, self._log_edge = integrand, log_edge
        self.edge, before = mp.exp(log_edge), mp.exp(mp.mpf(log_edge) * 15 / 16)
        self._mass = _mass_beyond(integrand, mp.zero, before, self.edge, integrand.bits)
        self._weigh(is_sharp=False)

    def refined(self) -> list[Region]:
        integrand, log_edge = self._integrand, self._log_edge
        if not self._is_sharp:
            self._weigh(is_sharp=True)
            return [self]
        is_exploding = self.error == mp.inf and mp.mag(integrand.prior.at(self.edge)) > 2**40
        if abs(log_edge) < _MAX_REACH and not is_exploding:
            further = Tail(integrand, 2 * log_edge)
            between = Stretch(*sorted([self.edge, further.edge]))
            return [further, Bounded(integrand, between, mp.prec)]
        infinity = "infinity" if integrand.prior.side > 0 else "minus infinity"
        place = f"as lam goes to {infinity if log_edge > 0 else 0}"
        if self.error == mp.inf:
            raise _improper(place)
        raise AccuracyError(f"the density's integral converges too slowly {place}, if at all")

    def _weigh(self, *, is_sharp: bool) -> None:
        ends = (self.edge, mp.inf) if self._log_edge > 0 else (mp.zero, self.edge)
        self._is_sharp = is_sharp
        self.error = self._integrand.weighted(self._mass, *ends, is_sharp=is_sharp)


def _mass_beyond(integrand: Integrand, origin: Mpf, first: Mpf, second: Mpf, bits: int) -> Mpf:
    """The prior's mass beyond two offsets from the origin, if it goes on as a power of the offset.

    The mass is infinite unless it thins out between them, by more than a relative 2^−bits.
    """
    points = [origin + first, origin + second]
    precision = integrand.prior_precision(points, mp.prec, MAX_PRECISION)
    with mp.workprec(precision or MAX_PRECISION):  # Where its terms cancel, a bound must do.
        heights = [integrand.prior.upper_bound(x) for x in points]
    before, last = heights[0] * abs(first), heights[1] * abs(second)
    if not last:
        return mp.zero
    if before > last * (1 + mp.ldexp(1, -bits)):
        return last * abs(mp.ln(second / first)) / mp.ln(before / last)
    if precision is None:
        place = integrand.prior.place(points[1])
        raise AccuracyError(f"the density may be improper: it cannot be worked out {place}")
    return mp.inf


def _improper(place: str) -> InputError:
    return InputError(f"density is improper: its integral is infinite {place}", "density")
