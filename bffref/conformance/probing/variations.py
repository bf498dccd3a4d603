"""Cases that differ from a given one in a single input, and in what follows from it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from bffref.cases.designs import DESIGNS, SIZE_NAMES, Sizes, names_with_sizes
from bffref.conformance.asking.problems import Problem
from bffref.errors import InputError
from bffref.formulas.notation import ALTERNATIVES, SIDED_TESTS
from bffref.support.rationals import to_exact_text, to_float, to_fraction, to_text

Inputs: TypeAlias = Mapping[str, str]

# For each number: its plainest value, and the least and the greatest that are tried.
_NUMBERS: dict[str, tuple[float, float, float]] = {
    **dict.fromkeys(("r", "shape", "predictors"), (1, 1, 10)),
    **dict.fromkeys(("n", "n1", "n2", "df2"), (20, 2, 1000)),
    **{"df": (5, 1, 1000), "tau2": (1, 0.1, 100), "omega": (0.5, 0.05, 2), "stat": (2, 0.1, 10)},
}
_WHOLE = ("df", "df2", *SIZE_NAMES)
_ROUND = [digit * Fraction(10) ** power for power in range(-12, 13) for digit in (1, 2, 5)]
# The plainest come first.
_WORDS = {"design": names_with_sizes(), "alternative": ALTERNATIVES}
# In the order in which they are made simpler. The design is first, since it decides the sizes.
INPUTS = (*_WORDS, *_NUMBERS)


class Variations:
    """They keep to the designs and sides that the check had, and to its r if it had only one."""

    def __init__(self, offered: Sequence[Problem], doubles_only: bool) -> None:
        rows = [row for problem in offered for row in problem.rows]
        self._seen = {name: {row.get(name) for row in rows} for name in (*_WORDS, "r", "shape")}
        self._doubles_only = doubles_only

    def simpler(self, row: Inputs, name: str) -> list[Inputs]:
        """With a plainer value than it has, the plainest first."""
        if name not in self._free_inputs(row):
            return []
        if name in _WORDS:
            plainer = _WORDS[name][: _WORDS[name].index(row[name])]
            # A one-sided case stays so, since the two-sided test has its own probe.
            return self._with(row, name, [word for word in plainer if word != "two-sided"])
        own, plain = _number(row, name), _NUMBERS[name][0]
        values = sorted(_ladder(row, name), key=lambda x: (x < 0, abs(math.log(abs(x) / plain))))
        values += [Fraction(to_text(own, digits)) for digits in (1, 2, 3)]
        return self._with(row, name, values[: [*values, own].index(own)])

    def neighbours(self, row: Inputs) -> list[tuple[str, Inputs]]:
        """With one input changed, and its name. Those that are the fewest steps away come first."""
        found = []
        for name in self._free_inputs(row):
            steps: dict[str | Fraction, float]
            if name in _WORDS:
                steps = {word: 1.5 for word in _WORDS[name] if word != row[name]}
            else:
                own = _number(row, name)
                ladder = sorted({own, *_ladder(row, name)})
                steps = {x: abs(at - ladder.index(own)) for at, x in enumerate(ladder) if x != own}
                steps |= dict.fromkeys((own - 1, own + 1) if name in _WHOLE else (), 0.5)
            found += [
                (far, name, new) for x, far in steps.items() for new in self._with(row, name, [x])
            ]
        return [(name, new) for _, name, new in sorted(found, key=lambda each: each[0])]

    def between(self, start: Inputs, end: Inputs, name: str) -> list[Inputs]:
        """Up to ten round values, from `start` on. They are whole, or have up to two digits."""
        if name in _WORDS:
            return []
        low, high = sorted(ends := [_number(start, name), _number(end, name)])
        step = Fraction(10) ** (math.ceil(math.log10(high - low) - 1e-9) - 1)
        if step < (1 if name in _WHOLE else max(abs(low), abs(high)) / 100):
            return []
        values = [step * count for count in range(low // step + 1, math.ceil(high / step)) if count]
        return self._with(end, name, sorted(values, reverse=ends[0] > ends[1]))

    def given_tau2(self, row: Inputs) -> Inputs | None:
        """The same case, with its τ² in place of ω and the design."""
        tau2 = to_text(Problem("", (row,), (0,)).members()[0].case.tau2, 25)
        dropped = ("omega", "omega_vector", "design", "convention", *SIZE_NAMES)
        kept = {name: text for name, text in row.items() if name not in dropped}
        return next(iter(self._with(kept, "tau2", [Fraction(tau2)])), None)

    def _free_inputs(self, row: Inputs) -> list[str]:
        fixed = [name for name, values in self._seen.items() if len(values - {None}) == 1]
        return [name for name in INPUTS if name in row and name not in (*fixed, _follower(row))]

    def _with(self, row: Inputs, name: str, values: Sequence[str | Fraction]) -> list[Inputs]:
        """Those of the changes that give a valid case."""
        rows: list[Inputs] = []
        for value in dict.fromkeys(values):
            if isinstance(value, str):
                is_allowed = value in self._seen[name]
            else:
                is_allowed = not self._doubles_only or to_float(value) == value
            if is_allowed and _is_valid(new := _changed(row, name, value)):
                rows.append(new)
        return rows


def _ladder(row: Inputs, name: str) -> Iterator[Fraction]:
    """Round values over the usual range, and on as far as the row's own."""
    own, (_, low, high) = abs(to_float(_number(row, name))), _NUMBERS[name]
    for value in _ROUND + [Fraction(3, 2)] * (name == "r"):
        if min(low, own or low) <= float(value) <= max(high, own) and (
            value >= 1 or name not in _WHOLE
        ):
            yield from (value, -value) if name == "stat" and row["test"] in SIDED_TESTS else [value]


def _changed(row: Inputs, name: str, value: str | Fraction) -> Inputs:
    new = {**row, name: value if isinstance(value, str) else to_exact_text(value)}
    if name == "design" and row["test"] in SIDED_TESTS:  # with the same df, or the same total
        sizes = _sizes(row)
        total = sizes.n or sizes.n1 + sizes.n2
        if _follower(row):
            total = _number(row, "df") + (1 if value == "one-sample" else 2)
        counts = {"n": total, "n1": total // 2, "n2": total - total // 2, "predictors": 1}
        new = {n: text for n, text in new.items() if n not in counts}
        new |= {n: to_exact_text(Fraction(counts[n])) for n in DESIGNS[str(value)].size_names}
    if _follower(row) == "df":
        new["df"] = to_exact_text(DESIGNS[new["design"]].t_df(_sizes(new)))
    elif _follower(row) == "n" and name in ("df", "df2"):
        new["n"] = to_exact_text(_number(row, "n") + _number(new, name) - _number(row, name))
    return new


def _follower(row: Inputs) -> str | None:
    """The input that moves with others: a t test's usual df, or a linear model's n."""
    design = DESIGNS.get(row.get("design", ""))
    if row["test"] == "t" and design and tuple(_sizes(row).given()) == design.size_names:
        usual = design.t_df(_sizes(row))
        return "df" if usual == _number(row, "df") else None
    return "n" if row["test"] == "f" and "n" in row else None


def _sizes(row: Inputs) -> Sizes:
    return Sizes(**{name: _number(row, name) for name in SIZE_NAMES if name in row})


def _number(row: Inputs, name: str) -> Fraction:
    return to_fraction(row[name], name)


def _is_valid(row: Inputs) -> bool:
    try:
        return bool(Problem("", (row,), (0,)).members())
    except InputError:
        return False
