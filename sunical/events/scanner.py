"""Reads an expression piece by piece, and tracks the position for error messages.

Case and spaces do not matter, even inside a word: `Sun set - 18 min` is `sunset-18min`. So
patterns are matched against the text without its spaces, and a space counts only next to
a keyword.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction

from sunical.base import N_, values
from sunical.base.errors import Message, dual
from sunical.base.findings import InputError, show
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S
from sunical.events.names import NAMED
from sunical.places.folding import fold

KEYWORDS = (
    "not",
    "and",
    "or",
    "during",
    "else",
    "on",
    "in",
    "except",
    "of",
    "longer",
    "shorter",
    "than",
)
_SIGNS = {"and": "&&?", "or": r"\|\|?", "not": "!"}
_NAME = re.compile(r"(?:[^\W\d]|[-'`‘’]){1,30}")


class Scanner:
    def __init__(self, source: str) -> None:
        self._source = source
        self._columns = [column for column, letter in enumerate(source) if not letter.isspace()]
        # One letter at a time, since İ has two in lower case.
        letters = (source[column].lower()[0] for column in self._columns)
        self._text = "".join(letters).translate(values.MINUS_SIGNS)
        self.at = 0
        self.printed = ""  # The text consumed so far, in standard spelling.

    @property
    def is_done(self) -> bool:
        return self.at == len(self._text)

    def peek(self, pattern: str) -> re.Match[str] | None:
        return re.compile(pattern, re.ASCII).match(self._text, self.at)

    def take(self, pattern: str, printed: str | None = None) -> re.Match[str] | None:
        if match := self.peek(pattern):
            self.at = match.end()
            self.printed += match[0] if printed is None else printed
        return match

    def take_name(self, names: Iterable[str], synonyms: Mapping[str, str] = {}) -> str | None:
        """Consume the longest name that matches here as a whole word. Hyphens are optional."""
        for name in sorted([*names, *synonyms], key=len, reverse=True):
            pattern = name.replace("-", "[-_]?")
            match = self._text.startswith(name[0], self.at) and self.peek(pattern)
            if match and self._may_end_a_name(match.end()):
                proper = synonyms.get(name, name)
                self.take(pattern, proper)
                return proper
        return None

    def take_spelling(self, spellings: Mapping[str, str]) -> str | None:
        """Consume the longest name that fits one of these patterns, and return the pattern's key.

        Only the name's letters count, without their accents: Shaʿbān is `shaban`.
        """
        run = _NAME.match(self._text, self.at)
        for end in range(run.end() if run else 0, self.at, -1):
            if self._text[end - 1] in "-_" or (self.word(end) and not self._follows_a_space(end)):
                continue
            letters = re.sub("[^a-z]", "", fold(self._text[self.at : end]))
            for key, pattern in spellings.items():
                if pattern and re.fullmatch(pattern, letters):
                    self.at, self.printed = end, self.printed + key
                    return key
        return None

    def take_keyword(self, keyword: str) -> bool:
        """Consume the keyword, or its symbol (`&`, `|` or `!`), if that comes next."""
        pattern = keyword if self.word() == keyword else _SIGNS.get(keyword)
        printed = "not " if keyword == "not" else f" {keyword} "
        return bool(pattern and self.take(pattern, printed))

    def word(self, at: int | None = None) -> str:
        """The letters from here to the next space or sign."""
        end = start = self.at if at is None else at
        while end < len(self._text) and self._text[end].isalpha():
            end += 1
            if self._follows_a_space(end):
                break
        return self._text[start:end]

    def error(self, problem: str | InputError, at: int | None = None) -> InputError:
        at = self.at if at is None else at
        place = f"column {self._columns[at] + 1}" if at < len(self._columns) else "the end"
        error = InputError(problem) if isinstance(problem, str) else problem
        return error.at(f"in {show(self._source)}, at {place}")

    @contextmanager
    def blaming(self, at: int) -> Iterator[None]:
        """Point any InputError raised inside at this position."""
        try:
            yield
        except InputError as error:
            raise self.error(error, at) from None

    def rest(self, at: int | None = None) -> str:
        """The remaining text, as it was typed."""
        at = self.at if at is None else at
        return self._source[self._columns[at] :] if at < len(self._columns) else ""

    def _may_end_a_name(self, at: int) -> bool:
        """Whether no letter follows, or a space and a keyword do, as in `18m in oct`."""
        next_word = self.word(at)
        return not next_word or (self._follows_a_space(at) and next_word in KEYWORDS)

    def _follows_a_space(self, at: int) -> bool:
        return 0 < at < len(self._text) and self._columns[at] > self._columns[at - 1] + 1


_NUMBER = r"[+-]?(\d+(\.(?!\.)\d*)?|\.\d+)(e\d+)?"  # `5..sunset` has no decimal point.
_COUNT = r"\d{1,6}(?:\.\d{1,6})?"
_UNITS = ("d", "h", "min", "m", "s")
_LONG_UNITS = {
    "days": "d", "day": "d", "hours": "h", "hour": "h", "hrs": "h", "hr": "h",
    "minutes": "m", "minute": "m", "mins": "m", "seconds": "s", "secs": "s", "sec": "s",
}  # fmt: skip
_LARGEST_SHARE = 2
CLOCK_START = r"\d\d?(:\d\d|[ap]\.?m)"


def duration_s(scanner: Scanner) -> int:
    at, text = scanner.at, ""
    if scanner.peek(r"\d\d?:\d\d|\d\d?[ap]m") or scanner.word() in NAMED:
        raise scanner.error(
            N_("write an offset as 1h30m, and join two moments with two dots: a..b.")
        )
    while count := scanner.take(r"\d+(\.\d+)?"):
        # `30m in 1 oct` has a season, but `1 m in 30s` is 90 seconds.
        is_before_in = scanner.word() == "m" and scanner.peek(r"min\d+(?!\d|s(ec|on|in|\b))")
        unit = scanner.take_name(["m"] if is_before_in else _UNITS, _LONG_UNITS)
        is_at_word = not unit and scanner.word() not in KEYWORDS
        text += count[0] + (scanner.word() if is_at_word else unit or "")
        if not unit:
            break
    try:
        return values.duration_s(typed := text or scanner.rest())
    except InputError as error:
        message = (
            error.finding
            if typed
            else Message(N_("a duration is missing at the end, as in sunset-18m."))
        )
        raise scanner.error(dual(str(error), message), at) from None


def share(scanner: Scanner) -> tuple[Fraction, str] | None:
    """Read a share such as `3/12` or `25%`. Return its value and its text."""
    at = scanner.at
    if not (match := scanner.take(rf"({_COUNT})(?:/({_COUNT})|(%)|(?=of))")):
        return None
    whole = Fraction(match[2] or (100 if match[3] else 1))
    if not 0 < Fraction(match[1]) <= _LARGEST_SHARE * whole:
        raise scanner.error(
            InputError(
                N_("the share {value} should be above 0 and at most 200%."), value=show(match[0])
            ),
            at,
        )
    return Fraction(match[1]) / whole, match[0]


def clock_s(scanner: Scanner) -> int | None:
    """Read a clock time, up to 24:00, as seconds since midnight."""
    at = scanner.at
    if not scanner.peek(CLOCK_START):
        return None
    match = scanner.take(r"(\d\d?)(?::(\d\d))?(?::(\d\d))?")
    assert match
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    dotted = scanner.take(r"([ap])\.m(\.(?!\.[^.]))?")  # As in 9p.m...sunrise.
    half = f"{dotted[1]}m" if dotted else scanner.take_name(("am", "pm"))
    is_valid = max(minutes, seconds) < 60 and (not half or 1 <= hours <= 12)
    if half:
        hours = hours % 12 + (12 if half == "pm" else 0)
    found_s = hours * HOUR_S + minutes * MINUTE_S + seconds
    if not is_valid or found_s > DAY_S or not (half or match[2]):
        raise scanner.error(
            N_("a clock time runs from 00:00 to 24:00, or is written as 9:30pm."), at
        )
    return found_s
