"""The build hook. Run this file to compile the catalogues again after you edit one."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Hook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # Write into the source tree, where an editable install looks. Use a child process, so that
        # this tree is imported even where another sunical is installed.
        command = [sys.executable, "-B", "-m", "sunical.places.compiler"]
        subprocess.run(command, cwd=self.root, check=True)
        compile_catalogues()
        build_data["artifacts"] += ["/sunical/places/gazetteer.sqlite", "/sunical/locale/*.mo"]


def compile_catalogues() -> None:
    """Compile each .po file that has changed."""
    for source in (Path(__file__).parent / "locale").glob("*.po"):
        target = source.with_suffix(".mo")
        if not target.exists() or target.stat().st_mtime <= source.stat().st_mtime:
            with source.open("rb") as file:
                catalogue = read_po(file, abort_invalid=True)
            with target.open("wb") as file:
                write_mo(file, catalogue)


if __name__ == "__main__":
    compile_catalogues()
