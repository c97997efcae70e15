"""Who is looking at the sky."""

from typing import NamedTuple

Skyline = tuple[tuple[float, float], ...]  # (azimuth, apparent altitude) in degrees, by azimuth.


class Observer(NamedTuple):
    """All that decides an instant and its day."""

    latitude: float
    longitude: float
    zone: str
    method: str
    height_metres: float
    skyline: Skyline | None

    def for_words(self) -> "Observer":
        """With only what names depend on, so that places share them: hemisphere and skyline."""
        latitude = -1.0 if self.latitude < 0 else 1.0
        return Observer(latitude, 0.0, "UTC", "precise", 0.0, self.skyline)
