"""Solutions in words: each event's texts, a `Schedule` for each stay, and an `Edition` of all."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np

from sunical.base import N_
from sunical.base.arrays import Floats, Ints
from sunical.base.findings import report
from sunical.base.units import DAY_S, HOUR_S
from sunical.days import calendars
from sunical.days.calendars import HEBREW, HIJRI, MONTHS, YOM_TOV, DatedDays
from sunical.events.day_filter import DayFilter, Eve, Observed
from sunical.events.facts import NOON_S, Follows
from sunical.events.lists import DEFAULT_EVENTS
from sunical.events.sets import SETS
from sunical.model import Calendar, Pattern, Request, Series, Solution, compile_pattern
from sunical.text import names, remarks
from sunical.text.columns import filled
from sunical.text.language import Language, language_of
from sunical.text.notices import Notice, early_start_notice, empty_notice, gap_notice, notices
from sunical.text.phrases import Namer

Texts = list[str]

_LENGTH = N_("Day length {length} ({change} since yesterday)")
_SUNLIT = N_("Direct sun {length} ({change} since yesterday)")
_BEARING = N_("Bearing {bearing} {compass}")
_BEARINGS = N_("Bearing {bearing} {compass} to {end_bearing} {end_compass}")
_LASTS = N_("Lasts {duration}")
_MOONLIGHT = N_("The Moon is {illumination} lit. The real peak can be hours earlier or later.")
_OF_THE_DAY = frozenset({"sunrise", "sunset", "length", "change"})  # A skyline changes these.
CALENDAR_HEADINGS = {HIJRI: N_("Hijri date"), HEBREW: N_("Hebrew date")}


class Wording:
    """The texts of one series, each made when it is first read.

    A placeholder that takes more than a line is a property.
    """

    def __init__(self, series: Series, request: Request) -> None:
        self.series, self._facts = series, series.facts
        self._request, self._place, self._style = request, request.place, request.style
        self._observer, self._language = request.observer, language_of(request)
        self._local, self._solved = series.local, series.solved

    @cached_property
    def titles(self) -> Texts:
        """Away from home, they end with the place's name, unless they are the user's own."""
        titles = self._with_festivals(self._titles)
        if self._request.is_away and not self._style.title:
            return [title + names.stay_ending(self._place) for title in titles]
        return titles

    @cached_property
    def _titles(self) -> Texts:
        if self._facts.notes:
            return self.event
        event = self.series.event
        default = "{event} {time}"
        if self._facts.is_day_line:
            default = ("{event} " if event.label else "") + "{time} · {length} ({change})"
        elif self._facts.shows_moon:
            default = self._language.translate(N_("{event} {time} · Moon {illumination}"))
        elif Follows.CLOCK in self._facts.follows and not event.label:
            # A plain clock time is its own name. Other names hold one, so a dot sets the time off.
            default = "{time}" if self._facts.follows is Follows.CLOCK else "{event} · {time}"
        pattern = self._style.title or compile_pattern(default)
        follows = self._facts.follows_skyline or not _OF_THE_DAY.isdisjoint(pattern.names)
        says_direct_sun = "event" in pattern.names and names.is_named_for_skyline(event)
        if self._observer.skyline and follows and not says_direct_sun:
            # Legal sunset uses a level horizon, so mark every title whose time uses the skyline.
            last = f"{pattern.literals[-1]} ({self._language.say('direct sun')})"
            pattern = pattern._replace(literals=(*pattern.literals[:-1], last))
        return self._fill(pattern)

    @cached_property
    def descriptions(self) -> Texts:
        if self._facts.notes:
            return [""] * len(self.series.days)
        if self._style.description:
            return self._fill(self._style.description)
        if details := self.series.event.node.details(self._solved, self.series.exact_start_s):
            namer = Namer(self._observer, self._language)
            return [
                "\n".join(namer.say(line, **fields) for line in lines) for lines, fields in details
            ]
        length = _SUNLIT if self._observer.skyline else _LENGTH
        is_of_night = Follows.MOON in self._facts.follows or self._facts.is_of_other_body
        of_the_day = [_MOONLIGHT] if self._facts.shows_moon else [] if is_of_night else [length]
        if self.series.end_s is not None:
            lines = [_LASTS, _BEARINGS]
        elif self._facts.all_day:
            lines = of_the_day
        else:
            lines = [*of_the_day, _BEARING]
        return self._fill(compile_pattern("\n".join(map(self._language.translate, lines))))

    @cached_property
    def cells(self) -> Texts:
        """Cells for a table with one row a day. A time on another date is marked, as `(+1)`."""
        if self._facts.all_day:
            return self._titles
        if self._style.title:
            clock_days = self._local.clock_day(self.series.start_s)
            return self._marked(self._titles, clock_days - self.series.days)
        clock_days, clocks = self._starts
        starts = self._marked(clocks, clock_days - self.series.days)
        if self.series.end_s is None:
            return self._with_festivals(starts)
        ends = self._clocks(self.series.end_s, self.series.days)
        return [f"{start} – {end}" for start, end in zip(starts, ends, strict=True)]

    @property
    def event(self) -> Texts:
        if self._facts.needs_plans:
            return names.names_in_plans(self.series, self._observer, self._language)
        variants = names.variant_names(self.series.event, self._observer, self._language)
        return self.series.by_variant(variants)

    @property
    def time(self) -> Texts:
        if self._facts.notes:
            return [""] * len(self.series.days)
        if self._facts.is_day_line:
            return self._day_lines()
        if self._facts.length_variants:
            starts = self._clocks(self.series.start_s, self.series.days)
            lengths, shows_length = self.placeholder("length"), self._facts.length_variants
            choices = zip(self.series.variants.tolist(), lengths, starts, strict=True)
            return [length if each in shows_length else start for each, length, start in choices]
        if self.series.end_s is None:
            return self.start
        return [f"{start} – {end}" for start, end in zip(self.start, self.end, strict=True)]

    @property
    def start(self) -> Texts:
        return self.placeholder("sunrise") if self._facts.is_day_line else self._starts[1]

    @property
    def end(self) -> Texts:
        if self._facts.is_day_line:
            return self.placeholder("sunset")
        clocks = self._clocks(self.end_s)
        days = self._local.clock_day(self.end_s)
        for at in np.flatnonzero(self.end_s - self.series.start_s >= DAY_S).tolist():
            clocks[at] = f"{self._language.date(int(days[at]), 'short')} {clocks[at]}"
        return clocks

    @property
    def duration(self) -> Texts:
        if self._facts.is_day_line:
            return self.placeholder("length")
        durations_s = (self.end_s - self.series.start_s).tolist()  # Can exceed `lengths`' range.
        return list(map(cache(self._language.length), durations_s))

    @property
    def festival(self) -> Texts:
        days = self._facts.days & self._request.days
        is_late = (self._facts.nominal_s or 0) > NOON_S + HOUR_S
        return festivals(days, self._dated, is_late, self._language)

    def placeholder(self, name: str) -> Texts:
        series, language, solved = self.series, self._language, self._solved
        at_end = partial(series.angles, solved.azimuth_degrees, series.exact_end_s)
        altitudes = partial(series.angles, solved.altitude_degrees, series.exact_start_s)
        columns: dict[str, Callable[[], Texts]] = {
            "date": lambda: list(map(language.date, series.days.tolist())),
            "weekday": lambda: [language.date(day, "weekday") for day in series.days.tolist()],
            "hijri": lambda: calendar_dates(HIJRI, self._dated, language),
            "hebrew": lambda: calendar_dates(HEBREW, self._dated, language),
            "parasha": lambda: calendars.readings(self._dated, language.tag[:2] == "he"),
            "plan": lambda: [plan.title for plan in series.plans] or [""] * len(series.days),
            "zone": lambda: self._local.abbreviations(series.start_s),
            "place": lambda: [names.public_name(self._place)] * len(series.days),
            "bearing": lambda: language.bearings(series.azimuths_degrees),
            "compass": lambda: language.points(series.azimuths_degrees),
            "end_bearing": lambda: language.bearings(at_end()),
            "end_compass": lambda: language.points(at_end()),
            "altitude": lambda: language.altitudes(altitudes()),
            "sunrise": lambda: self._of_each_day(solved.sun.rises_s),
            "sunset": lambda: self._of_each_day(solved.sun.sets_s),
            "length": lambda: language.lengths(
                solved.printed_lengths_s(language.step_s)[self._rows]
            ),
            "change": lambda: language.changes(solved.changes_s[self._rows]),
            "illumination": lambda: language.percents(100 * series.lit_shares),
        }
        return columns[name]() if name in columns else getattr(self, name)

    @property
    def has_end(self) -> bool:
        """Whether the event's occurrences end later than they start."""
        lasts = self._style.duration_s > 0 and not self._facts.all_day
        return lasts or self.series.end_s is not None

    @property
    def end_s(self) -> Ints:
        if self.series.end_s is not None:
            return self.series.end_s
        return self.series.start_s + (0 if self._facts.all_day else self._style.duration_s)

    @cached_property
    def _dated(self) -> DatedDays:
        return DatedDays(self.series.days, self._observer)

    @cached_property
    def _rows(self) -> Ints:
        return self._solved.row_on(self.series.days)

    @cached_property
    def _starts(self) -> tuple[Ints, Texts]:
        """Each start's local date, and its formatted clock time."""
        clock_days, seconds = self._local.day_and_second(self.series.start_s)
        return clock_days, self._language.clocks(seconds)

    def _with_festivals(self, texts: Texts) -> Texts:
        member = self.series.event.membership
        if not (member and SETS[member.use.key].names_festivals) or self._style.title:
            return texts
        return filled([""] * 3, texts, [name and f" ({name})" for name in self.festival])

    def _fill(self, pattern: Pattern) -> Texts:
        if not pattern.names:
            return [pattern.literals[0]] * len(self.series.days)
        texts = filled(pattern.literals, *map(self.placeholder, pattern.names))
        # These can be empty, which would leave a space at one end.
        may_be_empty = "festival" in pattern.names or "parasha" in pattern.names
        return [text.strip() for text in texts] if may_be_empty else texts

    def _clocks(self, instants_s: Ints, days: Ints | None = None) -> Texts:
        clock_days, seconds = self._local.day_and_second(instants_s)
        clocks = self._language.clocks(seconds)
        return clocks if days is None else self._marked(clocks, clock_days - days)

    def _by_row(self, instants_s: Floats) -> dict[int, list[tuple[float, str]]]:
        rows = self._solved.row_of(instants_s)
        rounded_s = self._local.rounded_s(instants_s, self._style.step_s)
        clocks = self._clocks(rounded_s, self._solved.dates[rows])
        found: dict[int, list[tuple[float, str]]] = {}
        for row, instant_s, clock in zip(rows.tolist(), instants_s.tolist(), clocks, strict=True):
            found.setdefault(row, []).append((instant_s, clock))
        return found

    def _of_each_day(self, instants_s: Floats) -> Texts:
        found = self._by_row(instants_s)
        return [
            ", ".join(clock for _, clock in found.get(row, ())) or names.NOTHING
            for row in self._rows.tolist()
        ]

    def _day_lines(self) -> Texts:
        """Each day as `07:12 – 16:45`. Unless it has one sunrise and then one sunset, use words."""
        solved = self._solved
        rises, sets = self._by_row(solved.sun.rises_s), self._by_row(solved.sun.sets_s)
        rise_name, set_name = (
            names.event_name(event, self._observer, self._language) for event in DEFAULT_EVENTS
        )
        starts_up = solved.sun.above.contains(solved.midnights_s)
        lines = []
        for row in solved.row_of(self.series.start_s).tolist():
            up, down = rises.get(row, []), sets.get(row, [])
            if row in solved.states:
                lines.append(self._language.say(names.STATES[solved.states[row]]))
            elif len(up) == len(down) == 1 and up < down and not starts_up[row - 1]:
                lines.append(f"{up[0][1]} – {down[0][1]}")
            else:
                events = [(*each, rise_name) for each in up] + [(*each, set_name) for each in down]
                lines.append(", ".join(f"{name} {clock}" for _, clock, name in sorted(events)))
        return lines

    def _marked(self, texts: Texts, days_later: Ints) -> Texts:
        """Add `(+1)` or the like to each text whose time is on another date than its day."""
        marked = texts.copy()
        for at in days_later.nonzero()[0].tolist():
            marked[at] += f" {self._language.days_later(int(days_later[at]))}"
        return marked


