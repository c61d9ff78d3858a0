"""Conditions on rows, as in `depth <= 20` and `well in A1, A2`. They are parsed, never evaluated."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..errors import ParameterError
from ..notes import Note, Setting

_QUOTED = r"""(?:"(?:[^"]|"")*"|'(?:[^']|'')*')"""
_SIGN = r"<=|>=|!=|<>|==|[=<>≤≥≠]"
_SPELLINGS = {"==": "=", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">="}
# Signs come first, so that "depth in m > 5" is about the column "depth in m".
_FORMS = (
    rf"({_QUOTED}) *({_SIGN}|(?:not )?in )(.*)",
    rf"([^=<>≤≥≠]+?) ((?:not )?in) ( *(?:[^=<>≤≥≠]*,)? *(?:{_QUOTED}|<[\d.]+ *,).*)",
    rf"([^=<>≤≥≠]+?)({_SIGN})(.*)",
    r"(.+?) (not in) (.*)",
    r"(.+) (in) (.*)",
)
_NEEDS_QUOTES = r"""(?i)^$|^\s|\s$|^['"]|[=<>≤≥≠,&"]|!$|\s(in|and|or|not)(\s|$)"""


@dataclass(frozen=True)
class Condition:
    """A comparison of a column's cells with one or more operands, which are kept as typed."""

    column: str
    #: One of = != < <= > >= in, and "not in".
    operator: str
    operands: tuple[str, ...]

    def __str__(self) -> str:
        return f"{_quoted(self.column)} {self.operator} {', '.join(map(_quoted, self.operands))}"

    @property
    def is_order(self) -> bool:
        return self.operator[0] in "<>"

    @property
    def is_negated(self) -> bool:
        return self.operator in ("!=", "not in")


def parse_condition(text: str, keyword: str = "where") -> Condition:
    """Read text like `depth <= 20`. If it is no condition, the error names the setting `keyword`."""
    match = next(filter(None, (re.fullmatch(form, text.strip(), re.I | re.S) for form in _FORMS)), None)
    if match and match[3].strip() and not match[3].startswith(("=", "<", ">")):
        operator = match[2].strip().lower()
        operands = _split(match[3], ",") if operator.endswith("in") else [match[3]]
        return Condition(
            _unquoted(match[1]), _SPELLINGS.get(operator, operator), tuple(map(_unquoted, operands))
        )
    template = "{text!r}{option:aside} is not a column, one of = != < <= > >= in, and a value."
    raise ParameterError(Note("invalid-filter", template, text=text, option=Setting(keyword)))


def parse_conditions(text: str) -> tuple[Condition, ...]:
    """Read several conditions with & between them, all of which must hold."""
    return tuple(parse_condition(part, "exclude") for part in _split(text, "&"))


def one_of(column: str, cells: list[str] | tuple[str, ...], negated: bool = False) -> Condition:
    """Return the condition that a column holds one of these cells or, if `negated`, none of them."""
    single, several = ("!=", "not in") if negated else ("=", "in")
    return Condition(column, single if len(cells) == 1 else several, tuple(cells))


def _split(text: str, separator: str) -> list[str]:
    """At the separators outside quotes. An apostrophe within a word opens none."""
    parts = [""]
    for token in re.findall(rf"(?<!\w){_QUOTED}|.", text, re.DOTALL):
        if token == separator:
            parts.append("")
        else:
            parts[-1] += token
    return parts


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1].replace(text[0] * 2, text[0]) if re.fullmatch(_QUOTED, text) else text


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'" if re.search(_NEEDS_QUOTES, text) or "'" in text else text
