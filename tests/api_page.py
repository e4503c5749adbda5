"""docs/api.md, from the docstrings of the public names."""

import inspect
import re
import textwrap
from functools import cached_property

import hazmap

ORDER = (
    "load Study Results check Checked calc Phenomenon Zone draw_curves compare Comparison exercise Exercise "
    "compare_variants Variants siting Siting protect ProtectionPlan copy_example InputError"
)
HEAD = """\
# Python API

Generated from the docstrings by `make docs`. The names on this page are public, and so are the formulas of
`hazmap.physics`, which take and give SI units. In the examples, `folder` is the `Path` of an empty folder.
"""


def members(owner):
    """The public methods and properties that a class describes."""
    for name, member in vars(owner).items():
        if name[0] != "_" and isinstance(member, property | cached_property | type(members)) and member.__doc__:
            yield name, member


def _call(name, thing):
    if not inspect.isfunction(thing):
        return name
    given = [p.replace(annotation=p.empty) for p in inspect.signature(thing).parameters.values() if p.name != "self"]
    return name + re.sub(r"<function (\w+).*?>", r"\1", str(inspect.Signature(given)))


def _markdown(thing):
    text, *sections = re.split(r"\n\n(\w+)\n-+\n", inspect.cleandoc(thing.__doc__))
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title == "Examples":
            text += f"\n\n```pycon\n{body}\n```"
            continue
        text += f"\n\n{title}:\n"
        for first, about in re.findall(r"(?m)^(\S.*)((?:\n +.*)*)", body):
            name, _, kind = first.partition(" : ")
            line = f"- `{name}`" + f" ({kind})" * bool(kind) + f": {' '.join(about.split())}" * bool(about)
            text += "\n" + textwrap.fill(line, 120, subsequent_indent="  ")
    return text


def markdown():
    parts = [HEAD]
    for name in ORDER.split():
        thing = getattr(hazmap, name)
        parts += [f"## `hazmap.{_call(name, thing)}`\n", _markdown(thing) + "\n"]
        for own, member in members(thing) if inspect.isclass(thing) else ():
            parts += [f"### `{name}.{_call(own, member)}`\n", _markdown(member) + "\n"]
    return "\n".join(parts)
