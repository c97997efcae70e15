"""What subscribers get once a place or a feed is retired."""

import numpy as np

from sunical.base.units import DAY_S, year_days
from sunical.formats.rfc5545 import Entries, calendar
from sunical.formats.uids import plain_uid
from sunical.model.request import Request
from sunical.options.dates import today
from sunical.text import names
from sunical.text.language import language_of


def write_retired_feed(request: Request, stamp_s: int) -> bytes:
    """One all-day notice. It lasts for years, so that it shows on whichever day someone looks."""
    language = language_of(request)
    name = names.calendar_name(request, language)
    advice = language.say("No more times will come. You can unsubscribe.")
    if request.contact:
        advice += f"\n{language.say('Contact:')} {request.contact}"
    this_year = today(request.observer.zone).year
    first_day = year_days(this_year)[0]
    last_day = max(request.last_day, year_days(this_year + 1)[1])
    notice = Entries(
        uids=[plain_uid(request.observer, f"notice:retired:{request.slug}:{request.feed_name}")],
        titles=[language.say("This calendar has been retired: {name}", name=name)],
        descriptions=[advice],
        start_s=np.array([first_day * DAY_S]),
        end_s=np.array([(last_day + 1) * DAY_S]),
        all_day=True,
    )
    return calendar(name, advice, request.url, [notice], stamp_s)
