"""Hypothesis strategies that several test files use."""

from hypothesis import strategies as st


def scraps(*pieces):
    """Text that is nearly right, which reaches further into a parser than noise does."""
    return st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=12).map("".join)
