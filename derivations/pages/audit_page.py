"""docs/audit.md: the findings, then every line with its verdict."""

from collections import Counter
from collections.abc import Iterator

from mpmath import nstr

from bffref.errata import FINDINGS, Finding
from bffref.errata.finding import AUDITED_VERSION, Consequence
from derivations.audit.lines import Entry
from derivations.catalogue import AUDIT
from derivations.pages import markdown
from derivations.pages.latex import of_formula
from derivations.prover.proof import Status

_HEADINGS: dict[Consequence, str] = {
    "result": "Findings that change a result",
    "step": "Findings that leave the conclusions standing",
    "notation": "Notation",
}

_INTRODUCTION = """\
# Audit of the paper

This is an audit of {version}
([arXiv:2310.16213](https://arxiv.org/abs/2310.16213)).
The journal version (doi:10.1016/j.spl.2024.110330) was not seen, and may differ in any line. Its
corrigendum (doi:10.1016/j.spl.2025.110446), also not seen, is reported to correct the two-sided t
formula.

The paper's method holds. Four of the six Bayes factors in Table 1 are right as printed, and a fifth
is right in the supplement. The rates in the main text are right too. So are the four estimators of
r as the studies grow in size, though in studies of ordinary size they
[tend to understate r](#moments-sampling-error).

The findings are ranked by what they do to a reader who follows the page. These {result} give that
reader a wrong result. The first three are Bayes factors, and the others are values of τ².

{leading}

Another {step} findings leave the paper's conclusions standing, and {notation} concern notation.

Each finding shows what is *printed* on the page, less the subscripts on τ and for the study, and
what is *correct*. Where the two are numbers, a point at which they differ follows. Values at one
point cannot refute an order of convergence or an approximation, so a finding about one of those
gives other evidence.

[Every displayed formula](#every-line) is listed at the end, including those that hold. You can
[derive the correct Bayes factors yourself](deriving.md), and [Derivations](derivations.md) has the
proofs.

| Command | What it does |
| --- | --- |
| `bffref errata` | Lists the findings |
| `bffref errata two-sided-t-odd-term` | Shows one, with its evidence |
| `bffref errata two-sided-t-odd-term 2.5 --df 20 --tau2 3 --r 2` | Evaluates a misprinted formula |
| `python -m derivations` | In a clone, tests every line again |

The formulas that take a statistic are the three misprinted Bayes factors. Beside the printed value
and the correct one, the command shows a third number: likelihood × prior, integrated numerically
to 20 digits. That integral uses no closed form, so it decides between the other two.

Each `bffref errata` command takes `--json`. In Python, `bffref.errata` has `FINDINGS`, `find(id)`
and `compare(id, stat, ...)`, and `to_dict()` gives the JSON. There every finding has the values of
its two formulas at a point, under `counterexample`. They are a true counterexample only where
`refutes` is true.
"""

_OWN_FORMULA = r"""
## The formulas in SymPy

`bffref.symbolic.finding(id)` gives a finding's printed formula and the correct one. It reads them
from the same text that the proofs use. Their symbols are the paper's, with no assumptions, so a name or your own
plain `Symbol` matches them. An order O(x) is given as x. The five findings about a range, or about
how a distribution is written, have no formulas.

```python
>>> from sympy import Symbol, factor, hyper, lambdify, simplify, sqrt, symbols
>>> from bffref import symbolic
>>> printed, correct = symbolic.finding("t-variance-cross-term")
>>> factor(correct - printed)
2*tau**2*(2*r + 1)
```

`symbolic.bf10(test, alternative="two-sided", prior="moment")` gives the proved Bayes factor, in
`stat`, `tau2`, `r`, `df` and `df2`. With `prior="inverse-moment"` it is a series, with `shape` in
place of `r`. To check a formula of your own, subtract it:

```python
>>> stat, tau2, r, df = symbols("stat tau2 r df")
>>> mine = hyper([df/2 + r], [df/2], stat*tau2/(2 + 2*tau2)) / (1 + tau2)**(df/2 + r)
>>> simplify(symbolic.bf10("chi2") - mine)
0
```

SymPy combines square roots only of what it knows to be positive, so for a one-sided formula put in
symbols that say so. Keep the statistic real, or a wrong sign could pass. A difference that does not
simplify to 0 may still be 0, so try it at a point.

```python
>>> z, tau = Symbol("z", real=True), Symbol("tau", positive=True)
>>> proved = symbolic.bf10("z", "greater").subs({"stat": z, "tau2": tau**2})
>>> both = symbolic.finding("one-sided-z-table-parameter")
>>> printed, correct = (side.subs({"z": z, "tau": tau}) for side in both)
>>> simplify(correct - proved)
0
>>> (printed - proved).subs({z: 2.5, tau: sqrt(3), r: 2}).evalf(6)
-1.91876
>>> bf10 = lambdify(["stat", "df", "tau2", "r"], symbolic.bf10("t"), "mpmath")
>>> round(float(bf10(2.5, 20, 3, 2)), 7)
4.3732006
```

`lambdify` needs `"mpmath"`, since SymPy has no NumPy or SciPy form of `hyper`. These are the formulas
as they stand: a one-sided formula's two terms can cancel and lose every digit, and SymPy may stop
summing a series too soon. For numbers, use [the evaluators](evaluating.md).
"""  # noqa: E501

