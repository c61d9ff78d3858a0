"""Writes docs/reference.md from the docstrings of the public names."""

import inspect
import re
import textwrap
from pathlib import Path

import shepard_gui

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference.md"
HEAD = """# Python reference

Everything that `shepard_gui` exports. [Python](python.md) shows how the parts go together.
`scripts/make_reference.py` writes this page from the docstrings.
"""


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
