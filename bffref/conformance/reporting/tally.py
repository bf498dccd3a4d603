"""The verdicts on an implementation, counted."""

from collections import Counter
from dataclasses import dataclass, field

from bffref.conformance.diagnosis.cause import Cause
from bffref.conformance.probing.probes import Probe
from bffref.conformance.verdicts.result import NOT_JUDGED, RIGHT, VERDICTS, Result


@dataclass(frozen=True)
class Tally:
    """All that a report holds. `Report` adds the ways to show it."""

    rows: tuple[Result, ...] = field(repr=False)
    causes: tuple[Cause, ...]
    tolerance: str
    rounded: bool
    observations: tuple[str, ...] = ()  # on the failures that have no cause
    filters: str = ""  # the options that leave out the cases not offered
    filtered: int = 0  # how many of those cases they leave out
    error_output: str = field(default="", repr=False)  # the program's own
    rounded_inputs: bool = False
    certify: bool = False
    probes: tuple[Probe, ...] = ()
    diagnosis: bool = True  # whether causes were sought
    _filters_to_type: str = field(default="", repr=False)  # as flags or keywords, for the caller
    fault: str = ""  # how the program's runs broke off, if no one case is to blame for that
    had_fault_before: bool = False  # whether they did so in the baseline too

    @property
    def total(self) -> int:
        return len(self.rows)

    @property
    def passed(self) -> int:
        return sum(row.verdict == RIGHT for row in self.rows)

    @property
    def failed(self) -> int:
        return sum(row.fails for row in self.rows)

    @property
    def not_judged(self) -> int:
        return sum(row.verdict == NOT_JUDGED for row in self.rows)

    @property
    def density(self) -> str | None:
        """The user's own prior, if there is one. Several have semicolons between them."""
        return "; ".join(dict.fromkeys(row.density for row in self.rows if row.density)) or None

    @property
    def is_pass(self) -> bool:
        """Whether something was judged, and nothing is wrong that the baseline does not excuse."""
        has_new_fault = bool(self.fault) and not self.had_fault_before
        return self.not_judged < self.total and not self.newly_failing and not has_new_fault

    @property
    def has_baseline(self) -> bool:
        return any(row.failed_before is not None for row in self.rows)

    @property
    def newly_failing(self) -> list[Result]:
        return [row for row in self.rows if row.fails and not row.failed_before]

    @property
    def newly_right(self) -> list[Result]:
        return [row for row in self.rows if row.verdict == RIGHT and row.failed_before]

    @property
    def not_offered(self) -> int:
        return sum(not row.offered for row in self.rows)

    @property
    def unexplained(self) -> int:
        return self.failed - self.not_offered - sum(cause.explains for cause in self.causes)

    @property
    def verdicts(self) -> dict[str, int]:
        counts = Counter(row.verdict for row in self.rows)
        shown = (*VERDICTS, NOT_JUDGED) if self.density else VERDICTS
        return {verdict: counts[verdict] for verdict in shown}
