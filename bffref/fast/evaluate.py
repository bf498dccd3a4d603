"""From a test's arguments to log BF₁₀, a block at a time.

Each family of priors has a module here, with the DOMAIN of every test and a function
log_bf10(test, alternative, arguments) for values in that domain.
"""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from bffref.cases.families import part_for
from bffref.fast.arrays import Values, first_that_applies, is_array
from bffref.fast.inputs import Arguments, Range, as_numbers, broadcast_shape, check_range, within
from bffref.formulas.prior import Prior

# A block's temporaries fit in the processor's cache, and memory does not grow with the input.
# From 32,768 on, NumPy would inspect the call stack at each operation, to reuse temporaries.
_BLOCK = 32000


def domain(family: type[Prior], test: str) -> dict[str, Range]:
    """Accuracy is promised in these ranges, which have the names that users give the arguments."""
    ranges: dict[str, Range] = part_for(family, "fast").DOMAIN[test]
    return ranges


def in_domain(family: type[Prior], test: str, numbers: Mapping[str, Values]) -> Values:
    """Say whether, or for arrays where, the arguments in `numbers` are all in the domain."""
    inside: Values = np.True_
    for name, (low, high) in domain(family, test).items():
        if name in numbers:
            inside = inside & (low <= numbers[name]) & (numbers[name] <= high)
    return inside


def log_bf10(
    family: type[Prior],
    test: str,
    alternative: str,
    given: Arguments,
    max_tau2: float | None = None,
) -> Values:
    """Broadcast the arguments, refuse any that is outside the domain, and evaluate each block.

    `max_tau2` replaces the domain's upper limit on τ².
    """
    ranges = domain(family, test) | ({} if max_tau2 is None else {"tau2": (0, max_tau2)})
    arguments = {name: as_numbers(value, name) for name, value in zip(ranges, given, strict=False)}
    method = partial(part_for(family, "fast").log_bf10, test, alternative)
    arrays = {name: values for name, values in arguments.items() if is_array(values)}

    def check_all() -> None:
        for name, values in arguments.items():
            check_range(values, name, ranges[name], " for the fast evaluator")

    checked = False

    def evaluate(block: dict[str, Values]) -> Values:
        nonlocal checked
        if all(within(values, ranges[name]) for name, values in block.items()):
            return method(Arguments(*block.values()))
        if not checked:  # the whole input, so that an error names the first bad index
            check_all()
            checked = True
        return first_that_applies(Arguments(*block.values()), (_has_no_nan, method))

    with np.errstate(all="ignore"):
        if not arrays:
            return np.float64(evaluate(arguments))
        result = np.empty(broadcast_shape(arrays))
        if result.size == 0:
            check_all()
        for columns, out in _blocks(list(arrays.values()), result):
            out[...] = evaluate(arguments | dict(zip(arrays, columns, strict=True)))
    return result


def _blocks(arrays: list[Values], result: Values) -> Iterator[tuple[list[Values], Values]]:
    """Yield matching runs of the broadcast inputs and the output. A constant run is a scalar."""
    access: Values = [["readonly"]] * len(arrays) + [["writeonly"]]
    with np.nditer(
        [*arrays, result],
        flags=["external_loop", "buffered", "zerosize_ok"],
        op_flags=access,
        op_dtypes=[np.float64] * len(access),
        casting="same_kind",
        buffersize=_BLOCK,
    ) as runs:
        for *columns, out in runs:
            yield [run if run.strides[0] and len(run) > 1 else run[0] for run in columns], out


def _has_no_nan(arguments: Arguments) -> Values:
    return ~np.isnan(sum(values for values in arguments if values is not None))
