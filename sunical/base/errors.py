"""TRANSITION: the old ways to raise and warn. Nothing new may use this; it goes when unused."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sunical.base import N_
from sunical.base.findings import Finding, InputError, report, show


class Message(NamedTuple):
    template: str
    fields: Mapping[str, object] = {}


def dual(text: str, message: Message | Finding, **named: Any) -> InputError:
    return InputError(Finding(message[0], message[1], TERMINAL=text, **named))


def not_known(word: str, text: str, suggestions: Iterable[str] = ()) -> InputError:
    message = Message(N_("{word} is not known."), {"word": show(word)})
    return dual(text, message, typed=word, suggestions=tuple(suggestions))


class _Log:
    def warning(self, text: str, *values: object, extra: Any = None) -> None:
        report(Finding(text % values if values else text, **(extra or {})))

    def info(self, text: str, *values: object, extra: Any = None) -> None:
        report(Finding(text % values if values else text, is_note=True, **(extra or {})))


log = _Log()
