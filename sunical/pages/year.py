"""An almanac's year: the timetable of its Sun and Moon, and what its sections say of them."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from markupsafe import Markup

from sunical.base import N_
from sunical.base.arrays import count_earlier_equals
from sunical.base.units import DAY_S, HOUR_S, Span, year_days
from sunical.days import place_sky
from sunical.days.observer import MIDNIGHT_SUN, NO_DIRECT_SUN, POLAR_NIGHT, TWILIGHTS, Observer
from sunical.days.place_sky import LONGEST_DAY, SHORTEST_DAY, PlaceSky, SolarDays
from sunical.events.day_filter import EVERY_DAY
from sunical.events.lists import DEFAULT_EVENTS, named
from sunical.model import Request, Run, Style
from sunical.pages.figures import skyline_figure, year_graph
from sunical.pages.tables import cell_rows, date_range, escaped, payload, row_openings
from sunical.places.place import place_at
from sunical.sky.phases import moon_faces
from sunical.solve.request import find_series, solve
from sunical.text import names
from sunical.text.columns import filled
from sunical.text.language import Language, language_of
from sunical.text.notices import run_notice
from sunical.text.schedule import Wording, word
from sunical.text.timetable import Cells, Timetable, by_day, source_of, timetable

# Days past the year's end: all of next January, and one more because a night runs to next noon.
_LATE_DAYS = 32
_OUTLOOK_DAYS = 91  # So that in January, Today can still name the next full moon and equinox.
_RISES_AND_SETS = ("sunrise", "sunset", "moonrise", "moonset")
_DAYTIME = (
    "noon", "civil-dawn", "civil-dusk", "nautical-dawn", "nautical-dusk",
    "astronomical-dawn", "astronomical-dusk",
)  # fmt: skip
# The columns that sun.js reads: with their instants, and as texts alone.
_TIMED = ("civil-dawn", "sunrise", "sunset", "civil-dusk", "moonrise", "moonset")
_UNTIMED = ("noon", "sunriseBearing", "sunsetBearing", "length", "change", "face", "phase")
_TURNS = {
    MIDNIGHT_SUN: (N_("Midnight sun begins."), N_("Midnight sun ends.")),
    POLAR_NIGHT: (N_("Polar night begins."), N_("Polar night ends.")),
    NO_DIRECT_SUN: (N_("The days without direct sun begin."), N_("The direct sun returns.")),
}
_RISES = place_sky.EARLIEST_RISE, place_sky.LATEST_RISE
_SETS = place_sky.EARLIEST_SET, place_sky.LATEST_SET
_BEHIND_A_SKYLINE = {
    _RISES[0]: N_("Earliest first direct sun"),
    _RISES[1]: N_("Latest first direct sun"),
    _SETS[0]: N_("Earliest last direct sun"),
    _SETS[1]: N_("Latest last direct sun"),
    SHORTEST_DAY: N_("Least direct sun"),
    LONGEST_DAY: N_("Most direct sun"),
}
_FACE_STEPS = 14  # months.html has drawings from new to full, lit on the left and on the right.
_FACES = np.array([[f"{side}{at}" for at in range(_FACE_STEPS + 1)] for side in "lr"], dtype=object)
# A place's box and its almanac need the same year. It is kept only as long as the place's sky.
_LATEST = WeakKeyDictionary[PlaceSky, tuple[Request, Timetable]]()
_SHADOWS_A_DAY = 3  # Only the longest are listed: a row of bare trees could make hundreds.


class Fact(NamedTuple):
    name: str
    figure: str
    when: str
    day: int = 0


def page_span(year: int) -> Span:
    """The days that are solved for a year's page.

    The day before is for a dusk after midnight. The days after let Today work in a new year until
    the site is rebuilt.
    """
    first_day, last_day = year_days(year)
    return Span(first_day - 1, last_day + _LATE_DAYS)


def plain_year(home: Request, year: int) -> Request:
    """A request for the whole year's sunrises and sunsets, whatever the feeds hold."""
    style = home.style._replace(title=None, calendar_name=None)
    return home._replace(span=year_days(year), events=DEFAULT_EVENTS, days=EVERY_DAY, style=style)


def sunrise_table(year: Request, sky: PlaceSky) -> Timetable:
    """The timetable of a `plain_year`, over all the days of its page."""
    table = _sun_and_moon(year, sky)
    schedule = table.schedule._replace(request=year)
    return table._replace(schedule=schedule, columns=table.columns[: len(year.events)])


