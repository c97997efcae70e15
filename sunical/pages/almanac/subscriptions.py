"""What an almanac's Subscribe section says of each feed."""

from typing import NamedTuple

from sunical.base.units import to_date
from sunical.model.request import Calendar, Request
from sunical.options.dates import today
from sunical.pages.almanac.box import Embedding, embedding
from sunical.text import names
from sunical.text.language import Language


class Subscription(NamedTuple):
    name: str
    contents: str
    href: str
    csv_href: str
    url: str  # Empty if the site does not know its own address.
    box: Embedding | None
    period: str = ""
    last_day: int | None = None
    last_date: str = ""
    has_ended: bool = False

    def without_dates(self) -> "Subscription":
        return self._replace(period="", last_day=None, last_date="")


def subscription(
    feed: Request, href: str, csv_href: str, box_href: str, language: Language
) -> Subscription:
    offer = Subscription(
        name=names.calendar_name(Calendar.of(feed)),
        contents=feed.style.calendar_name or names.contents(feed, language),
        href=href,
        csv_href=csv_href,
        url=feed.publication.url,
        box=embedding(feed, box_href) if box_href else None,
    )
    if not feed.publication.runs_out:
        return offer
    first_day, last_day = feed.span
    return offer._replace(
        period=f"{language.date(first_day)} – {language.date(last_day)}",
        last_day=last_day,
        last_date=language.date(last_day),
        has_ended=to_date(last_day) < today(feed.observer.zone),
    )
