"""Rewrites an error for a plain-text reply, to name URL parameters instead of flags.

Only the names of options and commands are matched, so the rest of a message is free to change.
"""

import re

from sunical.options.table import OPTIONS, flag
from sunical.web.addresses import OPTION_KEYS

_COMMANDS = {"'sunical events'": "the start page", "'sunical places'": "/places.json"}
_CLI_ONLY_FLAGS = "|".join(flag(key) for key in OPTIONS if key not in OPTION_KEYS)

_QUOTED = r"(?<!\w)'.*?'(?!\w)"  # A command, or the visitor's text, which stays unchanged.
_USELESS_CLAUSE = rf";[^;.']*(?:{_CLI_ONLY_FLAGS})\b[^;.']*"
# A word after a flag is its value if it has a digit, a comma or a bar, or ends the sentence.
_FLAG = r"(?<![\w-])--(?P<name>[a-z][a-z-]+)(?P<value> (?=\S*[|\d,]|\w+\.))?"
_TERM = re.compile(f"(?P<quoted>{_QUOTED})|(?P<clause>{_USELESS_CLAUSE})|{_FLAG}")


def advice(message: object) -> str:
    """Rewrite `--horizon-zero south` as `horizon_zero=south`; drop clauses on CLI-only flags."""
    return _TERM.sub(_reworded, str(message))


def _reworded(term: re.Match[str]) -> str:
    if term["clause"]:
        return ""
    if term["quoted"]:
        words = _COMMANDS.get(term[0], term[0])
        starts_sentence = term.string.endswith((". ", "? "), 0, term.start())
        return words[0].upper() + words[1:] if starts_sentence else words
    key = term["name"].replace("-", "_")
    if key not in OPTIONS:
        return term[0]
    return f"{key}=" if term["value"] else key
