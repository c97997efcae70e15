"""The choices on the page, as data. Each maps to an `--events` expression."""

from typing import NamedTuple

from sunical.base.marking import N_
from sunical.events.sets import SETS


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


# fmt: off
_WHICH = Picker("sun", N_("Which"), {
    "sunrise,sunset": N_("Both"),
    "sunrise": N_("Only sunrise"),
    "sunset": N_("Only sunset"),
})
_METHOD = Picker("prayers", N_("Method"), {
    "mwl": N_("Muslim World League"),
    "isna": N_("North America (ISNA)"),
    "egypt": N_("Egypt"),
    "karachi": N_("Karachi"),
    "singapore": N_("Singapore"),
})
_ASR = Picker("asr", N_("Asr"), {
    "": N_("One shadow length"),
    "hanafi": N_("Two lengths (Hanafi)"),
})
_SHORT_NIGHTS = Picker("nights", N_("In short nights"), {
    "": N_("No adjustment"),
    "middle": N_("Middle of the night"),
    "seventh": N_("A seventh of the night"),
    "angle": N_("By the angle"),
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
    "prayers": Choice(SETS["prayers"].title, N_("From Fajr to Isha"),
        "prayers({prayers},{asr},{nights})", (_METHOD, _ASR, _SHORT_NIGHTS),
        caveat=SETS["prayers"].caveat),
    "shabbat": Choice(SETS["shabbat"].title, N_("Candles 18 minutes before sunset, and havdalah"),
        "shabbat",
        caveat=SETS["shabbat"].caveat),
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
