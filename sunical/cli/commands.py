"""The list of commands. Each one's module is imported only when it is needed."""

from importlib import import_module

import click

from sunical.base.findings import unknown

_MODULES = {
    **dict.fromkeys(["feed", "build", "init", "serve"], "publishing"),
    **dict.fromkeys(["table", "now", "plans"], "tables"),
    **dict.fromkeys(["events", "places", "skyline"], "lookups"),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in _MODULES:
            raise unknown("command", cmd_name, _MODULES)
        module = import_module(f"sunical.cli.{_MODULES[cmd_name]}")
        command: click.Command = getattr(module, cmd_name)
        return command


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="sunical", prog_name="sunical")
def sunical() -> None:
    """Sunrise and sunset calendar feeds and almanacs for any point on Earth.

    \b
    Examples:
      sunical feed Reykjavik --html
      sunical table -33.87,151.21
      sunical init 64.15,-21.94 && sunical build
    """
