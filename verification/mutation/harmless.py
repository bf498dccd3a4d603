"""Mutants that no test should kill, under the reason why each keeps every promise."""

_BY_REASON = {
    "It moves a border between two methods that are both valid there, or a limit on cost.": (
        "fast/series.py (_PROBE_TERM, _PROBE_RATIO, _MAX_TERMS): (100, 0.7, 216) → (101, 0.7, 216)",
        "exact/polynomial.py _MAX_EXACT_DEGREE: _MAX_EXACT_DEGREE = 200 → _MAX_EXACT_DEGREE = 201",
        "exact/polynomial.py equals_power: root * (a + b) → root / (a + b)",
        "exact/series.py converges_within: terms // 2 → terms // 3",
        "fast/opposite.py _RULES: {5: _Rule.spanning(0.25, 3, -21, 21), 1.5: "
        "_Rule.spanning(0.195, 3, -31, 31), 0: _Rule.spanning(0.13, 2.5, -50, 42)} → {6: "
        "_Rule.spanning(0.25, 3, -21, 21), 1.5: _Rule.spanning(0.195, 3, -31, 31), 0: "
        "_Rule.spanning(0.13, 2.5, -50, 42)}",
        "fast/inverse_moment/long_series.py (_SEARCH_NODES, _NODES, _MAX_NODES): (24, 48, 4096) →"
        " (24, 48, 4097)",
        "exact/inverse_moment/quadrature.py _log_integral: step < 4 → step < 5",
        "exact/asymptotic.py _terms_needed: max_terms - r → max_terms + r",
    ),
    "It only adds working precision or terms, or widens an error bound.": (
        "exact/selector.py _by_reflection: 3 * (even.error + error) → 4 * (even.error + error)",
        "exact/contour.py log_even: series.b or 0 → series.b or 1",
        "exact/evaluate.py _log_value: needed + 12 → needed + 13",
        "exact/series.py sum_after_one: 2 * bits → 3 * bits",
        "exact/series.py sum_after_one: total.bit_length() - bits - 1 → total.bit_length() - bits"
        " - 2",
        "exact/inverse_moment/series.py _size_bits: likelihood.b or 0 → likelihood.b or 1",
        "exact/far_opposite.py _terms_needed: log2_term = peak = 0.0 → log2_term = peak = 1.0",
        "exact/continuation.py terms_of_a_step: 4 * (a + b) → 5 * (a + b)",
    ),
    "It stretches the path a little. On 10,000 cases that need it, no value moved by 1e-15·S.": (
        "fast/contour.py _by: 4 * saddle.width → 5 * saddle.width #2",
    ),
    "Only the bracket of this form is evaluated, and that does not read its τ².": (
        "exact/inverse_moment/quadrature.py log_away: ClosedForm(0, 0, Hypergeometric(b, None, c,"
        " square), odd) → ClosedForm(1, 0, Hypergeometric(b, None, c, square), odd)",
    ),
    "A scalar is evaluated twice over, and the first copy returned.": (
        "fast/inverse_moment/__init__.py log_bf10: size or 1 → size or 2",
    ),
    "Convergence is tested at other terms. A sum that is never accepted goes to the next method.": (
        "fast/summation.py _sum_one: j + 1 → j + 2",
        "fast/summation.py sum_series: (j + 1) % _TERMS_PER_TEST == 0 → (j + 1) % _TERMS_PER_TEST"
        " == 1",
    ),
    "The two nodes lost are where the integrand is below e^−31 of its peak.": (
        "fast/contour.py spanning: stretch * np.arcsinh(reach / stretch) + step → stretch * "
        "np.arcsinh(reach / stretch) - step",
    ),
    "The tail that is left off is still under 15·e^−33, or 7e-14, of the sum.": (
        "fast/inverse_moment/series.py applies: _LOG_NEGLIGIBLE - 4 → _LOG_NEGLIGIBLE + 4",
    ),
}
HARMLESS = {key: reason for reason, keys in _BY_REASON.items() for key in keys}
