"""The months of the three calendars: their names, lengths and usual spellings."""

from typing import NamedTuple

from sunical.base import N_, units
from sunical.days.calendars import ADAR, ADAR_I, GREGORIAN, HEBREW, HIJRI


class Month(NamedTuple):
    calendar: str
    number: int
    most_days: int
    title: str
    spelling: str = ""  # A pattern for the name in lower case, with only its letters left.


_GREGORIAN_DAYS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
GREGORIAN_KEYS = tuple(name[:3].lower() for name in units.MONTHS)

_SH, _KH, _AL = "(sh|sch|ch|sy|s)", "(ch|kh|h|j)", "([aeou]?[ltsd]h?)?"
_RABI, _JUMADA, _DHU = "rab(i|ee)[ae]?", "(d?j|dsch|y)[uoa]+mad[aie]l?", "(dh?|th|zh?)(o?u+|[io]+)"
_FIRST = f"(i|{_AL}([ae]+[wv]+[ae]l|o*u+la|oola))"
_SECOND = f"(ii|{_AL}((th|s|ts)aa?ni(y?ah?)?|aa?k?h[ie]r(ah?)?))"

# The keys are part of UIDs, so they can never change.
# fmt: off
MONTHS = {
    **{
        key: Month(GREGORIAN, index + 1, _GREGORIAN_DAYS[index], units.MONTHS[index])
        for index, key in enumerate(GREGORIAN_KEYS)
    },
    "muharram": Month(HIJRI, 1, 30, N_("Muharram"), "m(u|o|ou)harr?[ae]m"),
    "safar": Month(HIJRI, 2, 30, N_("Safar"), "saff?[ae]r"),
    "rabi-i": Month(HIJRI, 3, 30, N_("Rabi I"), _RABI + _FIRST),
    "rabi-ii": Month(HIJRI, 4, 30, N_("Rabi II"), _RABI + _SECOND),
    "jumada-i": Month(HIJRI, 5, 30, N_("Jumada I"), _JUMADA + _FIRST),
    "jumada-ii": Month(HIJRI, 6, 30, N_("Jumada II"), _JUMADA + _SECOND),
    "rajab": Month(HIJRI, 7, 30, N_("Rajab"), "r[ae](d?j|dsch|y)ab|recep"),
    "shaban": Month(HIJRI, 8, 30, N_("Shaban"), f"{_SH}a+ba+ne?"),
    "ramadan": Month(HIJRI, 9, 30, N_("Ramadan"), "rama?(dh?|th|z)a+n"),
    "shawwal": Month(HIJRI, 10, 30, N_("Shawwal"), f"{_SH}[ae]([wv]+|ou)a+l"),
    "dhu-al-qadah": Month(HIJRI, 11, 30, N_("Dhu al-Qadah"), f"{_DHU}{_AL}[qk][aie]+d(a[ht]?|e)?"),
    "dhu-al-hijjah": Month(
        HIJRI, 12, 30, N_("Dhu al-Hijjah"), f"{_DHU}{_AL}h[ia](d?j+|d+sch|y+)(ah?)?"),
    "nisan": Month(HEBREW, 1, 30, N_("Nisan"), "niss?[ao]n"),
    "iyar": Month(HEBREW, 2, 29, N_("Iyar"), "i[yj]+ar"),
    "sivan": Month(HEBREW, 3, 30, N_("Sivan"), "si[vw][ao]n"),
    "tammuz": Month(HEBREW, 4, 29, N_("Tammuz"), "tamm?o?u[zs]"),
    "av": Month(HEBREW, 5, 30, N_("Av"), f"(mena{_KH}em)?a[vwb]"),
    "elul": Month(HEBREW, 6, 29, N_("Elul"), "ell?o?ul"),
    "tishrei": Month(HEBREW, 7, 30, N_("Tishrei"), f"ti{_SH}r(ei|ey|ay|i|e)"),
    "cheshvan": Month(HEBREW, 8, 30, N_("Cheshvan"), f"(mar)?{_KH}e{_SH}[vw][ao]n"),
    "kislev": Month(HEBREW, 9, 30, N_("Kislev"), "(k|ch)iss?le[vwu]"),
    "tevet": Month(HEBREW, 10, 29, N_("Tevet"), "tei?[vwb]ei?(th?|s)"),
    "shevat": Month(HEBREW, 11, 30, N_("Shevat"), f"{_SH}e?[vwb]at"),
    "adar-i": Month(HEBREW, ADAR_I, 30, N_("Adar I"), "adar(i|ale(ph|f)|rishon)"),
    "adar": Month(HEBREW, ADAR, 29, N_("Adar"), "adar"),
    "adar-ii": Month(HEBREW, ADAR, 29, N_("Adar II"), "adar(ii|bei?(th?|s)|shei?ni)|veadar"),
}
# fmt: on
LEAP_MONTHS = ("adar-i", "adar-ii")  # Only a Hebrew leap year has months of these names.
