"""Read a user's file within the limit on its size: as bytes, text, a zip archive or TOML."""

import io
import re
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from sunical.base import limits
from sunical.base.findings import InputError, located, note, show, unknown

ZIP_START = b"PK\x03\x04"
MOST_MB = limits.FILE_BYTES // 10**6

_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_NOT_UTF_8 = re.compile("[\udc80-\udcff\0\x1b]")  # A stray byte, or a sign of UTF-16 or ISO 2022.
_CODE_PAGES = ("cp1250", "cp1251", "cp1252", "cp1254")
_REFUSED = ("mac-roman", "cp932", "cp1253", "cp1255", "cp1257")  # Known only so as not to misread.
# In a close call, Western text is the likeliest. But chardet ties Turkish with Icelandic.
_ODDS = {"cp1252": 1.1, "cp1254": 1.15}
_XML_CODE_PAGE = rb"""(?i)\s*<\?xml[^>]*encoding=["']((?:iso|win|shift|euc|gb|big5|koi8)[\w-]*)"""
_FEWEST_BYTES = 4  # With fewer outside ASCII, chardet can read Genève as Genčve.
_SAVE_AS = 'Save it as plain text in UTF-8: in a spreadsheet, choose "CSV UTF-8".'

# For measuring TOML before it is parsed.
_STRINGS_AND_COMMENTS = re.compile(
    r"""\#[^\n]*+
    |"{3}(?:[^"\\]++|\\.|"(?!""))*+(?:"{3,5})?|"(?:[^"\\\n]++|\\.)*+"?
    |'{3}(?:[^']++|'(?!''))*+(?:'{3,5})?|'[^'\n]*+'?
    """,
    re.VERBOSE | re.DOTALL,
)
# Keyboards and web pages slip these in unseen, and TOML allows them only in strings and comments.
ODD_SPACE = re.compile("[\xa0\u2000-\u200b\u202f\u3000]")
_DEEP_KEY_OR_LONG_WORD = re.compile(r"\.(?:[^.=,\n\[\]{}]*+\.){7}|(?<!\w)\w{1000}")
# A header, an inline table, or a dot in a key.
_NEW_TABLE = re.compile(r"\n[ \t]*+\[|\{|\.[^.=,\n]*+(?=[.=])")
_MOST_VALUES, _MOST_TABLES = 15 * limits.PLACES, limits.PLACES + 1000

Table = dict[str, Any]  # Of TOML.


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read ({reason}). Check the path.") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"over the limit of {MOST_MB} MB. Use a smaller file.")
    return data


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def decode(data: bytes, path: Path) -> str:
    """Return a file's text, with LF line endings."""
    data = data.removesuffix(b"\x1a")  # DOS's mark for the end of a file.
    # Loading chardet costs 35 MB, so it is spared what is plainly UTF-8.
    if _NOT_UTF_8.search(text := data.decode(errors="surrogateescape")):
        text = _detected_text(data, path)
    # A file that passed through two converters ends its lines with CR CR LF.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")


def _detected_text(data: bytes, path: Path) -> str:
    """Decode any other Unicode, a known code page, or the encoding that XML declares."""
    import chardet

    declared = re.match(_XML_CODE_PAGE, data[:300])
    encodings = (*_UNICODE, *([declared[1].decode()] if declared else _CODE_PAGES + _REFUSED))
    try:
        guesses = chardet.detect_all(
            data, True, include_encodings=encodings, max_bytes=len(data), compat_names=False
        )
        best = max(guesses, key=lambda e: e["confidence"] * _ODDS.get(e["encoding"] or "", 1))
        text = data.decode(encoding := best["encoding"] or "")
    except (ValueError, LookupError):
        text = "\0"
    if "\0" in text:
        raise InputError(f"not text in a known encoding. {_SAVE_AS}")
    if declared or encoding in _UNICODE:
        return text
    # A file does not name its code page, so show how its words were read, or stop.
    words = dict.fromkeys(re.findall(r'[^\s,;"|<>°]+', text))
    shown = first_few([show(word) for word in words if not word.isascii()])
    reading = f"read as {encoding.replace('cp', 'Windows-')}, which gives {shown}."
    is_short = len(data.translate(None, bytes(range(128)))) < _FEWEST_BYTES
    if (is_short or encoding in _REFUSED) and text != data.decode("cp1252", "replace"):
        fault = "too short to tell its encoding" if is_short else "in no encoding that is read"
        raise InputError(f"not UTF-8, and {fault}: {reading} {_SAVE_AS}")
    if shown:
        note(reading, where=(path,))
    return text


def first_few(texts: list[str], most: int = 5) -> str:
    more = len(texts) - most
    return ", ".join(texts[:most]) + (f" and {more:,} more" if more > 0 else "")


def unpack(data: bytes, suffix: str = "") -> dict[str, bytes]:
    """Return by name the files whose names end in `suffix`. Only a zip archive has any."""
    if not data.startswith(ZIP_START):
        return {}

    import zipfile
    import zlib

    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        files = [each for each in archive.infolist() if each.filename.lower().endswith(suffix)]
        if sum(each.file_size for each in files) <= limits.FILE_BYTES:
            # Read no more than the stated size, which a damaged archive can understate.
            return {each.filename: archive.open(each).read(each.file_size + 1) for each in files}
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError("damaged, or locked with a password. Save it as a new file.") from None
    raise InputError(f"over the limit of {MOST_MB} MB when unpacked. Use a smaller file.")


def read_toml(path: Path) -> Table:
    import tomllib

    text = read_text(path)
    _check_toml_size(text)
    if ODD_SPACE.search(text):
        pattern = f"({_STRINGS_AND_COMMENTS.pattern})|{ODD_SPACE.pattern}"
        text = re.sub(pattern, lambda found: found[1] or " ", text, flags=re.VERBOSE | re.DOTALL)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise InputError(
            f'not valid TOML: {error}. Write each setting once, as name = "text", with straight '
            "quotes, and close every bracket."
        ) from None
    except RecursionError:
        raise InputError("nested too deeply. A site file needs only plain lists.") from None


def _check_toml_size(text: str) -> None:
    """Refuse what would cost tomllib gigabytes: a deep key, a long number or a million tables."""
    limits.check(sum(map(text.count, "\n\"'#")), 2 * _MOST_VALUES, "lines, quotes and comments")
    bare = _STRINGS_AND_COMMENTS.sub(lambda found: "\n" * found[0].count("\n"), text)
    if found := _DEEP_KEY_OR_LONG_WORD.search(bare):
        line = bare.count("\n", 0, found.start()) + 1
        fault = "a key or number is too long, or nested too deeply. Put text in quotes."
        raise InputError(f"line {line}: {fault}")
    limits.check(sum(map(bare.count, "=,")), _MOST_VALUES, "values")
    if next(islice(_NEW_TABLE.finditer(bare), _MOST_TABLES, None), None):
        raise InputError(f"over the limit of {limits.PLACES:,} places or other tables. Use fewer.")


def as_table(value: object) -> Table:
    if not isinstance(value, dict):
        raise InputError(f"{show(value)} should be a table of key = value lines.")
    return value


def only(table: Table, valid: Iterable[str], what: str) -> Table:
    """Return the table, after refusing any key that is not valid."""
    for key in table:
        if key not in valid:
            raise unknown(what, key, valid)
    return table


def setting(table: Table, key: str, parse: Callable[[Any], Any], default: object = "") -> Any:
    """Return a key's parsed value, or the default if the key is absent."""
    with located(key):
        return parse(table[key]) if key in table else default
