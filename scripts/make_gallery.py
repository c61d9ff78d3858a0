"""Runs the gallery's jobs, and writes their pictures, projects and Python: python scripts/make_gallery.py

A job's one source is its page in docs/gallery, down to the commands: a title, some prose, maybe Python that
makes the input, and `sh`. The rest is written from that, and the Python must make the same files as the
commands. Name jobs to run only those.
"""

import argparse
import ast
import contextlib
import io
import json
import re
import shlex
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

from PIL import Image

from shepard_gui.cli import run
from shepard_gui.exports.request import FILE_SETTINGS
from shepard_gui.model.notes import keyword_of

DOCS = Path(__file__).resolve().parents[1] / "docs"
PYTHON_HEADING = "\n## In Python\n"
#: The flags that name a file to write, and the `kind` that `export` then needs.
OUTPUTS = {
    "output": {},
    "screenshot": {"kind": "picture"},
    "figure": {"kind": "figure"},
    "report": {"kind": "report"},
}
LINE_WIDTH = 84


def jobs(docs: Path = DOCS) -> list[Path]:
    return sorted(page for page in (docs / "gallery").glob("*.md") if page.stem != "README")


def source_of(page: Path) -> str:
    return page.read_text("utf-8").partition(PYTHON_HEADING)[0]


def blocks(text: str, language: str) -> str:
    return "".join(re.findall(rf"```{language}\n(.*?)```", text, re.S))


def commands_in(text: str) -> list[list[str]]:
    """The arguments of each."""
    return [shlex.split(line)[1:] for line in blocks(text, "sh").replace("\\\n", " ").splitlines()]


def keywords_of(arguments: list[str]) -> dict[str, object]:
    flags: list[tuple[str, list[object]]] = []
    for word in arguments:
        if re.fullmatch(r"--[\w-]+", word):
            flags.append((word, []))
        else:
            flags[-1][1].append(_value(flags[-1][0], word))
    found: dict[str, list[object]] = {}
    for flag, values in flags:
        value = tuple(values) if values[1:] else values[0] if values else not flag.startswith("--no-")
        found.setdefault(keyword_of(flag.replace("--no-", "--")), []).append(value)
    return {keyword: values if values[1:] else values[0] for keyword, values in found.items()}


def _value(flag: str, word: str) -> object:
    if flag == "--also":
        return keywords_of(shlex.split(word))
    if flag == "--size":
        return tuple(map(int, word.split("x")))
    return ast.literal_eval(word) if re.fullmatch(r"-?[\d.]+", word) else word


def _call(function: str, *arguments: str, **keywords: object) -> str:
    parts = [*arguments, *(f"{name}={value!r}".replace("'", '"') for name, value in keywords.items())]
    lines = [f"{function}({parts[0]}"]
    for part in parts[1:]:
        if len(lines[-1]) + len(part) < LINE_WIDTH - 3:
            lines[-1] += f", {part}"
        else:
            lines[-1] += ","
            lines.append(f"    {part}")
    return "\n".join(lines) + ")"


def python_of(commands: list[list[str]]) -> str:
    lines = ["import shepard_gui as sg", ""]
    for arguments in commands:
        if arguments[0] in ("measure", "suggest"):
            settings = keywords_of(arguments[3:])
            subject = "project.compute()" if arguments[0] == "measure" else "project"
            lines.append(_call(f"print(sg.{arguments[0]}", subject, **settings) + ")")
            continue
        settings = keywords_of(arguments)
        files = {name: settings.pop(name) for name in OUTPUTS if name in settings}
        of_file = {name: settings.pop(name) for name in list(settings) if name in FILE_SETTINGS}
        if settings.pop("project", None) is None:
            del settings["save_project"]
            path = json.dumps(settings.pop("input"))
            lines.append(_call("project = sg.Project.of", path, **settings))
            settings = {}
        for name, path in files.items():
            lines.append(_call("sg.export", "project", f'"{path}"', **OUTPUTS[name], **of_file, **settings))
    return "\n".join(lines) + "\n"


def whole_page(page: Path) -> str:
    source = source_of(page)
    needs = " Keep it beside the files that you made." * bool(blocks(source, "python"))
    return (
        f"{source}{PYTHON_HEADING}\n```python\n{python_of(commands_in(source))}```\n\n"
        f"The project is [{page.stem}.shepard]({page.stem}.shepard).{needs}\n"
    )


def save_small(image: Image.Image, path: Path, width: int) -> None:
    image = image.convert("RGB")
    image.thumbnail((width, width), Image.Resampling.LANCZOS)
    image.save(path, quality=85, method=6)


def make(page: Path, scratch: Path) -> None:
    page.write_text(whole_page(page), "utf-8")
    source, name = source_of(page), page.stem
    by_command, by_python = scratch / name / "command", scratch / name / "python"
    by_command.mkdir(parents=True)
    with contextlib.chdir(by_command):
        exec(blocks(source, "python"), {})
        shutil.copytree(by_command, by_python)
        for arguments in commands_in(source):
            if run(arguments):
                sys.exit(f"{page.name}: a command failed.")
    with contextlib.chdir(by_python), contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        exec(python_of(commands_in(source)), {})
    for file in by_command.iterdir():
        twin = by_python / file.name
        if file.suffix != ".shepard" and not (twin.exists() and twin.read_bytes() == file.read_bytes()):
            sys.exit(f"{page.name}: Python and the command line do not write the same {file.name}.")
    shutil.copy(by_command / f"{name}.shepard", page.parent)
    save_small(Image.open(by_command / f"{name}.png"), page.with_suffix(".webp"), 800)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--docs", type=Path, default=DOCS, help="Work on this copy of docs/.")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for page in jobs(asked.docs.resolve()):
            if page.stem in asked.names or not asked.names:
                print(page.name, flush=True)
                make(page, Path(scratch))


if __name__ == "__main__":
    main()
