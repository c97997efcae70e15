"""Pages from templates, ours and the user's, and the variables that every page has."""

import colorsys
import json
import re
import traceback
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from pathlib import Path

import jinja2
import jinja2.meta
from markupsafe import Markup
from rcssmin import cssmin
from rjsmin import jsmin

from sunical.base.findings import InputError, nearest, note
from sunical.model import Request, Translations
from sunical.readers.textfiles import read_text
from sunical.site_file import Look, files_in
from sunical.text import names
from sunical.text.language import Language, language_for, language_of

# The files that a user's folder can replace. docs/almanac.md gives their blocks and variables.
PUBLIC = (
    "base.html", "almanac.html", "today-box.html", "sheet-page.html", "trip.html", "index.html",
    "404.html", "signpost.html", "redirect.html", "style.css", "extra.css",
)  # fmt: skip
# Marks a page as ours, so that a later run may replace it.
MARK = b'<meta name="generator" content="sunical">'

_REPLACEABLE = f"A file there can replace only {', '.join(PUBLIC)}."
_OURS = "sunical/"  # Before a template's name, it means the built-in one.
_PACKAGE = Path(__file__).parent.parent
# A wheel carries the templates inside the package; a checkout has them beside it.
TEMPLATES = (_PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent) / "templates"
# Templates in these folders go by their bare file names.
_FOLDERS = [
    TEMPLATES / name for name in ("shared", "almanac", "sheets", "trips", "index", "signposts")
]

_RELATIVE_URL = re.compile(r"""url\(\s*+["']?+(?![a-z][\w+.-]*:|/|#|\.\./)""", re.I)
_PAGE_SUFFIXES = (".html", ".css", ".js")
_MINIFIERS = {".css": cssmin, ".js": jsmin}
_JINJA_TAG = re.compile(r"(\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\})")
_FIXED_TEXT = re.compile(r"""\b_\(("[^"]*"|'[^']*')\)""")
_OPENING_TAGS = re.compile(rb"(\s*(<!--.*?-->|<(!doctype|html|head)\b[^>]*>))*", re.I | re.S)

# `--tint` in style.css: in each scheme, the background with the least contrast to a link.
_LIGHT_GROUND, _DARK_GROUND = "#f3ecdb", "#1b202e"
_CONTRASTS = {"line": 3.0, "text": 4.5}  # WCAG 2.2, criteria 1.4.11 and 1.4.3.


def render(name: str, /, **context: object) -> bytes:
    """Fill in a template. A page's context has the look, which names the user's folder."""
    templates: Path | None = getattr(context.get("site"), "templates", None)
    try:
        code = str(context.get("lang", "en")).partition("-")[0]
        environment = _environment(templates, code, context.get("translations"))
        # Inlined CSS resolves its relative URLs from the page, and not from the top of the site.
        css, root = str(environment.globals["extra_css"]), str(context.get("root", ""))
        extra_css = _RELATIVE_URL.sub(lambda opening: opening[0] + root, css)
        pieces = environment.get_template(name, _OURS).generate(context, extra_css=extra_css)
        data = b"".join(map(str.encode, pieces))  # Most are ASCII, which is quick to encode alone.
    except Exception as error:
        if templates is None:
            raise
        # A user's template can fail in any way that Python can.
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [frame for frame in frames if Path(frame.filename).is_relative_to(templates)]
        is_missing = isinstance(error, jinja2.TemplateNotFound)
        fault = str(error).partition(" in search")[0] if is_missing else error
        raise InputError(
            f"{fault or type(error).__name__}. Correct the template.",
            hint="If it is a copy of an earlier release's, extend the built-in one instead.",
        ).at(f"{theirs[-1].filename}: line {theirs[-1].lineno}" if theirs else templates) from None
    # The mark is not in base.html, because a user can replace that.
    opening = _OPENING_TAGS.match(data) if name.endswith(".html") else None
    return data.replace(opening[0], b"%b\n%b" % (opening[0], MARK), 1) if opening else data


