"""The hosts' limits on size, and the warning for a site that is too large."""

from sunical.site.formats import Formats
from sunical.site_file.look import Look

LIMIT_BYTES = 1_000_000_000  # For a site on GitHub Pages or GitLab.com Pages.
REPOSITORY_BYTES = 1_000_000_000  # The most that GitHub recommends for a site's repository.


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
        "publish a shorter span, or fewer feeds or places": True,
    }
    advice = ", or ".join(remedy for remedy, would_help in remedies.items() if would_help)
    return (
        f"the site is {describe_size(size_bytes)}, and GitHub Pages and GitLab Pages hold at most "
        f"{LIMIT_BYTES / 1e9:g} GB. To publish it there, {advice}."
    )
