"""Fill a pattern for whole columns at once, about twice as fast as formatting each row."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import AnyStr


def filled(literals: Sequence[AnyStr], *columns: Sequence[AnyStr]) -> list[AnyStr]:
    """Join each row's cells with the literals around them. There is one more literal than columns.

    >>> filled(["", " at ", "."], ["Rise", "Set"], ["06:00", "18:00"])
    ['Rise at 06:00.', 'Set at 18:00.']
    """
    first, count = literals[0], len(columns[0])
    parts: list[Iterable[AnyStr]] = [repeat(first, count)] if first else []
    for column, literal in zip(columns, literals[1:], strict=True):
        parts += [column, repeat(literal, count)] if literal else [column]
    nothing = first[:0]  # Text or bytes.
    return list(map(nothing.join, zip(*parts, strict=True)))
