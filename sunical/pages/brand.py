"""The template context that all pages and sheets share: site, place and legible colours."""

import colorsys
import re
from functools import lru_cache
from typing import NamedTuple

from sunical.model.request import Request
from sunical.site_file.look import COLORS, Look
from sunical.text import names, whereabouts
from sunical.text.language import Language, language_of

Rgb = tuple[float, ...]  # Red, green and blue, each from 0 to 1.

# `--tint` in style.css: in each scheme, the background with the least contrast to a link.
_LIGHT_GROUND, _DARK_GROUND = "#f3ecdb", "#1b202e"
_LINE_CONTRAST, _TEXT_CONTRAST = 3.0, 4.5  # WCAG 2.2, criteria 1.4.11 and 1.4.3.


class Shades(NamedTuple):
    """The site's colour for one colour scheme."""

    line: str
    text: str


def common_context(look: Look, language: Language, root: str) -> dict[str, object]:
    """The context for every page's template. `root` is the URL of the top of the site."""
    contact = look.contact
    is_mail = re.fullmatch(r"[\w.+-]+@[\w.-]+", contact)
    is_link = re.fullmatch(r"(https?://|mailto:)\S+", contact)
    return {
        "lang": language.tag,
        "site": look,
        "root": root,
        "contact_href": f"mailto:{contact}" if is_mail else contact if is_link else "",
        "light": look.color and _shades(look.color, _LIGHT_GROUND),
        "dark": look.color and _shades(look.color, _DARK_GROUND),
    }


def place_context(request: Request, look: Look, root: str) -> dict[str, object]:
    """The common context, plus the place's name, position, zone and conditions."""
    language, place = language_of(request), request.place
    return common_context(look, language, root) | {
        "place": whereabouts.place_name(place, language),
        "area": whereabouts.area(place, language),
        "position": whereabouts.position(request.observer, language),
        "zone": request.observer.zone,
        "conditions": names.conditions(request.observer, language),
    }


@lru_cache(maxsize=16)
def _shades(color: str, ground: str) -> Shades:
    return Shades(_legible(color, ground, _LINE_CONTRAST), _legible(color, ground, _TEXT_CONTRAST))


def _legible(color: str, ground: str, least_contrast: float) -> str:
    """The colour if it has enough contrast, or else the nearest lighter or darker one that has."""
    hue, lightness, saturation = colorsys.rgb_to_hls(*_rgb(color))
    step = 0.01 if ground == _DARK_GROUND else -0.01
    while _contrast(_rgb(color), _rgb(ground)) < least_contrast:
        lightness += step
        # Cap the saturation: a dark, saturated colour turns garish when it is lightened.
        shade = colorsys.hls_to_rgb(hue, lightness, min(saturation, 0.7))
        color = "#" + bytes(round(255 * part) for part in shade).hex()
    return color


def _rgb(color: str) -> Rgb:
    digits = COLORS.get(color.lower(), color)[1:]
    if len(digits) == 3:
        digits = "".join(2 * digit for digit in digits)
    return tuple(part / 255 for part in bytes.fromhex(digits))


def _contrast(first: Rgb, second: Rgb) -> float:
    """WCAG 2.2, "contrast ratio"."""
    darker, lighter = sorted(map(_luminance, (first, second)))
    return (lighter + 0.05) / (darker + 0.05)


def _luminance(color: Rgb) -> float:
    """WCAG 2.2, "relative luminance"."""
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in color
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
