"""docs/derivations/trust.md: the prover's rules, and what checks them."""

from collections.abc import Iterator

from derivations.catalogue import FOLDERS
from derivations.pages import markdown
from derivations.pages.subject_pages import TITLES, outcome_of
from derivations.prover.confirmation import AGREED_AT_EDGES, AGREED_DIGITS
from derivations.prover.proof import Status

_SUBJECTS = """\
The [derivations](../derivations.md) are checked by a small prover that was written for this
project. This page says what that prover takes on trust, and what checks it in turn. The six Bayes
factors do not depend on it, since [SymPy also derives them alone](../deriving.md).

## What a proved step means

A step holds over the whole range of its symbols, edges included. Sometimes both sides are undefined
together, as at ν = 2 in ν/(ν − 2). The step then shows that as a *proviso*, and so does the claim's
status. If only one side is undefined, the step fails.

SymPy believes whatever a symbol is declared to be. So the prover refuses a sum or an integral whose
variable is declared to be something that its range does not keep, such as a positive k that runs
from −3 to −1. It also refuses every other expression that binds a variable, such as a product.

## What a claim is about

The prover watches which of the package's functions a claim calls, and labels the claim with them.

- A claim is about **the code** of the functions named if it ran them on symbols, or ran expressions
  that were read out of them. A *stand-in* is a name in their modules that the script replaced.
- A claim is about **a formula** if it ran nothing, or only `bffref.formulas` and `bffref.symbolic`.

Code that is run on symbols has exact arithmetic, so no proof covers the rounding of floating point.
"""

# What a proof rests on: the part, what is taken on trust, and what it checks before it acts.
_TRUSTED = (
    ("normal_form", "Laws of powers and logs; the recurrences of Γ and K; Kummer's and Pfaff's "
     "transformations; elementary series; a quadratic with no real root keeps its sign",
     "A power is split only over nonnegative factors."),
    ("binding", "SymPy's reasoning about a whole number or a positive number added to a limit",
     "Each fact that is declared of a bound variable holds over its range."),
    ("domain", "Where each function has poles; 0⁰ = 1, exp(c·log b) = bᶜ, and 1/Γ = 0 at a pole",
     "Every denominator, log and pole, as written."),
    ("kernels", "The gamma, beta and Bessel integrals (DLMF 5.2.1, 5.12.3, 10.32.10)",
     "The integrand is smooth and never 0, and its parameters make it converge."),
    ("series", "A series is fixed by its first term and term ratio",
     "No ratio has a pole, and the argument is within the radius."),
    ("calculus", "Linearity; Tonelli's theorem; a function with no negative slope does not fall",
     "The limits; the terms keep one sign; each part converges; the function is smooth."),
    ("asymptotics", "Leading terms; Γ(z + s) ~ Γ(z)·zˢ; dominated convergence for a series",
     "A leading coefficient is nonzero before it divides, and positive before its log is taken."),
    ("proof", "Comparison of two series term by term, and the table in `identities`",
     "Both series are infinite and converge; the identity's conditions and its values."),
    ("enclosure", "Arb's ball arithmetic, for a counterexample and for a constant's sign",
     "Both sides are real and finite, and their balls share no number."),
    ("symbolic", "A module's source means the same on symbols",
     "Each branch is decided."),
    ("excerpts", "An expression means the same when it is read out of its function",
     "Each variable is given, or is assigned only once."),
)  # fmt: skip

_CHECKS_ON_THE_PROVER = f"""\
Beneath the rules, the prover trusts SymPy's polynomial arithmetic, its automatic evaluation and its
reasoning about signs. There are two exceptions. A ball must confirm the sign of a constant, and
SymPy is not believed about rising factorials. The rules do not use `simplify`, `integrate` or
`hyperexpand`. Automatic evaluation cancels an expression against itself, even one that has no value.
So if B abbreviates a divergent sum, B − B = 0 is accepted.

## What checks the rules

**Numbers.** `python -m derivations` confirms each step by plain quadrature and summation.

- At two inner points, the sides must agree to {AGREED_DIGITS} digits.
- At the edges, they must agree to {AGREED_AT_EDGES}. Each symbol in turn is put at 0 (or 0.01) and at ±20. A step
  with a sum or an integral has at most two edge points, with its symbols at 0 (or 1/3). An edge at
  which these methods do not converge is passed over.
- A limit is confirmed at n = 10⁶⁰, or else its error must be falling there.

**False statements.** The tests turn the numbers off, and require the rules alone to refuse false
variants of true statements. `python -m verification formulas` changes each number, operator and
parameter in the closed forms, priors and densities, and requires a derivation to fail.
`python -m verification bounds` spoils each [error bound](bounds.md) in a few ways, and requires
both its claim and a numerical test to fail.

**SymPy's own derivation.** Each [theorem](theorems.md) opens with a derivation that uses none of
the rules. It must arrive at the same formula, and a changed closed form makes it fail too. Both
derivations integrate a series term by term, which Tonelli's theorem allows.
"""  # noqa: E501


def render() -> str:
    return markdown.page(_blocks())


def _blocks() -> Iterator[str]:
    yield "# What the proofs trust"
    yield _SUBJECTS
    yield "## The rules"
    rows = ((markdown.source_link(f"derivations.prover.{m}"), *rest) for m, *rest in _TRUSTED)
    yield markdown.table(("Rules", "Taken on trust", "Checked at each use"), rows)
    scripts = (script for folder in TITLES for script in FOLDERS[folder].values())
    proved = (c for script in scripts for c in script.claims if c.recorded is Status.PROVED)
    quoted = sorted({name for claim in proved for name in outcome_of(claim).quoted})
    yield f"The quoted identities are: {'; '.join(quoted)}."
    yield _CHECKS_ON_THE_PROVER
