"""A locale's dates, clocks and numbers from Babel, and its words from our gettext catalogues."""

import re
from datetime import datetime, time
from itertools import count

from babel import Locale, dates, localedata, numbers

from sunical.base.units import to_date, to_datetime
from sunical.text.catalogues import catalogue
from sunical.text.english import Language

_SKELETONS = {"day-month": "MMMMd", "short": "MMMd", "row": "yMMMEd", "month-year": "yMMMM"}
_PATTERNS = {
    "long": "long",
    "month": "LLLL",
    "short-month": "LLL",
    "weekday": "cccc",
    "short-weekday": "ccc",
}
_LOCALES_KEPT = 30
_instance_numbers = count(1)


class Localised(Language):
    def __init__(self, name: str, clock: int | None, step_s: int) -> None:
        if next(_instance_numbers) % _LOCALES_KEPT == 0:
            localedata.clear_caches()  # Babel otherwise keeps every locale, 200 MB in all.
        self.locale_name, self._locale = name, Locale.parse(name)
        self._words = catalogue(self._locale.language)
        if self._words or self._locale.language == "en":  # Otherwise the words are English.
            self.tag = "-".join(filter(None, (self._locale.language, self._locale.territory)))

        default = self._locale.time_formats["medium" if step_s == 1 else "short"]
        default_clock = 12 if _has_field(default, "hK") else 24
        clock = clock or default_clock
        skeleton = ("hm" if clock == 12 else "Hm") + ("s" if step_s == 1 else "")
        pattern = default if clock == default_clock else self._locale.datetime_skeletons[skeleton]
        if clock == 12 and not _has_field(pattern, "abB"):  # A few locales leave out am and pm.
            pattern = dates.parse_pattern(f"{pattern.pattern} a")
        self._time_pattern = pattern
        super().__init__(clock, step_s)

    def translate(self, message: str) -> str:
        return self._words.get(message) or message

    def number(self, value: float) -> str:
        return numbers.format_decimal(value, "0.####", self._locale).replace("-", "−")

    def percent(self, share: float) -> str:
        return _plain_spaces(numbers.format_percent(round(share, 2), locale=self._locale))

    def clock(self, second_of_day: int) -> str:
        moment = to_datetime(second_of_day).time()
        return _plain_spaces(dates.format_time(moment, self._time_pattern, locale=self._locale))

    def _date(self, day: int, style: str = "long") -> str:
        if style in _PATTERNS:
            text = dates.format_date(to_date(day), _PATTERNS[style], self._locale)
        else:
            noon = datetime.combine(to_date(day), time(12))
            text = dates.format_skeleton(_SKELETONS[style], noon, locale=self._locale)
        if self._locale.language == "fr":  # CLDR has no rule for the first of a month.
            text = re.sub(r"\b1(?= )", "1er", text)
        return _plain_spaces(text)


def _has_field(pattern: dates.DateTimePattern, letters: str) -> bool:
    return bool(re.search(rf"%\([{letters}]", str(pattern.format)))


def _plain_spaces(text: str) -> str:
    # CLDR puts U+202F before "PM", which older fonts and consoles lack.
    return text.replace("\u202f", " ")
