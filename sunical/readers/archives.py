"""Unpack zip archives, such as KMZ files and workbooks, within the limit on a file's size."""

import io
import zipfile
import zlib

from sunical.base import limits
from sunical.base.findings import InputError


def unpack(data: bytes, suffix: str = "") -> dict[str, bytes]:
    """Return an archive's files whose names end in `suffix`, by name."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        files = [each for each in archive.infolist() if each.filename.lower().endswith(suffix)]
        if sum(each.file_size for each in files) <= limits.FILE_BYTES:
            # Read no more than the stated size, which a damaged archive can understate.
            return {each.filename: archive.open(each).read(each.file_size + 1) for each in files}
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError("damaged, or locked with a password. Save it as a new file.") from None
    raise InputError(
        f"over the limit of {limits.FILE_BYTES // 10**6} MB when unpacked. Use a smaller file."
    )
