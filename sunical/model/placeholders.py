"""Titles and descriptions: text with a closed list of `{placeholders}`."""

import re
from functools import lru_cache
from typing import NamedTuple

from sunical.base import N_, values
from sunical.base.findings import InputError, show, unknown

PLACEHOLDERS = (
    "event", "time", "start", "end", "duration", "date", "weekday", "zone", "place",
    "bearing", "compass", "end_bearing", "end_compass", "sunrise", "sunset", "length", "change",
    "illumination", "hijri", "hebrew", "festival", "plan",
)  # fmt: skip


class Pattern(NamedTuple):
    """Literal text alternating with placeholder names. It starts and ends with a literal."""

    literals: tuple[str, ...]
    names: tuple[str, ...]


def parse_title(value: object) -> Pattern:
    return compile_pattern(values.line(value, limit=500))


def parse_description(value: object) -> Pattern:
    return compile_pattern(values.text(value))


@lru_cache(maxsize=256)
def compile_pattern(text: str) -> Pattern:
    literals, names = [""], []
    for token in re.findall(r"\{\{|\}\}|\{[^{}]*\}|[{}]|[^{}]+", text):
        if token in ("{", "}"):
            raise InputError(
                N_(
                    "{text} has a lone {brace}. Close the placeholder, "
                    "or write {brace}{brace} for the brace itself."
                ),
                text=show(text),
                brace=token,
            )
        if token in ("{{", "}}"):
            literals[-1] += token[0]
        elif not token.startswith("{"):
            literals[-1] += token
        elif token[1:-1] in PLACEHOLDERS:
            names.append(token[1:-1])
            literals.append("")
        else:
            raise unknown("placeholder", token, [f"{{{name}}}" for name in PLACEHOLDERS])
    return Pattern(tuple(literals), tuple(names))
