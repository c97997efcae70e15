"""Time zones: by name, by fixed offset, or from coordinates."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo

import pytz

from sunical.base import N_, values
from sunical.base.findings import InputError, nearest, not_known, show
from sunical.base.units import DAY_S, HOUR_S, SECONDS_PER_DEGREE, to_date, to_datetime, year_days

_FIXED = re.compile(r"(?:UTC|GMT)? ?([+-])(\d{1,2})(?::?([0-5]\d))?", re.ASCII | re.IGNORECASE)
_FAR_FUTURE_YEAR = 2100  # By this year, only a zone's present rules apply.


def parse_zone(value: object) -> str:
    """The zone's proper name. Names are passed around because zones cannot be pickled."""
    given = values.line(value)
    if fixed := _FIXED.fullmatch(given.translate(values.MINUS_SIGNS)):
        sign, hours, minutes = fixed[1], int(fixed[2]), int(fixed[3] or 0)
        if hours * 60 + minutes > 14 * 60:
            raise InputError(
                N_("the offset {value} should be from UTC-14 to UTC+14."), value=show(given)
            )
        return f"UTC{sign}{hours:02}:{minutes:02}" if hours or minutes else "UTC"
    name = given.replace(" ", "_")
    if proper := _proper_names().get(name.lower()):
        return proper
    cities = {zone.rpartition("/")[2]: zone for zone in pytz.common_timezones}
    city = nearest(name.rpartition("/")[2], cities, cutoff=0.75)
    match = cities[city] if city else nearest(name, pytz.common_timezones, cutoff=0.7)
    hint = "A time zone is an IANA name such as Europe/Oslo, or an offset such as UTC+5:30."
    raise InputError(not_known(given, hint, match))


def is_region_zone(text: str) -> bool:
    """Whether the text is a zone's name such as Europe/Oslo."""
    return "/" in text and text.lower() in _proper_names()


@cache
def _proper_names() -> dict[str, str]:
    return {name.lower(): name for name in pytz.all_timezones}


@cache
def load_zone(name: str) -> tzinfo:
    if fixed := _FIXED.fullmatch(name):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset, name)
    # pytz's data with zoneinfo's arithmetic: pytz alone has no summer time after 2037, and
    # zoneinfo alone prefers the machine's data, which may be old.
    with pytz.open_resource(name) as data:  # type: ignore[attr-defined]
        return ZoneInfo.from_file(data, key=name)


def utc_offset_s(local: datetime) -> int:
    return round((local.utcoffset() or timedelta()).total_seconds())


def standard_offset_s(local: datetime) -> int:
    return utc_offset_s(local) - round((local.dst() or timedelta()).total_seconds())


@cache
def standard_meridian_degrees(name: str) -> float:
    new_year = datetime(_FAR_FUTURE_YEAR, 1, 1, tzinfo=UTC).astimezone(load_zone(name))
    return standard_offset_s(new_year) / SECONDS_PER_DEGREE


def zones_on_map(latitude: float, longitude: float) -> list[str]:
    """The zones at a point: usually one, but several where they overlap, as in Xinjiang."""
    import tzfpy

    # The map has no data on its very edges.
    point = (min(max(longitude, -179.9999), 179.9999), min(max(latitude, -89.9999), 89.9999))
    names = tzfpy.get_tzs(*point) or [tzfpy.get_tz(*point)]
    return [name for name in names if name in pytz.all_timezones_set]


def _ahead_s(first: str, second: str, day: int) -> int:
    """How far one zone's clocks are ahead of another's, at noon UTC."""
    noon = to_datetime(day * DAY_S + DAY_S // 2)
    ours, theirs = noon.astimezone(load_zone(first)), noon.astimezone(load_zone(second))
    return utc_offset_s(ours) - utc_offset_s(theirs)


@lru_cache(maxsize=1024)
def clock_gap(first: str, second: str, first_day: int, last_day: int) -> str:
    """Words for the first difference between two zones' clocks in a span, if there is one."""
    for day in range(first_day, last_day + 1) if first != second else ():
        if ahead_s := _ahead_s(first, second, day):
            hours, minutes = divmod(round(abs(ahead_s) / 60), 60)
            amount = " ".join(f"{n} {unit}" for n, unit in ((hours, "h"), (minutes, "min")) if n)
            side = "ahead of" if ahead_s > 0 else "behind"
            return f"on {to_date(day)} it is {amount or 'seconds'} {side}"
    return ""


def crosses_date_line(west: str, east: str, day: int) -> bool:
    """Whether going east from one zone to the other puts the clock back 12 hours or more."""
    return _ahead_s(west, east, day) >= 12 * HOUR_S


def keep_the_same_time(first: str, second: str) -> bool:
    """Whether two zones' clocks agree under their present rules, whatever they did in the past."""
    return not clock_gap(first, second, *year_days(_FAR_FUTURE_YEAR))
