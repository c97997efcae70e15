"""The page's starting points. Each adds its events to the list, where they can be changed."""

from typing import NamedTuple

from sunical.base import N_
from sunical.events.sets import SETS


class Recipe(NamedTuple):
    title: str
    hint: str
    events: str
    label: str = ""  # For a recipe of one event. It is translated when the event is added.


# The keys are in released addresses, as in `what=photo`.
# fmt: off
RECIPES = {
    "sun": Recipe(N_("Sunrise and sunset"), N_("Each at its own time"), "sunrise,sunset"),
    "day": Recipe(N_("One line a day"), N_("Sunrise, sunset and the day’s length"), "day"),
    "photo": Recipe(N_("Photography"), N_("Golden hour and blue hour"), "golden-hour,blue-hour"),
    "sky": Recipe(N_("The night sky"), N_("Moonless dark, the Milky Way and the Moon’s phases"),
        "dark and moon-down,milky-way and moon-down,moon-phases"),
    "prayers": Recipe(SETS["prayers"].title, N_("From Fajr to Isha"), "prayers(mwl)"),
    "shabbat": Recipe(SETS["shabbat"].title, N_("Candles and havdalah, also for festivals"),
        "shabbat"),
    "zmanim": Recipe(SETS["zmanim"].title, N_("The hours of the Jewish day"), "zmanim"),
    "eclipses": Recipe(N_("Eclipses"), N_("Those that can be seen from there"), "eclipses"),
    "hens": Recipe(N_("Keeping hens"), N_("Dusk, but no later than 21:30"),
        "earliest(civil-dusk,21:30)", N_("Shut the hens in")),
    "stars": Recipe(N_("Stargazing"), N_("Dark, moonless hours at weekends"),
        "dark and moon-down on fri,sat"),
    "pilot": Recipe(N_("Flying"), N_("From an hour after sunset to an hour before sunrise"),
        "sunset+1h..sunrise-1h", N_("Night")),
    "hunter": Recipe(N_("Hunting"), N_("Daylight, with half an hour more at each end"),
        "sunrise-30m..sunset+30m", N_("Shooting hours")),
}
# fmt: on
