"""Many times or positions at once, with no words: for Python, and for `sunical positions`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Floats, Ints
from sunical.base.findings import located
from sunical.base.units import DAY_S, to_datetime
from sunical.days.place_sky import PlaceSky
from sunical.events.node import Scene
from sunical.model import BodyAt, Calendar, Request
from sunical.places.zones import load_zone
from sunical.sky.ephemeris import MOON, SUN, Body
from sunical.sky.precise import Precise
from sunical.solve.request import find_series

Arrays = dict[str, NDArray[Any]]

_NO_TIME = np.iinfo(np.int64).min  # As a datetime64, this is NaT.
_GAP_S = 30 * DAY_S  # Instants further apart than this are not worth the track between them.


def times_of(calendars: Sequence[Calendar]) -> Arrays:
    """Every occurrence, by calendar and then by start. `docs/table.md` lists the keys."""
    names, blocks = dict[str, int](), [np.empty((5, 0), dtype=np.int64)]
    for index, calendar in enumerate(calendars):
        with located(f"places[{index}]"):
            found = np.concatenate(list(_blocks(calendar, names)), axis=1)
        blocks.append(found.take(found[0].argsort(kind="stable"), axis=1))
    start_s, end_s, days, offsets_s, events = np.concatenate(blocks, axis=1)
    return {
        "place": np.arange(len(calendars)).repeat([block.shape[1] for block in blocks[1:]]),
        "date": days.view("datetime64[D]"),
        "event": np.array(list(names), dtype=object).take(events),
        "start": start_s.view("datetime64[s]"),
        "end": end_s.view("datetime64[s]"),
        "utc_offset_seconds": offsets_s,
    }


def _blocks(calendar: Calendar, names: dict[str, int]) -> Iterator[Ints]:
    """For each event, rows of its starts, ends, days, offsets and number in `names`."""
    for stay in calendar.stays:
        sky, duration_s = PlaceSky(stay.observer), stay.style.duration_s
        for event in stay.events:
            series = find_series(event, stay, sky)
            days, start_s = series.days, series.start_s
            offsets_s = series.local.offset_s(start_s)
            if (end_s := series.end_s) is None:
                lasts = duration_s and not event.facts.all_day
                end_s = start_s + duration_s if lasts else np.full_like(days, _NO_TIME)
            number = names.setdefault(event.label or event.text, len(names))
            yield np.array([start_s, end_s, days, offsets_s, np.full_like(days, number)])


def positions_of(body: Body, point: tuple[float, float], instants_s: Floats) -> Arrays:
    """The instants may be in any order. One that is NaN has NaN for its angles."""
    angles = np.full((2, len(instants_s)), np.nan)
    order = instants_s.argsort(kind="stable")[: np.isfinite(instants_s).sum()]
    gaps = np.flatnonzero(np.diff(instants_s[order]) > _GAP_S) + 1
    for run in np.split(order, gaps) if order.size else ():
        first_day, last_day = (int(each_s // DAY_S) for each_s in instants_s[run[[0, -1]]])
        view = Precise(*point, first_day, last_day, body)
        angles[0, run], angles[1, run] = view.position_degrees(instants_s[run])
    return {"altitude_degrees": angles[0], "azimuth_degrees": angles[1]}


def path_while_up(request: Request, body: Body, every_s: int) -> list[BodyAt]:
    """A body's positions at steps on the clock. The request's one event is the time it is up."""
    (event,), sky = request.events, PlaceSky(request.observer)
    solved, days = sky.days(request.span), np.array(request.span.days)
    days = days[request.days.allows(days, request.observer)]
    wall_s = (days[:, None] * DAY_S + np.arange(0, DAY_S, every_s)).ravel()
    # A clock time is kept with each offset that holds then: a repeated hour has two.
    offsets_s = np.unique(solved.local.offsets_s)[:, None]
    instants_s = wall_s - offsets_s
    instants_s = np.sort(instants_s[solved.local.offset_s(instants_s) == offsets_s])
    instants_s = instants_s[Scene(sky, solved).stretches(event.node).contains(instants_s)]
    altitudes, azimuths = solved.view_of(body).position_degrees(instants_s.astype(np.float64))
    lengths = (1 / np.tan(np.radians(altitudes))).round(3).tolist()
    shadows = [each if each >= 0 and body in (SUN, MOON) else None for each in lengths]
    zone = load_zone(request.observer.zone)
    times = (to_datetime(each_s, zone) for each_s in instants_s.tolist())
    angles = (altitudes.round(3) + 0.0).tolist(), (azimuths.round(3) % 360).tolist()
    return list(map(BodyAt, times, *angles, shadows))
