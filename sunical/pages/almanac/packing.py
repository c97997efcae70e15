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
    width = max(*map(len, set(texts)), 1)
    if len(text := "".join(texts)) < width * len(texts):
        text = "".join([each.ljust(width) for each in texts])
    return _packed_table(np.frombuffer(text.encode("utf-32-le"), "<u4").reshape(-1, width))


def packed_numbers(numbers: Ints) -> tuple[int, int, Packed | None]:
    """The first number, the least step between two, and each step's excess over that, packed."""
    steps = numbers[1:] - numbers[:-1]
    if not steps.size:
        return int(numbers[0]), 0, None
    excess = steps - (least := int(steps.min()))
    powers = 10 ** np.arange(len(str(excess.max())))[::-1]
    digits = excess[:, np.newaxis] // powers % 10
    return int(numbers[0]), least, _packed_table(digits + ord("0"))


def _packed_table(table: Ints) -> Packed:
    """`table` has a row of character codes for each text."""
    codes = table.T.ravel()
    starts = np.flatnonzero(differs_from_previous(codes))
    stops = np.append(starts[1:], len(codes))
    is_run = (stops - starts >= _SHORTEST_RUN) | (codes[starts] == ord("~"))

    text, pieces, done = codes.astype("<u4").tobytes().decode("utf-32-le"), [], 0
    for start, stop in zip(starts[is_run].tolist(), stops[is_run].tolist(), strict=True):
        pieces.append(f"{text[done:start]}~{stop - start}~{text[start]}")
        done = stop
    return len(table), "".join(pieces) + text[done:]
