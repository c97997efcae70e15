"""Words, dates, clocks and numbers in plain English, which needs no Babel."""

import re
import weakref
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Floats
from sunical.base.units import DAY_S, HOUR_S, MINUTE_S, MONTHS, WEEKDAYS, to_date
from sunical.text.lookup import SIGNED_SECONDS, Lookup

_COMPASS = N_("N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW")
_PROPER_NAMES = ("Sun ", "Moon ", "Milky", "Soleil", "Lune", "Voie", "Sol ", "Luna ", "Vía")
_BEARINGS = Lookup("{}°".format, range(360))
_UNITS = (N_("{count}h"), N_("{count}m"), N_("{count}s"))


class Language:
    tag = "en"  # The value for HTML's `lang` attribute.
    locale_name: str | None = None

    def __init__(self, clock: int | None, step_s: int) -> None:
        self.twelve_hour, self.step_s = clock == 12, step_s
        self.compass_points = self.say(_COMPASS).split()
        # The caches use a weak reference, since a cycle would keep an unused language in memory.
        weak: Language = weakref.proxy(self)
        self.date: Callable[..., str] = lru_cache(maxsize=8192)(partial(type(self)._date, weak))
        self.clocks = Lookup(lambda second: weak.clock(second), range(0, DAY_S, step_s))
        self.lengths = Lookup(
            lambda seconds: weak.length(seconds), range(0, DAY_S + HOUR_S, step_s)
        )
        self._changes = Lookup(lambda seconds: weak.change(seconds), SIGNED_SECONDS)
        self._percents = Lookup(lambda whole: weak.percent(whole / 100), range(101))

    def percents(self, shares: Floats) -> list[str]:
        return self._percents((100 * shares).round().astype(np.int64))

    def changes(self, changes_s: Floats) -> list[str]:
        return self._changes(changes_s.round().astype(np.int64))

    def bearings(self, azimuths_degrees: Floats) -> list[str]:
        return _BEARINGS(azimuths_degrees.round().astype(np.int64) % 360)

    def points(self, azimuths_degrees: Floats) -> list[str]:
        """The nearest of the 16 compass points to each azimuth."""
        numbers = (azimuths_degrees / 22.5).round().astype(np.int64) % 16
        return [self.compass_points[number] for number in numbers.tolist()]

    def translate(self, message: str) -> str:
        return message

    def say(self, message: str, **fields: object) -> str:
        return self.translate(message).format(**fields)

    def mid_sentence(self, name: str) -> str:
        """Lower a name's first letter, except in German and in proper names such as Milky Way."""
        if self.tag.startswith("de") or name.startswith(_PROPER_NAMES):
            return name
        return name[:1].lower() + name[1:]

    def number(self, value: float) -> str:
        return f"{value:.4f}".rstrip("0").rstrip(".").replace("-", "−")

    def percent(self, share: float) -> str:
        """Format a share as a whole percentage: 0.856 is `86%`."""
        return f"{share:.0%}"

    def interval(self, seconds: int) -> str:
        """Format a duration with its sign and without rounding: `−1h 30m`."""
        parts = self._parts(abs(seconds))
        return "+−"[seconds < 0] + (" ".join(text for count, text in parts if count) or parts[2][1])

    def hour(self, hour: int) -> str:
        """Format an hour for a graph's axis: `6 PM` or `18`."""
        if self.twelve_hour:
            return re.sub(r"[:.]00", "", self.clock(hour * HOUR_S))
        return f"{hour:02}"

    def clock(self, second_of_day: int) -> str:
        hours, minutes, seconds = _split(second_of_day)
        rest = f":{minutes:02}" + (f":{seconds:02}" if self.step_s == 1 else "")
        if self.twelve_hour:
            return f"{(hours - 1) % 12 + 1}{rest} {'AM' if hours < 12 else 'PM'}"
        return f"{hours:02}{rest}"

    def _date(self, day: int, style: str = "long") -> str:
        date = to_date(day)
        month, weekday = MONTHS[date.month - 1], WEEKDAYS[date.weekday()]
        return {
            "long": f"{date.day} {month} {date.year}",
            "day-month": f"{date.day} {month}",
            "short": f"{date.day} {month[:3]}",
            "row": f"{weekday[:3]} {date.day:2} {month[:3]} {date.year}",
            "month": month,
            "month-year": f"{month} {date.year}",
            "short-month": month[:3],
            "weekday": weekday,
            "short-weekday": weekday[:3],
        }[style]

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


def _split(seconds: int) -> tuple[int, int, int]:
    return seconds // HOUR_S, seconds % HOUR_S // MINUTE_S, seconds % MINUTE_S
