"""Reads an expression or a list of days piece by piece, and points errors at their column.

Case and spaces do not matter, even inside a word: `Sun set - 18 min` is `sunset-18min`. So
patterns are matched against the text without its spaces, and a space counts only next to
a keyword.
"""

import re
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from typing import Any

from sunical.base import N_, values
from sunical.base.findings import Finding, InputError, finding, located, show
from sunical.places.folding import fold

KEYWORDS = "not and or during else on in except of longer shorter than".split()  # noqa: SIM905
CLOCK_START = r"\d\d?(:\d\d|[ap]\.?m)|\d\dh\d\d(?![\dms])"  # 1h30 and 10h30m are durations.
_SIGNS = {"and": "&&?", "or": r"\|\|?", "not": "!", "on": "@"}
_BRACKETED = re.compile(r"\[((?:[^][]|\[[^][]*\])+)\]")
_BARE = re.compile(r"([^\W\d](?:[^][\s,+():.&|!@−–—-]|-(?=[^\W\d]))*+)(?!\s*[(:])")
_NAME = re.compile(r"(?:[^\W\d]|[-'`‘’]){1,30}")


def write_it(example: str, hint: str = "") -> Finding:
    return finding(N_("write it as {example}."), example=example, hint=hint)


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

    def expect(self, pattern: str, problem: str | Finding, printed: str | None = None) -> str:
        if not (match := self.take(pattern, printed)):
            raise self.error(problem)
        return match[0]

    def take_name(self, names: Iterable[str], synonyms: Mapping[str, str] = {}) -> str | None:
        """Consume the longest name that matches here as a whole word. Hyphens are optional."""
        possible = (name for name in (*names, *synonyms) if self._text.startswith(name[0], self.at))
        for name in sorted(possible, key=len, reverse=True):
            match = self.peek(name.replace("-", "[-_]?"))
            # A name ends where no letter follows, or a space and a keyword do: `18m in oct`.
            if match and self._is_end(match.end(), before=KEYWORDS):
                self.at, self.printed = match.end(), self.printed + synonyms.get(name, name)
                return synonyms.get(name, name)
        return None

    def take_spelling(self, spellings: Mapping[str, str]) -> str | None:
        """Consume the longest name that fits one of these patterns, and return the pattern's key.

        Only the name's letters count, without their accents: Shaʿbān is `shaban`.
        """
        run = _NAME.match(self._text, self.at)
        for end in range(run.end() if run else 0, self.at, -1):
            if self._text[end - 1] not in "-_" and self._is_end(end):
                letters = re.sub("[^a-z]", "", fold(self._text[self.at : end]))
                for key, pattern in spellings.items():
                    if pattern and re.fullmatch(pattern, letters):
                        self.at, self.printed = end, self.printed + key
                        return key
        return None

    def take_label(self) -> str:
        """Consume a label in brackets, or a word that stands alone. Return it as it was typed."""
        if not (match := _BRACKETED.match(self.rest()) or _BARE.match(self.rest())):
            return ""
        end, words = self.at + len("".join(match[0].split())), match[1].split()
        if not words or match[0] in KEYWORDS or not self._is_end(end, before=KEYWORDS):
            return ""
        self.at, self.printed = end, self.printed + " ".join(match[0].split())
        return " ".join(words)

    def take_word(self, *words: str) -> bool:
        return self.word() in words and bool(self.take(self.word()))

    def take_keyword(self, keyword: str) -> bool:
        """Consume the keyword, or its symbol, if that comes next."""
        pattern = keyword if self.word() == keyword else _SIGNS.get(keyword)
        return bool(pattern and self.take(pattern, "not " if keyword == "not" else f" {keyword} "))

    def word(self, at: int | None = None) -> str:
        """The letters from here to the next space or sign."""
        end = start = self.at if at is None else at
        while end < len(self._text) and self._text[end].isalpha():
            end += 1
            if self._follows_a_space(end):
                break
        return self._text[start:end]

    def rest(self, at: int | None = None) -> str:
        """The remaining text, as it was typed."""
        at = self.at if at is None else at
        return self._source[self._columns[at] :] if at < len(self._columns) else ""

    def error(self, problem: str | Finding, at: int | None = None, /, **named: Any) -> InputError:
        return InputError(problem, **named).at(self._place(self.at if at is None else at))

    def blaming(self, at: int) -> AbstractContextManager[None]:
        """Point any InputError raised inside at this position."""
        return located(self._place(at))

    def _place(self, at: int) -> str:
        column = f"column {self._columns[at] + 1}" if at < len(self._columns) else "the end"
        return f"in {show(self._source)}, at {column}"

    def _is_end(self, at: int, before: list[str] | None = None) -> bool:
        word = self.word(at)
        return not word or (self._follows_a_space(at) and (not before or word in before))

    def _follows_a_space(self, at: int) -> bool:
        return 0 < at < len(self._text) and self._columns[at] > self._columns[at - 1] + 1
