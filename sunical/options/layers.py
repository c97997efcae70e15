"""Options as one source gives them, and how several sources add up."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sunical.base.errors import InputError, located, show, unknown
from sunical.options.dates import SPAN_KEYS, SpanChoice
from sunical.options.table import OPTIONS, flag
from sunical.readers.entries import NOT_HEIGHT

# Parsed values by key, holding only what one source (a feed, a place, the command line) set.
Layer = dict[str, Any]

ALIASES = {"timezone": "tz", "from_": "from"}
OBSERVER_KEYS = ("method", "height", "horizon", "horizon_zero", "terrain", "eye")

_STARTS, _ENDS = ("year", "from"), ("years", "to", "days")
_CLASHES = (_STARTS, _ENDS, ("year", "to", "days"))


def parse_layer(
    given: Mapping[str, object],
    *,
    flags: bool = False,
    also_valid: tuple[str, ...] = (),
    folder: Path = Path(),
) -> Layer:
    """Keys in `also_valid` are the caller's own, and are passed over. Paths start at `folder`."""
    layer: Layer = {}

    def spelt(key: str) -> str:
        return flag(key) if flags else key

    for given_key, value in given.items():
        key = ALIASES.get(given_key, given_key)
        if given_key in also_valid:
            continue
        if key in ("elevation", "altitude"):
            raise InputError(f"unknown key {show(key)}. {NOT_HEIGHT}")
        if key not in OPTIONS:
            raise unknown("key", given_key, [*also_valid, *OPTIONS, "timezone"])
        if key in layer:
            raise InputError(f"{given_key} is set twice, under two names. Keep one.")
        if value is not None:
            with located(spelt(key) if flags else given_key):
                option = OPTIONS[key]
                layer[key] = (
                    option.parse(value, folder) if option.names_files else option.parse(value)
                )
    for keys in _CLASHES:
        if len(clash := [spelt(key) for key in keys if key in layer]) > 1:
            raise InputError(f"{' and '.join(clash)} cannot be combined. Keep one.")
    return layer


def merge(*layers: Layer) -> Layer:
    """Later layers win, and displace any span option that they clash with."""
    merged: Layer = {}
    for layer in layers:
        displaced = {key for keys in _CLASHES if layer.keys() & keys for key in keys}
        merged = {key: value for key, value in merged.items() if key not in displaced} | layer
    return merged


def span_choice(layer: Layer) -> SpanChoice:
    return SpanChoice(*map(layer.get, SPAN_KEYS))


DEFAULTS = parse_layer({key: option.default for key, option in OPTIONS.items()})
