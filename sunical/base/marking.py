"""Lets any room hold a message that `text/` will translate."""


def N_(message: str) -> str:
    """Marks a message for the catalogues where it is translated later."""
    return message
