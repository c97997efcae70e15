"""A day filter in words, such as `from 1 October to 15 January except on Sunday`."""

from datetime import date

from sunical.base.units import to_day
from sunical.days.calendars import GREGORIAN, MONTHS, OBSERVANCES
from sunical.events.day_filter import (
    DayFilter,
    DayList,
    DaySet,
    Eve,
    MonthDay,
    Observed,
    Once,
    Weekday,
    Yearly,
    split,
)
from sunical.text.language import Language

_A_MONDAY = 4  # 1970-01-05.
_A_LEAP_YEAR = 2000


def describe_days(days: DayFilter, language: Language) -> str:
    phrases = []
    if days.has_weekdays:
        phrases.append(language.say("on {weekdays}", weekdays=_weekdays(days.weekdays, language)))
    if days.has_months:
        phrases.append(language.say("in {months}", months=_months(days.months, language)))
    phrases += [_list(listed, language) for listed in days.lists]
    if days.excepted:
        phrases.append(language.say("except {days}", days=_list(days.excepted, language)))
    return " ".join(phrases)


def weekday_name(number: int, language: Language) -> str:
    return language.date(_A_MONDAY + number, "weekday")


def _list(listed: DayList, language: Language) -> str:
    weekdays, months, others = split(listed)
    phrases = []
    if weekdays:
        phrases.append(language.say("on {day}", day=_weekdays(weekdays, language)))
    if months:
        phrases.append(language.say("in {month}", month=_months(months, language)))
    *first, last = [*phrases, *(_phrase(each, language) for each in others)]
    return (
        language.say("{first} or {second}", first=", ".join(first), second=last) if first else last
    )


def _phrase(days: DaySet, language: Language) -> str:
    """One set, with its preposition. Each message suits one kind of noun, for its article."""
    say = language.say
    match days:
        case Observed(key):
            return say("on {festival}", festival=say(OBSERVANCES[key].title))
        case Eve(Observed(key)):
            return say("on the eve of {festival}", festival=say(OBSERVANCES[key].title))
        case Eve(of) if len(ends := _ends(of, language)) == 1:
            return say("on the eve of {day}", day=ends[0])
        case Eve(of):
            return say("on the eve of each day {days}", days=_phrase(of, language))
        case Yearly(first, last) if not first.day:
            names = dict.fromkeys(_month_day(end, language) for end in (first, last))
            return say("in {month}", month="–".join(names))
    match _ends(days, language):
        case [day]:
            return say("on {day}", day=day)
        case [first_day, last_day]:
            return say("from {first} to {last}", first=first_day, last=last_day)
    return say("in summer time")


def _ends(days: DaySet, language: Language) -> list[str]:
    """A set's only day, or its first and last. Empty for a set that is not given by its days."""
    match days:
        case Weekday(number):
            return [weekday_name(number, language)]
        case Once(first_day, last_day):
            return [language.date(day) for day in sorted({first_day, last_day})]
        case Yearly(first, last) if first.day:
            return [_month_day(end, language) for end in dict.fromkeys((first, last))]
    return []


def _month_day(end: MonthDay, language: Language) -> str:
    month = MONTHS[end.month]
    if month.calendar == GREGORIAN:
        day = to_day(date(_A_LEAP_YEAR, month.number, end.day or 1))
        return language.date(day, "day-month" if end.day else "month")
    name = language.say(month.title)
    return language.say("{day} {month}", day=end.day, month=name) if end.day else name


def _weekdays(chosen: frozenset[int], language: Language) -> str:
    return _ranges(chosen, [weekday_name(number, language) for number in range(7)])


def _months(chosen: frozenset[int], language: Language) -> str:
    days = range(0, 12 * 31, 31)  # One in each month of 1970.
    return _ranges(chosen, [language.date(day, "month") for day in days])


def _ranges(chosen: frozenset[int], names: list[str]) -> str:
    """List the chosen names, as in `Monday–Friday, Sunday`."""
    count, pieces = len(names), []
    for first in sorted(number for number in chosen if (number - 1) % count not in chosen):
        run = [first]
        while (run[-1] + 1) % count in chosen:
            run.append((run[-1] + 1) % count)
        if len(run) > 2:
            pieces.append(f"{names[first]}–{names[run[-1]]}")
        else:
            pieces += [names[number] for number in run]
    return ", ".join(pieces) or f"{names[0]}–{names[-1]}"
