"""Findings: errors, warnings and notes as values. Only `cli`, `web` and `api.py` show them."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from sunical.base import N_


class Setting(NamedTuple):
    """An option, as a field of a message. The server spells it as a parameter."""

    key: str
    value: object = ""

    def __str__(self) -> str:
        return f"--{self.key.replace('_', '-')} {self.value}".strip()


class Finding(NamedTuple):
    message: str  # In English. If it has `fields`, it is a template for them.
    fields: Mapping[str, object] = {}
    hint: str = ""  # More advice, of use only to someone with a terminal or a file to edit.
    key: str = ""  # The option, or the form's control, that is at fault.
    typed: str = ""  # The text at fault. Each of `suggestions` could replace it.
    suggestions: tuple[str, ...] = ()
    topic: Hashable = None  # Of the findings that share one, only the first is shown.
    where: tuple[object, ...] = ()  # A file, a line, an option and so on, the outermost first.
    is_note: bool = False  # It says what was done, and asks for nothing.

    def sentence(
        self, translate: Callable[[str], str] = str, spell: Callable[[Setting], str] = str
    ) -> str:
        """The message alone, as a form shows it beside a control."""
        fields = {k: spell(v) if isinstance(v, Setting) else v for k, v in self.fields.items()}
        return translate(self.message).format(**fields) if fields else translate(self.message)

    def __str__(self) -> str:
        guess = " or ".join(map(show, self.suggestions))
        text = " ".join(
            filter(None, (self.sentence(), guess and f"Did you mean {guess}?", self.hint))
        )
        return ": ".join([*map(str, self.where), text])


def finding(message: str, /, **named: Any) -> Finding:
    """Arguments named like a `Finding`'s attributes set them. The rest are its fields."""
    return Finding(message, named, **{k: named.pop(k) for k in Finding._fields[2:] if k in named})


class InputError(ValueError):
    """Something the user gave cannot be used. The message names it and the remedy.

    >>> import sunical
    >>> try:
    ...     sunical.feed("64.15,-21.94", events="sunrize")
    ... except sunical.InputError as error:
    ...     print("Did you mean 'sunrise'?" in str(error))
    True
    """

    def __init__(self, message: str | Finding = "", /, **named: Any) -> None:
        """Takes a finding, or the arguments of `finding`."""
        self.finding = message if isinstance(message, Finding) else finding(message, **named)
        super().__init__(str(self.finding))

    def at(self, where: object, key: str = "") -> "InputError":
        """The same error, with a location in front."""
        outer = (where,) if where else ()
        found = self.finding
        return InputError(found._replace(where=outer + found.where, key=key or found.key))


@contextmanager
def located(where: object, key: str = "") -> Iterator[None]:
    """Put a file, line or option in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise error.at(where, key) from None


# A step that reads input hands each finding to the caller's listener at once. That way a download
# can be announced, and a note that explains a later error is not lost with it.
Listener = Callable[[Finding], object]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Give `listener` each distinct warning and note of this block, however many feeds cause it."""
    seen: set[Hashable] = set()

    def once(found: Finding) -> None:
        if (topic := found.topic or str(found)) not in seen:
            seen.add(topic)
            listener(found)

    token = _listener.set(once)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def collected() -> Iterator[list[Finding]]:
    """Keep this block's warnings and notes in a list, from any outer listener."""
    findings: list[Finding] = []
    with listening(findings.append):
        yield findings


def report(*findings: Finding) -> None:
    if listener := _listener.get():
        for each in findings:
            listener(each)


def warn(message: str, /, **named: Any) -> None:
    """Only for something that the owner asked for and may not have meant. A guess is an error."""
    report(finding(message, **named))


def note(message: str, /, **named: Any) -> None:
    report(finding(message, is_note=True, **named))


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


def not_known(word: str, hint: str, *meant: str | None) -> Finding:
    message, suggestions = N_("{word} is not known."), tuple(filter(None, meant))
    return finding(message, word=show(word), typed=word, suggestions=suggestions, hint=hint)


def unknown(what: str, word: str, valid: Iterable[str], remedy: str = "") -> InputError:
    names = list(valid)
    hint = remedy or f"Choose the {what} from {', '.join(names)}."
    return InputError(not_known(word, hint, nearest(word, names)))
