"""Each day's Hijri or Hebrew date, and its festival, in words."""

from collections.abc import Sequence

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Ints
from sunical.days.calendars import (
    HEBREW,
    HIJRI,
    MONTHS,
    OBSERVANCES,
    YOM_TOV,
    DatedDays,
    is_hebrew_leap_year,
)
from sunical.events.day_filter import DayFilter, Eve, Observed
from sunical.model.request import Request
from sunical.text.language import Language, language_of

CALENDAR_HEADINGS = {HIJRI: N_("Hijri date"), HEBREW: N_("Hebrew date")}


def second_dates(request: Request, days: Sequence[int] | Ints, with_year: bool = True) -> list[str]:
    """Each day's date in the calendar that `--second-date` names, or "" if it names none."""
    if not (calendar := request.style.second_date):
        return [""] * len(days)
    dated = DatedDays(np.array(days, dtype=np.int64), request.observer)
    return calendar_dates(calendar, dated, language_of(request), with_year)


def second_heading(request: Request) -> str:
    calendar = request.style.second_date
    return language_of(request).say(CALENDAR_HEADINGS[calendar]) if calendar else ""


def calendar_dates(
    calendar: str, days: DatedDays, language: Language, with_year: bool = True
) -> list[str]:
    """Each day's date in the calendar `HIJRI` or `HEBREW`, such as `9 Ramadan 1448`."""
    form = language.translate(N_("{day} {month} {year}") if with_year else N_("{day} {month}"))
    dates = days.dates(calendar)
    keys = {month.number: key for key, month in MONTHS.items() if month.calendar == calendar}
    is_leap = is_hebrew_leap_year(dates.years).tolist()
    texts = []
    for year, number, day, has_two_adars in zip(*(a.tolist() for a in dates), is_leap, strict=True):
        key = "adar" if keys[number] == "adar-ii" and not has_two_adars else keys[number]
        if calendar == HEBREW and language.tag.partition("-")[0] == "he":  # It counts in letters.
            from pyluach.dates import HebrewDate

            date = HebrewDate(year, 7, day)  # Tishrei, which has every day's number.
            day, year = date.hebrew_day(), date.hebrew_year()
        texts.append(form.format(day=day, month=language.say(MONTHS[key].title), year=year))
    return texts


def festivals(chosen: DayFilter, days: DatedDays, is_late: bool, language: Language) -> list[str]:
    """The festival or fast of each of an event's days, or "".

    It is the one that the event's days were chosen by, or else the day's yom tov. For an event that
    `is_late` in its day, a yom tov that begins that evening also counts.
    """
    customs = [each for each in chosen.named if each.canonical.startswith(YOM_TOV)]
    yom_tov = customs[0] if customs else Observed(YOM_TOV)
    listed = [each for listed in chosen.lists for each in listed]
    listed.sort(key=lambda each: not isinstance(each, Eve))  # Candles are for the day that begins.
    titles = np.full(len(days.days), "")
    for each in [*listed, yom_tov, *[Eve(yom_tov)] * is_late]:
        named, on = (each.of, days.tomorrow) if isinstance(each, Eve) else (each, days)
        if isinstance(named, Observed):
            titles = np.where(titles == "", OBSERVANCES[named.key].titles(on), titles)
    return [title and language.say(title) for title in titles.tolist()]
