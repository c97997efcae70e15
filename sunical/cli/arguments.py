"""What the commands share: their parameters, and where their output goes."""

import errno
import os
import re
import sys
from collections.abc import Callable
from itertools import groupby
from pathlib import Path
from typing import Any

import click

from sunical.base import values
from sunical.base.findings import InputError, Setting, located, show, warn
from sunical.cli import tell
from sunical.options.table import OPTIONS
from sunical.site.files import publish, sweep

# Suffixes by which programs choose how to open a file. `txt` is left out: it suits any text format.
_FORMAT_SUFFIXES = (
    "ics", "csv", "tsv", "json", "geojson", "toml", "yaml", "yml", "xml", "html", "htm", "pdf",
    "doc", "docx", "odt", "rtf", "xls", "xlsx", "ods", "numbers", "vcf", "vcs", "gpx", "kml",
    "png", "jpg", "jpeg", "gif", "webp", "svg", "tif", "tiff", "hgt", "zip", "gz",
)  # fmt: skip
_ICALENDAR_SUFFIXES = ("ical", "icalendar")

PLACE = click.Argument(
    ["place"],
    nargs=-1,
    required=True,
    metavar="PLACE",
    callback=lambda _context, _parameter, words: " ".join(words),
)
PAPER = click.Option(
    ["--paper"],
    type=click.Choice(["a4", "letter"], case_sensitive=False),
    help="For a PDF.  [default: by locale or country]",
)


class _Command(click.Command):
    """A command whose place may start with a minus sign, as in `-33.87,151.21`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [each for each in self.params if isinstance(each, click.Option)]
        take_a_value = {name for each in options if not each.is_flag for name in each.opts}
        _warn_of_days_between_events(args)
        # A leading space stops click reading the place as an option. It is stripped later.
        shielded = [
            f" {argument}"
            if re.match(r"-[\d.]", argument) and before not in take_a_value
            else argument
            for before, argument in zip(["", *args], args, strict=False)
        ]
        return super().parse_args(ctx, shielded)


def _warn_of_days_between_events(args: list[str]) -> None:
    """Warn of `--events a --weekdays fri --events b --weekdays sat`: the flags do not pair up."""
    flags = [argument.partition("=")[0] for argument in args]
    examples = {"--weekdays": "on fri", "--months": "in jun", "--dates": "on 25 dec"}
    for option, example in examples.items():
        order = [name for name in flags if name in ("--events", option)]
        take_turns = len(list(groupby(order))) > 2
        if take_turns and min(order.count("--events"), order.count(option)) > 1:
            warn(
                f"Each {option} covers every --events, not only the one beside it. To give one "
                f'event its own days, write them after it: --events "sunset-18m {example}".'
            )


def command(*shared: click.Parameter) -> Callable[[Callable[..., None]], click.Command]:
    """A decorator that makes a command, with the parameters that it shares with others."""
    return click.command(cls=_Command, params=list(shared))


def options_but(*left_out: str) -> list[click.Option]:
    """The options in OPTIONS. A command gets those that the user typed as one dict, `options`."""

    def keep(context: click.Context, option: click.Parameter, value: object) -> None:
        typed = context.params.setdefault("options", {})
        if value not in (None, False, ()):
            typed[option.name] = value

    return [
        click.Option(
            [str(Setting(key)), key],
            is_flag=None if each.metavar else True,  # False would make its value optional.
            metavar=each.metavar,
            multiple=each.repeatable,
            help=f"{each.help}  [default: {each.default}]" if each.default else each.help,
            callback=keep,
            expose_value=False,
        )
        for key, each in OPTIONS.items()
        if key not in left_out
    ]


def checked(name: str, parse: Callable[[Any], object], **settings: Any) -> Callable[[Any], Any]:
    """An option of one command. Its value is parsed, unless it is left out and has no default."""

    def callback(_context: click.Context, _parameter: click.Parameter, text: str | None) -> object:
        with located(name):
            return None if text is None else parse(text)

    return click.option(name, callback=callback, **settings)


def output_file(text: str, form: str) -> Path | None:
    """The path given with -o, or None for `-`. It must suit the format `form`, such as `ics`."""
    if text == "-":
        return None
    path = values.path(Path(text))
    if not text or text.endswith(("/", "\\")) or path.is_dir():
        raise InputError(f"-o {show(text)} is a folder. Give the name of a file.")
    suffix = path.suffix[1:].lower()
    suffix = "ics" if suffix in _ICALENDAR_SUFFIXES else suffix
    if suffix in _FORMAT_SUFFIXES and suffix != form:
        raise InputError(
            f"-o {show(text)} is named as {suffix.upper()}, but {form.upper()} would be "
            f"written. End it with .{'txt' if form == 'text' else form}, or see --help for formats."
        )
    output_folder(str(path.parent))
    return path


def output_folder(text: str) -> Path:
    path = values.path(Path(text))
    for folder in (path, *path.parents):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{show(folder)} is a file, not a folder. Choose another with -o.")
    return path


def deliver(data: bytes, path: Path | None = None, contents: str = "") -> None:
    """Write a file and say so or, with no path, write to standard output."""
    if path:
        is_same = publish(path, data) == "unchanged"
        tell(f"{'Left unchanged' if is_same else 'Wrote'} {path}{contents and f': {contents}'}")
        sweep(path.parent.glob(".*"))
        return
    try:  # As bytes, so that the system's encoding and line endings do not apply.
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    except OSError as error:
        # Redirect stdout, or Python would flush it again at exit and print an error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # A closed pipe; Windows says EINVAL.
            raise


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
