"""Sunrise and sunset calendar feeds and almanacs for any point on Earth.

Only the names in `__all__` are public. Every module inside the package is private, apart from the
WSGI application `sunical.web:app`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sunical.base.findings import InputError

if TYPE_CHECKING:
    from sunical.api import almanac, feed, now, positions, table, times
    from sunical.formats.now import Now, Position
    from sunical.formats.records import Day, Occurrence
    from sunical.options.table import Options

__all__ = [
    "Day",
    "InputError",
    "Now",
    "Occurrence",
    "Options",
    "Position",
    "almanac",
    "feed",
    "now",
    "positions",
    "table",
    "times",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # On first use, so that the command line can set numpy up before it is imported.
        if name in __all__:
            for module in ("api", "formats.now", "formats.records"):
                if found := getattr(import_module(f"sunical.{module}"), name, None):
                    return found
        raise AttributeError(f"module 'sunical' has no attribute {name!r}")
