"""UIDs. A change here would double every event in every subscriber's calendar."""

from functools import cache
from hashlib import sha256

import numpy as np

from sunical.days.occurrences import Series
from sunical.inputs.expressions import EXTREMES
from sunical.inputs.request import Observer
from sunical.units import to_date


def series_uids(observer: Observer, series: Series) -> list[str]:
    days = series.days.tolist()
    canonical = series.event.shape.canonical
    if series.event.shape == EXTREMES:
        # A year has one of each, and its day can move with the method or the height.
        variants = series.variants.tolist()
        return [
            plain_uid(observer, f"{canonical}:{to_date(day).year}:{variant}")
            for day, variant in zip(days, variants, strict=True)
        ]
    suffix = f"-{plain_uid(observer, canonical)}"
    uids = [date + suffix for date in map(_compact, days)]
    for at in np.flatnonzero(series.repeats).tolist():
        uids[at] = f"{_compact(days[at])}-{series.repeats[at] + 1}{suffix}"
    return uids


def plain_uid(observer: Observer, identity: str) -> str:
    # Adding zero turns −0 into 0, and 180° W is 180° E.
    latitude, longitude = round(observer.latitude, 4) + 0.0, round(observer.longitude, 4) + 0.0
    key = f"{latitude:.4f},{180 if longitude == -180 else longitude:.4f} {identity}"
    return f"{sha256(key.encode()).hexdigest()[:16]}@sunical"


@cache
def _compact(day: int) -> str:
    return to_date(day).isoformat().replace("-", "")
