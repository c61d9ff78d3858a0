"""From the bytes of a text file to its text."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterable
from contextlib import suppress

from ....model.notes import Note, Setting
from ...input_file import HEAD_BYTES, ambiguity

# UTF-32 comes first, because its little-endian mark begins like UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_GUESSED = "The text is not UTF-8 and was read as {name}; if names look wrong, set {option}."
PIECE_BYTES = 2**20
#: Of ASCII, which is only copied.
MOST_BYTES_AT_ONCE = 2**27
CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "cp936", "cp949", "cp950")


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that zeros in every other byte betray."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        high, low = head[offset::2], head[1 - offset :: 2]
        if len(high) > 2 and high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return None


def looks_like_text(head: bytes) -> bool:
    """Whether a file that begins with these bytes is text, in any encoding."""
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x19]", head.rstrip(b"\0") if b"\n" in head else head))
    return controls <= len(head) // 100 or marked_encoding(head) is not None


def decode(data: bytes, encoding: str | None, expected: Iterable[str] = ()) -> tuple[str, str | None]:
    """The text with plain line ends, and a note if its encoding is a guess.

    Words that are `expected` in the text, such as columns that the user named, help to tell code pages apart.
    """
    chosen, note = encoding or marked_encoding(data[:HEAD_BYTES]) or "utf-8", None
    try:
        text = _plain_text(data, chosen, "strict")
    except LookupError:
        raise ambiguity(
            "no-encoding", "there is no text encoding {name!r}{option:aside}", "encoding", name=encoding
        ) from None
    except UnicodeError:
        if encoding or chosen != "utf-8":
            raise ambiguity(
                "wrong-encoding", "it is cut short or not in {name}; set {option}", "encoding", name=chosen
            ) from None
        chosen = _code_page(data, expected)
        text = _plain_text(data.removeprefix(codecs.BOM_UTF8), chosen, "replace")
        note = Note("code-page", _GUESSED, name=chosen, option=Setting("encoding"))
    return text.rstrip("\x1a"), note


def _plain_text(data: bytes, encoding: str, errors: str) -> str:
    """Decoded a piece at a time, since no other thread runs while Python works on a string."""
    # This raises LookupError for a codec that is not for text, such as "zip".
    "".encode(encoding)
    name = codecs.lookup(encoding).name
    if name in ("utf-16", "utf-32") and not data.startswith(tuple(_MARKS)):
        encoding = f"{name}-le"
    if name == "utf-8" and len(data) <= MOST_BYTES_AT_ONCE and b"\r" not in data and data.isascii():
        return data.replace(b"\0", b"").decode("ascii") if b"\0" in data else data.decode("ascii")
    parts, held = [], ""
    pieces = (data[at : at + PIECE_BYTES] for at in range(0, len(data), PIECE_BYTES))
    for piece in codecs.iterdecode(pieces, encoding, errors):
        piece = held + piece
        # A line end can lie across two pieces.
        held = "\r" * (piece[-2:] == "\r\r") + "\r" * piece.endswith("\r")
        piece = piece.removesuffix(held)
        if "\r" in piece:
            piece = _with_plain_line_ends(piece)
        parts.append(
            piece.replace("\0", "").replace("\ufeff", "") if "\0" in piece or "\ufeff" in piece else piece
        )
    return "".join([*parts, "\n" * len(held)])


def _with_plain_line_ends(piece: str) -> str:
    plain = io.IncrementalNewlineDecoder(None, translate=True)
    text = plain.decode(piece, final=True)
    # Only where a lone CR occurs can one have been doubled.
    if plain.newlines == "\r\n":
        return text
    return plain.decode(piece.replace("\r\r\n", "\n"), final=True)


def _code_page(data: bytes, expected: Iterable[str]) -> str:
    from charset_normalizer import from_bytes

    sample = b"\n".join([line[:500] for line in data[: 2**20].splitlines() if not line.isascii()][:200])
    for word in expected:
        for page in () if word.isascii() else CODE_PAGES:
            with suppress(UnicodeError):
                if word.casefold() in sample.decode(page).casefold():
                    return page
    # A few accents or signs amid ASCII tell too little; other scripts come in runs.
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return "cp1250" if re.search(rb"[\x8d\x8f\x9a\x9d\x9e\x9f\x8a\x8e]", sample) else "cp1252"
    best = from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best else "cp1252"
