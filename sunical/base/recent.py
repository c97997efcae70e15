"""Memos for large results, which are worth keeping only while their place is in hand."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, Generic, TypeVar

Result = TypeVar("Result")

_RESULTS_PER_PLACE = 8  # Enough for its feeds and pages.
_memos: list["Recent[Any]"] = []


class Recent(Generic[Result]):
    """A function that remembers its latest results."""

    def __init__(self, function: Callable[..., Result]) -> None:
        self._function = function
        self.start_afresh(places=1)
        _memos.append(self)

    def __call__(self, *arguments: Hashable) -> Result:
        return self._remembered(*arguments)

    def start_afresh(self, places: int) -> None:
        self._remembered = lru_cache(maxsize=_RESULTS_PER_PLACE * places)(self._function)


@contextmanager
def places_in_hand(count: int) -> Iterator[None]:
    """Within this, every memo has room for that many places. All are emptied before and after."""
    for memo in _memos:
        memo.start_afresh(count)
    try:
        yield
    finally:
        for memo in _memos:
            memo.start_afresh(places=1)
