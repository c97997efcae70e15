"""A reader's words, dates, clocks and numbers."""

import gettext
import io
import re
import weakref
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import count

import numpy as np

from sunical.base import CATALOGUES, N_, built_in_words
from sunical.base.arrays import Floats
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S, MONTHS, WEEKDAYS, to_date, to_datetime
from sunical.model import Request, Translations
from sunical.text.columns import SIGNED_SECONDS, Lookup

FEED_LANGUAGES = ("en", *sorted(path.stem for path in CATALOGUES.glob("*.po")))
LANGUAGES = ("en", "de", "es", "fr")  # These also have the server's form, and its errors.

COMPASS = N_("N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW")
_PROPER_NAMES = (
    "Sun ", "Moon ", "Milky", "Soleil", "Lune", "Voie", "Sol ", "Luna ", "Vía",
    "Mercur", "Venus", "Vénus", "Mars ", "Marte ", "Jupiter", "Júpiter", "Saturn",
)  # fmt: skip
_UNITS = (N_("{count}h"), N_("{count}m"), N_("{count}s"))

# Each style of date: its plain English form, and CLDR's pattern or skeleton for other locales.
_DATES = {
    "long": ("{day} {month} {year}", "long"),
    "day-month": ("{day} {month}", "MMMMd"),
    "short": ("{day} {month:.3}", "MMMd"),
    "row": ("{weekday:.3} {day:2} {month:.3} {year}", "yMMMEd"),
    "month": ("{month}", "LLLL"),
    "month-year": ("{month} {year}", "yMMMM"),
    "short-month": ("{month:.3}", "LLL"),
    "weekday": ("{weekday}", "cccc"),
    "short-weekday": ("{weekday:.3}", "ccc"),
}
A_MONDAY = 4  # The day of 5 January 1970.
_LOCALES_KEPT = 30
_locales_loaded = count(1)

# Unicode's UAX #9: two invisible letters, and the start and end of a right-to-left embedding.
# Unlike its newer isolates, these are known to old systems too.
LEFT_TO_RIGHT, _RIGHT_TO_LEFT, _EMBED, _END = "\u200e\u200f\u202b\u202c"
_LETTERS = "\u0590-\u08ff"  # Hebrew, Arabic and the other scripts that run from the right.
RUNS_LEFTWARD = re.compile(f"[{_LETTERS}]")
_MIXED_LINE = re.compile(rf"^(?![{_LETTERS}][{_LETTERS}\d :–]*$).*[{_LETTERS}].*", re.M)
_CLOCK = re.compile(r"(?<![\d:])(?=\d\d?:\d\d)")


