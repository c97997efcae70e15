"""Work in stages, so that several places can take turns at each.

A short stage, repeated for several places, keeps its code in the processor's caches. That is
quicker than finishing one place at a time.
"""

from collections import deque
from collections.abc import Generator, Iterable
from typing import TypeVar

Result = TypeVar("Result")

# A bare `yield` ends a stage. Other staged work gets the result with `yield from`.
Staged = Generator[None, None, Result]


def finish(work: Staged[Result]) -> Result:
    """All its stages, with no pause."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        result: Result = end.value
        return result


def by_turns(works: Iterable[Staged[None]]) -> None:
    """The first stage of each, then the second of each, until all have ended."""
    waiting = deque(works)
    while waiting:
        try:
            next(waiting[0])
            waiting.rotate(-1)
        except StopIteration:
            waiting.popleft()
