"""The answers that a program would give if it had an edit, for thousands of edits at once.

A *candidate* is one edit or a pair. The chain's formulas are evaluated once, on arrays with a row
for each candidate and a column for each study. Where a candidate edits a part of a formula, its
row of that part's value is overwritten. Until then, all the candidates share a single row.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from bffref.conformance.diagnosis.editing.arithmetic import (
    OPERATIONS,
    from_log,
    is_wide,
    plain,
    wide,
)
from bffref.conformance.diagnosis.editing.chain import Chain, Kind, Step, chains_of
from bffref.conformance.diagnosis.editing.edits import (
    EVERY_DF_EDIT,
    Edit,
    Place,
    all_edits,
    named_edits,
)
from bffref.conformance.diagnosis.editing.expressions import Expression, Path
from bffref.fast import evaluate
from bffref.fast.arrays import Values
from bffref.fast.inputs import Arguments

# Candidates × studies in one pass, which bounds the memory used.
_BLOCK = 60_000
# `at_every_df` costs the square of a group's number of studies, so it has a limit.
_LARGEST_CROSSED = 500
_ALTERNATIVES = {0: "two-sided", 1: "greater", -1: "less"}
Studies = Sequence[Mapping[str, float]]


class Batch(NamedTuple):
    """Problems of one kind. Each number has a value for every study of every problem."""

    kind: Kind
    numbers: dict[str, Values]
    counts: Values  # the number of studies in each problem

    @classmethod
    def of(cls, kind: Kind, problems: Sequence[Studies]) -> "Batch":
        studies = [study for problem in problems for study in problem]
        numbers = {name: np.array([[study[name] for study in studies]]) for name in kind.numbers}
        return cls(kind, numbers, np.array([len(problem) for problem in problems]))

    def only(self, at: int) -> "Batch":
        """The batch of one of its problems."""
        start = self.counts[:at].sum()
        own = slice(start, start + self.counts[at])
        return Batch(self.kind, {n: x[:, own] for n, x in self.numbers.items()}, self.counts[[at]])


def recompute(chain: Chain, batch: Batch, edits: Sequence[Edit], picks: Values) -> Values:
    """The BF₁₀ that the program would report, as a wide number for each candidate and problem.

    Each row of `picks` is a candidate: the indices in `edits` of its edits, padded with −1.
    """
    step = max(1, _BLOCK // int(batch.counts.sum()))
    with np.errstate(all="ignore"):
        right = _right_numbers(chain, batch)
        blocks = (picks[start : start + step] for start in range(0, len(picks), step))
        return np.concatenate([_Pass(chain, batch, right, edits, b).answers() for b in blocks])


def recompute_each(
    batch: Batch, candidates: Sequence[tuple[Edit, ...]], right: Values | None = None
) -> Values:
    """As `recompute`, for candidates that may have been found in other kinds of case.

    One that edits no step of this kind's chains gets the `right` values.
    """
    chains, here = chains_of(batch.kind), [located(batch.kind, edits) for edits in candidates]
    if right is None:
        right = recompute(chains[0], batch, [], np.full((1, 1), -1))
    values = np.broadcast_to(right, (len(candidates), len(batch.counts))).copy()
    for chain in chains:
        if chosen := [at for at, (own, edits) in enumerate(here) if own is chain and edits]:
            values[chosen] = recompute(chain, batch, *_picked([here[at][1] for at in chosen]))
    if (EVERY_DF_EDIT,) in candidates:
        row = values[candidates.index((EVERY_DF_EDIT,))]
        for at in np.flatnonzero(batch.counts > 1).tolist():
            row[at] = at_every_df([batch.only(at)], row[at])
    return values


def reported(kind: Kind, candidates: Sequence[tuple[Edit, ...]], products: Values) -> Values:
    """Apply edits of the last steps, such as a log's base, to each candidate's combined BF₁₀."""
    edits, picks = _picked([located(kind, edits)[1] for edits in candidates])
    walk = _Pass(chains_of(kind)[0], Batch(kind, {}, np.array([1])), {}, edits, picks)
    with np.errstate(all="ignore"):
        return walk.reported(products[:, None])[:, 0]


def _picked(candidates: Sequence[Sequence[Edit]]) -> tuple[list[Edit], Values]:
    """Candidates as the `edits` and `picks` that `recompute` takes."""
    picks, start = np.full((len(candidates), 2), -1), 0
    for row, edits in zip(picks, candidates, strict=True):
        row[: len(edits)] = range(start, start + len(edits))
        start += len(edits)
    return [edit for edits in candidates for edit in edits], picks


def located(kind: Kind, edits: Sequence[Edit]) -> tuple[Chain, list[Edit]]:
    """This kind's chain for these edits, and its own version of each one that it has."""
    general, *elementary = chains_of(kind)
    chain = elementary[0] if elementary and any(e.is_elementary for e in edits) else general
    found = ((named_edits if e.named else all_edits)(chain).get(e.key) for e in edits)
    return chain, [edit for edit in found if edit]