_EVERY_LINE = """\
## Every line

The script named in each section transcribes the lines of one part of the paper, and compares each
with its true value. Where a display has several lines, they are counted from its first equals
sign. A line gets one of these verdicts.

- **Holds.** The line is proved symbolically and confirmed numerically, wherever its denominators
  are not 0. The means of t² and F exist only for ν, m > 2, and their variances for ν, m > 4. The
  verdict states any other proviso. A rate is proved along one sequence of statistics, and an
  argument in words carries it to an order in probability, O_p.
- **A finding alone.** The line does not hold as printed, with any typo read literally. Ball
  arithmetic, which bounds its own error, shows that the two sides differ, or for a rate that their
  limits do. If the line is an equality, its corrected form is then proved.
- **Definition.** The line asserts nothing.

Of {total} entries, {proved} hold, {provisos} hold with a proviso, {numerical} is checked
numerically only, {refuted} do not hold as printed and {definitions} are definitions. The preprint's
figures were not available, and are not audited.
"""


def render() -> str:
    return markdown.page(_blocks())


def _blocks() -> Iterator[str]:
    leading = (f"- {_link(f.id)}: {f.summary}" for f in FINDINGS if f.consequence == "result")
    counts: Counter[str] = Counter(finding.consequence for finding in FINDINGS)
    yield _INTRODUCTION.format(version=AUDITED_VERSION, leading="\n".join(leading), **counts)
    yield _OWN_FORMULA
    for consequence, heading in _HEADINGS.items():
        yield f"## {heading}"
        for finding in FINDINGS:
            if finding.consequence == consequence:
                yield from _finding(finding)

    entries = [entry for script in AUDIT.values() for entry in script.entries]
    statuses = Counter(entry.claim and entry.claim.recorded for entry in entries)
    provisos = sum(bool(entry.proviso) for entry in entries)
    yield _EVERY_LINE.format(
        total=len(entries),
        proved=statuses[Status.PROVED] - provisos,
        provisos=provisos,
        numerical=statuses[Status.NUMERICAL],
        refuted=statuses[Status.REFUTED],
        definitions=statuses[None],
    )
    for module, script in AUDIT.items():
        yield f"### {script.title}"
        yield f"Transcribed in {markdown.source_link(module, '..')}. {script.introduction}".strip()
        rows = ((entry.place, _verdict(entry), entry.remark) for entry in script.entries)
        yield markdown.table(("Line", "Verdict", "Remark"), rows)


def _finding(finding: Finding) -> Iterator[str]:
    yield f"### {finding.id}"
    yield f"*{finding.place}.* {finding.summary} {finding.explanation}"
    yield f"Printed and correct, for {finding.quantity}:"
    rows = [("printed", finding.printed), ("correct", finding.correct)]
    lines = [rf"&\text{{{label}:}} && {of_formula(text)}" for label, text in rows]
    if finding.where:
        lines.append(r"&\text{where} && " + r", \quad ".join(map(_equation, finding.where.items())))
    yield markdown.display("\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}")
    if finding.evidence:
        yield finding.evidence
    if not finding.is_refuted_at_a_point:
        return
    printed, correct = (nstr(value, 8) for value in finding.counterexample())
    point = ", ".join(markdown.inline(_equation(item)) for item in finding.at.items())
    start = f"At {point}, the" if point else "The"
    yield f"{start} printed value is {printed} and the correct one is {correct}."
    if (integral := finding.integral()) is not None:
        yield f"Likelihood × prior, integrated numerically, gives {nstr(integral, 8)}."


def _equation(definition: tuple[str, str]) -> str:
    return " = ".join(map(of_formula, definition))


def _verdict(entry: Entry) -> str:
    if entry.claim is None:
        return "definition"
    links = ", ".join(_link(slip.id) for slip in entry.slips)
    if entry.claim.recorded is Status.PROVED:
        return f"holds {entry.proviso}".strip() + (f"; see {links}" if links else "")
    return links or entry.claim.recorded.value


def _link(id: str) -> str:
    return f"[{id}](#{id})"
