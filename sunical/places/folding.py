"""Names without case, accents or punctuation, so that any way of typing one finds it."""

import re
import unicodedata

# Plain data, because a site's index page folds with the same table in JavaScript.
FOLDING = {
    # Characters that remain after Unicode decomposition has split off the accents.
    "letters": {
        "ø": "o", "æ": "ae", "œ": "oe", "đ": "d", "ð": "d", "þ": "th", "ł": "l", "ı": "i",
        "ħ": "h", "ə": "e", "ß": "ss", "ς": "σ",
        **dict.fromkeys(".'’‘ʻʼ`", ""),
        **dict.fromkeys("-–/,()", " "),
    },
    # Not applied to the last word, so that "St" still begins "Stockholm".
    "words": {
        "st": "saint", "sankt": "saint", "ste": "sainte", "sta": "santa", "mt": "mount",
        "ft": "fort", "n": "north", "s": "south", "e": "east", "w": "west",
    },
}  # fmt: skip

_LETTERS = str.maketrans(FOLDING["letters"] | dict.fromkeys(map(chr, range(0x300, 0x370)), ""))
_WORDS = FOLDING["words"]
# A dot before a word stands for a space, as in St.Louis, but not one within initials, as in D.C.
_DOT_BEFORE_WORD = re.compile(r"\.(?=[^\W\d]{2})")
# How German and the Nordic languages write these letters on a keyboard that lacks them.
_DIGRAPHS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})


def fold(text: str) -> str:
    """A name's search key: `St. Pölten` gives `saint polten`."""
    if text.isascii() and text.isalpha():  # A shortcut for half of the gazetteer's million names.
        return text.lower()
    spaced = _DOT_BEFORE_WORD.sub(" ", text)
    words = unicodedata.normalize("NFKD", spaced).lower().translate(_LETTERS).split()
    if len(words) > 1:
        words[:-1] = [_WORDS.get(word, word) for word in words[:-1]]
    return " ".join(words)


def spellings(name: str) -> list[str]:
    """The folded forms of a name: `München` gives `munchen` and `muenchen`."""
    lower = unicodedata.normalize("NFC", name).lower()
    spelt_out = lower.translate(_DIGRAPHS)
    return [fold(name)] if spelt_out == lower else [fold(name), fold(spelt_out)]