def at_every_df(parts: Sequence[Batch], right: Values) -> Values:
    """One group's BF₁₀ if each study were counted at the df of every study in it."""
    if len(tests := {part.kind.test for part in parts}) > 1 or tests == {"z"}:
        return right
    if sum(part.counts.sum() for part in parts) > _LARGEST_CROSSED:
        return from_log(np.nan)
    with np.errstate(all="ignore"):
        numbers = [_right_numbers(chains_of(part.kind)[0], part) for part in parts]
        names = {"nu"} if tests == {"t"} else {"k", "m"} & numbers[0].keys()
        every = {name: np.hstack([own[name] for own in numbers]).T for name in names}
        crossed = zip(parts, numbers, strict=True)
        return from_log(sum(_by_fast(p.kind, own | every, np.True_).sum() for p, own in crossed))


def _right_numbers(chain: Chain, batch: Batch) -> dict[str, Values]:
    """The unedited inputs and parameters, since an edit may put one in place of another number."""
    parameters = tuple(step for step in chain.form if step.id.startswith("series-"))
    unedited = chain._replace(inputs=chain.inputs + parameters)
    return _Pass(unedited, batch, {}, [], np.full((1, 1), -1)).inputs()


class _Pass:
    """One evaluation of the chain, for a block of candidates."""

    def __init__(
        self,
        chain: Chain,
        batch: Batch,
        right: Mapping[str, Values],
        edits: Sequence[Edit],
        picks: Values,
    ) -> None:
        self._chain, self._batch, self._count = chain, batch, len(picks)
        self._values = dict(batch.numbers)
        self._right = {**right, **{f"right_{name}": x for name, x in right.items()}}
        self._right["studies"] = batch.counts[None].astype(float)
        # At each place, the templates that are applied there, each with the candidates that do so.
        self._changes: dict[Place, list[tuple[Expression, Values]]] = defaultdict(list)
        self._keeps_form = np.full((len(picks), 1), True)
        in_form = {step.id for step in chain.form}
        for pick, candidates in _grouped(picks):
            for place, template in edits[pick].changes:
                self._changes[place].append((template, candidates))
                if place[0] in in_form:
                    self._keeps_form[candidates] = False

    def inputs(self) -> dict[str, Values]:
        self._run(self._chain.inputs)
        return self._values

    def answers(self) -> Values:
        self._run(self._chain.inputs)
        # `fast` is more accurate than the closed form, so it serves the candidates that only edit
        # the inputs. It leaves NaN for the others, and outside its domain.
        logs = _by_fast(self._batch.kind, self._values, self._keeps_form)
        bf = from_log(logs)
        if self._chain.form and np.isnan(logs).any():
            has_odd_term = self._values["side"].any()
            self._values |= dict.fromkeys(("odd", "weight"), np.float64(0))
            self._run([s for s in self._chain.form if has_odd_term or not s.id.startswith("odd")])
            bf = np.where(np.isnan(logs), wide(self._values["bf"]), bf)
        return self.reported(bf)

    def reported(self, bf: Values) -> Values:
        """Combine the studies, put the result on the column's scale, and read it back as BF₁₀."""
        self._values["bf"] = bf
        self._run(self._chain.report)
        answer, column = self._values["answer"], self._batch.kind.column
        if column.startswith("log"):
            base = np.log(10) if column.startswith("log10") else 1
            # The sign is kept, since a negative Bayes factor is the reason why it has no log.
            sign = np.where(wide(self._values["bf"]).imag < 0, -1, 1)
            read = from_log(plain(answer) * base, sign)
        else:
            read = wide(answer)
        if column.endswith("01"):
            read = from_log(-read.real, read.imag)
        return np.broadcast_to(read, (self._count, len(self._batch.counts)))

    def _run(self, steps: Sequence[Step]) -> None:
        for step in steps:
            self._values[step.name] = self._value(step.formula, step.id, ())

    def _value(self, part: Expression, step: str, path: Path) -> Values:
        """The value of one part of a step's formula, with the edits at it and within it."""
        operands = [self._value(x, step, (*path, at)) for at, x in enumerate(part.operands)]
        if part.head == "product":  # over each group's studies
            starts = self._batch.counts.cumsum() - self._batch.counts
            logs, signs = operands[0].real, operands[0].imag
            value = from_log(
                np.add.reduceat(logs, starts, 1), np.multiply.reduceat(signs, starts, 1)
            )
        else:
            value = _applied(part.head, operands, self._values.__getitem__)
        if (step, path) not in self._changes:
            return value
        is_combined = step == "answer" or part.head == "product"
        width = len(self._batch.counts) if is_combined else self._batch.counts.sum()
        value = np.broadcast_to(value, (self._count, width)).copy()
        known = {  # the names that a template may use
            **self._right,
            **self._values,
            "_": value,
            **{f"_{at}": x for at, x in enumerate(operands)},
        }
        convert = wide if is_wide(value) else plain
        for template, candidates in self._changes[step, path]:

            def look_up(name: str, candidates: Values = candidates) -> Values:
                x = known[name]
                return x[candidates] if x.ndim and len(x) > 1 else x

            value[candidates] = convert(_filled(template, look_up))
        return value


