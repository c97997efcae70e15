"""Texts for whole columns at once: a build asks for a few thousand strings millions of times."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import cached_property
from itertools import repeat
from typing import Any, AnyStr, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Bools, Floats, Ints
from sunical.base.limits import FIRST_YEAR, LAST_YEAR
from sunical.base.units import DAY_S, to_day

Value = TypeVar("Value")

DAYS = range(to_day(date(FIRST_YEAR - 3, 1, 1)), to_day(date(LAST_YEAR + 3, 1, 1)))  # With margins.
SECONDS_OF_A_DAY = range(DAY_S)
SIGNED_SECONDS = range(-DAY_S, DAY_S + 1)


class Lookup(Generic[Value]):
    """A cached function of an integer, applied to arrays. Three times as fast as a dictionary.

    Keys must lie within the range `keys`. They are rounded to whole numbers, then down to its step.

    Threads may share one: at worst, two of them work out the same value.
    """

    def __init__(self, function: Callable[[int], Value], keys: range) -> None:
        self._function, self._keys = function, keys

    def __call__(self, keys: Ints | Floats) -> list[Value]:
        values, is_empty = self._slots
        whole: Any = keys.round().astype(np.int64) if keys.dtype.kind == "f" else keys
        slots = whole - self._keys.start if self._keys.start else whole
        slots = slots // self._keys.step if self._keys.step > 1 else slots
        if np.count_nonzero(are_new := is_empty.take(slots)):
            new = list(set(slots[are_new].tolist()))
            values[new] = [self._function(self._keys[slot]) for slot in new]
            is_empty[new] = False
        found: list[Value] = values.take(slots).tolist()
        return found

    @cached_property
    def _slots(self) -> tuple[NDArray[Any], Bools]:
        """A value for each key, and whether it is still to be worked out."""
        return np.empty(len(self._keys), dtype=object), np.ones(len(self._keys), dtype=bool)


def filled(literals: Sequence[AnyStr], *columns: Sequence[AnyStr]) -> list[AnyStr]:
    """Join each row's cells with the literals around them. There is one more literal than columns.

    This is about twice as fast as formatting each row.

    >>> filled(["", " at ", "."], ["Rise", "Set"], ["06:00", "18:00"])
    ['Rise at 06:00.', 'Set at 18:00.']
    """
    first, count = literals[0], len(columns[0])
    parts: list[Iterable[AnyStr]] = [repeat(first, count)] if first else []
    for column, literal in zip(columns, literals[1:], strict=True):
        parts += [column, repeat(literal, count)] if literal else [column]
    nothing = first[:0]  # Text or bytes.
    return list(map(nothing.join, zip(*parts, strict=True)))
