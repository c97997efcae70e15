"""The project's options and places, as click parameters."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from sunical.errors import InputError, show
from sunical.inputs.options import OPTIONS

Function = TypeVar("Function", bound=Callable[..., Any])


class Command(click.Command):
    """Lets a place start with a minus sign, as in `-33.87,151.21`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [each for each in self.params if isinstance(each, click.Option)]
        take_a_value = {flag for each in options if not each.is_flag for flag in each.opts}
        # A leading space hides it from click, and is stripped with the rest of the place.
        shielded = [
            f" {argument}"
            if re.match(r"-[\d.]", argument) and before not in take_a_value
            else argument
            for before, argument in zip(["", *args], args, strict=False)
        ]
        return super().parse_args(ctx, shielded)


def with_options(*left_out: str) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for option in reversed(OPTIONS.values()):
            if option.key not in left_out:
                function = click.option(
                    option.flag,
                    option.key,
                    metavar=option.metavar or None,
                    is_flag=None
                    if option.metavar
                    else True,  # False would make the value optional.
                    multiple=option.repeatable,
                    help=option.help,
                )(function)
        return function

    return decorate


def given(options: dict[str, Any]) -> dict[str, object]:
    """Only those that were typed."""
    return {key: value for key, value in options.items() if value not in (None, False, ())}


def output_file(text: str) -> Path:
    path = Path(text)
    if not text or text.endswith(("/", "\\")) or path.is_dir():
        raise InputError(f"-o {show(text)} is a folder. Give the name of a file.")
    output_folder(str(path.parent))
    return path


def output_folder(text: str) -> Path:
    path = Path(text)
    for folder in (path, *path.parents):
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{show(folder)} is a file, not a folder. Choose another with -o.")
    return path
