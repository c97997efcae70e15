"""Read a user's file within the limit on its size: as bytes, as text, or out of a zip archive."""

import io
import re
from pathlib import Path

from sunical.base import limits
from sunical.base.findings import InputError, note, show

ZIP_START = b"PK\x03\x04"
MOST_MB = limits.FILE_BYTES // 10**6

_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_CODE_PAGES = ("cp1250", "cp1251", "cp1252", "cp1254")
_XML_CODE_PAGE = rb"""(?i)\s*<\?xml[^>]*encoding=["']((?:iso|win|shift|euc|gb|big5|koi8)[\w-]*)"""
_FEWEST_BYTES = 4  # With fewer outside ASCII, chardet can read Genève as Genčve.
_SAVE_AS = 'Save it as plain text in UTF-8: in a spreadsheet, choose "CSV UTF-8".'
_MOST_NAMED = 5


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
    import chardet

    data = data.removesuffix(b"\x1a")  # DOS's mark for the end of a file.
    declared = re.match(_XML_CODE_PAGE, data[:300])
    encodings = (*_UNICODE, *([declared[1].decode()] if declared else _CODE_PAGES))
    try:
        encoding = chardet.detect(
            data, include_encodings=encodings, max_bytes=limits.FILE_BYTES, compat_names=False
        )["encoding"]
        text = data.decode(encoding or "")
    except (ValueError, LookupError):
        text = "\0"
    if "\0" in text:
        raise InputError(f"not text in a known encoding. {_SAVE_AS}")
    if encoding in _CODE_PAGES and not declared:
        _vouch_for(text, data, f"Windows-{encoding[2:]}", path)
    # A file that passed through two converters ends its lines with CR CR LF.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")


def _vouch_for(text: str, data: bytes, code_page: str, path: Path) -> None:
    """A file does not name its code page, so show how its words were read, or stop."""
    words = (found[0] for found in re.finditer(r'[^\s,;"|<>°]+', text))
    shown = first_few([show(word) for word in dict.fromkeys(w for w in words if not w.isascii())])
    is_short = len(data.translate(None, bytes(range(128)))) < _FEWEST_BYTES
    if is_short and text != data.decode("cp1252", "replace"):
        raise InputError(
            f"not UTF-8, and too short to tell its encoding: {code_page} gives {shown}. {_SAVE_AS}"
        )
    if shown:
        note(f"read as {code_page}, which gives {shown}.", where=(path,))


def first_few(texts: list[str]) -> str:
    more = len(texts) - _MOST_NAMED
    return ", ".join(texts[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def unpack(data: bytes, suffix: str = "") -> dict[str, bytes]:
    """Return by name the files whose names end in `suffix`. None if this is no zip archive."""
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