class Language:
    """Plain English. It does without Babel, whose import would slow the commonest run."""

    tag = "en"  # The value for HTML's `lang` attribute.
    direction = "ltr"  # And for `dir`.
    comma = ", "
    locale_name: str | None = None
    bearings = Lookup(lambda degrees: f"{degrees % 360}°", range(361))
    altitudes = Lookup(lambda degrees: f"{degrees}°".replace("-", "−"), range(-90, 91))

    def __init__(self, clock: int | None, step_s: int, own: Translations | None) -> None:
        self.translations, self._words = own, catalogue(self.tag.partition("-")[0], own)
        self.twelve_hour, self.step_s = clock == 12, step_s
        self.compass_points = self.say(COMPASS).split()
        # The caches use a weak reference, since a cycle would keep an unused language in memory.
        weak: Language = weakref.proxy(self)
        self.date: Callable[..., str] = lru_cache(maxsize=8192)(partial(type(self)._date, weak))
        self.clocks = Lookup(lambda second: weak.clock(second), range(0, DAY_S, step_s))
        self.lengths = Lookup(
            lambda seconds: weak.length(seconds), range(0, DAY_S + HOUR_S, step_s)
        )
        self.changes = Lookup(lambda seconds: weak.change(seconds), SIGNED_SECONDS)
        self.percents = Lookup(lambda whole: weak.percent(whole / 100), range(101))

    def points(self, azimuths_degrees: Floats) -> list[str]:
        """The nearest of the 16 compass points to each azimuth."""
        numbers = (azimuths_degrees / 22.5).round().astype(np.int64) % 16
        return [self.compass_points[number] for number in numbers.tolist()]

    def translate(self, message: str) -> str:
        return message and self._words.gettext(message)  # For "", gettext gives its header.

    def say(self, message: str, /, **fields: object) -> str:
        return self.translate(message).format(**fields)

    def say_of(self, context: str, message: str, /, **fields: object) -> str:
        """A message whose translation depends on what kind of thing it is said of."""
        return self._words.pgettext(context, message).format(**fields)

    def counted(self, one: str, several: str, count: int) -> str:
        """The form of a message that suits its field `count`."""
        return self._words.ngettext(one, several, count).format(count=count)

    def mid_sentence(self, name: str) -> str:
        """Lower a name's first letter, except in German and in proper names such as Milky Way."""
        if self.tag.startswith("de") or name.startswith(_PROPER_NAMES):
            return name
        return name[:1].lower() + name[1:]

    def sign(self, value: float) -> str:
        """A plus or a minus, which stays on the left of its digits in any direction."""
        return LEFT_TO_RIGHT * (self.direction == "rtl") + "+−"[value < 0]

    def days_later(self, days: int) -> str:
        """The mark of a time on another date: `(+1)`."""
        return f"({self.sign(days)}{abs(days)}{_RIGHT_TO_LEFT * (self.direction == 'rtl')})"

    def number(self, value: float) -> str:
        return f"{value:.4f}".rstrip("0").rstrip(".").replace("-", "−")

    def percent(self, share: float) -> str:
        """Format a share as a whole percentage: 0.856 is `86%`."""
        return f"{share:.0%}"

    def interval(self, seconds: int) -> str:
        """Format a duration with its sign and without rounding: `−1h 30m`."""
        return self.sign(seconds) + self.exact_length(abs(seconds))

    def exact_length(self, seconds: int) -> str:
        parts = self._parts(seconds)
        return " ".join(text for count, text in parts if count) or parts[2][1]

    def hour(self, hour: int) -> str:
        """Format an hour for a graph's axis: `6 PM` or `18`."""
        if self.twelve_hour:
            return re.sub(r"[:.]00", "", self.clock(hour * HOUR_S))
        return f"{hour:02}"

    def clock(self, second_of_day: int, with_seconds: bool | None = None) -> str:
        """By default, seconds are shown if times are rounded to them."""
        with_seconds = self.step_s == 1 if with_seconds is None else with_seconds
        return self._clock(second_of_day, with_seconds)

    def weekday(self, number: int, style: str = "weekday") -> str:
        """Monday is 0."""
        return self.date(A_MONDAY + number, style)

    def month(self, number: int, style: str = "month") -> str:
        """January is 0."""
        return self.date(31 * (number % 12), style)  # A day in that month of 1970.

    def length(self, seconds: int) -> str:
        """Format a duration as `9h 33m` or `33m`."""
        parts = self._parts(seconds)[seconds < HOUR_S : 3 if self.step_s == 1 else 2]
        return " ".join(text for _, text in parts)

    def change(self, seconds: int) -> str:
        """Format a change in day length. Under a minute, show seconds: `+8s`, not `+0m`."""
        step_s = self.step_s if abs(seconds) >= MINUTE_S else 1
        return self.interval(round(seconds / step_s) * step_s)

    def _parts(self, seconds: int) -> list[tuple[int, str]]:
        counts = _split(seconds)
        return [(n, self.say(unit, count=n)) for n, unit in zip(counts, _UNITS, strict=True)]

    def _clock(self, second_of_day: int, with_seconds: bool) -> str:
        hours, minutes, seconds = _split(second_of_day)
        rest = f":{minutes:02}" + (f":{seconds:02}" if with_seconds else "")
        if self.twelve_hour:
            return f"{(hours - 1) % 12 + 1}{rest} {'AM' if hours < 12 else 'PM'}"
        return f"{hours:02}{rest}"

    def _date(self, day: int, style: str = "long") -> str:
        date = to_date(day)
        month, weekday = MONTHS[date.month - 1], WEEKDAYS[date.weekday()]
        return _DATES[style][0].format(day=date.day, month=month, year=date.year, weekday=weekday)


