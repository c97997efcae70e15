"""From text to a `DayFilter`, in an expression or in an option.

clause = ("on" | "in" | "except") item {"," item}
item   = ["eve of"] (name | end [(".." | "-") end])
end    = weekday | day | [day] month | month day | year "-" month "-" day
       | ("1st" | … | "5th" | "last") weekday ["of" month]
"""

from collections.abc import Callable, Iterable
from datetime import date
from functools import partial, reduce
from itertools import pairwise
from operator import and_
from typing import TypeVar

from sunical.base import N_, limits, units, values
from sunical.base.findings import InputError, show, unknown
from sunical.days import calendars
from sunical.days.calendars import GREGORIAN, HIJRI, MONTHS, OBSERVANCES
from sunical.events import day_filter as kinds
from sunical.events.day_filter import DayFilter, DayList, MonthDay, from_to, split
from sunical.events.names import NAMED
from sunical.events.scanner import CLOCK_START, Scanner, write_it

Read = TypeVar("Read")

_GROUPS = {"weekday": range(5), "weekend": range(5, 7)}
_MONTH_SPELLINGS = {key: month.spelling for key, month in MONTHS.items()}
_NAME_SPELLINGS = {key: each.spelling for key, each in OBSERVANCES.items()}
_NAME_SPELLINGS["summer-time"] = "summertime|daylightsavings?(time)?|dst"
_WEEKDAY_KEYS = [each.canonical for each in kinds.WEEKDAY_SETS]
_ISO_DATE = r"\d{4}-\d\d?-\d\d?(?!\d)"
_ORDINALS = {word: number for number, word in kinds.ORDINALS.items()}
_ORDINALS |= {"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5}
# `4th thu in nov` is one date, but `1st sat in oct-mar` is a day in each of those months.
_MONTH = "|".join(f"{name[:3]}(?:{name[3:]})?+" for name in units.MONTHS).lower()
_IN_ONE_MONTH = rf"in(?![a-z]+(,|-|\.\.)({_MONTH})(?!\d))({_MONTH})"

NO_DAY_LEFT = N_("no day is left. List them, as in on fri,sat.")
_EXAMPLES = "Write days as in sat,sun or 25 dec, 1 oct..15 jan, 2027-06-21, ramadan or yom-tov."
_MISSING = N_("a day or a month is missing. Write days as in sat,sun or 25 dec or 1 oct..15 jan.")
_LEFT_OVER = N_("cannot read {text}. Write days as in sat,sun or 25 dec or 1 oct..15 jan.")
_SECOND_ON = N_("a second on or in would limit the other dates too. Give one.")
_BACKWARDS = N_("these dates end before they begin. Put the earlier one first.")
_BOTH_YEARS = N_("give a year to both ends, as in 2027-10-02..2028-01-09, or to neither.")
_YEAR_FIRST = N_("write a date with a year as 2027-12-25, in the Gregorian calendar.")
_TOO_FAR = N_("Umm al-Qura's {month} begins on {usual}, so {date} is too far to move it.")
_UNFIT = N_("with {first} and {second}, a month would not have 29 or 30 days. Check both.")
_DAY_FIRST = N_(
    "put the day before a Hijri or Hebrew month, as in 21 ramadan, and "
    "number a month in letters, as in adar-ii."
)


class Exceptions(DayFilter):
    """Dates that list no days of their own, so their exceptions apply to a lower layer's."""


class _NotDaysError(InputError):
    """The text names no days. After a comma or two dots, it may be an event instead."""


def parse_dates(value: object) -> DayFilter:
    """Parse `--dates`. The lists of several texts are joined, and each `except` covers them all."""
    given = value if isinstance(value, list | tuple) else [value]
    limits.check(len(given), limits.DATES, "dates")
    listed, clauses = list[kinds.DaySet](), list[DayFilter]()
    for each in given:
        scanner = DayParser(values.text(str(each) if type(each) is date else each))
        if scanner.word() != "except":
            scanner.take_on()
            listed += scanner.day_list()
        while days := scanner.clause():
            if days.all_lists and len(given) > 1:
                raise scanner.error(_SECOND_ON)
            clauses.append(days)
        scanner.finish()
    found = reduce(and_, clauses, DayFilter.on(listed))
    if not given or found.is_empty:
        raise InputError(NO_DAY_LEFT)
    return found if listed or found.all_lists else Exceptions(*found)


def _numbered(value: object, valid: DayList, example: str) -> frozenset[int]:
    """Parse a list that holds only some kinds of day, as their indexes in `valid`."""
    scanner = DayParser(",".join(values.items(value, len(valid) ** 2, "names")))
    if not set(listed := scanner.day_list()) <= set(valid):
        raise InputError(write_it(example))
    scanner.finish()
    return frozenset(map(valid.index, listed))


parse_weekdays = partial(_numbered, valid=kinds.WEEKDAY_SETS, example="sat,sun")
parse_months = partial(_numbered, valid=kinds.MONTH_SETS, example="oct-mar")


def parse_hijri_starts(value: object) -> tuple[tuple[str, int], ...]:
    """Parse sightings such as `1 shawwal=2027-03-10`, as each month's key and its first day."""
    found = []
    for item in values.items(value, limits.DATES, "sightings"):
        month, _, typed = item.partition("=")
        scanner = DayParser(month)
        scanner.take("1(st)?")
        key = scanner.take_spelling(_MONTH_SPELLINGS)
        if not (key and MONTHS[key].calendar == HIJRI and scanner.is_done and typed):
            raise InputError(write_it("1 shawwal=2027-03-10", "Give a Hijri month's first day."))
        found.append((key, units.to_day(values.calendar_date(typed.strip()))))
    return tuple(found)


def sightings(starts: Iterable[tuple[str, int]], shift_days: int) -> tuple[tuple[int, int], ...]:
    """Check those against the shifted calendar and each other, and give them as `Observer` does."""
    found = []
    for key, day in starts:
        count, usual_day = calendars.hijri_month_near(MONTHS[key].number, day)
        if abs(day - usual_day - shift_days) > limits.HIJRI_SHIFT_DAYS:
            dates = {"usual": units.to_date(usual_day), "date": units.to_date(day)}
            hint = "A sighting moves a month by two days at most, after any shift."
            raise InputError(_TOO_FAR, month=MONTHS[key].title, **dates, hint=hint)
        found.append((count, day))
    for (count, day), (next_count, next_day) in pairwise(sorted(found)):
        if calendars.within_reach(next_day, day, next_count - count) != next_day:
            raise InputError(_UNFIT, first=units.to_date(day), second=units.to_date(next_day))
    return tuple(found)


class DayParser(Scanner):
    def clause(self) -> DayFilter | None:
        """Read a clause such as `on sat,sun` or `except 25 dec`, if one is next."""
        if self.take_keyword("except"):
            self.take_on()
            return DayFilter(excepted=self.day_list())
        return DayFilter.on(self.day_list()) if self.take_on() else None

    def take_on(self) -> bool:
        return self.take_keyword("on") or self.take_keyword("in")

    def day_list(self) -> DayList:
        def later_item() -> DayList:
            if self.take_name(NAMED):  # It starts another event, as in `on sat,sun set`.
                raise _NotDaysError
            return self._item()

        listed = self._item()
        while more := self._days_after(",", later_item):
            listed += more
        return tuple(dict.fromkeys(listed))

    def finish(self) -> None:
        """Refuse any text after the days."""
        if self.take(",") and not self.is_done:
            self._item()  # Raises the error that made the list end here.
        if not self.is_done:
            raise self.error(_LEFT_OVER, text=show(self.rest()))

    def weekday(self) -> int | None:
        """Read a weekday, or the start of its name, if one is next."""
        word = self.word()
        return self._take_prefix(word[:-1] if word.endswith("days") else word, units.WEEKDAYS)

    def weekdays(self) -> DayList:
        """Read a weekday or a range of them, if one is next."""

        def end() -> int:
            if (number := self.weekday()) is None:
                raise self._unknown("weekday", _WEEKDAY_KEYS)
            return number

        if (group := _GROUPS.get(self.word().removesuffix("s"))) and self.take(self.word()):
            return tuple(map(kinds.Weekday, group))
        if (first := self.weekday()) is None:
            return ()
        return tuple(map(kinds.Weekday, sorted(from_to(first, self._range_end(end, first), 7))))

    def yearly(self) -> DayList:
        at, first = self.at, self._month_day()
        last = self._range_end(self._month_day, first)
        if not (first.month and last.month):  # As in 24..26 dec, or dec 24..26.
            if not (month := first.month or last.month):
                if None in (first.weekday, last.weekday):
                    raise self._unknown("month", list(MONTHS))
                return (kinds.Yearly(first, last),)
            if not (first.day and last.day) or first.possible_days[0] > last.possible_days[-1]:
                raise self.error(N_("give each end its month, as in 28 dec..3 jan."), at)
            first, last = (self._checked(e._replace(month=month), at) for e in (first, last))
        start, end = MONTHS[first.month], MONTHS[last.month]
        if start.calendar != end.calendar:
            raise self.error(N_("both ends of a range should be in the same calendar."), at)
        if first.day or last.day:
            first = first._replace(day=first.day or 1)
            last = last._replace(day=last.day or end.most_days)
        elif start.calendar == GREGORIAN:
            numbers = sorted(from_to(start.number - 1, end.number - 1, 12))
            return tuple(kinds.MONTH_SETS[number] for number in numbers)
        return (kinds.Yearly(first, last),)

    def _item(self) -> DayList:
        """A range of weekdays or of Gregorian months gives a set for each."""
        printed = self.printed
        if is_eve := self.take_word("eve", "erev"):
            self.take_keyword("of")
        if key := self.take_spelling(_NAME_SPELLINGS):
            listed: DayList = (self._named(key),)
        elif self.peek(r"\d{4}"):
            listed = (self._once(),)
        else:
            listed = self.weekdays() or self.yearly()
        listed = tuple(map(kinds.Eve, listed)) if is_eve else listed
        if split(listed)[2]:  # Weekdays and months are printed as they were typed.
            self.printed = printed + ",".join(each.canonical for each in listed)
        return listed

    def _days_after(self, sign: str, read: Callable[[], Read]) -> Read | None:
        """Read a sign and the days that follow it. If no days follow, consume nothing."""
        mark = self.at, self.printed
        try:
            return read() if self.take(sign) else None
        except _NotDaysError:
            self.at, self.printed = mark
            return None

    def _range_end(self, read: Callable[[], Read], first: Read) -> Read:
        """Read the end of a range. If there is no range, it ends at `first`."""
        last = read() if self.take("-") else self._days_after(r"\.\.", read)
        return first if last is None else last

    def _named(self, key: str) -> kinds.DaySet:
        if key == calendars.YOM_TOV and self.peek(r"\("):
            advice = N_("write yom-tov, yom-tov(israel) or yom-tov(diaspora).")
            key += self.expect(r"\((israel|diaspora)\)", advice)
        return kinds.Observed(key) if key in OBSERVANCES else kinds.SummerTime()

    def _once(self) -> kinds.Once:
        def day() -> int:
            advice = N_("write dates with a year as in 2027-10-02..2028-01-09.")
            at, typed = self.at, self.expect(_ISO_DATE, advice)
            with self.blaming(at):
                return units.to_day(values.calendar_date(typed))

        at, first = self.at, day()
        if (last := day() if self.take(r"\.\.|-") else first) < first:
            raise self.error(_BACKWARDS, at)
        return kinds.Once(first, last)

    def _month_day(self) -> MonthDay:
        """Read a month, a day or both. The month is "" if there is only a day."""
        if self.peek(_ISO_DATE):
            raise self.error(_BOTH_YEARS)
        if numbered := self._numbered_weekday():
            return numbered
        at, day = self.at, None if self.peek(CLOCK_START) else self._day_number()
        if not (month := self._month()):
            if day is None:
                raise self._unknown("day", [*_WEEKDAY_KEYS, *MONTHS, *_NAME_SPELLINGS])
            if self.word() not in ("", "on", "in", "except"):
                raise self._unknown("month", list(MONTHS))
            return MonthDay("", day)
        if self.peek(r"\d{3}"):
            raise self.error(_YEAR_FIRST, at)
        if MONTHS[month].calendar != GREGORIAN and self.peek(r"-?\d\d?(?![\da-z])|\d"):
            raise self.error(_DAY_FIRST, at)
        day = self._day_number() if day is None else day
        return MonthDay(month) if day is None else self._checked(MonthDay(month, day), at)

    def _month(self) -> str:
        if month := self.take_spelling(_MONTH_SPELLINGS):
            return month
        index = self._take_prefix(self.word(), units.MONTHS)
        return "" if index is None else calendars.GREGORIAN_KEYS[index]

    def _numbered_weekday(self) -> MonthDay | None:
        """Read a day such as `4th thu of nov` or `last sun`, if one is next."""
        at, ordinal = self.at, self.take("|".join(_ORDINALS), "")
        if not ordinal or (weekday := self.weekday()) is None:
            self.at = at
            return None
        has_month = self.take_keyword("of") or (self.peek(_IN_ONE_MONTH) and self.take_on())
        if not (month := self._month()) and has_month:
            raise self._unknown("month", list(MONTHS))
        return MonthDay(month, _ORDINALS[ordinal[0]], weekday)

    def _day_number(self) -> int | None:
        if digits := self.take(r"\d\d?(?!\d)"):
            self.take_word("st", "nd", "rd", "th")
            self.take_keyword("of")
        return int(digits[0]) if digits else None

    def _checked(self, end: MonthDay, at: int) -> MonthDay:
        if end.weekday is None and not 1 <= end.day <= (most := MONTHS[end.month].most_days):
            hint = f"{MONTHS[end.month].title} has no day {end.day}."
            raise self.error(N_("That month has at most {count} days."), at, count=most, hint=hint)
        return end

    def _take_prefix(self, prefix: str, names: tuple[str, ...]) -> int | None:
        """Consume the next word, if `prefix` starts just one name. Return that one's index."""
        matches = [index for index, name in enumerate(names) if name.lower().startswith(prefix)]
        return matches[0] if prefix[1:] and len(matches) == 1 and self.take(self.word()) else None

    def _unknown(self, what: str, valid: list[str]) -> InputError:
        word, remedy = self.word(), "" if what == "month" else _EXAMPLES
        error = self.error(unknown(what, word, valid, remedy).finding if word else _MISSING)
        # Only a month is looked for after a number, and no event begins like that.
        return error if what == "month" else _NotDaysError(error.finding)
