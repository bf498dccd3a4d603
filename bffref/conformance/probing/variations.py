"""Cases that differ from a given one in a single input, and in what follows from it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from bffref.cases.designs import DESIGNS, SIZE_NAMES, Design, Sizes, names_with_sizes
from bffref.conformance.asking import own_density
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
# Inputs are made simpler in this order. The design is first, since it decides the sizes.
_WORDS = ("design", "alternative")
INPUTS = (*_WORDS, *_NUMBERS)


class Variations:
    """Makes new cases, within the designs and sides of the check, and at its r if it had one."""

    def __init__(self, offered: Sequence[Problem], doubles_only: bool) -> None:
        rows = [row for problem in offered for row in problem.rows]
        self._seen = {name: {row.get(name) for row in rows} for name in (*_WORDS, "r", "shape")}
        self._doubles_only = doubles_only

    def simpler(self, row: Inputs, name: str) -> list[Inputs]:
        """The row with each value of one input that is plainer than its own, the plainest first."""
        if name not in self._free_inputs(row):
            return []
        if name in _WORDS:
            plainer = _choices(name)[: _choices(name).index(row[name])]
            # A one-sided case stays so, since the two-sided test has its own probe.
            return self._with(row, name, [word for word in plainer if word != "two-sided"])
        own, plain = _number(row, name), _NUMBERS[name][0]
        values = sorted(_ladder(row, name), key=lambda x: (x < 0, abs(math.log(abs(x) / plain))))
        values += [Fraction(to_text(own, digits)) for digits in (1, 2, 3)]
        plainer_values = values[: values.index(own)] if own in values else values
        return self._with(row, name, plainer_values)

    def neighbours(self, row: Inputs) -> list[tuple[str, Inputs]]:
        """The row with one input changed, after that input's name. The nearest come first."""
        found = [
            (distance, name, changed)
            for name in self._free_inputs(row)
            for value, distance in _other_values(row, name).items()
            for changed in self._with(row, name, [value])
        ]
        return [(name, changed) for _, name, changed in sorted(found, key=lambda each: each[0])]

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
        """The inputs that may be varied. The program may offer only the one value that it saw."""
        fixed = {name for name, values in self._seen.items() if len(values - {None}) == 1}
        if "density" in row:
            fixed |= own_density.unused(row["density"])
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


def _choices(name: str) -> tuple[str, ...]:
    """The values of an input that is a word, the plainest first."""
    return names_with_sizes() if name == "design" else ALTERNATIVES


def _other_values(row: Inputs, name: str) -> Mapping[str | Fraction, float]:
    """The values to try for one input, each with how far it is, in steps of the ladder."""
    if name in _WORDS:
        return {word: 1.5 for word in _choices(name) if word != row[name]}
    own = _number(row, name)
    ladder = sorted({own, *_ladder(row, name)})
    distances: dict[str | Fraction, float]
    distances = {x: abs(at - ladder.index(own)) for at, x in enumerate(ladder) if x != own}
    if name in _WHOLE:
        distances |= {own - 1: 0.5, own + 1: 0.5}
    return distances


def _ladder(row: Inputs, name: str) -> Iterator[Fraction]:
    """Round values over the usual range, and on as far as the row's own."""
    _, low, high = _NUMBERS[name]
    if own := abs(to_float(_number(row, name))):
        low, high = min(low, own), max(high, own)
    if name in _WHOLE:
        low = max(low, 1)
    for value in [*_ROUND, Fraction(3, 2)] if name == "r" else _ROUND:
        if low <= float(value) <= high:
            yield value
            if name == "stat" and row["test"] in SIDED_TESTS:
                yield -value


def _changed(row: Inputs, name: str, value: str | Fraction) -> Inputs:
    """The row with a new value of one input, and with whatever must move with it."""
    new = {**row, name: value if isinstance(value, str) else to_exact_text(value)}
    if name == "design":
        design = DESIGNS[str(value)]
        if row["test"] not in design.tests:
            return new  # It is not valid, and will be dropped.
        new = {field: text for field, text in new.items() if field not in SIZE_NAMES}
        sizes = _sizes_like(row, design)
        new |= {size: to_exact_text(getattr(sizes, size)) for size in sizes.given()}
    if _follower(row) == "df":
        new["df"] = to_exact_text(DESIGNS[new["design"]].t_df(_sizes(new)))
    elif _follower(row) == "n" and name in ("df", "df2"):
        new["n"] = to_exact_text(_number(row, "n") + _number(new, name) - _number(row, name))
    return new


def _sizes_like(row: Inputs, design: Design) -> Sizes:
    """Sizes for another design, with the row's df if that follows its sizes, or else its total."""

    def shared_out(total: Fraction) -> Sizes:
        half = Fraction(total // 2)
        every = {"n": total, "n1": half, "n2": total - half, "predictors": Fraction(1)}
        return Sizes(**{name: every[name] for name in design.size_names})

    old = _sizes(row)
    total = old.n or old.n1 + old.n2
    if _follower(row) == "df":
        total += _number(row, "df") - design.t_df(shared_out(total))
    return shared_out(total)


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
