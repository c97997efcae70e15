"""Shrinks a long list of similar texts or numbers, without loss. timetables.js reverses it."""

from collections.abc import Sequence

import numpy as np

from sunical.base.arrays import Ints, differs_from_previous

Packed = tuple[int, str]

_SHORTEST_RUN = 8


def packed_texts(texts: Sequence[str]) -> Packed | None:
    """Their count, and a string of all their first characters, then their second, and so on.

    A time changes little from day to day, so that string is mostly long runs. Each is written
    `~length~character`, and so is any `~` in a text. Short texts are padded with spaces.

    >>> packed_texts(["7:58"] * 9 + ["7:59"] * 2)
    (11, '~11~7~11~:~11~5~9~899')
    """
    if not texts:
        return None
    table = np.array(texts, dtype=str).view(np.uint32).reshape(len(texts), -1)
    codes = np.where(table == 0, np.uint32(ord(" ")), table).T.ravel()
    starts = np.flatnonzero(differs_from_previous(codes))
    stops = np.append(starts[1:], len(codes))
    is_run = (stops - starts >= _SHORTEST_RUN) | (codes[starts] == ord("~"))

    text, pieces, done = codes.astype("<u4").tobytes().decode("utf-32-le"), [], 0
    for start, stop in zip(starts[is_run].tolist(), stops[is_run].tolist(), strict=True):
        pieces.append(f"{text[done:start]}~{stop - start}~{text[start]}")
        done = stop
    return len(texts), "".join(pieces) + text[done:]


def packed_numbers(numbers: Ints) -> tuple[int, Packed | None]:
    """The first number, and then the steps from each to the next, as packed texts."""
    steps = (numbers[1:] - numbers[:-1]).tolist()
    texts = {step: str(step) for step in set(steps)}
    return int(numbers[0]), packed_texts(list(map(texts.__getitem__, steps)))
