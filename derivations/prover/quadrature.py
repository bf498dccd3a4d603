"""Plain sums and quadrature at `mp`'s precision, for moderate arguments.

They share no method with the evaluators, and raise an error when they do not converge.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import count, islice

from bffref.errors import AccuracyError
from bffref.support.precision import Mpf, mp

_MAX_TERMS = 20_000
_MAX_HALVINGS = 9
_MAX_ZEROS = 40


def until_negligible(terms: Iterable[Mpf], running: int = 2) -> list[Mpf]:
    """The terms, to where so many running are negligible and falling. A few zeros do not count."""
    kept, total, before, quiet, zeros = [], mp.zero, mp.inf, 0, 0
    eps = +mp.eps
    for term in islice(terms, _MAX_TERMS):
        kept.append(term)
        total, zeros = total + term, 0 if term else zeros + 1
        if magnitude := abs(term):
            quiet = quiet + 1 if magnitude < before and magnitude <= eps * abs(total) else 0
            before = magnitude
        if quiet == running or zeros == _MAX_ZEROS:
            return kept
    raise AccuracyError(f"a sum has not converged after {_MAX_TERMS:,} terms")


@lru_cache(maxsize=50_000)
def _node(s: float, precision: int) -> tuple[Mpf, Mpf]:
    """u and du/ds. Every integral at one precision has the same nodes."""
    u = mp.exp(mp.sinh(s))
    return u, u * mp.cosh(s)


def half_line_integral(f: Callable[[Mpf], Mpf]) -> Mpf:
    """∫₀^∞ f, by the trapezoid rule in s at u = exp(sinh s)."""

    def height(s: float) -> Mpf:
        u, slope = _node(s, mp.prec)
        return f(u) * slope

    step = 1 / 8  # a power of 2, so that every s is exact
    left = until_negligible(height(-i * step) for i in count(1))
    heights = [*reversed(left), *until_negligible(height(i * step) for i in count())]
    integral = step * mp.fsum(heights)
    # The finer rules cover only the nodes that matter, and one more on each side.
    floor = mp.eps * max(map(abs, heights))
    bulk = [i - len(left) for i, value in enumerate(heights) if abs(value) >= floor]
    start, gaps = (bulk[0] - 1) * step, bulk[-1] - bulk[0] + 2
    for _ in range(_MAX_HALVINGS):
        midpoints = mp.fsum(height(start + (i + 0.5) * step) for i in range(gaps))
        finer = (integral + step * midpoints) / 2
        # Halving the step about squares the error.
        if abs(finer - integral) <= abs(finer) * mp.ldexp(1, -mp.prec * 3 // 5):
            return finer
        integral, step, gaps = finer, step / 2, 2 * gaps
    raise AccuracyError("an integral has not converged")
