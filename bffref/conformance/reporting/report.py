"""The report on an implementation, which is what every way of checking returns."""

import sys
from dataclasses import asdict
from typing import Any

from bffref import __version__
from bffref.conformance.reporting import rendering
from bffref.conformance.reporting.junit import junit
from bffref.conformance.reporting.spelling import encodable
from bffref.conformance.reporting.tally import Tally
from bffref.conformance.verdicts.result import Result

FORMAT = 1


class Report(Tally):
    """The outcome of a check. `print` it for a summary.

    It is true unless a case fails, the program has a `fault`, or no answer could be judged. With a
    baseline, only what did not go wrong there counts.
    """

    def to_dict(self) -> dict[str, Any]:
        """What `bffref check --json` prints."""
        return {
            "total": self.total,
            "passed": self.passed,
            "failed": self.failed,
            "causes": [asdict(cause) | {"also": list(cause.also)} for cause in self.causes],
            "unexplained": self.unexplained,
            "verdicts": self.verdicts,
            "tolerance": self.tolerance,
            "rounded": self.rounded,
            "format": FORMAT,
            "version": __version__,
            "rows": list(map(_flat, self.rows)),
            "not_offered": self.not_offered,
            "filters": self.filters,
            "filtered": self.filtered,
            "observations": list(self.observations),
            "error_output": self.error_output,
            "rounded_inputs": self.rounded_inputs,
            "certify": self.certify,
            "probes": list(map(asdict, self.probes)),
            "diagnosis": self.diagnosis,
            "newly_failing": [row.id for row in self.newly_failing] if self.has_baseline else None,
            "newly_right": [row.id for row in self.newly_right] if self.has_baseline else None,
            "fault": self.fault or None,
            "density": self.density,
            "not_judged": self.not_judged,
        }

    def to_markdown(self) -> str:
        """What `bffref check --markdown` prints."""
        return rendering.markdown(self)

    def to_junit(self) -> str:
        """What `bffref check -o report.xml` writes."""
        return junit(self)

    def __bool__(self) -> bool:
        return self.is_pass

    def __str__(self) -> str:
        return encodable(rendering.text(self), getattr(sys.stdout, "encoding", None))

    def __repr__(self) -> str:
        causes = [cause.id for cause in self.causes]
        return f"<Report: {self.passed} of {self.total} right, causes {causes}>"


def _flat(row: Result) -> dict[str, Any]:
    """A row as JSON has it. Its bounds and its density have keys only where it has them."""
    fields = vars(row) | {"rows": list(row.rows)} | row.bounds
    del fields["bounds"]
    if row.density is None:
        del fields["density"]
    return fields
