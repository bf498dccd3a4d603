"""A span holds every value of its formula, and is not called plain where a spike can hide."""

import random

import pytest

from bffref.densities import read_density, spans
from bffref.densities.tree import FUNCTIONS, evaluate
from bffref.support.precision import mp, working_bits


def span_of(text, low, high):
    lam = spans.variable(mp.mpf(low), mp.mpf(high))
    return evaluate(read_density(text).tree, spans.SPANS, {"lam": lam})


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name}(lam - 1)" for name in FUNCTIONS),
        *(f"(lam - 1)**{power}" for power in ("2", "3", "-1", "-2", "0.3", "-0.3", "lam")),
        "lam if lam > 1 else -lam",
    ],
)
def test_a_span_holds_the_values(text):
    rng, density, defined = random.Random(text), read_density(text), 0
    for _ in range(12):
        low, *inside, high = sorted(rng.uniform(0.01, 4) for _ in range(4))
        with working_bits(40):
            span = span_of(text, mp.convert(low) * (1 - 1e-11), mp.convert(high) * (1 + 1e-11))
        with working_bits(80):
            values = [density.at({"lam": mp.mpf(x)}) for x in (low, *inside, high)]
            for value in filter(mp.isfinite, values):
                defined += 1
                assert span.low <= value <= span.high
    assert defined


def test_a_spike_is_plain_alone_but_not_on_a_slab():
    spike = "exp(-(lam - 3)**2/1e-12)"
    with working_bits(100):
        assert span_of(spike, 1, 4).is_log_gentle
        on_slab = span_of(f"1 + 1e-15*{spike}", 1, 4)
        assert not on_slab.is_gentle and not on_slab.is_log_gentle
        assert span_of(f"1 + {spike}", 1, 2).is_gentle
