"""Whether each answer is right. Nothing here depends on why an answer is wrong.

To audit a verdict, read `standard` for what is asked of an answer, `truth` for the value that it is
held against, and `judge` for the comparison. `result` is the record that comes out. Under a density
of the user's own, `integrals` gives the true value.
"""
