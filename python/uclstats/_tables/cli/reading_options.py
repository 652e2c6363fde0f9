"""The flags that settle how a table is read, made from ReadOptions."""

import dataclasses

import click

from ..reading.options import ReadOptions, flag
from .common import Command


def reading_options(command: Command) -> Command:
    for field in reversed(dataclasses.fields(ReadOptions)):
        about = field.metadata
        command = click.option(
            flag(field.name),
            type=click.Choice(about["choices"]) if about["choices"] else about["type"],
            is_flag=about["type"] is bool,
            default=None,
            metavar=about["metavar"],
            multiple=about["multiple"] or field.name == "sheet",
            help=about["help"],
        )(command)
    return command