def _sun_and_moon(year: Request, sky: PlaceSky) -> Timetable:
    """Sunrise and sunset come first."""
    if (latest := _LATEST.get(sky)) and latest[0] == year:
        return latest[1]
    events, style = tuple(map(named, _RISES_AND_SETS)), year.style._replace(notices=False)
    request = year._replace(span=page_span(year.span.years[0]), events=events, style=style)
    sky.days(request.span).solve_together(list(TWILIGHTS.values()))
    solution = solve(request, sky)
    # `solve` would also explain each missing twilight, which can take a year's more solving.
    more = [find_series(named(name), request, sky) for name in _DAYTIME]
    more.sort(key=lambda each: each.first_grazing_day or math.inf)  # Only the first gets a warning.
    schedule = word(solution._replace(series=solution.series + more))
    _LATEST[sky] = year, timetable(schedule, request.span.days)
    return _LATEST[sky][1]


def year_context(year: Request, sky: PlaceSky) -> dict[str, object]:
    """The variables of the page of a `plain_year`."""
    language, observer, days = language_of(year), year.observer, year.span.days
    table = _sun_and_moon(year, sky)
    request, solved = table.schedule.request, table.schedule.solution.solved
    dates = _ZoneDates(observer.zone, observer.latitude < 0, year.span, year.style)
    columns, runs = _columns(table, dates.quarters), table.schedule.solution.sun_runs

    eclipses = _wording("eclipses", request, sky)
    seen = zip(_facts(eclipses, eclipses.cells, language), eclipses.descriptions, strict=True)
    notes = [*dates.notes, *zip(eclipses.series.days.tolist(), eclipses.titles, strict=True)]
    shadows, shadow_times = _shadows(solved, language) if observer.skyline else ([], {})
    remarks = [
        (day, "shadows", language.say("Shadow {times}", times=times))
        for day, times in shadow_times.items()
    ]
    remarks += [(day, "note", text) for day, text in notes]

    untimed = [columns[key]._replace(source=None) for key in _UNTIMED]
    return _any_places(year.span, language, bool(observer.skyline)) | {
        "sunrise_name": columns["sunrise"].heading,
        "sunset_name": columns["sunset"].heading,
        "bodies": _month_bodies(table, columns, year.span, remarks),
        "graph": year_graph(solved, year.span),
        "clock_changes": [each for each in dates.clock_changes if each.day in days],
        "seasons": [each for each in dates.seasons if each.day in days],
        "extremes": _extremes(year, sky),
        "eclipses": [(fact, details) for fact, details in seen if fact.day in days],
        "runs": [_run_fact(year, e) for e in runs if year.span.shared_with(Span(*e[1:3])).days],
        "panorama": observer.skyline and skyline_figure(_wording("seasons", year, sky), language),
        "skyline_credit": year.skyline_credit,
        "payload": payload(
            table._replace(columns=[*map(columns.__getitem__, _TIMED), *untimed]),
            keys=[key.removeprefix("civil-") for key in _TIMED + _UNTIMED],
            notes=sorted(notes),
            shadows=shadows,
            shadowTimes=shadow_times,
            quarters=dates.phases,
            runs=[(run.first_day, run_notice(request, run).in_one_line()) for run in runs],
            turns=[turn for run in runs for turn in _turns(request, run)],
            position=[round(degrees, 2) for degrees in observer[:2]],
            stepS=year.style.step_s,
        ),
    }


@lru_cache(maxsize=16)
def _any_places(year: Span, language: Language, _has_skyline: bool) -> dict[str, object]:
    """The variables that many places have in common."""
    starts, letters = [days[0] for days in year.months], len(language.clock(23 * HOUR_S))
    return {
        "year": year.years[0],
        "days": year.days,
        "months": [(d, language.date(d, "month"), language.date(d, "short-month")) for d in starts],
        "hours": [language.hour(hour) for hour in range(0, 24, 3)],
        # A class for the length of `23:00`, `11:00 PM` or `11:00:00 PM`.
        "clock_size": ("short", "long", "longest")[(letters > 5) + (letters > 8)],
        "shared": {},  # Where templates keep the parts that depend on nothing else.
    }


def _wording(name: str, request: Request, sky: PlaceSky) -> Wording:
    """Solve and word a named event, whether or not the request asks for it."""
    return Wording(find_series(named(name), request, sky), request)


def _facts(wording: Wording, figures: list[str], language: Language) -> list[Fact]:
    found = zip(wording.event, figures, wording.series.days.tolist(), strict=True)
    return [Fact(name, text, language.date(day, "day-month"), day) for name, text, day in found]


