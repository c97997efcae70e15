"""What the index's script searches: each place's names, region, position and size."""

import json
from collections.abc import Iterable, Sequence

from sunical.places.areas import area_keys
from sunical.places.database import Kind
from sunical.places.folding import FOLDING, fold, spellings
from sunical.places.towns import alternate_names, town_called
from sunical.site_file.reader import SitePlace


def search_json(places: Sequence[SitePlace]) -> str:
    """The search data for `index-match.js`, as JSON that is safe inside a script element."""
    towns = [
        town_called(page.place.name, page.observer.latitude, page.observer.longitude)
        for page in (place.page.lead for place in places)
    ]
    alternates = alternate_names(filter(None, towns))
    initials = alternate_names(filter(None, towns), Kind.INITIALS)
    areas: dict[tuple[str, str], int] = {}
    rows = []
    for place, town in zip(places, towns, strict=True):
        page = place.page.lead
        names = spellings(page.place.spelling or page.place.name)
        others = [fold(slug) for slug in place.slugs]
        if town:
            others += [*spellings(town.name), *alternates[town.id]]
            others += map(str.upper, initials[town.id])
        # If the list of places gives no region or country, search by the gazetteer's.
        region = page.place.region or (town.region if town else "")
        country = page.place.country or (town.country if town else "")
        rows.append(
            (
                page.place.slug,
                _joined(names),
                _joined(name for name in dict.fromkeys(others) if name not in names),
                areas.setdefault((region, country), len(areas)),
                round(page.observer.latitude, 4),
                round(page.observer.longitude, 4),
                town.population if town else 0,
            )
        )
    keys = [_joined(area_keys(*area)) for area in areas]
    data = {"folding": FOLDING, "areas": keys, "rows": rows}
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def _joined(names: Iterable[str]) -> str:
    """The names as `|a|b|`. One string is much quicker to search than a list."""
    return f"|{'|'.join(name.replace('|', '') for name in names)}|"
