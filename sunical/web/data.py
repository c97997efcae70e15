"""The views for feeds, tables, the almanac, the Today box and the search for places."""

import json
from functools import partial

from flask import Response

from sunical.base import values
from sunical.base.findings import InputError, located
from sunical.formats.now import write_now_json
from sunical.formats.records import write_csv, write_json
from sunical.model.request import Calendar
from sunical.options.dates import FEED_SPAN, TABLE_SPAN, parse_instant_s, today
from sunical.options.requests import workload
from sunical.outputs import LARGE_BYTES, edition_of
from sunical.pages.almanac import Links, almanac_page
from sunical.pages.feeds import lone_box
from sunical.places.gazetteer import CREDIT, in_language
from sunical.solve.request import solve_now
from sunical.text.language import LANGUAGES
from sunical.web import replies
from sunical.web.addresses import feed_for, has_span, is_on, request_for
from sunical.web.query import Query, check_keys, one_value, restore_in_time, without, write_query
from sunical.web.replies import CALENDAR, CSV, HTML, JSON, cached_reply, reply
from sunical.web.where import suggestions

# Days solved whatever the span: the almanac's year, the box's months, and now.json's search.
_ALMANAC_DAYS, _BOX_DAYS, _NOW_DAYS = 366, 430, 1250
_TOWN_KEYS = ("id", "name", "region", "country", "full_name", "latitude", "longitude")


def feed(query: Query) -> Response:
    made = feed_for(query, replies.given_base_url())
    asked = made.calendar.lead
    # A feed that is too large drops last month once that is over at the place.
    month = workload(asked).megabytes > LARGE_BYTES / 1e6 and today(asked.observer.zone).month
    return cached_reply(asked, (query, asked.publication, month), CALENDAR, made.write)


def table_json(query: Query) -> Response:
    asked = request_for(query, TABLE_SPAN)
    return cached_reply(asked, query, JSON, lambda: write_json(edition_of(Calendar.of(asked))))


def table_csv(query: Query) -> Response:
    """The table as CSV. The parameter `bom` adds the byte order mark, which Excel needs."""
    asked = request_for(without(query, "bom"), TABLE_SPAN)
    with located("bom", key="bom"):
        mark = "\ufeff" if "bom" in query and is_on(one_value(query, "bom")) else ""
    return cached_reply(asked, query, CSV, lambda: mark + write_csv(edition_of(Calendar.of(asked))))


def now_json(query: Query) -> Response:
    shared = without(query, "at")
    if has_span(shared):
        raise InputError("now.json has no span. Leave it out, and give a time with at.")
    asked = request_for(shared, TABLE_SPAN, _NOW_DAYS)
    with located("at", key="at"):
        at = restore_in_time(one_value(query, "at")) if "at" in query else None
        at_s = parse_instant_s(at, asked.observer.zone)
    return reply(write_now_json(solve_now(Calendar.of(asked), at_s)), JSON, "no-cache")


def almanac(query: Query) -> Response:
    """The almanac. The parameter `page` picks the year shown; links keep the whole span."""
    shared = without(query, "page")
    asked = request_for(shared, FEED_SPAN, _ALMANAC_DAYS)
    first, last = asked.span.years[0], asked.span.years[-1]
    year = min(max(today(asked.observer.zone).year, first), last)
    if "page" in query:
        with located("page", key="page"):
            year = values.integer(one_value(query, "page"), "the year", first, last)

    root, parameters = replies.root_path(), write_query(shared)
    links = Links(
        feed=f"{replies.given_base_url() or root}feed.ics?{parameters}",
        csv=root + csv_address(shared),
        years={each: f"{root}almanac?{parameters}&page={each}" for each in range(first, last + 1)},
        home=root,
        box=f"{replies.given_base_url() or root}today?{parameters}",
    )
    identity = (links, year, today(asked.observer.zone))
    return cached_reply(
        asked, identity, HTML, partial(almanac_page, Calendar.of(asked), links, year)
    )


def today_page(query: Query) -> Response:
    """The Today box. It has no form or button, so it alone may be framed by another site."""
    asked = request_for(query, FEED_SPAN, _BOX_DAYS)
    write = partial(lone_box, Calendar.of(asked))
    response = cached_reply(asked, (query, today(asked.observer.zone)), HTML, write)
    response.content_security_policy.frame_ancestors = None
    return response


def places_json(query: Query) -> Response:
    check_keys(query, ["q", "lang"])
    with located("lang", key="lang"):
        language = values.choice(one_value(query, "lang") or "en", "language", LANGUAGES)
    places = [
        {key: getattr(town, key) for key in _TOWN_KEYS}
        | {"timezone": town.zone, "spelling": spelling, "near": near}
        | {"area": ", ".join(filter(None, in_language(town.region, town.country, language)))}
        for town, spelling, near in suggestions(one_value(query, "q"))
    ]
    document = json.dumps({"places": places, "credit": CREDIT}, ensure_ascii=False)
    return reply(document + "\n", JSON, "public, max-age=86400")


def csv_address(query: Query) -> str:
    """The URL of a feed's times as CSV. With no span, it asks for a year and not a table's week."""
    span = {} if has_span(query) else {"days": ["366"]}
    return f"table.csv?{write_query(query | span)}&bom=1"
