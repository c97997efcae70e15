"""The hosts' limit on a site's size, and the settings that reduce the size."""

from typing import NamedTuple

from sunical.site.formats import Formats
from sunical.site_file.look import Look

LIMIT_BYTES = 1_000_000_000  # For a site on GitHub Pages or GitLab.com Pages.


class Settings(NamedTuple):
    """The site file's settings that decide a site's size."""

    years: int = 4
    times_csv: bool = True
    later_pages: bool = True


def describe_size(size_bytes: float) -> str:
    if size_bytes >= 1e9:
        return f"{size_bytes / 1e9:,.2f} GB"
    return f"{size_bytes / 1e6:.1f} MB" if size_bytes >= 1e6 else f"{size_bytes / 1e3:.0f} kB"


def size_warning(size_bytes: int, look: Look, formats: Formats) -> str:
    """A warning that the site is too large to host, or an empty string if it fits."""
    if size_bytes <= LIMIT_BYTES:
        return ""
    remedies = {
        "set times_csv = false under [site]": formats.html and look.times_csv,
        "set later_pages = false under [site]": formats.has_pages and look.later_pages,
        "leave out --pdf": formats.pdf,
        "publish fewer years, feeds or places": True,
    }
    advice = ", or ".join(remedy for remedy, would_help in remedies.items() if would_help)
    return (
        f"the site is {describe_size(size_bytes)}, and GitHub Pages and GitLab Pages hold at most "
        f"{LIMIT_BYTES / 1e9:g} GB. To publish it there, {advice}."
    )
