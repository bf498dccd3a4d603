"""The chances of evidence in a study yet to be run, and the sample size that they call for.

Read the files in this order. `build` turns a user's arguments into a `setting`, which is what a
preregistration fixes, and one `scenario` for each true effect. `critical` finds the statistics that
count as evidence, and `chances` finds how likely they are, by `tails` at a fixed size and by
`sequential` with looks. `sample_size` searches for the least size, and `outcomes` puts these
together. `result`, `summaries` and `wording` report them.
"""

from bffref.planning.build import plan
from bffref.planning.result import Plan, Plans

__all__ = ["Plan", "Plans", "plan"]
