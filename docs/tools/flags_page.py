"""The page docs/flags.md, from the commands' own help."""

import inspect
from enum import Enum
from typing import Any, get_args, get_type_hints

import typer.main

from spanlife.cli import _application


def _paragraphs(command: Any) -> str:
    return "\n\n".join(" ".join(each.split()) for each in inspect.cleandoc(command.help).split("\n\n"))


def _choices(annotation: Any) -> list[str]:
    if isinstance(annotation, type) and issubclass(annotation, Enum):
        return [each.value for each in annotation]
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def _row(parameter: Any, annotation: Any) -> str:
    value = parameter.metavar or ", ".join(_choices(annotation) or [parameter.name.upper()])
    name = value
    if parameter.param_type_name == "option":
        name = ", ".join([*parameter.opts, *parameter.secondary_opts]) + f" {value}" * (not parameter.is_flag)
    default = "needed" if parameter.required else ""
    if parameter.default is not None and parameter.default is not False:
        values = parameter.default if isinstance(parameter.default, tuple) else [parameter.default]
        default = f"`{' '.join(f'{each:g}' if isinstance(each, float) else str(each) for each in values)}`"
    cells = (f"`{name.replace('|', ', ')}`", default, parameter.help.replace("|", "\\|"))
    return f"| {' | '.join(cells)} |"


def _table(command: Any) -> list[str]:
    hints = get_type_hints(command.callback)
    rows = [_row(parameter, hints[parameter.name]) for parameter in command.params]
    return ["| Argument or flag | Default | Meaning |", "|---|---|---|", *rows, ""]


def page() -> str:
    group: Any = typer.main.get_command(_application())
    lines = ["# Commands and flags", "", _paragraphs(group), "", *_table(group)]
    for name, command in group.commands.items():
        lines += [f"## `spanlife {name}`", "", _paragraphs(command), "", *_table(command)]
    return "\n".join(lines)
