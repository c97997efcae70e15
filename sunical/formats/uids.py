"""UIDs. A change here would double every event in every subscriber's calendar."""

from hashlib import sha256

from sunical.base.arrays import positions
from sunical.base.units import to_date
from sunical.days.observer import Observer
from sunical.formats.rfc5545 import compact_dates
from sunical.solve.series import Series


def series_uids(observer: Observer, series: Series) -> list[bytes]:
    canonical = series.event.node.canonical
    if series.facts.is_yearly:
        # A year has one of each, and its day can move with the method or the height.
        days, variants = series.days.tolist(), series.variants.tolist()
        return [
            plain_uid(observer, f"{canonical}:{to_date(day).year}:{variant}")
            for day, variant in zip(days, variants, strict=True)
        ]
    dates, suffix = compact_dates(series.days), b"-" + plain_uid(observer, canonical)
    for at in positions(series.repeats).tolist():
        dates[at] += b"-%d" % (series.repeats[at] + 1)
    return [date + suffix for date in dates]


def plain_uid(observer: Observer, identity: str) -> bytes:
    # Adding zero turns −0 into 0, and 180° W is 180° E.
    latitude, longitude = round(observer.latitude, 4) + 0.0, round(observer.longitude, 4) + 0.0
    key = f"{latitude:.4f},{180 if longitude == -180 else longitude:.4f} {identity}"
    return sha256(key.encode()).hexdigest()[:16].encode() + b"@sunical"
