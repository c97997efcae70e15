"""Reads an expression piece by piece, and tracks the position for error messages.

Case and spaces do not matter, even inside a word: `Sun set - 18 min` is `sunset-18min`. So
patterns are matched against the text without its spaces, and a space counts only next to
a keyword.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from sunical.base import values
from sunical.base.findings import InputError, show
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
