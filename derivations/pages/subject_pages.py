"""docs/derivations/: a page for each folder of scripts, with its steps or a list of its claims."""

from collections.abc import Iterable, Iterator
from importlib import import_module

from derivations.catalogue import FOLDERS
from derivations.large_samples import rates
from derivations.pages import markdown
from derivations.pages.latex import RELATIONS, of_expression
from derivations.prover.claims import Claim, Outcome, Script
from derivations.prover.proof import Status, Step
from derivations.theorems.bayes_factors import CASES

TITLES = {
    "theorems": "The six theorems",
    "model": "Likelihoods and priors",
    "properties": "Properties of the six forms",
    "large_samples": "Limits and rates",
    "choice_of_prior": "Choosing the prior",
    "evaluators": "What the evaluators compute",
    "bounds": "Error bounds",
}
_INDEX = "The [index](../derivations.md) gives the notation, and says what each status means."


def file_name(folder: str) -> str:
    return folder.replace("_", "-") + ".md"


def summary(folder: str) -> str:
    """The first line of the folder's docstring."""
    return _docstring(folder).partition("\n")[0]


def _docstring(folder: str) -> str:
    return (import_module(f"derivations.{folder}").__doc__ or "").strip()


def render(folder: str) -> str:
    opening = [f"# {TITLES[folder]}", _docstring(folder), _INDEX]
    if folder == "large_samples":
        opening += _rates()
    body = _as_tables if folder == "evaluators" else _with_steps
    return markdown.page([*opening, *body(FOLDERS[folder])])


def _with_steps(scripts: dict[str, Script]) -> Iterator[str]:
    model = [claim for script in FOLDERS["model"].values() for claim in script.claims]
    for module, script in scripts.items():
        yield from _heading(module, script)
        for claim in script.claims:
            status = claim.recorded.heading + _provided(claim)
            yield f"**{claim.statement}** {status}, as `{claim.id}`. About {_subject(claim)}."
            earlier = model[: model.index(claim)] if claim in model else model
            shared = {each.id: outcome_of(each).steps for each in earlier}
            yield from _without_repeats(outcome_of(claim).steps, shared)


def _as_tables(scripts: dict[str, Script]) -> Iterator[str]:
    for module, script in scripts.items():
        yield from _heading(module, script)
        claims = (
            (f"`{c.id}`", c.statement, c.recorded.value + _provided(c), _subject(c))
            for c in script.claims
        )
        yield markdown.table(("Claim", "Statement", "Status", "About"), claims)


def _rates() -> Iterator[str]:
    yield (
        "A rate says how fast evidence builds up as the sample size n grows. Here τ² = βn, and ν "
        "or m grows as δn. Under the alternative the non-centrality is γ√n for z and t, and γn for "
        "χ² and F. Each rate is proved along one sequence of statistics. That it then holds in "
        "probability is argued in words."
    )
    both = rates.null_slope, rates.alternative_rate
    yield markdown.table(
        ("Test", "Null: slope of log BF₁₀ in log n", "Alternative: limit of (log BF₁₀)/n"),
        ([case, *(markdown.inline(of_expression(rate(case))) for rate in both)] for case in CASES),
    )
    yield (
        "With the effect on the other side, a one-sided test's log BF₁₀ has slope −(2r + 1). That "
        "rests on a bound that is stated and not checked."
    )


def _heading(module: str, script: Script) -> Iterator[str]:
    yield f"## {script.title}"
    yield f"From {markdown.source_link(module)}. {script.introduction}".rstrip()


def outcome_of(claim: Claim) -> Outcome:
    outcome = claim.labelled()
    if not outcome.as_recorded:
        raise RuntimeError(outcome.line())
    return outcome


def _provided(claim: Claim) -> str:
    return outcome_of(claim).provided(lambda expr: markdown.inline(of_expression(expr)))


def _subject(claim: Claim) -> str:
    if claim.recorded is Status.NUMERICAL:  # which methods run can depend on the processor
        return "values at particular points"
    return outcome_of(claim).subject.label("`{}`".format)


def _without_repeats(steps: Iterable[Step], shared: dict[str, list[Step]]) -> Iterator[str]:
    """A run of steps that an earlier claim has shown becomes a reference to that claim."""
    source = None
    for step in steps:
        if source is not None and step in shared[source]:
            continue
        source = next((id for id, earlier in shared.items() if step == earlier[0]), None)
        if source is not None:
            taken = "m₀ and L" if step.left.name == "m_0" else step.left
            yield f"Take {taken} from [`{source}`](model.md)."
        else:
            yield from _step(step)


def _step(step: Step) -> Iterator[str]:
    yield step.text
    if step.relation:
        left, right = of_expression(step.left), of_expression(step.right)
        yield markdown.display(f"{left} {RELATIONS[step.relation]} {right}")
    if step.provisos:
        each = (f"{markdown.inline(of_expression(p.expr))} {p.condition}" for p in step.provisos)
        yield f"That is provided that {' and '.join(sorted(each))}."
