"""The earliest and latest sunrise and sunset, and the longest and shortest day, of each year."""

from collections.abc import Iterator

import numpy as np

from sunical.base.arrays import Floats, Ints
from sunical.base.units import DAY_S, Span, year_days
from sunical.days.place_sky import PlaceSky
from sunical.days.solar_days import SolarDays

# Never reorder these: a variant's number is part of its UID.
EARLIEST_RISE, LATEST_RISE, EARLIEST_SET, LATEST_SET, SHORTEST_DAY, LONGEST_DAY = range(6)


def extremes(sky: PlaceSky, span: Span) -> tuple[Ints, Floats, Ints]:
    """The days, instants and variants of each calendar year's extremes that fall in the span."""
    found = sorted(
        extreme
        for year in span.years
        for extreme in _of_year(sky.days(year_days(year)))
        if span.first_day <= extreme[0] <= span.last_day
    )
    days, instants_s, variants = np.array(found, dtype=np.float64).reshape(-1, 3).T
    return days.astype(np.int64), instants_s, variants.astype(np.int64)


def _of_year(year: SolarDays) -> Iterator[tuple[int, float, int]]:
    for instants_s, earliest, latest in (
        (year.sun.rises_s, EARLIEST_RISE, LATEST_RISE),
        (year.sun.sets_s, EARLIEST_SET, LATEST_SET),
    ):
        days = year.solar_day(instants_s)
        instants_s, days = instants_s[year.in_span(days)], days[year.in_span(days)]
        if days.size:
            # Clock time since the solar day began, so that a sunset after midnight counts as late.
            clock_s = instants_s + year.local.offset_s(instants_s) - days * DAY_S
            for variant, at in ((earliest, clock_s.argmin()), (latest, clock_s.argmax())):
                yield days[at], instants_s[at], variant
    lengths_s = year.lengths_s[year.rows]
    for variant, at in ((SHORTEST_DAY, lengths_s.argmin()), (LONGEST_DAY, lengths_s.argmax())):
        # Weeks of midnight sun or polar night have no single longest or shortest day.
        if np.count_nonzero(lengths_s == lengths_s[at]) == 1 or 0 < lengths_s[at] < DAY_S:
            yield year.dates[year.rows[at]], year.noons_s[year.rows[at]], variant
