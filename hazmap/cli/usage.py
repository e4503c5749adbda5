"""Help, and mistakes on the command line, in the terminal's language. Typer has them in English only."""

import re
import shutil
import textwrap
from typing import Any

from hazmap.cli.language import said
from hazmap.errors import InputError
from hazmap.text import Text, verbatim

_COMMON = {
    "--language fr|en": Text("Of the messages. Default: the study's, else the system's."),
    "--help": Text("Show this help."),
}
_MISTAKES = {
    r"No such command '(.*?)'": Text("there is no command {name!r}"),
    r"No such option:? '?(-[\w-]+)": Text("there is no option {name}"),
    r"Missing (?:argument|option|parameter):? '?([\w-]+)": Text("the argument {name} is missing"),
    r"unexpected extra arguments?(?:\(s\))? \((.*)\)": Text("too many arguments: {name}"),
    r"Option '(.*?)' requires": Text("the option {name} needs a value"),
    r"Option '(.*?)' does not take": Text("the option {name} takes no value"),
    r"Invalid value for '(.*?)'": Text("the value of {name} is not accepted"),
    r"(Missing command)": Text("a command is missing"),
}


def help_page(group: Any, name: str | None) -> str:
    """Of a command, or of them all."""
    command = group.commands[name] if name else group
    arguments = {_argument(p): _about(p) for p in command.params if p.param_type_name == "argument"}
    options = {
        ", ".join(p.opts) + " …" * (not p.is_flag): _about(p)
        for p in command.params
        if p.param_type_name == "option" and not p.hidden
    }
    call = f"{name} {' '.join(arguments)}".strip() if name else said(Text("COMMAND"))
    sections = {
        Text("Commands:"): {} if name else {key: Text(each.help) for key, each in group.commands.items()},
        Text("Arguments:"): arguments,
        Text("Options:"): options | _COMMON,
    }
    lines = [said(Text("Usage: hazmap {call} [options]", call=call)), "", _filled(Text(command.help), "  ")]
    for title, rows in sections.items():
        width = max(map(len, rows), default=0)
        lines += ["", said(title)] * bool(rows) + [_filled(text, f"  {key:{width}}  ") for key, text in rows.items()]
    return "\n".join(lines)


def _argument(parameter: Any) -> str:
    name = parameter.name.upper() + "…" * (parameter.nargs != 1)
    return str(name if parameter.required else f"[{name}]")


def _about(parameter: Any) -> Text:
    text, default = Text(parameter.help or ""), parameter.default
    return text + Text(" Default: {value}", value=str(default)) if default and not callable(default) else text


def _filled(text: Text, start: str) -> str:
    width = max(min(shutil.get_terminal_size().columns, 110), len(start) + 30)
    return textwrap.fill(said(text), width, initial_indent=start, subsequent_indent=" " * len(start)) or start


def mistake(message: str, command: str | None) -> InputError:
    """From typer's message."""
    known = (text.format(name=found[1]) for form, text in _MISTAKES.items() if (found := re.search(form, message)))
    remedy = Text("See `hazmap {command}--help`.", command=f"{command} " if command else "")
    return InputError(next(known, verbatim(message)), remedy)
