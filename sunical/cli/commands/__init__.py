"""The commands. Each is in the module of the same name, which is imported only when needed."""

import pkgutil
from importlib import import_module

import click

from sunical.base.findings import unknown


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        names = self.list_commands(ctx)
        if cmd_name not in names:
            raise unknown("command", cmd_name, names)
        command: click.Command = getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name)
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
