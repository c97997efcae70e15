"""Long runs of small whole numbers as compact text, for SVG paths and the page's script."""

import numpy as np

from sunical.base.arrays import Ints, positions

_LIMIT = 1440
_FORMAT = "{: }"  # A minus sign separates as well as a space does.
# Padded with zero bytes to one width.
_NUMERALS = np.array([_FORMAT.format(number) for number in range(-_LIMIT, _LIMIT + 1)], "S8")


def spaced(numbers: Ints) -> str:
    """` 2-1 0`. Looking them up is many times as fast as writing each one."""
    numerals = _NUMERALS.take(numbers + _LIMIT, mode="clip")
    if (large := positions(np.abs(numbers) > _LIMIT)).size:
        numerals = numerals.astype("S20")
        numerals[large] = [_FORMAT.format(number) for number in numbers[large].tolist()]
    return numerals.tobytes().translate(None, b"\0").decode()
