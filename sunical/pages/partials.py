"""Tells a user's own partial templates from their overrides of ours.

Each release adds built-in templates, and a user may already have a partial with such a name.
"""

from pathlib import Path

import jinja2
from jinja2 import nodes

# The names in release 0.1.0. No partial can be older, so a file with one of them is an override.
_FIRST_NAMES = {
    "almanac.css", "almanac.html", "almanac.js", "base.html", "extremes.html", "graph.html",
    "index.css", "index.html", "index.js", "months.html", "sheet-page.html", "sheet.css",
    "sheet.html", "skyline.html", "style.css", "subscribe.html", "today.html",
}  # fmt: skip
_REFERENCES = (nodes.Extends, nodes.Include, nodes.Import, nodes.FromImport)


def own_partials(folder: Path, built_in: dict[str, Path]) -> set[str]:
    """The files in a user's folder that their templates include, import or extend.

    A line that a copy of our template shares with the original does not count.
    """
    own: set[str] = set()
    waiting, seen = list(built_in), set(built_in)
    while waiting:
        name = waiting.pop()
        references = _references(folder / name)
        is_copy = name in built_in and f"sunical/{name}" not in _names(references)
        ours = _references(built_in[name]) if references and is_copy else []
        named = _names([each for each in references if each not in ours])
        own |= {each for each in named - _FIRST_NAMES if (folder / each).is_file()}
        waiting += own - seen
        seen |= own
    return own


def _references(path: Path) -> list[nodes.Node]:
    try:
        tree = jinja2.Environment().parse(path.read_text(encoding="utf-8-sig"))
    except (OSError, UnicodeError, jinja2.TemplateSyntaxError):
        return []  # The file is absent, or its fault is reported when a page uses it.
    return list(tree.find_all(_REFERENCES))


def _names(references: list[nodes.Node]) -> set[str]:
    constants = (constant for each in references for constant in each.find_all(nodes.Const))
    return {constant.value for constant in constants if isinstance(constant.value, str)}
