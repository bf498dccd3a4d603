"""The verdict on one case, which is one row of a report."""

from dataclasses import dataclass, field

VERDICTS = RIGHT, WRONG, NOT_FINITE, NOT_ANSWERED = "right", "wrong", "not finite", "not answered"
# This is said of an answer that has no true value to be held against. It is neither a pass nor a
# failure, and it arises only under a density of the user's own.
NOT_JUDGED = "not judged"


@dataclass(frozen=True)
class Result:
    """The verdict on one case or group. Numbers that may outgrow a float are text."""

    id: str
    rows: tuple[int, ...]
    test: str
    tier: str | None
    verdict: str
    overflow: bool  # not finite because the true Bayes factor is outside a double's range
    reversed: bool  # the answer favours the other hypothesis
    column: str
    answer: str | None  # a group that was answered study by study has spaces between its values
    log_bf10: str | None  # the true value; None if it is an integral that was not had
    error: float | None  # in units of S
    digits: float | None
    cause: str | None
    note: str | None
    catches: str | None
    command: str
    offered: bool = True  # False if the program does not offer the case
    # With `certify` or `rounded_inputs`, the keys that they add to `bffref bf --json`.
    bounds: dict[str, str] = field(default_factory=dict, hash=False)
    failed_before: bool | None = None  # in the baseline, if there is one
    density: str | None = None  # the prior that it was judged under, if that is the user's own

    @property
    def fails(self) -> bool:
        return self.verdict not in (RIGHT, NOT_JUDGED)

    @property
    def is_unexplained(self) -> bool:
        return self.fails and self.offered and self.cause is None


def answer_in_words(row: Result) -> str:
    """The answer as a sentence has it, such as "log_bf10 1.25"."""
    texts = [text if len(text) <= 24 else f"{text[:23]}…" for text in (row.answer or "").split()]
    if len(row.rows) == 1 or len(texts) == 1:
        return f"{row.column} {' '.join(texts)}"
    shown = texts if len(texts) <= 4 else [*texts[:3], f"{len(texts) - 3} more"]
    return f"{row.column} {', '.join(shown[:-1])} and {shown[-1]} for its {len(texts)} studies"
