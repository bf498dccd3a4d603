"""A one-sided statistic that points the other way, by quadrature of a positive integrand.

For z that is likelihood × prior, in v = log λ. For t, λ is integrated out at a fixed ratio u = eᵛ
to the χ variable in t's denominator. With y = −√(2x), Q = 1 − 2yu + u² and p = b − a,

    BF₁₀ = 2/(Γ(a)Γ(b)) ∫ (τ/2u²)ᵃ · Q^(−p) · 2(ω/2)ᵖK_p(ω) dv,    ω = √(2τQ)/u.

Each integrand is log-concave in v, so the nodes can walk out from its mode until it is negligible.
"""

import numpy as np
from scipy import special

from bffref.fast.arrays import FUNCTIONS, Values, take
from bffref.fast.gamma import log_gamma_ratio
from bffref.fast.inverse_moment.bessel import log_scaled_k
from bffref.fast.inverse_moment.terms import Terms
from bffref.formulas.integrals import positive_root

# The step that a narrow peak allows, in its widths, and the step that a steep wall allows.
_STEP_IN_WIDTHS, _STEP_AT_WALL = 0.68, 0.13
_NODES_AT_ONCE, _LOG_NEGLIGIBLE = 4, -33


def log_bf10(terms: Terms) -> Values:
    mode, width = _mode(terms)
    step = 1 / np.hypot(1 / (_STEP_IN_WIDTHS * width), 1 / _STEP_AT_WALL)
    peak, total = _log_integrand(terms, mode), np.ones(len(mode))
    for direction in (-step, step):
        left, nodes = np.arange(len(mode)), np.arange(1.0, _NODES_AT_ONCE + 1)[:, None]
        while len(left):
            v = mode[left] + direction[left] * nodes
            heights = _log_integrand(take(terms, left), v) - peak[left]
            total[left] += np.exp(heights).sum(0)
            left = left[heights[-1] > _LOG_NEGLIGIBLE]
            # A long plateau, or a few cases, are crossed in longer strides.
            more = max(_NODES_AT_ONCE, int(nodes[-1, 0]) // 4, 64 // max(1, len(left)))
            nodes = nodes[-1] + np.arange(1.0, more + 1)[:, None]
    return peak + np.log(2 * step * total) - special.gammaln(terms.a) + _log_gammas(terms)


def _log_integrand(terms: Terms, v: Values) -> Values:
    _, b, x, _, a, tau, _ = terms
    u = np.exp(v)
    if b is None:
        wall = (np.sqrt(tau) / u) ** 2
        return a * np.log(wall) - wall - u * (2 * np.sqrt(x) + u / 2)
    p, rise = b - a, u * (2 * np.sqrt(2 * x) + u)
    half_root = np.sqrt(tau / 2) / u
    # K is even in its order, so a negative p leaves only another power of ω.
    power = np.minimum(a, b) * 2 * np.log(half_root) - np.maximum(p, 0) * np.log1p(rise)
    return power + log_scaled_k(abs(p), 2 * half_root * np.sqrt(1 + rise))


def _log_gammas(terms: Terms) -> Values:
    """The result is log[Γ(|p| + 1)/Γ(b)]."""
    a, b = terms.a, terms.b
    if b is None:
        return 0
    by_ratio = np.log(b) - log_gamma_ratio(np.maximum(b - a, 0) + 1, a)
    return np.where(b > a, by_ratio, special.gammaln(abs(b - a) + 1) - special.gammaln(b))


def _mode(terms: Terms) -> tuple[Values, Values]:
    """Approximate the mode and width in v by those of the joint density of λ and t's χ variable."""
    _, b, x, _, a, tau, _ = terms
    root = np.sqrt(tau)
    lam = root / np.sqrt(a + root)
    for _ in range(10):  # each step leaves at most a third of the error in log λ
        chi = 2**0.5 if b is None else positive_root(FUNCTIONS, 1, np.sqrt(2 * x) * lam, 2 * b)
        pull = np.sqrt(2 * x) * lam * chi
        lam = lam * np.cbrt(2 * (root / lam) ** 2 / (2 * a + lam * lam + pull))
    own = 4 * (root / lam) ** 2 + 2 * lam * lam
    if b is None:
        return np.log(lam), 1 / np.sqrt(own + pull)
    other = 2 * chi * chi
    variance = (own + other + 4 * pull) / (own * other + pull * (own + other))
    return np.log(lam / chi), np.sqrt(variance)
