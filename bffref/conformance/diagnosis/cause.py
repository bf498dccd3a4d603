"""The record of one cause. It stands apart, so that a report can hold one without the search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cause:
    """Why some cases fail. The `id` of two edits made together is theirs, joined by +."""

    id: str
    description: str
    explains: int  # failures; each is counted under one cause
    likely: bool = False  # recognised, or reproduced without ruling out others
    also: tuple[str, ...] = ()  # other mistakes that reproduce all the same answers
