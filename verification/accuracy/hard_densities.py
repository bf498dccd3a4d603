"""Densities that are built to fool a quadrature rule, against answers that need no quadrature.

For z, a normal prior and a uniform one have Bayes factors in elementary terms, and a mixture's is
the mixture of its parts'. For every test, a mixture of the paper's priors has `exact`'s.
"""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import mpmath
from tqdm import tqdm

from bffref import AccuracyError, exact, integral

CASES_OF_EACH_KIND = 25
DIGITS = (3, 8, 14, 20)
_WORKING_DIGITS = 150


class Trial(NamedTuple):
    arguments: dict[str, Any]  # for `integral.log_bf10`
    log_bf10: Any


class Part(NamedTuple):
    """One term of a density, with its integral and that of its product with the likelihood."""

    formula: str
    mass: Any
    evidence: Any


def _decimal(rng: random.Random, least_power: float, greatest_power: float) -> str:
    return f"{10 ** rng.uniform(least_power, greatest_power):.3g}"


def _chance(low: Any, high: Any) -> Any:
    """That a standard normal lies between the two. It stays accurate far out in either tail."""
    if low >= high:
        return mpmath.mpf(0)
    return _chance(-high, -low) if low > 0 else mpmath.ncdf(high) - mpmath.ncdf(low)


class _ZTest:
    """A random z test, for which it builds parts."""

    def __init__(self, rng: random.Random, greatest_power: float = 1) -> None:
        self._stat = rng.choice(("", "-")) + _decimal(rng, -1, greatest_power)
        self._alternative = rng.choice(("two-sided", "two-sided", "greater", "less"))
        self.z = mpmath.mpf(self._stat)
        self.sign = {"greater": "", "less": "-"}.get(self._alternative, rng.choice(("", "-")))
        self._low = 0 if self._alternative == "greater" else -mpmath.inf
        self._high = 0 if self._alternative == "less" else mpmath.inf

    def normal(self, mean: str, sd: str, weight: str = "1") -> Part:
        m, s, z = mpmath.mpf(mean), mpmath.mpf(sd), self.z
        scale, shrink = mpmath.mpf(weight) * mpmath.sqrt(2 * mpmath.pi), mpmath.sqrt(1 + s * s)
        posterior_mean, posterior_sd = (m + z * s * s) / shrink**2, s / shrink

        def kept(centre: Any, spread: Any) -> Any:
            return _chance((self._low - centre) / spread, (self._high - centre) / spread)

        ratio = mpmath.npdf(z, m, shrink) / mpmath.npdf(z)
        formula = f"{weight}*exp(-(lam - {mean})**2/(2*{sd}**2))/{sd}"
        return Part(formula, scale * kept(m, s), scale * ratio * kept(posterior_mean, posterior_sd))

    def uniform(self, start: str, width: str, weight: str = "1") -> Part:
        low = max(self._low, mpmath.mpf(start))
        high = min(self._high, mpmath.mpf(start) + mpmath.mpf(width))
        height = mpmath.mpf(weight) / mpmath.mpf(width)
        evidence = height * _chance(low - self.z, high - self.z) / mpmath.npdf(self.z)
        formula = f"{weight}*({start} < lam < {start} + {width})/{width}"
        return Part(formula, height * max(0, high - low), evidence)

    def pole(self, place: str, power: str) -> Part:
        """|λ − place|^(power − 1)·exp(−(λ − place)²/2), over both sides."""
        self._alternative = "two-sided"
        a, p = mpmath.mpf(place), mpmath.mpf(power)
        tilt = mpmath.hyp1f1(p / 2, 0.5, (self.z - a) ** 2 / 4)
        evidence = mpmath.gamma(p / 2) * mpmath.exp(a * self.z - a * a / 2) * tilt
        formula = f"abs(lam - {place})**({power} - 1)*exp(-(lam - {place})**2/2)"
        return Part(formula, 2 ** (p / 2) * mpmath.gamma(p / 2), evidence)

    def trial(self, *parts: Part) -> Trial:
        return _mixture({"test": "z", "stat": self._stat, "alternative": self._alternative}, *parts)


def _mixture(study: dict[str, Any], *parts: Part) -> Trial:
    bf10 = sum(part.evidence for part in parts) / sum(part.mass for part in parts)
    return Trial(study | {"density": " + ".join(part.formula for part in parts)}, mpmath.log(bf10))


def spike(rng: random.Random) -> Trial:
    test = _ZTest(rng)
    return test.trial(test.normal(test.sign + _decimal(rng, -3, 4), _decimal(rng, -25, -1)))


