"""The hosts that `init` can set up, and where their runners install sunical from."""

import json
import re
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from sunical.base import values
from sunical.base.findings import InputError, show
from sunical.pages.rendering import render

# The name sunical is not ours on PyPI, so installing by name could run a stranger's code.
# `.invalid` can never be a real host (RFC 2606).
_PLACEHOLDER = "git+https://REPLACE-ME.invalid/sunical.git"
_URL = re.compile(r"(?:git\+)?((?:https?|ssh|git|file)://[\w.~:/@%+=&#\[\]-]+)", re.ASCII)


class Host(NamedTuple):
    """Each file's template is in `templates/init`, under its name without a leading dot."""

    workflow: Path  # The file that installs sunical and builds the site.
    other_files: tuple[str, ...] = ()
    committing_files: tuple[str, ...] = ()  # What a workflow that commits the site needs too.

    @property
    def can_commit(self) -> bool:
        return bool(self.committing_files)


HOSTS = {
    "github": Host(
        Path(".github/workflows/publish.yml"),
        (".github/workflows/monthly.yml",),
        (".github/workflows/deploy.yml", ".gitattributes", ".gitignore"),
    ),
    "gitlab": Host(Path(".gitlab-ci.yml")),
}


def workflows(source: str, host: Host, commits: bool) -> dict[Path, bytes]:
    """A host's files. The source "." gives those of sunical's own repository."""
    context = {
        "source": quoted(source),
        "is_placeholder": source == _PLACEHOLDER,
        "is_template": source == ".",
        "output": "output/site" if source == "." else "output",
        "commits": commits,
    }
    others = host.other_files + (host.committing_files if commits else ())
    paths = (host.workflow, *map(Path, others))
    return {path: render(f"init/{path.name.lstrip('.')}", **context) for path in paths}


def next_steps(host: Host, paths: Iterable[Path], source: str) -> str:
    """The steps to print after `init`. Ask before writing, since a kept workflow needs no URL."""
    names = dict.fromkeys("".join(path.as_posix().partition("/")[:2]) for path in paths)
    is_unreachable = source.startswith((_PLACEHOLDER, "git+file:", "git+ssh:"))
    unreachable = source if is_unreachable and not host.workflow.exists() else ""
    steps = render("init/next-steps.txt", host=host, names=names, unreachable=unreachable)
    return steps.decode().rstrip()


def source(given: str | None) -> str:
    """The git URL to install: as given, or else the one that pip recorded for us (PEP 610)."""
    if given is None:
        origin = json.loads(metadata.distribution("sunical").read_text("direct_url.json") or "{}")
        if origin.get("vcs_info", {}).get("vcs") != "git":
            return _PLACEHOLDER
        given = f"{origin['url']}@{origin['vcs_info']['commit_id']}"
    url = re.sub(r"^([\w.-]+@[\w.-]+):(?!//)", r"ssh://\1/", values.line(given, 500))
    if not (match := _URL.fullmatch(url)):
        raise InputError(
            f"{show(given)} is not a git URL. Give one such as "
            "--source https://example.org/sunical.git."
        )
    # A token or password in the URL would be committed with the workflow.
    public = re.sub(r"^(https?://)[^/]*@", r"\1", match[1])
    return "git+" + re.sub(r"^(\w+://[^/:]*):[^/]*@", r"\1@", public)


def quoted(text: str) -> str:
    """Quote text for TOML or YAML. A JSON string is valid in both, given no control characters."""
    return json.dumps(text, ensure_ascii=False)
