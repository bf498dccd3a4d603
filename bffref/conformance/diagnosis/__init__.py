"""Why the answers that failed are wrong. No verdict depends on anything here.

`causes` leads the work. It first has `search` look for an edit to the formulas, as `editing` sets
them out, that reproduces the answers. It then tries the `likely_causes`, such as overflow, which
can only be recognised. `unexplained` describes the failures that are left, and needs no search.
"""
