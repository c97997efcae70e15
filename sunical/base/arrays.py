"""Array types, and names for the numpy idioms that several modules use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def count_earlier_equals(values: Ints) -> Ints:
    """Count the equal values before each: 5, 7, 7, 5 gives 0, 0, 1, 1."""
    if (values[1:] > values[:-1]).all():  # The usual case, which needs no sorting.
        return np.zeros(len(values), dtype=np.int64)
    order = values.argsort(kind="stable")
    in_order = values[order]
    counts = np.empty_like(order)
    counts[order] = np.arange(len(values)) - np.searchsorted(in_order, in_order)
    return counts


def differs_from_previous(values: Ints) -> Bools:
    """True at the first of each run of equal values."""
    differs = np.ones(len(values), dtype=bool)
    differs[1:] = values[1:] != values[:-1]
    return differs


def differs_from_next(values: Ints) -> Bools:
    """True at the last of each run of equal values."""
    return differs_from_previous(values[::-1])[::-1]


def interleave(first: Floats, second: Floats) -> Floats:
    """first[0], second[0], first[1] and so on. `first` may be one longer."""
    both = np.empty(len(first) + len(second))
    both[::2], both[1::2] = first, second
    return both


def steps(values: Floats) -> Floats:
    """Each value minus the one before it, and 0 for the first: 5, 7, 4 gives 0, 2, −3."""
    return np.concatenate([[0.0], values[1:] - values[:-1]])


def midpoints(values: Floats) -> Floats:
    return (values[:-1] + values[1:]) / 2


def ranges(firsts: Ints, counts: Ints) -> Ints:
    """Several ranges end to end: firsts 10, 20 with counts 2, 3 give 10, 11, 20, 21, 22."""
    already_listed = np.cumsum(counts) - counts
    return np.asarray(np.arange(counts.sum()) + np.repeat(firsts - already_listed, counts))
