"""Writes the manual's generated pages, from the flags' help and the docstrings of the public names."""

import inspect
import re
import textwrap
from importlib import import_module
from pathlib import Path

import click

import shepard_gui
from shepard_gui.cli import SUBCOMMANDS

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference" / "python.md"
FLAGS_PAGE = PAGE.with_name("flags.md")
HEAD = """# Python

Everything that `shepard_gui` exports. [Projects and scripts](scripts.md#python) shows how the parts
go together. `scripts/make_reference.py` writes this page from the docstrings.
"""
FLAGS_HEAD = """# Commands and flags

A flag is listed under the first command that has it. `scripts/make_reference.py` writes this page from the
commands' help, and [Projects and scripts](scripts.md) says how a flag is written in Python.
"""


def flags() -> str:
    modules = {"shepard": "compute"} | {f"shepard {name}": module for name, module in SUBCOMMANDS.items()}
    parts, seen = [FLAGS_HEAD], set()
    for name, module in {**modules, "shepard-gui": "window"}.items():
        found = vars(import_module(f"shepard_gui.cli.{module}")).values()
        (command,) = (each for each in found if isinstance(each, click.Command))
        context, shared = click.Context(command), []
        usage = " ".join([name, *command.collect_usage_pieces(context)])
        parts += [f"## {name}\n", f"`{usage}`: {_as_text(command.help)}\n"]
        for title, options in command.sections.items():
            records = [record for each in options if (record := each.get_help_record(context)) and record[1]]
            if lines := [f"- `{each[0]}`: {_as_text(each[1])}" for each in records if each not in seen]:
                parts += [f"### {title}\n"] * (name == "shepard") + ["\n".join(lines) + "\n"]
            if len(lines) < len(records) and title != "Result":
                shared.append(title)
            seen.update(records)
        if shared:
            parts.append(f"It also takes flags from these groups above: {'; '.join(shared)}.\n")
    return "\n".join(parts)


def _as_text(help: str) -> str:
    """Markdown that shows it as it stands."""
    return re.sub(r"([*\[\]])", r"\\\1", " ".join(help.split())).replace("<", "&lt;")


def reference() -> str:
    names = sorted(
        (name for name in shepard_gui.__all__ if name[0] != "_"), key=lambda n: (n[0].isupper(), n)
    )
    index = ", ".join(f"[`{name}`](#{name.lower()})" for name in names)
    return "\n".join([HEAD, textwrap.fill(index, 120) + "\n", *map(_entry, names)])


def _entry(name: str) -> str:
    thing = getattr(shepard_gui, name)
    if thing.__name__ != name:
        return f"## {name}\n\nThe short name of [`{thing.__name__}`](#{thing.__name__}).\n"
    summary, *sections = re.split(r"^(\w[\w ]+)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.M)
    parts = [f"## {name}", *filter(None, [_call(name, thing)]), summary.strip()]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        parts.append(
            f"```pycon\n{body.strip()}\n```"
            if title == "Examples"
            else f"**{title}**\n\n{_items(title, body)}"
        )
    if members := list(_members(thing)):
        parts.append("**Methods**\n\n" + "\n".join(members))
    return re.sub(r"(?<!`)``(?!`)", "`", "\n\n".join(parts)) + "\n"


def _call(name: str, thing: object) -> str:
    if name == "Project" or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return ""
    return f"```text\n{textwrap.fill(name + _signature(thing), 110, subsequent_indent='    ')}\n```"


def _signature(thing: object) -> str:
    def plain(each: inspect.Parameter) -> inspect.Parameter:
        is_short = each.default is each.empty or isinstance(each.default, str | float | int | tuple | None)
        return each.replace(annotation=each.empty, default=each.default if is_short else ...)

    parameters = [plain(each) for each in inspect.signature(thing).parameters.values() if each.name != "self"]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def _items(title: str, body: str) -> str:
    if body.lstrip().startswith(".. ["):
        return "\n".join(f"- {' '.join(each.split())}" for each in re.split(r"\.\. \[\w+\]", body)[1:])
    if title not in ("Parameters", "Attributes", "Returns", "Warns", "Raises"):
        return body.strip()
    lines = []
    for head, text in re.findall(r"^(\S.*)\n?((?: {4}.*\n?)*)", body, re.M):
        names, _, kind = head.partition(" : ")
        lines.append(f"- `{names}`" + f" ({kind})" * bool(kind) + f": {' '.join(text.split())}" * bool(text))
    return "\n".join(lines)


def _members(thing: object):
    for name in vars(thing) if inspect.isclass(thing) and not hasattr(thing, "fit") else ():
        member = getattr(thing, name)
        if name[0] != "_" and inspect.isroutine(member) and callable(member) and member.__doc__:
            yield f"- `{name}{_signature(member)}`: {' '.join(member.__doc__.split())}"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
    FLAGS_PAGE.write_text(flags(), encoding="utf-8")