class _Localised(Language):
    """A locale's dates, clocks and numbers from Babel, and its words from our catalogues."""

    def __init__(self, name: str, clock: int | None, step_s: int, own: Translations | None) -> None:
        from babel import Locale, dates, localedata, numbers

        if next(_locales_loaded) % _LOCALES_KEPT == 0:
            localedata.clear_caches()  # Babel otherwise keeps every locale, 200 MB in all.
        self.locale_name, self._locale = name, (locale := Locale.parse(name))
        if own or locale.language in FEED_LANGUAGES:  # Otherwise the words are English.
            self.tag = "-".join(filter(None, (locale.language, locale.script, locale.territory)))
            self.direction = locale.text_direction
            if self.direction == "rtl" and locale.language not in ("he", "yi"):
                self.comma = "، "

        skeletons = locale.datetime_skeletons
        self._decimal, self._dates = numbers.parse_pattern("0.####"), {}
        for style, (_, form) in _DATES.items():
            if form.startswith(("M", "y")):  # A skeleton names the fields, but not their order.
                form = skeletons.get(form) or skeletons[dates.match_skeleton(form, skeletons)]
            self._dates[style] = dates.parse_pattern(locale.date_formats.get(form, form))

        usual = locale.time_formats["short"], locale.time_formats["medium"]
        clock = clock or (12 if _has_field(usual[step_s == 1].format, "hK") else 24)
        self._times = []  # Without seconds, and with them.
        for time, fields in zip(usual, ("m", "ms"), strict=True):
            if _has_field(time.format, "hK") != (clock == 12):
                time = skeletons[("h" if clock == 12 else "H") + fields]
            if clock == 12 and not _has_field(time.format, "abB"):  # A few leave out am and pm.
                time = dates.parse_pattern(f"{time.pattern} a")
            self._times.append(time)
        super().__init__(clock, step_s, own)

    def number(self, value: float) -> str:
        return str(self._decimal.apply(value, self._locale)).replace("-", self.sign(-1))

    def percent(self, share: float) -> str:
        return _plain(self._locale.percent_formats[None].apply(round(share, 2), self._locale))

    def _clock(self, second_of_day: int, with_seconds: bool) -> str:
        return _plain(self._times[with_seconds].apply(to_datetime(second_of_day), self._locale))

    def _date(self, day: int, style: str = "long") -> str:
        text = self._dates[style].apply(to_date(day), self._locale)
        if self._locale.language == "fr":  # CLDR has no rule for the first of a month.
            text = re.sub(r"\b1(?= )", "1er", text)
        return _plain(text)


def language_of(request: Request) -> Language:
    style = request.style
    return language_for(style.locale, style.clock, style.step_s, style.translations)


@lru_cache(maxsize=8)  # Each holds 2 MB of words, or several times that with seconds.
def language_for(
    locale: str | None, clock: int | None, step_s: int, own: Translations | None = None
) -> Language:
    own = own if own and own.suits(locale) else None  # A site can have feeds in other languages.
    return _Localised(locale, clock, step_s, own) if locale else Language(clock, step_s, own)


def catalogue(language: str, own: Translations | None = None) -> gettext.NullTranslations:
    """A language's words, under any of the owner's."""
    if not own:
        return built_in_words(language)
    words = gettext.GNUTranslations(io.BytesIO(own.compiled))
    words.add_fallback(built_in_words(language))
    return words


def from_the_right(text: str) -> str:
    """Plain text whose Arabic or Hebrew lines keep their order, whichever way an app runs.

    Words and times alone need no help. A time would join the run of a Latin word before it.
    """
    return _MIXED_LINE.sub(lambda line: _EMBED + _CLOCK.sub(_RIGHT_TO_LEFT, line[0]) + _END, text)


def _split(seconds: int) -> tuple[int, int, int]:
    return seconds // HOUR_S, seconds % HOUR_S // MINUTE_S, seconds % MINUTE_S


def _has_field(babel_format: str, letters: str) -> bool:
    return bool(re.search(rf"%\([{letters}]", babel_format))


def _plain(text: str) -> str:
    # CLDR puts U+202F before "PM", which older fonts and consoles lack.
    return text.replace("\u202f", " ")
