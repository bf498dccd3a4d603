"""docs/derivations.md: the six closed forms, and the way to every other page."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from sympy import Symbol

from derivations.catalogue import FOLDERS
from derivations.pages import markdown
from derivations.pages.latex import of_expression
from derivations.pages.subject_pages import TITLES, file_name, summary
from derivations.prover.proof import Status
from derivations.prover.symbolic import FUNCTIONS
from derivations.theorems import bayes_factors

_INTRODUCTION = """\
# Derivations

These pages derive the Bayes factors from the sampling densities and the priors, and prove what the
code relies on. Each derivation ends on the expression that the package itself evaluates.

Each of the six theorems is derived twice. First SymPy finds the formula without being told it,
which you can repeat with `bffref derive`. Then the project's own small prover checks an argument
that is written out as an author would write it.

## The six theorems

The statistics are z, t on ν df, h for χ² on k df, and f for F on k and m df.
Each name below leads to its derivations. The one-sided forms are for "greater". For "less", negate
the statistic. Throughout, r ≥ 0, and τ, ν, k and m are positive. None of them need be whole.
"""

_HOW_TO_READ = f"""\
A *claim* is one statement with the steps that establish it. It has the status of its weakest step.

- **Proved.** The prover establishes each step by fixed rules or by a tabled identity, with every
  parameter left as a symbol. A step that it cannot decide fails. It does not check the sentences
  that join the steps, and some of those cite a theorem, such as Taylor's.
- **Derived by SymPy.** SymPy's own `integrate` takes the steps, and the prover has no part in them.
  [Deriving a formula](deriving.md) explains the method.
- **Refuted.** The two sides differ at a point within the symbols' ranges. Ball arithmetic shows
  that, so rounding cannot be the cause.
- **Checked numerically only.** A step holds at the points that were tried.

[What the proofs trust](derivations/trust.md) lists the rules, and what checks them. The rising
factorial is {markdown.inline("(a)^{(i)}")}. DLMF is the [NIST Digital Library of Mathematical
Functions](https://dlmf.nist.gov).

## Running the proofs

These commands need a clone, installed with the extra `certify` or `test`.

```sh
python -m derivations               # every claim, one line each; exits with 1 on a surprise
python -m derivations.two_sided_t   # one script, with its steps
python -m derivations.pages         # rewrite these pages and the audit
```
"""


def render() -> str:
    return markdown.page([_INTRODUCTION, *_theorems(), "## Every claim", _contents(), _HOW_TO_READ])


def _theorems() -> Iterator[str]:
    x, y = Symbol("x"), Symbol("y")
    for case, script in zip(bayes_factors.CASES, FOLDERS["theorems"].values(), strict=True):
        form = bayes_factors.form(case)
        name, value, shown = x, form.even.x, replace(form, even=replace(form.even, x=x))
        if form.odd is not None:
            odd = replace(form.odd, stat=y, y2_per_stat2=1, series=replace(form.odd.series, x=y**2))
            name, value = y, form.odd.y(FUNCTIONS)
            shown = replace(form, even=replace(form.even, x=y**2), odd=odd)
        yield f"[{script.title}](derivations/theorems.md{markdown.anchor(script.title)}):"
        bf10 = of_expression(shown.value(FUNCTIONS))
        yield markdown.display(rf"BF_{{10}} = {bf10}, \quad {name} = {of_expression(value)}")


def _contents() -> str:
    links = {folder: f"[{TITLES[folder]}](derivations/{file_name(folder)})" for folder in TITLES}
    statuses = (Status.PROVED, Status.DERIVED, Status.REFUTED, Status.NUMERICAL)
    rows = []
    for folder, link in (links | {"audit": "[Audit of the paper](audit.md)"}).items():
        counts = Counter(c.recorded for script in FOLDERS[folder].values() for c in script.claims)
        rows.append([link, summary(folder), *(str(counts[status]) for status in statuses)])
    return markdown.table(["Page", "Contents", *(s.heading for s in statuses)], rows)
