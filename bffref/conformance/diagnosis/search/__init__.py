"""The search for the edit that reproduces a program's wrong answers.

`screening` finds the few worth trying on every case, `comparison` how closely each fits, `evidence`
those to believe, and `rivals` the others that fit as well. `searching` leads them.
"""