def _filled(template: Expression, look_up: Callable[[str], Values]) -> Values:
    """The value of a template, given the values of the names in it."""
    return _applied(template.head, [_filled(x, look_up) for x in template.operands], look_up)


def _applied(head: str, operands: list[Values], look_up: Callable[[str], Values]) -> Values:
    if operands:
        return OPERATIONS[head](*operands)
    constant = _constant(head)
    return look_up(head) if constant is None else constant


@cache
def _constant(head: str) -> Values:
    number = {"pi": np.pi, "inf": np.inf}.get(head, Expression(head).number)
    return None if number is None else np.float64(number)


def _grouped(picks: Values) -> Iterator[tuple[int, Values]]:
    """Each edit that is picked, with the candidates that pick it."""
    order = np.argsort(picks, axis=None, kind="stable")
    ranked, candidates = picks.ravel()[order], order // picks.shape[1]
    starts = np.flatnonzero(np.diff(ranked, prepend=-1)).tolist()
    for start, end in zip(starts, [*starts[1:], len(order)], strict=False):
        yield ranked[start], candidates[start:end]


def _by_fast(kind: Kind, values: Mapping[str, Values], wanted: Values) -> Values:
    """log BF₁₀ from the right formula, and NaN where it is not wanted or is outside the domain."""
    domain = evaluate.domain(kind.family, kind.test)
    names = {"df": "nu" if kind.test == "t" else "k", "df2": "m"}
    wanted, side, *arguments = np.broadcast_arrays(
        wanted, *(plain(values[names.get(name, name)]) for name in ("side", *domain))
    )
    numbers = dict(zip(domain, arguments, strict=True))
    wanted = wanted & evaluate.in_domain(kind.family, kind.test, numbers)
    logs = np.full(wanted.shape, np.nan)
    for sign, alternative in _ALTERNATIVES.items():
        if (where := wanted & (side == sign)).any():
            given = Arguments(*(x[where] for x in arguments))
            logs[where] = evaluate.log_bf10(kind.family, kind.test, alternative, given)
    return logs
