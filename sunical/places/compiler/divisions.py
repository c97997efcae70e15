"""Countries, regions and counties, with every name and code that people write for them.

`regions.csv` has the names of GeoNames' first-level regions (geonames.org, CC BY 4.0). Its
`iso_code` leads to ISO 3166-2, which has their local names and translations.
"""

import csv
import gettext
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pycountry
from babel import localedata

from sunical.places.compiler.sources import geonames
from sunical.places.database import TRANSLATED, Level
from sunical.places.folding import fold, spellings

_OUR_LANGUAGES = ("en", *TRANSLATED)
_COUNTRY_ALIASES = {
    "AE": ("UAE",),
    "BA": ("Bosnia",),
    "CD": ("DRC", "DR Congo"),
    "CZ": ("Czech Republic",),
    "GB": ("UK", "Britain", "Great Britain"),
    "MM": ("Burma",),
    "MO": ("Macau",),
    "NL": ("Netherlands", "Holland"),
    "PS": ("Palestine", "State of Palestine"),
    "RU": ("Russian Federation",),
    "SZ": ("Swaziland",),
    "TL": ("East Timor",),
    "TR": ("Turkey",),
    "US": ("USA", "America", "United States of America"),
}
# Words that say what kind of area it is, which people leave out.
_GENERIC = re.compile(
    r"^(state|republic|province|region|canton|county|municipality) of |^(the|county|co) "
    r"| (region|province|county|oblast|state|district|governorate|department|prefecture"
    r"|voivodeship|municipality|parish|krai|kraj|lan|sheng|shi)$"
)


class Division(NamedTuple):
    level: Level
    name: str
    country: str
    country_code: str
    region_code: str
    keys: dict[str, bool]  # Its folded names and codes, and whether each is a code.
    titles: tuple[str, ...] = ("",) * len(TRANSLATED)


def divisions() -> Iterator[Division]:
    with Path(__file__).with_name("regions.csv").open(encoding="utf-8") as file:
        regions = list(csv.DictReader(file))
    for code, country in geonames("countries").items():
        # Use the country's own languages as well as those of sunical's output.
        own = [tag.partition("-")[0] for tag in country["languages"].split(",")[:4] if tag]
        name = country["name"].strip()
        names = [name, *_COUNTRY_ALIASES.get(code, ())]
        names += [_country_names(language).get(code, "") for language in (*_OUR_LANGUAGES, *own)]
        yield Division(Level.COUNTRY, name, name, code, "", _keys(names, [code, country["iso3"]]))
        its_regions = [row for row in regions if row["country"] == code]
        yield from _within(name, code, its_regions, own)


def _within(
    country: str, code: str, regions: list[dict[str, str]], own: list[str]
) -> Iterator[Division]:
    languages = (*_OUR_LANGUAGES, *own)
    standard = {each.code: each for each in pycountry.subdivisions.get(country_code=code) or ()}
    region_codes = {f"{code}-{row['iso_code']}": row["admin1_code"] for row in regions}

    def keys(names: list[str], short: list[str], entry: Any) -> dict[str, bool]:
        if entry:
            names = names + [
                name
                for written in (entry.name, *(_translator(tag)(entry.name) for tag in languages))
                for name in _iso_names(written)
            ]
            local_code = entry.code.partition("-")[2]
            short = [*short, entry.code, *([local_code] if local_code.isalpha() else [])]
        return _keys([*names, *(_GENERIC.sub("", fold(name)) for name in set(names))], short)

    for row in regions:
        entry = standard.get(f"{code}-{row['iso_code']}")
        others = row["other_names"].split("|")
        names = [row["name"], *(name for name in others if len(name) > 5)]
        found = keys(names, [name for name in others if len(name) <= 5], entry)
        titles = tuple(_title(entry.name, tag, own) if entry else "" for tag in TRANSLATED)
        yield Division(Level.REGION, row["name"], country, code, row["admin1_code"], found, titles)
    for iso_code, entry in sorted(standard.items()):
        if iso_code not in region_codes:
            holder = entry
            while holder.parent_code and holder.code not in region_codes:
                holder = standard[holder.parent_code]
            region_code = region_codes.get(holder.code, "")
            yield Division(
                Level.COUNTY, entry.name, country, code, region_code, keys([], [], entry)
            )


def _title(written: str, language: str, own_languages: list[str]) -> str:
    """A region's name in a language. ISO's own name is in the country's first language."""
    translated = _translator(language)(written)
    if translated == written and language not in own_languages[:1]:
        return ""
    if (written, translated) == ("Georgia", "Georgien"):  # The country's name, not the state's.
        return ""
    _, whole, *_ = _iso_names(translated)
    return " ".join(whole.split())


def _iso_names(written: str) -> Iterator[str]:
    """Split ISO's forms: `Catalunya [Cataluña]`, `Wales [Cymru GB-CYM]`, `Madrid, Comunidad de`."""
    for name in re.split(r"[\[\]/;]", re.sub(r"\b[A-Z]{2}-\w+|[†*]", "", written)):
        head, _, tail = name.partition(", ")
        yield from (head, f"{tail} {head}")


def _keys(names: Iterable[str], codes: Iterable[str]) -> dict[str, bool]:
    keys = {fold(code): True for code in codes}
    keys |= {key: False for name in set(names) for key in spellings(name)}
    keys.pop("", None)
    return keys


@cache
def _country_names(language: str) -> dict[str, str]:
    # A locale with no region inherits no names, so skip the slow merge of inherited data.
    is_known = localedata.exists(language)
    data = localedata.load(language, merge_inherited=False) if is_known else {}
    return dict(data.get("territories", {}))


@cache
def _translator(language: str) -> Any:
    folder = pycountry.LOCALES_DIR
    return gettext.translation("iso3166-2", folder, [language], fallback=True).gettext
