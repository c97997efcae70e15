"""A series in words. Each placeholder is a column, with one string for each occurrence."""

from functools import cache, cached_property

import numpy as np

from sunical.base.arrays import Bools, Floats, Ints, positions
from sunical.base.marking import N_
from sunical.base.recent import Recent
from sunical.base.units import DAY_S
from sunical.days.solar_days import NORMAL
from sunical.events.facts import Follows
from sunical.events.lists import Event, named
from sunical.model.placeholders import Pattern, compile_pattern
from sunical.model.request import DEFAULT_EVENTS, Request, series_of
from sunical.text import names
from sunical.text.cautions import warn_of
from sunical.text.columns import filled
from sunical.text.language import language_of
from sunical.text.namer import Namer

Column = list[str]

_LENGTH = N_("Day length {length} ({change} since yesterday)")
_SUNLIT = N_("Direct sun {length} ({change} since yesterday)")
_BEARING = N_("Bearing {bearing} {compass}")
_BEARINGS = N_("Bearing {bearing} {compass} to {end_bearing} {end_compass}")
_LASTS = N_("Lasts {duration}")
_OF_THE_DAY = frozenset({"sunrise", "sunset", "length", "change"})  # These follow a skyline.


class Wording:
    """The properties named in `PLACEHOLDERS` are those placeholders. Get one from `worded`."""

    def __init__(self, request: Request, event: Event) -> None:
        self.request, self.series = request, series_of(request, event)
        self._language = language_of(request)
        self._solved = self.series.solved
        self._facts = self.series.facts
        self._filled: dict[Pattern, Column] = {}

    def titles(self) -> Column:
        event = self.series.event
        default = "{event} {time}"
        if self._facts.is_day_line:
            default = ("{event} " if event.label else "") + "{time} · {length} ({change})"
        elif Follows.CLOCK in self._facts.follows and not event.label:
            # Its name holds a time already.
            default = "{time}" if self._facts.follows is Follows.CLOCK else "{event} · {time}"
        pattern = self.request.title or compile_pattern(default)
        follows = self._facts.follows_skyline or not _OF_THE_DAY.isdisjoint(pattern.names)
        says_so = "event" in pattern.names and names.is_named_for_skyline(event)
        if self.request.observer.skyline and follows and not says_so:
            # A legal sunset is the level one, so no title may pass for it.
            last = f"{pattern.literals[-1]} ({self._language.say('direct sun')})"
            pattern = pattern._replace(literals=(*pattern.literals[:-1], last))
        return self._fill(pattern)

    def descriptions(self) -> Column:
        if self.request.description:
            return self._fill(self.request.description)
        if details := self._details():
            return details
        length = _SUNLIT if self.request.observer.skyline else _LENGTH
        of_the_day = [] if Follows.MOON in self._facts.follows else [length]
        if self.series.end_s is not None:
            lines = [_LASTS, _BEARINGS]
        elif self._facts.all_day:
            lines = of_the_day
        else:
            lines = [*of_the_day, _BEARING]
        return self._fill(compile_pattern("\n".join(map(self._language.translate, lines))))

    def cells(self) -> Column:
        """For a row headed by its day, in which a time on another date is marked, as `(+1)`."""
        if self._facts.all_day:
            return self.titles()
        if self.request.title:
            clock_days = self._solved.local.clock_day(self.series.start_s)
            return _marked(self.titles(), clock_days - self.series.days)
        clock_days, clocks = self._starts
        starts = _marked(clocks.copy(), clock_days - self.series.days)
        if self.series.end_s is None:
            return starts
        ends = self._clocks(self.series.end_s, self.series.days)
        return [f"{start} – {end}" for start, end in zip(starts, ends, strict=True)]

    def shown_times_s(self) -> tuple[Ints, Bools]:
        """The first time that each all-day occurrence shows, and whether it shows one at all."""
        series, solved = self.series, self._solved
        if not self._facts.is_day_line:
            return series.start_s, ~np.isin(series.variants, self._facts.length_variants)
        changes_s = np.union1d(solved.sun.rises_s, solved.sun.sets_s)
        rows = solved.row_of(series.start_s)
        firsts = np.searchsorted(solved.row_of(changes_s), rows)
        first_s = np.append(changes_s, 0)[firsts]  # The 0 serves days after the last change.
        return solved.local.rounded_s(first_s, self.request.step_s), ~solved.uneventful[rows]

    @property
    def event(self) -> Column:
        variants = names.variant_names(self.series.event, self.request.observer, self._language)
        if len(variants) == 1:
            return variants * len(self.series.days)
        return list(map(variants.__getitem__, self.series.variants.tolist()))

    @property
    def time(self) -> Column:
        if self._facts.is_day_line:
            return self._day_lines()
        if self._facts.length_variants:
            starts = self._clocks(self.series.start_s, self.series.days)
            choices = zip(self.series.variants.tolist(), self.length, starts, strict=True)
            shows_length = self._facts.length_variants
            return [length if each in shows_length else start for each, length, start in choices]
        if self.series.end_s is None:
            return self.start
        return [f"{start} – {end}" for start, end in zip(self.start, self.end, strict=True)]

    @property
    def start(self) -> Column:
        return self.sunrise if self._facts.is_day_line else self._starts[1].copy()

    @property
    def end(self) -> Column:
        if self._facts.is_day_line:
            return self.sunset
        clocks = self._clocks(self.end_s)
        days = self._solved.local.clock_day(self.end_s)
        for at in positions(self.end_s - self.series.start_s >= DAY_S).tolist():
            clocks[at] = f"{self._language.date(int(days[at]), 'short')} {clocks[at]}"
        return clocks

    @property
    def duration(self) -> Column:
        if self._facts.is_day_line:
            return self.length
        durations_s = (self.end_s - self.series.start_s).tolist()  # Some last for months.
        return list(map(cache(self._language.length), durations_s))

    @property
    def date(self) -> Column:
        return list(map(self._language.date, self.series.days.tolist()))

    @property
    def weekday(self) -> Column:
        return [self._language.date(day, "weekday") for day in self.series.days.tolist()]

    @property
    def zone(self) -> Column:
        return self._solved.local.abbreviations(self.series.start_s)

    @property
    def place(self) -> Column:
        return [self.request.place_name] * len(self.series.days)

    @property
    def bearing(self) -> Column:
        return self._bearings(self.series.azimuth_degrees)

    @property
    def compass(self) -> Column:
        return self._points(self.series.azimuth_degrees)

    @property
    def end_bearing(self) -> Column:
        return self._bearings(self.series.end_azimuth_degrees)

    @property
    def end_compass(self) -> Column:
        return self._points(self.series.end_azimuth_degrees)

    @property
    def sunrise(self) -> Column:
        return self._of_each_day(self._solved.sun.rises_s)

    @property
    def sunset(self) -> Column:
        return self._of_each_day(self._solved.sun.sets_s)

    @property
    def length(self) -> Column:
        lengths_s = self._solved.printed_lengths_s(self.request.step_s)[self._rows]
        return self._language.lengths(lengths_s)

    @property
    def change(self) -> Column:
        changes_s = np.round(self._solved.changes_s[self._rows]).astype(np.int64)
        return self._language.changes(changes_s)

    @property
    def illumination(self) -> Column:
        shares = self._solved.moon_lit_share(self.series.exact_start_s).round(2)
        return list(map(cache(self._language.percent), shares.tolist()))

    @property
    def has_end(self) -> bool:
        """Whether it ends at a later instant than it starts."""
        lasts = self.request.duration_s > 0 and not self._facts.all_day
        return lasts or self.series.end_s is not None

    @property
    def end_s(self) -> Ints:
        if self.series.end_s is not None:
            return self.series.end_s
        return self.series.start_s + (0 if self._facts.all_day else self.request.duration_s)

    @cached_property
    def _rows(self) -> Ints:
        return self._solved.row_on(self.series.days)

    @cached_property
    def _starts(self) -> tuple[Ints, Column]:
        """The date and the time that the clock shows. A feed's titles and its sheet both ask."""
        clock_days, seconds = self._solved.local.day_and_second(self.series.start_s)
        return clock_days, self._language.clocks(seconds)

    def _details(self) -> Column:
        """Empty unless the event describes its own occurrences."""
        namer, node = Namer(self.request.observer, self._language), self.series.event.node
        details = (node.details(self._solved, at_s, namer) for at_s in self.series.exact_start_s)
        first = next(details, "")
        return [first, *details] if first else []

    def _fill(self, pattern: Pattern) -> Column:
        if pattern not in self._filled:
            self._filled[pattern] = self._join(pattern)
        return self._filled[pattern].copy()

    def _join(self, pattern: Pattern) -> Column:
        if not pattern.names:
            return [pattern.literals[0]] * len(self.series.days)
        return filled(pattern.literals, *(getattr(self, name) for name in pattern.names))

    def _clocks(self, instants_s: Ints, days: Ints | None = None) -> Column:
        clock_days, seconds = self._solved.local.day_and_second(instants_s)
        clocks = self._language.clocks(seconds)
        return clocks if days is None else _marked(clocks, clock_days - days)

    def _bearings(self, azimuths_degrees: Floats) -> Column:
        return self._language.bearings(azimuths_degrees.round().astype(np.int64) % 360)

    def _points(self, azimuths_degrees: Floats) -> Column:
        return self._language.points((azimuths_degrees / 22.5).round().astype(np.int64) % 16)

    def _by_row(self, instants_s: Floats) -> dict[int, list[tuple[float, str]]]:
        rows = self._solved.row_of(instants_s)
        rounded_s = self._solved.local.rounded_s(instants_s, self.request.step_s)
        clocks = self._clocks(rounded_s, self._solved.dates[rows])
        found: dict[int, list[tuple[float, str]]] = {}
        for row, instant_s, clock in zip(rows.tolist(), instants_s.tolist(), clocks, strict=True):
            found.setdefault(row, []).append((instant_s, clock))
        return found

    def _of_each_day(self, instants_s: Floats) -> Column:
        found = self._by_row(instants_s)
        return [
            ", ".join(clock for _, clock in found.get(row, ())) or "—"
            for row in self._rows.tolist()
        ]

    def _day_lines(self) -> Column:
        """`07:12 – 16:45`. Any other pattern of sunrises and sunsets is spelt out."""
        solved = self._solved
        rises, sets = self._by_row(solved.sun.rises_s), self._by_row(solved.sun.sets_s)
        rise_name, set_name = (
            names.event_name(event, solved.observer, self._language) for event in DEFAULT_EVENTS
        )
        starts_up = solved.sun.above.contains(solved.midnights_s)
        lines = []
        for row in solved.row_of(self.series.start_s).tolist():
            up, down = rises.get(row, []), sets.get(row, [])
            if solved.states[row] != NORMAL:
                lines.append(self._language.say(names.STATES[solved.states[row]]))
            elif len(up) == len(down) == 1 and up < down and not starts_up[row - 1]:
                lines.append(f"{up[0][1]} – {down[0][1]}")
            else:
                events = [(*each, rise_name) for each in up] + [(*each, set_name) for each in down]
                lines.append(", ".join(f"{name} {clock}" for _, clock, name in sorted(events)))
        return lines


def _marked(texts: Column, days_later: Ints) -> Column:
    for at in positions(days_later).tolist():
        texts[at] += f" ({days_later[at]:+})".replace("-", "−")
    return texts


def worded(request: Request, event: Event) -> Wording:
    wording = _recent(request, event)
    warn_of(request, wording.series)
    return wording


_recent = Recent(Wording)  # A site's CSV says what its feed has just said.


def wording_of(request: Request, *names: str) -> Wording:
    """Of a named event, or a bundle of them, whether or not the request asks for it."""
    wording = Wording(request, named(*names))  # A page's many would push the feed's from the cache.
    warn_of(request, wording.series)
    return wording
