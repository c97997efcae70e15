"""Slugs. Subscribers hold the paths made from them, so this rule must never change.

That is also why its tables are here, and not in a transliteration library.
"""

import re
import unicodedata

from sunical.base import limits, values
from sunical.base.findings import InputError, show

_SPELLINGS = """
    æ:ae œ:oe ø:o ð:d đ:d þ:th ł:l ħ:h ı:i ŋ:ng ə:e ŧ:t ': ’: ‘: ʻ: ʼ: `:
    а:a б:b в:v г:g ґ:g д:d ђ:dj е:e є:ye ж:zh з:z ѕ:dz и:i і:i ј:j к:k л:l љ:lj м:m н:n њ:nj о:o
    п:p р:r с:s т:t ћ:c у:u ф:f х:kh ц:ts ч:ch џ:dz ш:sh щ:shch ъ: ы:y ь: э:e ю:yu я:ya
    α:a β:v γ:g δ:d ε:e ζ:z η:i θ:th ι:i κ:k λ:l μ:m ν:n ξ:x ο:o π:p ρ:r σ:s τ:t υ:y φ:f χ:ch
    ψ:ps ω:o
"""
_LATIN = str.maketrans({pair[0]: pair[2:] for pair in _SPELLINGS.split()})
_ACCENTS = re.compile("[\u0300-\u036f]")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


def slugify(name: str) -> str:
    """The slug for a name. It is empty if the name has no letter or digit."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", name).casefold()).translate(_LATIN)
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in plain)
    words = [word if word.isascii() else word.encode("punycode").decode() for word in kept.split()]
    slug = "-".join(words)[: limits.SLUG_CHARACTERS].strip("-")
    return f"{slug}-place" if _WINDOWS_DEVICES.fullmatch(slug) else slug


def parse_slug(value: object, what: str = "slug") -> str:
    """Check a user's slug. Only lower case is allowed, since some file systems ignore case."""
    slug = values.line(value, limits.SLUG_CHARACTERS)
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]*", slug) or _WINDOWS_DEVICES.fullmatch(slug):
        raise InputError(
            f"the {what} {show(slug)} cannot be a file name everywhere. Use a-z, 0-9, - and _, "
            f"as in {show(slugify(slug) or 'home')}."
        )
    return slug
