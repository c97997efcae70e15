"""Which language a request is written in."""

from functools import lru_cache
from weakref import WeakValueDictionary

from sunical.model.request import Request
from sunical.text.english import Language

__all__ = ["Language", "language_for", "language_of"]

# A build can have more in hand than `language_for` remembers, and must not make copies of them.
_in_use: WeakValueDictionary[object, Language] = WeakValueDictionary()


def language_of(request: Request) -> Language:
    return language_for(request.locale, request.clock, request.step_s)


@lru_cache(maxsize=8)  # Each holds 2 MB of words, or several times that with seconds.
def language_for(locale: str | None, clock: int | None, step_s: int) -> Language:
    key = (locale, clock, step_s)
    return _in_use.get(key) or _in_use.setdefault(key, _new_language(*key))


def _new_language(locale: str | None, clock: int | None, step_s: int) -> Language:
    if locale is None:
        return Language(clock, step_s)

    from sunical.text.localised import Localised

    return Localised(locale, clock, step_s)
