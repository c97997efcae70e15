"""Recognises pages written by version 0.1.0, which did not mark them."""

import re
from pathlib import Path

from jinja2 import Environment, TemplateSyntaxError, nodes

from sunical.pages.rendering import MARK

# The end of 0.1.0's footer, in every language.
_FOOTER = re.compile(rb"sunical\. [^<]*GeoNames \(CC BY 4\.0\)\.</p>\s*</footer>")
_PAGE_TEMPLATES = ("base.html", "index.html", "almanac.html", "sheet-page.html")


def is_old_page(path: Path, page: bytes, templates: Path | None) -> bool:
    """Whether 0.1.0 wrote the page: it has that footer, or resembles the user's own layout."""
    if _FOOTER.search(page):
        return True
    layouts = [_fixed_lines(templates, name) for name in _PAGE_TEMPLATES] if templates else []
    resembles = any(_mostly_in(page, lines) for lines in layouts if lines is not None)
    return resembles and _follows_old_build(path)


def _fixed_lines(templates: Path, name: str) -> list[bytes] | None:
    """The literal lines of a template's outermost layout, or None if that is not the user's."""
    seen = set()
    while name not in seen and (templates / name).is_file():
        seen.add(name)
        try:
            tree = Environment().parse((templates / name).read_text("utf-8-sig", "replace"))
        except TemplateSyntaxError:
            return []  # The build reports the error before it writes anything.
        if not (parent := tree.find(nodes.Extends)):
            outputs = (node for node in tree.body if isinstance(node, nodes.Output))
            texts = (each.data for node in outputs for each in node.find_all(nodes.TemplateData))
            return [line.strip().encode() for text in texts for line in text.splitlines()]
        if not isinstance(parent.template, nodes.Const):
            return []
        name = str(parent.template.value)
    return None


def _mostly_in(page: bytes, lines: list[bytes]) -> bool:
    """Whether the page has at least half of the lines' text. The template may have been edited."""
    return 2 * sum(len(line) for line in lines if line in page) >= sum(map(len, lines))


def _follows_old_build(page: Path) -> bool:
    """Whether 0.1.0 could have left this page. It wrote a CSV beside each place's pages."""
    if any(page.parent.glob("*-times.csv")):
        # A year's page can be left over, but every later build replaces index.html.
        return page.name != "index.html" or not any(map(_is_marked, page.parent.glob("*.html")))
    fronts = (times.with_name("index.html") for times in page.parent.glob("*/*-times.csv"))
    return any(front.is_file() and not _is_marked(front) for front in fronts)


def _is_marked(page: Path) -> bool:
    return page.is_file() and MARK in page.read_bytes()
