"""An earlier report, against which only new failures count."""

import gzip
import json
import math
import os
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias

from bffref.conformance.asking.problems import Problem
from bffref.conformance.reporting.tally import Tally
from bffref.conformance.verdicts.result import NOT_JUDGED, RIGHT, Result
from bffref.conformance.verdicts.standard import Standard
from bffref.errors import InputError
from bffref.support.messages import option, warn

BaselineSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Tally


class Baseline:
    """The failures of an earlier check.

    A file's rows may move or share a label, so an id is not enough to know a case by. Under our
    priors, its true value must be the same too. An integral's last digits may vary, so under a
    density it is the command that must be the same, which holds every input and the formula.
    """

    def __init__(self, source: BaselineSource, standard: Standard) -> None:
        self._true_values: dict[str, list[float]] = defaultdict(list)  # by id
        self._commands: set[tuple[str, str]] = set()  # each with its id
        try:
            document = _document(source)
            rows = list(document["rows"])
            for row in rows:
                if row["verdict"] not in (RIGHT, NOT_JUDGED):
                    self._add_failure(row)
            self._priors = _priors(row.get("density") for row in rows)
            self._fault = document.get("fault")
            tolerance = Decimal(document["tolerance"])
        except OSError as error:
            reason = error.strerror or error
            raise InputError(f"cannot read the baseline: {reason}", "baseline") from None
        except (LookupError, TypeError, ValueError, ArithmeticError, EOFError, zlib.error):
            message = f"{option('baseline')} takes the JSON report of a check, and this is not one"
            raise InputError(message, "baseline") from None
        if tolerance != standard.tolerance:
            warn(f"the baseline was judged at another tolerance, {tolerance:g}")

    def failed(self, row: Result) -> bool:
        if row.density or row.log_bf10 is None:
            return (row.id, _unspaced(row.command)) in self._commands
        earlier = self._true_values.get(row.id, ())
        return any(math.isclose(truth, float(row.log_bf10), rel_tol=1e-14) for truth in earlier)

    def had_fault(self, problems: Sequence[Problem]) -> bool:
        """Whether the program's runs broke off then too, under the prior of these problems."""
        return bool(self._fault) and self._shares_a_prior(problems)

    def warn_of_another_prior(self, problems: Sequence[Problem]) -> None:
        if not self._shares_a_prior(problems):
            warn("the baseline was judged under another prior, so it excuses no failure")

    def _add_failure(self, row: Mapping[str, Any]) -> None:
        if row.get("density"):
            self._commands.add((row["id"], _unspaced(row["command"])))
        else:
            self._true_values[row["id"]].append(float(row["log_bf10"]))

    def _shares_a_prior(self, problems: Sequence[Problem]) -> bool:
        return not self._priors.isdisjoint(_priors(problem.density for problem in problems))


def _priors(densities: Iterable[str | None]) -> set[str]:
    """The formulas, among which "" stands for a prior of ours."""
    return {_unspaced(density or "") for density in densities}


def _unspaced(text: str) -> str:
    return str(text).replace(" ", "")


def _document(source: BaselineSource) -> Any:
    if isinstance(source, Tally):
        return vars(source) | {"rows": map(vars, source.rows)}
    if isinstance(source, Mapping):
        return source
    stored = Path(source).read_bytes()
    is_gzipped = stored[:2] == b"\x1f\x8b"
    return json.loads(gzip.decompress(stored) if is_gzipped else stored)
