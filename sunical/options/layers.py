"""Layers of options: each source's options are parsed into a layer, and layers are merged."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sunical.base import N_
from sunical.base.findings import InputError, Setting, located, show, unknown
from sunical.events.day_parser import NO_DAY_LEFT, Exceptions
from sunical.options.table import OPTIONS, flag
from sunical.readers.entries import NOT_HEIGHT

# Parsed values by key, holding only what one source (a feed, a place, the command line) set.
Layer = dict[str, Any]

ALIASES = {"timezone": "tz", "from_": "from"}
OBSERVER_KEYS = ("method", "height", "horizon", "horizon_zero", "obstacle", "terrain", "eye")

_STARTS, _ENDS = ("year", "from"), ("years", "to", "days")
_CLASHES = (_STARTS, _ENDS, ("year", "to", "days"), *(("ahead", key) for key in _STARTS + _ENDS))


def parse_layer(
    given: Mapping[str, object],
    *,
    flags: bool = False,
    also_valid: tuple[str, ...] = (),
    folder: Path = Path(),
) -> Layer:
    """Parse options, skipping the keys in `also_valid`. Paths are relative to `folder`."""
    layer: Layer = {}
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
            with located(flag(key) if flags else given_key, key):
                parse = OPTIONS[key].parse
                layer[key] = parse(value, folder) if OPTIONS[key].names_files else parse(value)
    for keys in _CLASHES:
        if len(clash := [key for key in keys if key in layer]) > 1:
            first, second = (Setting(key) if flags else key for key in clash[:2])
            message = N_("{first} and {second} cannot be combined. Keep one.")
            raise InputError(message, first=first, second=second, key=clash[1])
    return layer


def merge(*layers: Layer) -> Layer:
    """Merge layers. Later ones win, and remove any earlier span option that they clash with.

    Dates that are only exceptions take their days from the layer below.
    """
    merged: Layer = {}
    for layer in layers:
        displaced = {key for keys in _CLASHES if layer.keys() & keys for key in keys}
        if isinstance(layer.get("dates"), Exceptions) and "dates" in merged:
            # The result keeps the lower layer's type, since it may be merged again.
            dates = type(merged["dates"])(*(merged["dates"] & layer["dates"]))
            if dates.is_empty:
                raise InputError(NO_DAY_LEFT, key="dates", where=("dates",))
            layer = layer | {"dates": dates}
        merged = {key: value for key, value in merged.items() if key not in displaced} | layer
    return merged


DEFAULTS = parse_layer({key: option.default for key, option in OPTIONS.items()})
