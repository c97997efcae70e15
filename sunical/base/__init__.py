"""Findings, limits, units, values, arrays and intervals, which every other package uses."""


def N_(message: str) -> str:
    """Mark a message for the translation catalogues. It is translated where it is shown."""
    return message
