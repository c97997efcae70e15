"""Marking the cases of a parametrized test as slow, so that only CI runs them."""

import pytest


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def slow_except(cases, *quick):
    """The cases of a one-argument parametrize, with all but `quick` marked slow."""
    assert all(case in cases for case in quick)
    return [case if case in quick else slow(case) for case in cases]


def slow_after(count, rows):
    """The rows of a several-argument parametrize, with all but the first `count` marked slow."""
    return [*rows[:count], *(slow(*row) for row in rows[count:])]
