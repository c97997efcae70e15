"""What `init` writes: a site file, and the workflows that publish it."""

import json
import re
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from sunical.errors import InputError, log, show
from sunical.inputs import values
from sunical.inputs.places import Place, find_place, place_at
from sunical.writers.rendering import render

# The name is not ours on PyPI, so installing by it could run a stranger's code. `.invalid` can
# never be anyone's host (RFC 2606).
PLACEHOLDER = "git+https://REPLACE-ME.invalid/sunical.git"
_SITE_FILE = "sunical.toml"
_URL = re.compile(r"(?:git\+)?((?:https?|ssh|git|file)://[\w.~:/@%+=&#\[\]-]+)", re.ASCII)

_NEXT_STEPS = """
Next:
  1. Look over sunical.toml, and set `contact`.
  2. Run `sunical build`, and open output/index.html.
  3. Commit sunical.toml and .github/ (not output/), and push them to GitHub.
  4. There, set Settings > Pages > Source to "GitHub Actions", and run the Publish workflow."""


def scaffold(folder: Path, given_places: Sequence[str], given_source: str | None) -> str:
    """Writes the files that are missing, and returns what to tell the user."""
    if given_places and (folder / _SITE_FILE).exists():
        raise InputError(
            f"{_SITE_FILE} exists, and init overwrites nothing. Add the places to it by hand; "
            "'sunical init' alone writes any missing workflow."
        )
    source = _installed_source() if given_source is None else _git_url(given_source)
    places = _places(given_places)
    files = {
        _SITE_FILE: render("init/sunical.toml", places=places, quoted=_quoted),
        **workflows(source or PLACEHOLDER),
    }
    lines = []
    for name, data in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        lines.append(f"Wrote {name}" if _create(path, data) else f"Kept {name}, which exists")
    if not source:
        lines.append(
            "\nsunical was not installed from a git URL, so publish.yml has a placeholder. "
            "Replace REPLACE-ME there with the URL of sunical's repository."
        )
    elif source.startswith("git+file:"):
        lines.append(f"\nGitHub cannot reach {source}. Put a public URL in publish.yml.")
    if not places:
        lines.append(f"\nNo place was given: add one to {_SITE_FILE} before you build.")
    return "\n".join([*lines, _NEXT_STEPS])


def workflows(source: str, site_file: str = _SITE_FILE) -> dict[str, bytes]:
    context = {
        "source": _quoted(source),
        "is_placeholder": source == PLACEHOLDER,
        "site_file": site_file,
    }
    return {
        f".github/workflows/{name}": render(f"init/{name}", **context)
        for name in ("publish.yml", "yearly.yml")
    }


def _create(path: Path, data: bytes) -> bool:
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(data)
    except BaseException:
        path.unlink()  # Or the next run would keep half a file.
        raise
    return True


def _places(given: Sequence[str]) -> list[Place]:
    places: dict[str, Place] = {}
    for text in given:
        place = find_place(text)
        if places.setdefault(place.slug, place) is not place:
            raise InputError(
                f"{show(text.strip())} has the same slug, {show(place.slug)}, as "
                f"{show(places[place.slug].name)}. Leave one out, or add its region or country."
            )
        rounded = place_at(round(place.latitude, 1), round(place.longitude, 1))
        if not place.zone and rounded[2:] != place[2:]:
            log.warning(
                "%s,%s is finer than 0.1°, and the published times alone can locate a home. "
                "%s,%s hides it, and at middle latitudes moves the times by under a minute.",
                place.latitude, place.longitude, rounded.latitude, rounded.longitude,
            )  # fmt: skip
    return list(places.values())


def _installed_source() -> str | None:
    """The URL and commit that pip recorded (PEP 610), if it installed us from git."""
    try:
        origin = json.loads(metadata.distribution("sunical").read_text("direct_url.json") or "{}")
        if origin["vcs_info"]["vcs"] == "git":
            return _git_url(f"{origin['url']}@{origin['vcs_info']['commit_id']}")
    except (metadata.PackageNotFoundError, KeyError, ValueError):
        pass
    return None


def _git_url(given: str) -> str:
    url = re.sub(r"^([\w.-]+@[\w.-]+):(?!//)", r"ssh://\1/", values.line(given, 500))
    if not (match := _URL.fullmatch(url)):
        raise InputError(
            f"--source {show(given)} is not a git URL. Write one such as "
            "https://example.org/sunical.git."
        )
    # A token in the URL would be committed with the workflow.
    return "git+" + re.sub(r"^(https?://)[^/]*@", r"\1", match[1])


def _quoted(text: str) -> str:
    """A JSON string is a valid one in TOML and YAML too, given no control characters."""
    return json.dumps(text, ensure_ascii=False)
