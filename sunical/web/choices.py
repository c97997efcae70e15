"""The choices on the page, as data. Each maps to an `--events` expression."""

from typing import NamedTuple

from sunical.base.marking import N_
from sunical.events.sets import SETS
from sunical.events.sets.definition import CAVEAT


class Picker(NamedTuple):
    key: str  # The parameter's name in the page's URL.
    label: str
    options: dict[str, str]  # Labels by value.

    @property
    def default(self) -> str:
        return next(iter(self.options))


class Choice(NamedTuple):
    title: str
    hint: str
    events: str  # A format string, with a field for each picker.
    pickers: tuple[Picker, ...] = ()
    takes_offset: bool = False
    caveat: str = ""


def _set_choice(key: str, hint: str) -> Choice:
    """A picker for each setting. One that needs another's word is listed with that word."""
    settings, pickers = SETS[key].settings, []
    for setting in (each for each in settings if not each.only_with):
        options = dict(setting.options)
        for other in (each for each in settings if each.only_with in options and each.only_with):
            options |= {f"{other.only_with},{w}": title for w, title in other.options.items() if w}
        pickers.append(Picker(setting.key, setting.label, options))
    fields = ",".join(f"{{{picker.key}}}" for picker in pickers)
    return Choice(SETS[key].title, hint, f"{key}({fields})", tuple(pickers), caveat=CAVEAT)


# fmt: off
_WHICH = Picker("sun", N_("Which"), {
    "sunrise,sunset": N_("Both"),
    "sunrise": N_("Only sunrise"),
    "sunset": N_("Only sunset"),
})

CHOICES = {
    "sun": Choice(N_("Sunrise and sunset"), N_("Each at its own time"),
        "{sun}", (_WHICH,), takes_offset=True),
    "day": Choice(N_("One line a day"), N_("Sunrise, sunset and the day’s length"),
        "day"),
    "photo": Choice(N_("Photography"), N_("Golden hour and blue hour"),
        "golden-hour,blue-hour"),
    "sky": Choice(N_("The night sky"), N_("Moonless dark, the Milky Way and the Moon’s phases"),
        "dark and moon-down,milky-way and moon-down,moon-phases"),
    "prayers": _set_choice("prayers", N_("From Fajr to Isha")),
    "shabbat": _set_choice("shabbat", N_("Candles and havdalah, also for festivals")),
    "zmanim": _set_choice("zmanim", N_("The hours of the Jewish day")),
    "eclipses": Choice(N_("Eclipses"), N_("Those that can be seen from there"),
        "eclipses"),
}
# fmt: on

DEFAULT_CHOICE = "sun"
PICKERS = {picker.key: picker for choice in CHOICES.values() for picker in choice.pickers}
SIDE = Picker("side", N_("Earlier or later"), {"before": N_("earlier"), "after": N_("later")})
ALARM_MINUTES = (5, 10, 15, 30, 45, 60, 120)
EXAMPLES = {
    "sunset-45m on sat,sun": N_("45 minutes before sunset, at weekends"),
    "earliest(civil-dusk, 21:30)": N_("Dusk, but no later than 21:30"),
    "Run=06:00..08:00 and daylight": N_("A named stretch of time, as far as it is light"),
}