def _columns(table: Timetable, quarters: dict[int, str]) -> dict[str, Cells]:
    """The events' columns, and those of the bearings, the day's length and the Moon's face."""
    language, solved = table.schedule.language, table.schedule.solution.solved
    columns = {source_of(each).series.event.text: each for each in table.columns}
    for key in ("sunrise", "sunset"):
        series = source_of(columns[key]).series
        bearings = language.bearings(series.azimuths_degrees)
        columns[f"{key}Bearing"] = table._replace(blank="").cells("", series.days, bearings)

    rows = solved.row_on(np.arange(table.days[0], table.days[-1] + 1))
    signed = moon_faces(solved.noons_s[rows])
    # A waxing Moon is lit on the right in the north, and on the left in the south.
    lit, is_right = np.abs(signed), (signed > 0) == (solved.observer.latitude >= 0)
    faces = _FACES[is_right.astype(np.int64), (lit * _FACE_STEPS).round().astype(np.int64)]
    lit_for = language.say("Direct sun") if solved.observer.skyline else language.say("Day length")
    return columns | {
        "length": Cells(lit_for, language.lengths(solved.printed_lengths_s(language.step_s)[rows])),
        "change": Cells("", language.changes(solved.changes_s[rows])),
        "face": Cells("", faces.tolist()),
        "phase": Cells("", list(map(quarters.get, table.days, language.percents(100 * lit)))),
    }


def _month_bodies(
    table: Timetable, columns: dict[str, Cells], year: Span, remarks: list[tuple[int, str, str]]
) -> list[str]:
    """Each month's rows, as HTML. Under a day's row come its remarks, each with a class."""
    own = slice(1, -_LATE_DAYS)

    def column(*keys: str, markup: tuple[str, ...] = ()) -> Cells:
        texts = [escaped(columns[key].texts[own]) for key in keys]
        return columns[keys[0]]._replace(texts=filled(markup, *texts) if markup else texts[0])

    bearing = ("", " <small>", "</small>")
    shown = [
        *(column(key, f"{key}Bearing", markup=bearing) for key in ("sunrise", "sunset")),
        *map(column, ("length", "change", *_DAYTIME, "moonrise", "moonset")),
        column("face", "phase", markup=("<svg><use href=#", " /></svg>", "")),
    ]
    openings = [
        e for days in year.months for e in row_openings(days, table.schedule.language, True)
    ]
    if seconds := table.second_dates(with_year=False):
        openings = filled(("", " <small>", "</small>"), openings, escaped(seconds[own]))
    rows, first = cell_rows(shown, year.days, openings), year.first_day
    for day, kind, text in (remark for remark in remarks if remark[0] in year.days):
        rows[day - first] += f"\n<tr class={kind}><td colspan=15>↑ {Markup.escape(text)}"
    if len(table.schedule.listed_days) < len(table.days):  # A zone can skip a date.
        for day in set(year.days).difference(table.schedule.listed_days.tolist()):
            rows[day - first] = ""
    return ["".join(rows[days.start - first : days.stop - first]) for days in year.months]


def _shadows(
    solved: SolarDays, language: Language
) -> tuple[list[tuple[int, int, str]], dict[int, str]]:
    """A skyline's shadows between first and last direct sun: each one's start, end and end's time.

    Also returns each day's in words.
    """
    rounded_s = solved.local.rounded_s(solved.sun.above.edges_s[1:-1], language.step_s)
    starts_s, ends_s = rounded_s[::2], rounded_s[1::2]
    days = solved.solar_day(starts_s)
    inside = (days == solved.solar_day(ends_s)) & solved.in_span(days) & (starts_s < ends_s)
    starts_s, ends_s, days = starts_s[inside], ends_s[inside], days[inside]

    by_day_then_longest = np.lexsort((starts_s - ends_s, days))
    is_listed = count_earlier_equals(days) < _SHADOWS_A_DAY
    listed = np.sort(by_day_then_longest[is_listed])
    starts_s, ends_s = starts_s[listed], ends_s[listed]
    starts, ends = (language.clocks(solved.local.day_and_second(s)[1]) for s in (starts_s, ends_s))
    texts = by_day(days[listed].tolist(), filled(("", "\u00a0–\u00a0", ""), starts, ends))
    for day, count in Counter(days[~is_listed].tolist()).items():
        more = language.counted("and {count} shorter one", "and {count} shorter ones", count)
        texts[day] += f" {more}"
    return list(zip(starts_s.tolist(), ends_s.tolist(), ends, strict=True)), texts


def _turns(request: Request, run: Run) -> list[tuple[int, str, str, float, str, str]]:
    """For the days before and after a run: the day, its words, and the rise or set that ends it.

    Last come words for while that is not yet the next rise or set.
    """
    if run.next_change_s is None:
        return []
    change, language = "sunset" if run.state == MIDNIGHT_SUN else "sunrise", language_of(request)
    ending = change, round(run.next_change_s), run_notice(request, run).description
    begins, ends = map(language.say, _TURNS[run.state])
    until = language.say("The last such day is {date}.", date=language.date(run.last_day))
    return [(run.first_day - 1, begins, *ending, until), (run.last_day + 1, ends, *ending, "")]


