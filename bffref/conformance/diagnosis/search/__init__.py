"""The search for the edit to the formulas that reproduces a program's wrong answers.

**The method.** `editing` sets the formulas out as a chain of steps, and lists some ten thousand
edits to it, such as "τ² is doubled". A *candidate* is one edit or a pair. The search asks what a
program with that candidate would have answered, and holds that against what this program did.

1. `screening` tries every edit, and later every pair of common edits, on a few telling failures. It
   keeps the best few dozen. The named mistakes need no screening.
2. `comparison` recomputes those on every case. Each case is then a *match* (a failure that the
   candidate reproduces), a *miss* (an answer that it would have changed and does not reproduce), or
   neither.
3. `evidence` weighs the matches against the misses, and against the number of candidates that were
   tried. It finds the subset of cases, if there is one, in which the candidate is to be believed.
4. `searching` takes the candidate with the most evidence, sets aside the failures that it explains,
   and goes round again while any are left.
5. `rivals` looks for other candidates that fit the same answers, and `findings` words the result.

**The invariants.**

- Nothing here changes a verdict. A case is right or wrong before the search begins.
- A candidate is believed only on its values for every case. Screening can make the search miss a
  cause, but cannot make it name one.
- A failure is explained by at most one chosen candidate.
- The pool of candidates only grows. Whenever it does, the choice is made again from the start, so a
  good candidate that is found late displaces a poorer one that was found early.
- Answers that are equal count as one piece of evidence, however often they are repeated.
- The search draws no random numbers and never looks at the clock, so a report can be repeated.
"""
