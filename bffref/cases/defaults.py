"""Defaults that can be told from the same value given by the caller.

A signature shows `r=1`, yet `r` must be refused under a prior that has none only if it was given.
"""


class _Int(int):
    pass


class _Float(float):
    pass


class _Word(str):
    pass


UNSTATED: int = _Int(1)
UNSTATED_FLOAT: float = _Float(1)
TWO_SIDED: str = _Word("two-sided")
MOMENT: str = _Word("moment")
PUBLISHED: str = _Word("published")


def is_stated(value: object) -> bool:
    return value is not None and not isinstance(value, _Int | _Float | _Word)
