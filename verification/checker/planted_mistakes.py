"""How often `check` explains a mistake that it has not seen, and how often it names a false one.

Mistakes are made at random in the syntax tree of `planted_program`, which then answers a test's
everyday vectors. A cause is false if recomputing with it does not give what the program computed
before rounding. A mistake is explained if true causes account for nine in ten of its failures.
"""

import ast
import math
import random
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bffref.conformance.asking import suite
from bffref.conformance.asking.answers import Answer
from bffref.conformance.asking.problems import Problem
from bffref.conformance.diagnosis.answered import answered_cases
from bffref.conformance.diagnosis.search.comparison import CaseTable
from bffref.conformance.diagnosis.search.searching import Search
from bffref.conformance.verdicts.judge import judge_all
from bffref.conformance.verdicts.standard import DEFAULT_TOLERANCE, Standard

SOURCE = Path(__file__).with_name("planted_program.py").read_text(encoding="utf-8")
DESIGNS = {
    "z": ["one_sample", "two_sample"],
    "t": ["one_sample", "two_sample", "regression"],
    "chi2": ["counts"],
    "f": ["linear_model"],
}
INSIDE = (
    "{} + 0.5",
    "{} - 0.5",
    "{} + 1",
    "{} - 1",
    "{} * 2",
    "{} / 2",
    "{} ** 2",
    "drop",
    "other",
)
OUTSIDE = ("{} * 1.37", "{} + 0.3", "{} * 0.9", "abs({}) ** 1.2", "{} - 0.8", "{} * 1.01")
NOISES: tuple[Callable[[float, random.Random], float], ...] = (
    lambda log, rng: log + rng.gauss(0, 10 ** rng.uniform(-6, 0)),
    lambda log, rng: log * (1 + rng.gauss(0, 0.02)),
    lambda log, rng: log + rng.gauss(0, 1) * (rng.random() < 0.1),
    lambda log, rng: rng.uniform(-20, 20),
    lambda log, rng: log + 0.05 * math.sin(log),
)
FORMATS = {"in full": ".17g", "4 decimals": ".4f", "2 decimals": ".2f"}
Planted = tuple[str, list[Problem], list[float]]  # what was done, the cases, and the answers


class Outcome(NamedTuple):
    explained: bool
    false_cause: bool


def planted(rng: random.Random, kinds: tuple[str, ...], count: int) -> Planted:
    """A program with `count` mistakes, each of which changes a few answers."""
    while True:
        test, elementary = rng.choice(list(DESIGNS)), rng.random() < 0.25
        problems = suite.select(
            test=test, tier="everyday", groups=False, r=1 if elementary else None
        )
        formulas = [f"{test}_{'elementary' if elementary else 'test'}"] * 2 * len(DESIGNS[test])
        tree, done = ast.parse(SOURCE), []
        answers = _answers(tree, problems, elementary)
        for _ in range(count):
            done.append(_damage(tree, rng.choice(formulas + DESIGNS[test]), rng.choice(kinds), rng))
            before, answers = answers, _answers(tree, problems, elementary)
            if np.count_nonzero(abs(np.subtract(answers, before)) > 0.02) < 8:
                break
        else:
            return "; ".join(done) or test, problems, answers


def _damage(tree: ast.Module, name: str, kind: str, rng: random.Random) -> str:
    [function] = (node for node in tree.body if getattr(node, "name", "") == name)
    assert isinstance(function, ast.FunctionDef)
    places = [
        (statement, *place)
        for statement in ast.walk(function)
        if isinstance(statement, ast.Assign | ast.AugAssign)
        for place in _parts(statement.value, lambda new, s=statement: setattr(s, "value", new))
        if kind != "drop" or isinstance(place[0], ast.BinOp)
        if kind != "other" or isinstance(place[0], ast.Name | ast.Constant)
    ]
    statement, part, put = rng.choice(places)
    if kind == "drop":
        text = ast.unparse(rng.choice([part.left, part.right]))
    elif kind == "other":
        text = rng.choice([a.arg for a in function.args.args if a.arg != "one_sided"] + ["1", "2"])
    else:
        text = kind.format(f"({ast.unparse(part)})")
    put(ast.parse(text, mode="eval").body)
    return f"{name}: {ast.unparse(statement)}"


def _parts(node: Any, put: Any) -> Iterator[tuple[Any, Any]]:
    """Each part of an expression, with a function that replaces it."""
    yield node, put
    for side in ("left", "right", "operand"):
        if hasattr(node, side):
            yield from _parts(getattr(node, side), lambda new, s=side: setattr(node, s, new))
    for at, argument in enumerate(getattr(node, "args", ())):
        yield from _parts(argument, lambda new, at=at: node.args.__setitem__(at, new))


def _answers(tree: ast.Module, problems: list[Problem], elementary: bool) -> list[float]:
    program: dict[str, Any] = {}
    exec(compile(ast.fix_missing_locations(tree), "planted", "exec"), program)

    def answer(problem: Problem) -> float:
        try:
            with np.errstate(all="ignore"):
                value = float(program["log_bf10"](problem.rows[0], elementary))
        except (ArithmeticError, ValueError, TypeError):
            return math.nan
        return value if math.isfinite(value) else math.nan

    return list(map(answer, problems))


def noisy(rng: random.Random) -> Planted:
    test, problems, answers = planted(rng, (), 0)
    noise = rng.choice(NOISES)
    return f"{test}: noise {NOISES.index(noise)}", problems, [noise(x, rng) for x in answers]


def outcome(problems: list[Problem], answers: list[float], digits: str) -> Outcome:
    answered = [(p, Answer((f"{x:{digits}}",))) for p, x in zip(problems, answers, strict=True)]
    judged = judge_all(answered, Standard.of(DEFAULT_TOLERANCE, False))
    table = CaseTable([case for case in answered_cases(judged) if case], float(DEFAULT_TOLERANCE))
    # Where its terms cancel, the program has errors that were not planted.
    sound = np.isfinite(answers) & ~table.is_hard
    explained, false_cause = np.full(len(answers), False), False
    for support, _, rivals in Search(table).explanations():
        cases = support.explains & sound
        is_true = not cases.any() or any(
            np.isclose(each.values.real, answers, 1e-6, 1e-6)[cases].mean() >= 0.9
            for each in (support.candidate, *rivals)
        )
        explained |= cases & is_true
        false_cause |= not is_true
    return Outcome(bool(explained.sum() >= 0.9 * np.sum(table.fails & sound)), false_cause)


TRIALS: dict[str, tuple[int, Callable[[random.Random], Planted]]] = {
    "One edit": (40, lambda rng: planted(rng, INSIDE, 1)),
    "Two edits": (10, lambda rng: planted(rng, INSIDE, 2)),
    "An edit outside the search": (15, lambda rng: planted(rng, OUTSIDE, 1)),
    "Noise": (5, noisy),
}


def main() -> bool:
    print("| Mistake | Answers | Programs | Explained | False causes |\n|---|---|--:|--:|--:|")
    is_met = True
    for name, (count, make) in TRIALS.items():
        for shown, digits in FORMATS.items():
            totals: Counter[str] = Counter()
            for seed in range(count):
                _, problems, answers = make(random.Random(f"{name}, {shown}, {seed}"))
                totals.update(outcome(problems, answers, digits)._asdict())
            counts = f"{count} | {totals['explained']:d} | {totals['false_cause']:d}"
            print(f"| {name} | {shown} | {counts} |", flush=True)
            is_met &= totals["false_cause"] <= count / 20
            is_met &= name != "One edit" or totals["explained"] >= 0.9 * count
    return is_met
