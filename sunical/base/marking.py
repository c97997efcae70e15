"""gettext's no-op marker."""


def N_(message: str) -> str:
    """Mark a message for the translation catalogues. `text/` translates it later."""
    return message
