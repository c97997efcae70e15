"""A published place never moves: an output folder records where each name was found.

The record may be public, so it has a position to 0.01° and a digest of the rest, as a UID does.
"""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from hashlib import sha256
from itertools import product
from pathlib import Path

from sunical.base.findings import InputError, show
from sunical.places.coordinates import Point
from sunical.places.gazetteer import Town, nearest_town, town_called
from sunical.places.ranking import rank
from sunical.places.slugs import slugify

# A feed's description starts with its position. The letters depend on its language.
_DESCRIBED = re.compile(r"\nX-WR-CALDESC:((\d\d?(?:[.,]\d+)?)° \w+, (\d{1,3}(?:[.,]\d+)?)° \w+)")


class Record:
    """`address` is where a place's feed or folder of feeds is, within `folder`."""

    def __init__(self, folder: Path, address: str = "{slug}") -> None:
        self.path, self.address = folder / ".sunical-places.json", address
        self.entries: dict[str, list[str]] = {}  # By address: the name, position and digest.
        self.by_name: dict[str, dict[str, tuple[Point, str]]] = {}
        try:
            self.entries = json.loads(self.path.read_bytes()) if self.path.exists() else {}
            for address, (name, position, digest) in self.entries.items():
                north, east = map(float, position.split(","))
                self.by_name.setdefault(name, {})[address] = (north, east), digest
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise InputError(f"{self.path} is damaged. Restore it, or delete it.") from None

    def address_of(self, slug: str) -> str:
        return self.address.replace("{slug}", slug)

    def feeds_at(self, slug: str) -> list[Path]:
        feeds = self.path.parent / self.address_of(slug)
        return list(filter(Path.is_file, [feeds, *feeds.glob("*.ics")]))

    def data(self) -> bytes:
        """The file, with a line for each place."""
        lines = (json.dumps(dict([each]))[1:-1] for each in sorted(self.entries.items()))
        return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


_record: ContextVar[Record | None] = ContextVar("record", default=None)


@contextmanager
def remembering(record: Record | None) -> Iterator[None]:
    """In this block, a name is looked up only if the record's folder does not publish it."""
    token = _record.set(record)
    try:
        yield
    finally:
        _record.reset(token)


def keep(query: str, slug: str, point: Point) -> None:
    if record := _record.get():
        near = "{:.2f},{:.2f}".format(*point)
        record.entries[record.address_of(slug)] = [query, near, _digest(point)]


def recall(query: str, slug_of: Callable[[Town], str], aliases: Sequence[str]) -> Town | None:
    """The town that is published under this name, at the position where it is published."""
    if not (record := _record.get()) or not (folder := record.path.parent).exists():
        return None
    name, towns = rank(query).name, [town for town, _ in rank(query).matches]
    elsewhere = None  # The name's town at another address, which counts if this one has none.
    for address, (near, digest) in record.by_name.get(query, {}).items():
        town = next((town for town in towns if _digest(town.point) == digest), None)
        if not town and (point := _unrounded(near, digest)):  # New data moved or dropped it.
            town = town_called(name, *point) or nearest_town(*point)[0]._replace(name=name)
            town = town._replace(latitude=point[0], longitude=point[1])
        if town and (folder / address).exists():
            if address == record.address_of(slug_of(town)):
                return town
            elsewhere = town
    # With no record, as after release 0.3.0, a feed at one of its addresses says where it is.
    for slug in dict.fromkeys([*map(slug_of, towns), *aliases]):
        for path in record.feeds_at(slug):
            its_towns = [town for town in towns if slug in (slug_of(town), *aliases)]
            if town := _town_of_feed(path, query, its_towns, "{slug}" in record.address):
                return town
    return elsewhere


def has_stop(trip: str, events: list[str], point: Point) -> bool:
    """Whether a trip's feeds have, or once had, the UIDs of any of these events at a position."""
    if not (record := _record.get()):
        return False
    key, uids = _digest(point, trip), [_digest(point, event).encode() for event in events]
    if any(uid in data for data in map(Path.read_bytes, record.feeds_at(trip)) for uid in uids):
        record.entries[key] = ["", "0,0", key]  # A stop leaves a rolling feed once it is past.
    return key in record.entries


def _town_of_feed(path: Path, query: str, towns: list[Town], is_by_slug: bool) -> Town | None:
    """The town that a feed is for. Refuse a feed that may be of one that new data has moved."""
    with path.open(encoding="utf-8", errors="replace") as file:
        text = file.read(8192).replace("\n ", "").replace("\\", "")
    if not (described := _DESCRIBED.search(text)):
        return None
    north, east = (float(each.replace(",", ".")) for each in described.groups()[1:])
    points = list(product((north, -north), (east, -east)))
    # It is exact if it has more decimals than feeds now show, or the Sun's UIDs are made from it.
    is_fine = points[0] != _round(points[0], 2)
    uids = (_digest(*each) for each in product(points, ("rising", "setting")))
    is_exact = is_fine or (is_by_slug and any(uid in text for uid in uids))
    for town in towns:
        if _round(town.point, 4 if is_exact else 2) in points:
            return town
    # A town's former position looks just like coordinates that were given the town's name.
    is_near = any(town.is_at(point) for town, point in product(towns, points))
    if (is_exact and is_near) or (is_fine and slugify(query) in (path.stem, path.parent.name)):
        raise InputError(
            f"{show(query)} would move {path}, which is at {described[1]}, and change its events' "
            "IDs. To keep it, give those coordinates and its name. To move it, delete that feed."
        )
    return None


def _round(point: Point, digits: int) -> Point:
    return round(point[0], digits), round(point[1], digits)


def _digest(point: Point, event: str = "") -> str:
    return sha256(f"{point[0]:.4f},{point[1]:.4f} {event}".encode()).hexdigest()[:16]


def _unrounded(near: Point, digest: str) -> Point | None:
    """The position to 0.0001°, as UIDs have it, that has this digest."""
    axes = ([round(each + step / 10_000, 4) for step in range(-50, 51)] for each in near)
    return next(((n, e) for n, e in product(*axes) if _digest((n, e)) == digest), None)
