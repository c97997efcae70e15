"""What defines a set: the arguments that it takes, and the members that it gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sunical.base import N_
from sunical.days.observer import Observer

CAVEAT = N_("Your community's authority decides which times are right.")


class Setting(NamedTuple):
    """A choice of one word in a set's parentheses. A form can be built from these."""

    key: str
    label: str
    options: Mapping[str, str]  # Titles by word. The first is the default; "" is no word.
    defaults: tuple[str, ...] = ()  # Words that ask for the default.
    is_required: bool = False
    only_with: str = ""  # The word of another setting that this one needs.


@dataclass(frozen=True)
class Arguments:
    text: str  # The set with its arguments, tidied, as in `prayers(mwl, isha+5m)`.
    words: Mapping[str, str] = field(compare=False)  # By the setting's key, for every setting.
    minutes: Mapping[str, int] = field(compare=False)  # Those given, by `EventSet.minutes`.


class Member(NamedTuple):
    """Members with the same label are one event, and must never fall on the same day."""

    label: str  # Translated where it is shown.
    expression: str
    remedy: str = ""  # Optional advice to show if the event is missing on some days.
    occasion: str = ""  # When this rule applies, if its time is not the first rule's.


class Note(NamedTuple):
    """Tells readers what a set took from the place or its arguments."""

    message: str
    minutes: int = 0  # Fills `{minutes}`.
    is_logged: bool = True  # False if it is the usual case, which needs no word on the terminal.


class Expansion(NamedTuple):
    members: list[Member]
    notes: tuple[Note, ...] = ()


class EventSet(NamedTuple):
    title: str
    usage: str
    about: str
    expand: Callable[[Arguments, Observer | None], Expansion]
    settings: tuple[Setting, ...] = ()
    minutes: tuple[str, ...] = ()  # What takes minutes: "isha" for `isha+5m`, "" for a bare `30m`.
    is_ordered: bool = False  # True to drop a member that would not follow those before it.
    names_festivals: bool = False  # True to add the day's festival or fast to titles.
