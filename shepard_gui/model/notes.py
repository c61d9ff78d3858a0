"""What the user should know, as data. The command line, Python and the window each word it their own way."""

from __future__ import annotations

import string
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

#: The flags that are not their keyword with dashes.
_SHORT_FLAGS = {"radius": "--R", "power": "--p"}


def negated(flag: str) -> str:
    """Return the flag that turns a switch off: --no-log for --log."""
    return "--no-" + flag.removeprefix("--")


def keyword_of(flag: str) -> str:
    """Python's name for the setting behind a flag."""
    short = {short: keyword for keyword, short in _SHORT_FLAGS.items()}
    return short.get(flag, flag.removeprefix("--").replace("-", "_"))


@dataclass(frozen=True)
class Setting:
    """A setting that a note speaks of, by its Python keyword, and maybe the value that it suggests."""

    keyword: str
    value: Any = None

    @property
    def flag(self) -> str:
        return _SHORT_FLAGS.get(self.keyword, "--" + self.keyword.replace("_", "-"))


@dataclass(frozen=True)
class Answer:
    """One way to resolve a doubt: the words of its button, and the settings that it makes."""

    label: str
    settings: tuple[Setting, ...]


#: Names a setting. With `aside`, the sentence is whole without it: a door may add it in brackets.
Wording = Callable[[Setting, bool], str]


def as_keyword(setting: Setting, aside: bool) -> str:
    text = f"{setting.keyword}={'' if setting.value is None else repr(setting.value)}"
    return f" ({text})" if aside else text


def as_flag(setting: Setting, aside: bool) -> str:
    """Word a setting as it is typed on the command line; with `aside`, in brackets after a space."""
    value, text = setting.value, setting.flag
    if value is False:
        text = "--no-" + text.removeprefix("--")
    elif value is not None and value is not True:
        for part in value if isinstance(value, tuple) else (value,):
            word = f"{part:.10g}" if isinstance(part, float) else str(part)
            text += f' "{word}"' if set(word) & set(" ()<>&|;*") else f" {word}"
    return f" ({text})" if aside else text


class Note(str):
    """A sentence with a code and facts. As a string it names settings by their Python keywords.

    `template` is a format string over the facts, so users' text goes into the facts and never into it.
    A fact that is a `Setting`, another note or an error is worded by the door; `{option:aside}` puts a
    setting in brackets where that helps. A `doubt` says that the data may have been misread.
    """

    code: str
    template: str
    facts: Mapping[str, Any]
    doubt: bool
    answers: tuple[Answer, ...]

    def __new__(
        cls, code: str, template: str, /, *, doubt: Any = False, answers: Any = (), **facts: Any
    ) -> Self:
        note = super().__new__(cls, _Formatter(as_keyword).vformat(template, (), facts))
        note.code, note.template, note.facts = code, template, facts
        note.doubt, note.answers = bool(doubt), tuple(answers)
        return note

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, Any]]:
        return (self.code, self.template), dict(self.facts)

    @property
    def settings(self) -> tuple[Setting, ...]:
        """Those that it names, the one that resolves it first."""
        found: list[Setting] = []
        for fact in map(message_of, self.facts.values()):
            found += [fact] if isinstance(fact, Setting) else fact.settings if isinstance(fact, Note) else ()
        return (*found, *(setting for answer in self.answers for setting in answer.settings))


def code_of(message: object) -> str:
    """The code of a note, or of an error's note; "" for plain text."""
    return getattr(message_of(message), "code", "")


def message_of(message: Any) -> Any:
    """An error's note or text; anything else as it is."""
    if isinstance(message, BaseException):
        return message.args[0] if message.args and isinstance(message.args[0], Note) else str(message)
    return message


def worded(message: str | BaseException, wording: Wording) -> str:
    """A note, an error or plain text, with its settings named by `wording`."""
    note = message_of(message)
    return _Formatter(wording).vformat(note.template, (), note.facts) if isinstance(note, Note) else note


def about(name: str, note: str) -> Note:
    """The note, with the name of the one file or field among several that it is about."""
    details = {"doubt": note.doubt, "answers": note.answers} if isinstance(note, Note) else {}
    is_named = isinstance(note, Note) and note.facts.get("name") == name
    return Note(code_of(note), "{note}" if is_named else "{name}: {note}", name=name, note=note, **details)


def as_one_note(code: str, notes: Iterable[str]) -> Note:
    """Several notes as one, which each door still words its own way."""
    parts = {f"part{index}": note for index, note in enumerate(notes)}
    return Note(code, " ".join(f"{{{name}}}" for name in parts), **parts)


def listed(settings: Iterable[Setting], word: str = "and") -> Note:
    """Join settings as "a, b and c", in a note that can be a fact of another."""
    parts = {f"part{index}": setting for index, setting in enumerate(settings)}
    *others, last = (f"{{{name}}}" for name in parts)
    return Note("settings", f"{', '.join(others)} {word} {last}" if others else last, **parts)


def doubts_in(notes: Iterable[str]) -> tuple[Note, ...]:
    """Return those of the notes that say that the data may have been misread."""
    return tuple(note for note in notes if isinstance(note, Note) and note.doubt)


class _Formatter(string.Formatter):
    def __init__(self, wording: Wording) -> None:
        self._wording = wording

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Setting):
            return self._wording(value, format_spec == "aside")
        if isinstance(value, Note | BaseException):
            return worded(value, self._wording)
        return format(value, format_spec)
