"""The command line's entry point: finds a command, and turns its errors into an exit status."""

import gc
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

import click

from sunical.base.findings import Finding, InputError, listening, unknown

_FAILURE, _BAD_INPUT, _INTERRUPTED = 1, 2, 130
# A command's module is imported only when it is needed.
_MODULES = {
    **dict.fromkeys(["feed", "build", "init", "serve"], "publishing"),
    **dict.fromkeys(["events", "places", "skyline", "translations"], "lookups"),
    **dict.fromkeys(["table", "now", "positions", "plans"], "tables"),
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


def main() -> NoReturn:
    # sunical does no linear algebra, so skip the cost of starting OpenBLAS's threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collect garbage less often: the default threshold of 700 costs a tenth of a short run.
    gc.set_threshold(50_000)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # The parent process closed the stream.
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt_once)
    try:
        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = _INTERRUPTED
    gc.freeze()  # Skip garbage collection at exit.
    sys.exit(status)


def _interrupt_once(*_: object) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # A second Ctrl-C must not break the clean-up.
    raise KeyboardInterrupt


def run(arguments: list[str]) -> int:
    try:
        with listening(show_finding):
            return int(sunical.main(arguments, "sunical", standalone_mode=False) or 0)
    except click.Abort:
        return _INTERRUPTED
    except click.exceptions.NoArgsIsHelpError as error:
        tell(error.format_message())
        return _BAD_INPUT
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "sunical"
        tell(f"error: {error.format_message()} See '{command} --help'.")
        return _BAD_INPUT
    except InputError as error:
        tell(f"error: {error}")
        return _BAD_INPUT
    except MemoryError:
        tell("error: there is not enough memory. Use a shorter span or fewer events.")
        return _FAILURE
    except OSError as error:
        where = f"cannot write {error.filename}: " if error.filename else ""
        tell(f"error: {where}{error.strerror or error}.")
        return _FAILURE


def show_finding(finding: Finding) -> None:
    tell(str(finding) if finding.is_note else f"warning: {finding}")


def tell(message: str) -> None:
    with suppress(OSError):  # A closed standard error must not stop the work.
        print(message, file=sys.stderr, flush=True)
