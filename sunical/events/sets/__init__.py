"""Ready-made sets. Each turns its arguments, and perhaps the place, into labelled expressions."""

from sunical.events.sets.jewish import SHABBAT, ZMANIM
from sunical.events.sets.prayers import PRAYERS

SETS = {"prayers": PRAYERS, "shabbat": SHABBAT, "zmanim": ZMANIM}
