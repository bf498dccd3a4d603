"""Bayes factor functions: log BF₁₀ against the effect at the prior's mode.

Start with `build`, which turns a user's arguments into studies and priors. A `combination` of the
studies is the function itself, `landmarks` finds its peaks and crossings, and `analysis` gathers
those for `curve`, `reports` and `wording` to present.
"""
