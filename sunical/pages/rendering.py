"""Jinja, with our templates and the user's overrides."""

import re
import traceback
import zlib
from base64 import b64encode
from collections.abc import Callable, Collection
from functools import lru_cache
from pathlib import Path

import jinja2
from rcssmin import cssmin
from rjsmin import jsmin

from sunical.base.errors import log
from sunical.base.findings import InputError, nearest
from sunical.base.units import MINUTE_S
from sunical.pages.partials import own_partials
from sunical.readers.textfiles import read_text
from sunical.text.language import language_for

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the templates inside the package; a checkout has them beside it.
_BUILT_IN = (
    _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"
)
# Templates in these folders go by their bare file names, as users' overrides do.
_FOLDERS = [_BUILT_IN / name for name in ("shared", "almanac", "sheets", "index", "signposts")]

# Marks a page as ours, so that a later run may replace it.
MARK = b'<meta name="generator" content="sunical">'
_RELATIVE_URL = re.compile(r"""url\(\s*+["']?+(?![a-z][\w+.-]*:|/|#|\.\./)""", re.I)
_MINIFIERS = {".css": cssmin, ".js": jsmin}
_JINJA_TAG = re.compile(r"(\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\})")
_FIXED_TEXT = re.compile(r"""\b_\(("[^"]*"|'[^']*')\)""")
_OPENING_TAGS = re.compile(rb"(\s*(<!--.*?-->|<(!doctype|html|head)\b[^>]*>))*", re.I | re.S)


class _Loader(jinja2.ChoiceLoader):
    load = jinja2.BaseLoader.load  # Keeps "sunical/" in a template's name, for `join_path`.


class _BuiltInLoader(jinja2.FileSystemLoader):
    """Drops comments and spare spaces from our scripts and styles, which every page repeats.

    rjsmin cannot read one template literal inside another.
    """

    def get_source(
        self, environment: jinja2.Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        source, path, is_current = super().get_source(environment, template)
        if minify := _MINIFIERS.get(Path(template).suffix):
            pieces = _JINJA_TAG.split(source)
            # Minified code is full of what Jinja takes for its own tags.
            pieces[::2] = ["{% raw %}" + minify(code) + "\n{% endraw %}" for code in pieces[::2]]
            source = "".join(pieces)
        else:  # Jinja runs a filter on a constant only once, but a call for every page.
            source = _FIXED_TEXT.sub(r"(\1|_)", source)
        return source, path, is_current


class _Environment(jinja2.Environment):
    users_folder = Path()
    own_partials: Collection[str] = ()

    def join_path(self, template: str, parent: str) -> str:
        """The template to load for a name in `parent`. Ours never load a user's own partial."""
        if template in self.own_partials and not (self.users_folder / parent).is_file():
            return f"sunical/{template}"
        return template


def render(name: str, overrides: Path | None = None, /, **context: object) -> bytes:
    try:
        environment = _environment(overrides, str(context.get("lang", "en")).partition("-")[0])
        extra_css = _rooted(str(environment.globals["extra_css"]), str(context.get("root", "")))
        template = environment.get_template(environment.join_path(name, "sunical/"))
        data = template.render(context, extra_css=extra_css).encode()
    except Exception as error:
        if overrides is None:
            raise
        # A user's template can fail in any way that Python can.
        raise InputError(
            f"{_where(error, overrides)}: {error or type(error).__name__}. Correct the template."
        ) from None
    return _marked(data) if name.endswith(".html") else data


def _rooted(css: str, root: str) -> str:
    """Prefix relative URLs with `root`, since inlined CSS resolves them from the page."""
    return _RELATIVE_URL.sub(lambda opening: opening[0] + root, css)


def _marked(page: bytes) -> bytes:
    """Insert `MARK`. It is not in base.html, because a user can replace that."""
    opening = _OPENING_TAGS.match(page)
    at = opening.end() if opening else 0
    return b"".join([page[:at], b"\n", MARK, page[at:]])


@lru_cache(maxsize=16)
def _environment(overrides: Path | None, language: str) -> jinja2.Environment:
    built_in = _BuiltInLoader([*_FOLDERS, _BUILT_IN])
    loaders = [built_in, jinja2.PrefixLoader({"sunical": built_in})]
    if overrides:
        loaders.insert(0, jinja2.FileSystemLoader(overrides, encoding="utf-8-sig"))
    environment = _Environment(
        loader=_Loader(loaders),
        # What `init` writes is TOML and YAML, whose strings are quoted before they get here.
        autoescape=lambda name: not (name or "").startswith("init/"),
        undefined=jinja2.StrictUndefined,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    if overrides:
        environment.users_folder = overrides
        environment.own_partials = own_partials(overrides, _built_in_files())
    environment.filters["compressed"] = _compressed
    say = language_for(None if language == "en" else language, None, MINUTE_S).say
    environment.globals["_"] = environment.filters["_"] = say
    # Not a template: minified CSS is full of what Jinja takes for comments.
    extra = overrides and overrides / "extra.css"
    environment.globals["extra_css"] = read_text(extra) if extra and extra.is_file() else ""
    return environment


def _compressed(html: str) -> str:
    return b64encode(zlib.compress(html.encode())).decode()


def _built_in_files() -> dict[str, Path]:
    return {path.name: path for folder in _FOLDERS for path in folder.iterdir()}


def check_overrides(overrides: Path) -> None:
    """Warn of templates that look like overrides, but have the wrong name or folder."""
    built_in = _built_in_files()
    own = {overrides / name for name in own_partials(overrides, built_in)}
    for path in (overrides / each.relative_to(_BUILT_IN) for each in built_in.values()):
        if path.is_file() and path not in own:
            log.warning("%s overrides no template. Move it up into %s.", path, overrides)
    names = ["extra.css", *built_in]
    for path in overrides.iterdir():
        match = path.is_file() and nearest(path.name, names, cutoff=0.85)
        if match and path.name not in names and path not in own:
            log.warning("%s overrides no template. Did you mean %s?", path, match)


def _where(error: Exception, overrides: Path) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    inside = [frame for frame in frames if Path(frame.filename).is_relative_to(overrides)]
    return f"{inside[-1].filename}: line {inside[-1].lineno}" if inside else str(overrides)
