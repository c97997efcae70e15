"""Shrinks a long list of similar texts or numbers, without loss. timetables.js reverses it."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from sunical.base.arrays import Ints

_RUN = re.compile(r"(.)\1\1\1\1+|~", re.DOTALL)


def packed_texts(texts: Sequence[str]) -> list[str]:
    """One string for each character position. A run in it is written `~count~character`.

    A time changes little from day to day, so most positions are a few long runs.

    >>> packed_texts(["7:58", "7:59", "7:59", "7:59", "8:00"])
    ['77778', '~5~:', '55550', '89990']
    """
    positions = map("".join, zip_longest(*texts, fillvalue=" "))
    return [_RUN.sub(lambda run: f"~{len(run[0])}~{run[0][0]}", each) for each in positions]


def packed_numbers(numbers: Ints) -> tuple[int, list[str]]:
    """The first number, and then the steps from each to the next, as packed texts."""
    steps = (numbers[1:] - numbers[:-1]).tolist()
    texts = {step: str(step) for step in set(steps)}
    return int(numbers[0]), packed_texts(list(map(texts.__getitem__, steps)))
