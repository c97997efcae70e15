"""Warnings for a zone that may be wrong for its place."""

import re

from sunical.base.errors import log
from sunical.base.units import HOUR_S, MINUTE_S, SECONDS_PER_DEGREE, to_date
from sunical.places.zones import ClockGap, clock_gap, standard_meridian_degrees

# Western China, the widest real gap between clock and Sun, has 3.1 hours.
_WIDEST_GAP_HOURS = 4
_UTC = re.compile(r"(Etc/)?(UTC|UCT|Universal|Zulu)")
_GMT = re.compile(r"(Etc/)?(GMT[+-]?0?|Greenwich)")
# Zones named for an offset or an abbreviation, such as EST or CET, and not for a place.
_PLACELESS = re.compile(r"UTC[+-].*|Etc/.*|GMT.*|Greenwich|[A-Z]{2}T(\d[A-Z]{2}T)?")


def is_placeless(zone: str) -> bool:
    """Whether a zone is not named for a place. UTC is excepted: nobody takes it for local time."""
    return bool(_PLACELESS.fullmatch(zone)) and not _UTC.fullmatch(zone)


def check_against_local(zone: str, local: list[str], first_day: int, last_day: int) -> None:
    """Warn if the chosen zone's clocks differ from those of all the place's own zones."""
    gaps = [clock_gap(zone, each, first_day, last_day) for each in local]
    if gaps and all(gaps) and (gap := gaps[0]):
        # Within an hour, the sign is right and the gap is summer time.
        is_reversed = re.fullmatch(r"Etc/GMT[+-][1-9]\d?", zone) and abs(gap.ahead_s) > HOUR_S
        hint = " Etc/GMT names have their signs reversed." if is_reversed else ""
        log.warning(
            "%s is not this place's time: %s its zone, %s.%s Leave the zone out, or give %s.",
            zone, _in_words(gap), local[0], hint, local[0],
        )  # fmt: skip


def check_rivals(name: str, local: list[str], first_day: int, last_day: int) -> None:
    """Warn where the sources give a place several zones, and their clocks differ."""
    taken, *rivals = local
    for rival in rivals:
        if gap := clock_gap(taken, rival, first_day, last_day):
            log.warning(
                "The time zone of %s is in doubt: sources disagree, or zones overlap. Took %s; "
                "%s %s. If that one is right, give it as the zone.",
                name, taken, _in_words(gap), rival,
            )  # fmt: skip


def _in_words(gap: ClockGap) -> str:
    hours, minutes = divmod(round(abs(gap.ahead_s) / MINUTE_S), 60)
    amount = " ".join(f"{n} {unit}" for n, unit in ((hours, "h"), (minutes, "min")) if n)
    side = "ahead of" if gap.ahead_s > 0 else "behind"
    return f"on {to_date(gap.day)} it is {amount or 'seconds'} {side}"


def check_against_longitude(name: str, latitude: float, longitude: float) -> None:
    """Warn of a zone so far from the longitude that one of them is probably a mistake."""

    def gap_hours(degrees: float) -> float:
        around = (standard_meridian_degrees(name) - degrees + 180) % 360 - 180
        return abs(around) * SECONDS_PER_DEGREE / HOUR_S

    is_utc = _UTC.fullmatch(name) or _GMT.fullmatch(name)
    # Polar stations keep the time of whoever supplies them.
    if is_utc or not -65 < latitude < 85 or gap_hours(longitude) <= _WIDEST_GAP_HOURS:
        return
    if name.startswith("Etc/GMT") and gap_hours(-longitude) < 2:
        slip = "Etc/GMT names have their signs reversed: write UTC+5 or UTC-5."
    elif gap_hours(-longitude) < 3:
        fault = "lost a minus sign" if longitude > 0 else "a minus sign too many"
        slip = f"Has the longitude {fault}? Try {latitude:g},{-longitude:g}."
    elif abs(longitude) <= 90 and gap_hours(latitude) < 3:
        slip = f"Are latitude and longitude swapped? Try {longitude:g},{latitude:g}."
    else:
        slip = "Check the zone and the coordinates."
    log.warning(
        "%s is %.0f hours from solar time at %g,%g. %s",
        name, gap_hours(longitude), latitude, longitude, slip,
    )  # fmt: skip