class Schedule(NamedTuple):
    """One stay."""

    request: Request
    language: Language
    solution: Solution
    columns: list[Wording]  # One for each event.
    notices: list[Notice]
    listed_days: Ints

    @property
    def gap_notes(self) -> list[str]:
        """When each event is missing, and why."""
        missing = [gap_notice(self.request, gap) for gap in self.solution.gaps]
        missing += [early_start_notice(self.request, each) for each in self.solution.early_starts]
        return [notice.in_one_line() for notice in missing]


class Edition(NamedTuple):
    """A whole calendar, which is all that a format is given."""

    calendar: Calendar
    schedules: list[Schedule]  # One for each stay.
    name: str
    caveats: list[str]
    notices: list[Notice]  # Those of no one stay.

    @property
    def columns(self) -> list[Wording]:
        return [column for each in self.schedules for column in each.columns]

    @property
    def every_notice(self) -> list[Notice]:
        return self.notices + [notice for each in self.schedules for notice in each.notices]


def word(solution: Solution, is_alone: bool = True) -> Schedule:
    request = solution.request
    report(*remarks.remarks(solution))
    columns = [Wording(each, request) for each in solution.series]
    found = notices(solution, is_alone)
    return Schedule(request, language_of(request), solution, columns, found, solution.listed_days)


def word_stays(calendar: Calendar, solutions: list[Solution]) -> Edition:
    away = [word(each) for each in solutions if each.request.is_away]
    is_empty = not any(e.notices or any(s.days.size for s in e.solution.series) for e in away)
    home = [word(solutions[0], is_alone=is_empty)] if calendar.home else []
    caveats = (text for each in home + away for text in names.caveats(each.request, each.language))
    return Edition(
        calendar=calendar,
        schedules=home + away,
        name=names.calendar_name(calendar),
        caveats=list(dict.fromkeys(caveats)),
        notices=[empty_notice(calendar)] if is_empty and not home else [],
    )


# Each day's Hijri or Hebrew date, and its festival.


def second_dates(request: Request, days: Sequence[int] | Ints, with_year: bool = True) -> list[str]:
    """Each day's date in the calendar that `--second-date` names. Empty if it names none."""
    if not (calendar := request.style.second_date):
        return []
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
    is_leap = calendars.is_hebrew_leap_year(dates.years).tolist()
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
            titles = np.where(titles == "", calendars.OBSERVANCES[named.key].titles(on), titles)
    return [title and language.say(title) for title in titles.tolist()]