def _run_fact(year: Request, run: Run) -> Fact:
    language, ends = language_of(year), (run.first_day, run.last_day)
    is_within = all(day in year.span.days for day in ends)
    when = date_range(language, ends, "day-month" if is_within else "long")
    if run.next_change_s is None:
        when = language.say("This lasts all year.")
    return Fact(language.say(names.STATES[run.state]), "", when)


def _extremes(year: Request, sky: PlaceSky) -> list[Fact]:
    """The earliest, latest, shortest and longest, worded so that they agree with the tables."""
    language, wording = language_of(year), _wording("extremes", year, sky)
    variants = wording.series.variants.tolist()
    facts = dict(zip(variants, _facts(wording, wording.time, language), strict=True))
    for variant in facts if year.observer.skyline else ():
        facts[variant] = facts[variant]._replace(name=language.say(_BEHIND_A_SKYLINE[variant]))
    for variant in facts.keys() & {SHORTEST_DAY, LONGEST_DAY}:
        facts[variant] = _as_printed(facts[variant], year, sky, variant == LONGEST_DAY)
    for event, (earliest, latest) in zip(DEFAULT_EVENTS, (_RISES, _SETS), strict=True):
        # A pole has one sunrise and one sunset a year, so neither is called earliest or latest.
        if earliest in facts and facts[earliest][1:] == facts[latest][1:]:
            name = names.event_name(event, year.observer, language)
            facts[earliest] = facts.pop(latest)._replace(name=name)
    return [facts[variant] for variant in sorted(facts)]


def _as_printed(fact: Fact, year: Request, sky: PlaceSky, is_longest: bool) -> Fact:
    """The shortest or longest day, with the least or greatest length that the tables print.

    A printed length is the difference of two rounded times, so another day can print a minute
    beyond the true extreme. The dates then run from the true day to the nearest such day.
    """
    language, solved = language_of(year), sky.days(year.span)
    lengths_s = solved.printed_lengths_s(year.style.step_s)[solved.rows]
    extreme_s = int(lengths_s.max() if is_longest else lengths_s.min())
    showing_it = solved.dates[solved.rows][lengths_s == extreme_s]
    nearest_day = int(showing_it[np.abs(showing_it - fact.day).argmin()])
    when = date_range(language, (fact.day, nearest_day), "day-month")
    return fact._replace(figure=language.length(extreme_s), when=when)


@lru_cache(maxsize=512)
class _ZoneDates:
    """What all the places of a zone share. It reaches into the next year."""

    def __init__(self, zone: str, is_southern: bool, year: Span, style: Style) -> None:
        anywhere = Observer(-1.0 if is_southern else 1.0, 0.0, zone, "precise", 0.0, None)
        span = Span(year.first_day, year.last_day + _OUTLOOK_DAYS)
        outlook = Request(place_at(0, 0), anywhere, span, (), EVERY_DAY, style)
        language, sky = language_of(outlook), PlaceSky(anywhere)
        seasons, moon = _wording("seasons", outlook, sky), _wording("moon-phases", outlook, sky)
        self.seasons = _facts(seasons, seasons.time, language)
        self.clock_changes = list(_clock_changes(sky.days(span), language))
        self.notes = list(zip(seasons.series.days.tolist(), seasons.titles, strict=True))
        self.notes += [(change.day, change.name) for change in self.clock_changes]
        self.quarters = by_day(moon.series.days.tolist(), moon.titles)
        numbers, instants_s = moon.series.variants.tolist(), moon.series.start_s.tolist()
        self.phases = list(zip(numbers, instants_s, moon.time, strict=True))


def _clock_changes(solved: SolarDays, language: Language) -> Iterator[Fact]:
    """Each one's figure is ▲ or ▼, and its day the first with new times."""
    offsets_s = solved.local.offsets_s.tolist()
    for at, change_s in enumerate(solved.local.changes_s.tolist()):
        if shift_s := offsets_s[at + 1] - offsets_s[at]:
            amount = language.exact_length(abs(shift_s))
            forward = language.say("Clocks go forward {amount}", amount=amount), "▲"
            back = language.say("Clocks go back {amount}", amount=amount), "▼"
            day = (change_s + offsets_s[at + 1] + DAY_S // 2 - 1) // DAY_S
            yield Fact(*(forward if shift_s > 0 else back), language.date(day, "day-month"), day)
