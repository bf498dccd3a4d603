"""The formulas as data, and the edits that a program may have made to them.

In reading order: `chain` has the places, `edits` and `named` what may be done to them,
`recomputing` the answers that follow, and `wording` how to say it.
"""
