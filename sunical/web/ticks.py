"""Reads the page's addresses of release 0.2.0, in which `what` lists the boxes that were ticked."""

from sunical.base import limits, values
from sunical.base.units import DAY_S, MINUTE_S
from sunical.web.query import Query, one_value
from sunical.web.recipes import RECIPES

TICK_KEYS = ("what", "sun", "offset", "side", "prayers", "asr", "nights")
LONGEST_OFFSET_MINUTES = limits.DURATION_DAYS * DAY_S // MINUTE_S


def ticked_events(query: Query) -> list[str]:
    def given(key: str, default: str = "") -> str:
        return one_value(query, key).strip() or default

    minutes = values.integer(given("offset", "0"), "the offset", 0, LONGEST_OFFSET_MINUTES)
    is_after = values.choice(given("side", "before"), "side", ("before", "after")) == "after"
    offset = f"{'+' if is_after else '-'}{minutes}m" if minutes else ""
    words = filter(None, (given("prayers", "mwl"), given("asr"), given("nights")))
    events = {key: recipe.events for key, recipe in RECIPES.items()} | {
        "sun": ",".join(each + offset for each in given("sun", "sunrise,sunset").split(",")),
        "prayers": f"prayers({','.join(words)})",
    }
    default = [] if "events" in query else ["sun"]
    ticked = values.items(query.get("what", default), limits.EVENTS, "events")
    keys = {values.choice(key, "choice", RECIPES) for key in ticked}
    return [text for key, text in events.items() if key in keys]
