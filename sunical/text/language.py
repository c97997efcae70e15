"""Which language a request is written in."""

from functools import lru_cache

from sunical.model.request import Request
from sunical.text.english import Language

__all__ = ["Language", "language_for", "language_of"]


def language_of(request: Request) -> Language:
    return language_for(request.style.locale, request.style.clock, request.style.step_s)


@lru_cache(maxsize=8)  # Each holds 2 MB of words, or several times that with seconds.
def language_for(locale: str | None, clock: int | None, step_s: int) -> Language:
    if locale is None:
        return Language(clock, step_s)

    from sunical.text.localised import Localised

    return Localised(locale, clock, step_s)