def faint_spike_on_a_slab(rng: random.Random) -> Trial:
    test = _ZTest(rng)
    faint = test.normal(_decimal(rng, -2, 2), _decimal(rng, -15, -1), _decimal(rng, -18, 0))
    return test.trial(test.normal("0", _decimal(rng, -1, 2)), faint)


def several_modes(rng: random.Random) -> Trial:
    test = _ZTest(rng, 2)
    means = [sign + _decimal(rng, -1, 3) for sign in ("", "-", test.sign)]
    return test.trial(*(test.normal(mean, _decimal(rng, -4, 1)) for mean in means))


def interval(rng: random.Random) -> Trial:
    test = _ZTest(rng, 2)
    start = test.sign + _decimal(rng, -3, 4)
    return test.trial(test.uniform(start, _decimal(rng, -40, 3)))


def narrow_step_on_a_slab(rng: random.Random) -> Trial:
    test = _ZTest(rng)
    step = test.uniform(_decimal(rng, -2, 2), _decimal(rng, -40, 0), _decimal(rng, -18, 0))
    return test.trial(test.normal("0", _decimal(rng, -1, 2)), step)


def pole(rng: random.Random) -> Trial:
    test = _ZTest(rng)
    if rng.random() < 0.5:
        return test.trial(test.pole("0", _decimal(rng, -4, 0)))
    return test.trial(test.pole(test.sign + _decimal(rng, -2, 2), _decimal(rng, -1, 0.5)))


def huge_statistic(rng: random.Random) -> Trial:
    test = _ZTest(rng, 9)
    return test.trial(test.normal(test.sign + _decimal(rng, -1, 9), _decimal(rng, -3, 12)))


def mixture_of_moment_priors(rng: random.Random) -> Trial:
    test = rng.choice(("t", "chi2", "f"))
    study: dict[str, Any] = {"test": test, "stat": _decimal(rng, -1, 2), "df": _decimal(rng, 0, 3)}
    if test == "t":
        study["alternative"] = rng.choice(("two-sided", "greater", "less"))
    if test == "f":
        study["df2"] = _decimal(rng, 0, 4)
    parts = []
    for _ in range(2):
        tau2, r = _decimal(rng, -6, 6), _decimal(rng, -2, 2)
        variable, shape = ("lam**2", f"({r} + 1/2)") if test == "t" else ("lam", f"({r} + df/2)")
        scaled = f"({variable}/(2*{tau2}))"
        formula = f"{scaled}**{shape}*exp(-{scaled})/(gamma({shape})*abs(lam))"
        parts.append(Part(formula, 1, exact.bf10(**study, tau2=tau2, r=r)))
    return _mixture(study, *parts)


KINDS: list[Callable[[random.Random], Trial]] = [
    *(spike, faint_spike_on_a_slab, several_modes, interval, narrow_step_on_a_slab),
    *(pole, huge_statistic, mixture_of_moment_priors),
]


def verdict(
    kind: Callable[[random.Random], Trial], seed: int, choices: Sequence[int] = DIGITS
) -> str:
    """Whether the integral of one random trial is "right", "refused" or "wrong"."""
    rng = random.Random(f"{kind.__name__} {seed}")
    with mpmath.workdps(_WORKING_DIGITS):
        trial, digits = kind(rng), rng.choice(choices)
        try:
            error = abs(integral.log_bf10(**trial.arguments, digits=digits) / trial.log_bf10 - 1)
        except AccuracyError as refusal:
            print(f"refused at {digits} digits: {trial.arguments}: {refusal}")
            return "refused"
        if error * 10**digits < 1:
            return "right"
    print(f"wrong by {mpmath.nstr(error, 2)} at {digits} digits: {trial.arguments}")
    return "wrong"


def main() -> bool:
    print("| Prior | Right | Refused | Wrong |\n|---|--:|--:|--:|")
    wrong = 0
    with ProcessPoolExecutor() as pool:
        for kind in KINDS:
            verdicts = pool.map(verdict, [kind] * CASES_OF_EACH_KIND, range(CASES_OF_EACH_KIND))
            counts = Counter(tqdm(verdicts, total=CASES_OF_EACH_KIND, disable=None, leave=False))
            name = kind.__name__.replace("_", " ").capitalize()
            print(
                f"| {name} | {counts['right']} | {counts['refused']} | {counts['wrong']} |",
                flush=True,
            )
            wrong += counts["wrong"]
    return not wrong
