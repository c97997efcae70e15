"""The project's own error, and helpers that make its message useful."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar, Token
from typing import NamedTuple

from sunical.base.marking import N_

log = logging.getLogger("sunical")
_logged_topics: ContextVar[set[object] | None] = ContextVar("logged_topics", default=None)


class Message(NamedTuple):
    """A message that is not yet translated, and the values for its `{fields}`."""

    template: str
    fields: Mapping[str, object] = {}


class InputError(ValueError):
    """Something the user gave cannot be used. The message names it and the remedy.

    >>> import sunical
    >>> try:
    ...     sunical.feed("64.15,-21.94", events="sunrize")
    ... except sunical.InputError as error:
    ...     print("Did you mean 'sunrise'?" in str(error))
    True
    """

    def __init__(
        self,
        text: str = "",
        message: Message | None = None,
        *,
        field: str = "",
        typed: str = "",
        suggestions: Iterable[str] = (),
    ) -> None:
        """`text` is for a terminal. The other arguments are the same error as data, for a form."""
        super().__init__(text)
        self.message = message or Message(text)  # It has no location, such as a column.
        self.field = field  # The key of the option at fault, if that is known.
        self.typed, self.suggestions = typed, tuple(suggestions)  # Each could replace `typed`.

    def at(self, where: str, field: str = "") -> "InputError":
        """The same error, with a location in front of its text."""
        return InputError(
            f"{where}: {self}" if where else str(self),
            self.message,
            field=field or self.field,
            typed=self.typed,
            suggestions=self.suggestions,
        )


def refusal(template: str, **fields: object) -> InputError:
    """An error whose message has `{fields}`, and can be translated."""
    return InputError(template.format(**fields), Message(template, fields))


def start_job() -> Token[set[object] | None]:
    """From now on, log each message only once, however many feeds and pages cause it.

    Messages that differ but share `extra={"topic": ...}` count as one.
    """
    return _logged_topics.set(set())


@contextmanager
def one_job() -> Iterator[None]:
    """Log each message once within this block, so that the next library call warns afresh."""
    token = start_job()
    try:
        yield
    finally:
        _logged_topics.reset(token)


def _is_new_topic(record: logging.LogRecord) -> bool:
    topics, topic = _logged_topics.get(), getattr(record, "topic", record.getMessage())
    if topics is None:
        return True
    is_new = topic not in topics
    topics.add(topic)
    return is_new


log.addFilter(_is_new_topic)


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put a file, line or key in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise error.at(where, field=where) from None


def show(value: object) -> str:
    """Quote a user's value for a message, on one line and cut to 120 characters."""
    if isinstance(value, list | tuple | dict):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > 10**60:
        return "a huge number"  # str() raises an error for very long integers.
    text = str(value)
    text = text if len(text) <= 120 else f"{text[:117]}..."
    return "'" + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text) + "'"


def nearest(word: str, valid: Iterable[str], cutoff: float = 0.5) -> str | None:
    from difflib import get_close_matches

    spellings = {name.lower(): name for name in valid}
    matches = get_close_matches(word.lower()[:100], spellings, n=1, cutoff=cutoff)
    return spellings[matches[0]] if matches else None


def unknown(what: str, word: str, valid: Iterable[str], remedy: str = "") -> InputError:
    names = list(valid)
    match = nearest(word, names)
    guess = f" Did you mean {show(match)}?" if match else ""
    remedy = remedy or f"Choose from {', '.join(names)}."
    return not_known(word, f"unknown {what} {show(word)}.{guess} {remedy}", filter(None, [match]))


def not_known(word: str, text: str, suggestions: Iterable[str] = ()) -> InputError:
    message = Message(N_("{word} is not known."), {"word": show(word)})
    return InputError(text, message, typed=word, suggestions=suggestions)
