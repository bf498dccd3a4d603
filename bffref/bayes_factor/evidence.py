"""One case evaluated, and its numbers as text: what `bf` holds and `table` adds to a row."""

from typing import NamedTuple

from bffref.bayes_factor import bounds
from bffref.bayes_factor.bounds import ENCLOSURE_FIELDS, RANGE_FIELDS
from bffref.cases.case import Case
from bffref.cases.effects import Effect
from bffref.exact import evaluate
from bffref.reading.printed import Range
from bffref.reading.rounding import Rounding
from bffref.reading.studies import Study
from bffref.support.formatting import ROUNDING_DIGITS, exponential, significant
from bffref.support.precision import for_caller, mpf
from bffref.support.rationals import to_text


class Evidence(NamedTuple):
    log_bf10: mpf
    fine_log: mpf  # the same, to enough decimal places for BF₁₀ to have all its digits
    enclosure: tuple[mpf, mpf] | None
    range: tuple[mpf, mpf] | None  # over `stats`; where there is an enclosure, it is proved too
    stats: Range | None  # that a rounded statistic stands for
    digits: int
    proof: str  # what an enclosure holds for

    @classmethod
    def of(
        cls,
        case: Case,
        digits: int,
        certify: bool,
        rounding: Rounding | None,
        derived: str | None,
    ) -> "Evidence":
        """`derived` names an input that had to be rounded, if one had."""
        working = digits + ROUNDING_DIGITS
        log_bf10 = evaluate.log_bf10(case, working)
        # Each digit before log BF's decimal point costs BF one of its own.
        fine = log_bf10 if -1000 < log_bf10 < 1000 else evaluate.log_bf10_to_places(case, working)
        enclosure = bounds.confirmed([case], log_bf10, working) if certify else None
        ends = bounds.log_bf10_range(case, rounding, working, certify) if rounding else None
        stats = rounding.stats if rounding else None
        proof = bounds.outside_the_proof(derived) if derived else "for the inputs as given"
        return cls(for_caller(log_bf10), for_caller(fine), enclosure, ends, stats, digits, proof)

    def fields(self) -> dict[str, str]:
        """What is proved is rounded outwards, so that it stays true."""
        digits = self.digits
        texts = {"log_bf10": significant(self.log_bf10, digits)}
        texts["bf10"] = exponential(self.fine_log, digits)
        if self.enclosure:
            texts |= zip(ENCLOSURE_FIELDS, bounds.outwards(self.enclosure, digits), strict=True)
        if self.range and self.stats:
            nearest = (significant(end, digits) for end in self.range)
            ends = bounds.outwards(self.range, digits) if self.enclosure else nearest
            texts |= zip(RANGE_FIELDS, ends, strict=True)
            texts |= bounds.statistic_fields(self.stats, digits)
        if self.enclosure:
            texts["proof"] = self.proof
        return texts


def effect_fields(study: Study, effect: Effect | None, digits: int) -> dict[str, str]:
    """The effect on its measure, and also in the paper's units if it was not given in them."""
    if effect is None or effect.value is None:
        return {}
    fields = {"omega_in_measure": to_text(effect.value, digits)}
    if "measure" in study.fields and effect.omega is not None:
        fields["omega"] = to_text(effect.omega, digits)
    return fields
