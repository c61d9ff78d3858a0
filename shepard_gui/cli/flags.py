"""Command-line flags, derived from the fields of the settings that they fill."""

from __future__ import annotations

import dataclasses
import inspect
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import click

from ..model.notes import as_flag, keyword_of, negated, worded
from ..model.parameters import Parameter, parameters_of
from ..model.times import PARSERS
from ..project.parts import with_keywords
from .console import note

S = TypeVar("S")
#: The flags that were given, by their spelling. None stands for the word "auto".
Given = dict[str, Any]
FlagGroups = dict[str, list[click.Parameter]]

#: The `--method` that compares all methods.
AUTO = "auto"
MOST_IN_HELP = 25
ALIASES = {"--R": ("--r",)}


def option(flag: str, help: str, **details: Any) -> click.Option:
    spelling = f"{flag}/{negated(flag)}" if details.pop("negatable", False) else flag
    if inspect.isfunction(details.get("type")):
        details["type"] = _explaining(details["type"])
    name = flag.strip("-").replace("-", "_").lower()
    return click.Option([spelling, *ALIASES.get(flag, ()), name], help=help, **details)


def _explaining(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """Left to itself, click drops the cause of a refusal, or words it for Python."""

    def convert(text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise click.BadParameter(worded(error, as_flag)) from None

    return convert


def options_of(*kinds: Any, omit: Iterable[str] = ()) -> list[click.Parameter]:
    """One option for each flag of these settings classes."""
    options: dict[str, click.Parameter] = {}
    for kind in kinds:
        defaults = {field.name: field.default for field in dataclasses.fields(kind)}
        for name, described in parameters_of(kind).items():
            if described.flag not in {*options, *omit}:
                options[described.flag] = _derived(described, defaults[name])
    return list(options.values())


def _derived(described: Parameter, default: Any) -> click.Option:
    flag, text, repeated = described.flag, described.help, described.repeated
    if described.kind == "switch":
        return option(flag, text, negatable=True, default=None)
    if default not in (None, ()):
        text += f"  [default: {default:g}]" if isinstance(default, float) else f"  [default: {default}]"
    if described.kind == "choice":
        return option(flag, text, type=click.Choice(described.choices, case_sensitive=False))
    if described.kind == "numbers":
        return option(
            flag, text, type=float, nargs=described.count, metavar=described.metavar, multiple=repeated
        )
    if described.kind in ("text", "file", "polygon"):
        return option(flag, text, metavar=described.metavar, multiple=repeated)
    metavar = described.metavar or ("N" if described.kind == "whole" else "V")
    return option(flag, text, type=_Number(described, default is None), metavar=metavar, multiple=repeated)


class _Number(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "number"

    def __init__(self, described: Parameter, may_be_automatic: bool) -> None:
        self.described, self.may_be_automatic = described, may_be_automatic

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if str(value).lower() in self.described.words:
            return str(value).lower()
        if self.may_be_automatic and str(value).lower() == "auto":
            return None
        parse = PARSERS.get(self.described.metavar)
        number = parse(value) if parse else click.FLOAT.convert(value, param, ctx)
        return self.described.each_of(self.described.checked(number))[0]


def changed(settings: S, given: Given) -> S:
    """The settings with whichever of their flags were given."""
    return with_keywords(settings, {keyword_of(flag): value for flag, value in given.items()})


class Command(click.Command):
    """Calls `action` with the flags that were given, and groups its help under headings.

    Where they are many, --help shows only the `main_job` or else the first, and names the rest as topics.
    """

    def __init__(
        self,
        action: Callable[[Given], int | None],
        sections: FlagGroups,
        main_job: Sequence[tuple[str, str]] = (),
        **details: Any,
    ) -> None:
        super().__init__(
            None,
            params=[parameter for section in sections.values() for parameter in section],
            context_settings={"max_content_width": 110},
            add_help_option=False,
            help=action.__doc__,
            **details,
        )
        self.action, self.sections = action, {title: each for title, each in sections.items() if each}
        self.main_job = main_job

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Click wants a fixed count of values, so the numbers after a flag like `DX [DY]` become one word."""
        flags = [p.opts[0] for p in self.params if " [" in (p.metavar or "")]
        words: list[str] = []
        for word in args:
            if words[-2:-1] == ["--vector"] and not word.startswith("-"):
                words[-1] += f",{word}"
            elif words[-2:-1] and words[-2] in flags and re.fullmatch(r"-?[\d.]+(e[+-]?\d+)?", word, re.I):
                words[-1] += f" {word}"
            else:
                words.append(word)
        return super().parse_args(ctx, words)

    def invoke(self, ctx: click.Context) -> int | None:
        typed = click.core.ParameterSource.COMMANDLINE
        named = [(p.opts[0], p.name) for p in self.params if p.name]
        return self.action({flag: ctx.params[n] for flag, n in named if ctx.get_parameter_source(n) == typed})

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        eager: dict[str, Any] = {"is_eager": True, "expose_value": False, "callback": self._show_help}
        return [
            *self.params,
            click.Option(["-h", "--help"], is_flag=False, flag_value="", **eager),
            click.Option(["--help-all"], is_flag=True, flag_value="all", default=None, **eager),
        ]

    def _show_help(self, ctx: click.Context, _: click.Parameter, topic: str | None) -> None:
        if topic is None:
            return
        formatter, word = ctx.make_formatter(), topic.lower()
        if about := [title for title in self.sections if word and self._is_about(title, word)]:
            self._write_sections(about, ctx, formatter)
        else:
            if word not in ("", "all"):
                note(f"There is no topic {topic!r}.")
            self.format_usage(ctx, formatter)
            self.format_help_text(ctx, formatter)
            if len(self.params) > MOST_IN_HELP and len(self.sections) > 1 and word != "all":
                self._write_main_job(ctx, formatter)
            else:
                self._write_sections(self.sections, ctx, formatter)
            self.format_epilog(ctx, formatter)
        click.echo(formatter.getvalue().strip("\n"))
        ctx.exit()

    def _is_about(self, title: str, word: str) -> bool:
        flags = [each.opts[0].lstrip("-").lower() for each in self.sections[title]]
        if any(word in _words_of(each) for each in self.sections):
            return word in _words_of(title)
        return word in flags

    def _write_main_job(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if self.main_job:
            with formatter.section("The main job"):
                formatter.write_dl(self.main_job, 28)
        else:
            self._write_sections([*self.sections][:1], ctx, formatter)
        topics = ", ".join(_words_of(title)[0] for title in self.sections)
        with formatter.section("More options"):
            formatter.write_dl([("--help TOPIC", f"{topics}."), ("--help-all", "Every option.")])

    def _write_sections(
        self, titles: Iterable[str], ctx: click.Context, formatter: click.HelpFormatter
    ) -> None:
        for title in titles:
            with formatter.section(title):
                records = (each.get_help_record(ctx) for each in self.sections[title])
                formatter.write_dl([*filter(None, records)], 28)


def _words_of(title: str) -> list[str]:
    """The topics that lead to a heading. The first is the one that the help names."""
    first = "-".join(re.split(r",| and | that ", title.lower())[0].removeprefix("the ").split())
    return [first, *re.findall(r"\w{4,}", title.lower())]
