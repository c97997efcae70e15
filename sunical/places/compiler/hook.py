"""The build hook that pyproject.toml names."""

import subprocess
import sys
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class GazetteerHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # Write into the source tree, where an editable install looks. Use a child process, so that
        # this tree is imported even where another sunical is installed.
        command = [sys.executable, "-B", "-m", "sunical.places.compiler"]
        subprocess.run(command, cwd=self.root, check=True)
        build_data["artifacts"].append("/sunical/places/gazetteer.sqlite")