class _Loader(jinja2.FileSystemLoader):
    """Loads a name that begins with `_OURS` from the package, and any other from the user's folder.

    It minifies our scripts and styles. rjsmin cannot read one template literal inside another.
    """

    def get_source(
        self, environment: jinja2.Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        if not template.startswith(_OURS):
            return super().get_source(environment, template)
        ours = jinja2.FileSystemLoader([*_FOLDERS, TEMPLATES])
        source, path, is_current = ours.get_source(environment, template.removeprefix(_OURS))
        if minify := _MINIFIERS.get(Path(template).suffix):
            pieces = _JINJA_TAG.split(source)
            # Minified code is full of what Jinja takes for its own tags.
            pieces[::2] = ["{% raw %}" + minify(code) + "\n{% endraw %}" for code in pieces[::2]]
            source = "".join(pieces)
        else:  # Jinja runs a filter on a constant only once, but a call for every page.
            source = _FIXED_TEXT.sub(r"(\1|_)", source)
        return source, path, is_current


class _Environment(jinja2.Environment):
    users_folder: Path | None = None

    def join_path(self, template: str, parent: str) -> str:
        """Which file a name in `parent` means. Ours take only the public names from the user."""
        may_be_theirs = template in PUBLIC or not parent.startswith(_OURS)
        is_theirs = self.users_folder and may_be_theirs and (self.users_folder / template).is_file()
        return template if is_theirs else _OURS + template.removeprefix(_OURS)


@lru_cache(maxsize=16)
def _environment(
    templates: Path | None, language: str, own: Translations | None
) -> jinja2.Environment:
    environment = _Environment(
        loader=_Loader(templates or [], encoding="utf-8-sig"),
        # What `init` writes is TOML and YAML, whose strings are quoted before they get here.
        autoescape=lambda name: not (name or "").startswith(f"{_OURS}init/"),
        undefined=jinja2.StrictUndefined,
        auto_reload=False,
        cache_size=-1,  # A plain dictionary, which is quicker for each `include`.
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.users_folder = templates
    words = language_for(None if language == "en" else language, None, 60, own)
    # With no fields, a message keeps its placeholders, for a script to fill in.
    environment.globals["_"], environment.filters["_"] = words.say, words.translate
    environment.globals["once"] = _once
    # A user's base.html may use these, even on a page that is about no place.
    environment.globals |= dict.fromkeys(("place", "position", "zone", "year"), "")
    # Not a template: minified CSS is full of what Jinja takes for comments.
    extra = templates and templates / "extra.css"
    environment.globals["extra_css"] = read_text(extra) if extra and extra.is_file() else ""
    return environment


def _once(
    kept: dict[object, list[str]], key: object, fillings: Iterable[str], caller: Callable[[], str]
) -> str:
    """For `{% call once(...) %}`, round a part that is the same on many places' pages.

    Each `<!--own-->` in it takes the next of the page's own `fillings`, which are HTML.
    """
    if key not in kept:
        kept[key] = str.split(caller(), "<!--own-->")
    return "".join(chain(*zip(kept[key], [*fillings, ""], strict=True)))


def script_json(data: object) -> Markup:
    """JSON that is safe inside a script element."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    return Markup(text.replace("<", "\\u003c"))


def note_unused(templates: Path, published: Collection[Path], output: Path) -> None:
    """Give a note for each file in the user's folder that no page uses and no build publishes."""
    used = [templates / name for name in PUBLIC if (templates / name).is_file()]
    for path in used:  # It grows as it is read.
        with suppress(UnicodeError, jinja2.TemplateSyntaxError):  # Rendering reports these.
            tree = jinja2.Environment().parse(path.read_text("utf-8-sig"))
            named = {templates / (n or "") for n in jinja2.meta.find_referenced_templates(tree)}
            used += [each for each in named.difference(used) if each.is_file()]
    # A folder that is the whole project has many other files, which are not meant for pages.
    is_project, known = any(templates.glob("*.toml")), {*used, *published}
    at_top = (each for each in sorted(templates.glob("[!.]*")) if each.suffix in _PAGE_SUFFIXES)
    for path in filter(Path.is_file, at_top) if is_project else files_in(templates):
        if not (path in known or path.resolve().is_relative_to(output.resolve())):
            match = nearest(path.name, PUBLIC, cutoff=0.85)
            advice = f"Did you mean {templates / match}?" if match else _REPLACEABLE
            note(f"Nothing uses {path}. {advice}")


def common_context(look: Look, language: Language, root: str) -> dict[str, object]:
    """The variables of every page. `root` is the URL of the top of the site."""
    contact = look.contact
    is_mail = re.fullmatch(r"[\w.+-]+@[\w.-]+", contact)
    is_link = re.fullmatch(r"(https?://|mailto:)\S+", contact)
    return {
        "lang": language.tag,
        "dir": language.direction,
        "translations": language.translations,
        "site": look,
        "root": root,
        "home": root and f"{root}index.html",
        "contact_href": f"mailto:{contact}" if is_mail else contact if is_link else "",
        "light": look.color and _shades(look.color, _LIGHT_GROUND),
        "dark": look.color and _shades(look.color, _DARK_GROUND),
    }


def place_context(request: Request, look: Look, root: str) -> dict[str, object]:
    """The common context, plus the place's name, position, zone, skyline and conditions."""
    language, place = language_of(request), request.place
    return common_context(look, language, root) | {
        "place": names.place_name(place, language),
        "area": names.area(place, language),
        "position": names.position(request.observer, language),
        "zone": request.observer.zone,
        "skyline": bool(request.observer.skyline),
        "conditions": names.conditions(request.observer, language, on_a_page=True),
    }


@lru_cache(maxsize=16)
def _shades(color: str, ground: str) -> dict[str, str]:
    """The site's colour, or the nearest lighter or darker one that is legible on a background."""
    hue, lightness, saturation = colorsys.rgb_to_hls(*(c / 255 for c in bytes.fromhex(color[1:])))
    shades = {}
    for use, least_contrast in _CONTRASTS.items():
        while _contrast(color, ground) < least_contrast:
            lightness += 0.01 if ground == _DARK_GROUND else -0.01
            # Cap the saturation: a dark, saturated colour turns garish when it is lightened.
            shade = colorsys.hls_to_rgb(hue, lightness, min(saturation, 0.7))
            color = "#" + bytes(round(255 * part) for part in shade).hex()
        shades[use] = color
    return shades


def _contrast(*colors: str) -> float:
    """WCAG 2.2, "contrast ratio" and "relative luminance"."""
    luminances = []
    for color in colors:
        parts = (part / 255 for part in bytes.fromhex(color[1:]))
        r, g, b = (p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts)
        luminances.append(0.2126 * r + 0.7152 * g + 0.0722 * b)
    return (max(luminances) + 0.05) / (min(luminances) + 0.05)
