"""How laboratories write a result below the limit of detection."""

import re

#: Abbreviations of a limit of detection, quantitation or reporting.
LIMIT = r"[mp]?[dqr]l|lo[dqr]|lld|bg|n?wg"
_WORD = (
    rf"n\.?d\.?|n/d|b\.?[dqr]\.?l\.?|bd|b?lo[dq]|<\s*(?:{LIMIT})|n\.\s?n\."
    r"|no[nt][ -]?detect(?:ed)?|undetected"
    r"|below (?:the )?(?:detection|quantitation|quantification|reporting)(?: limits?)?"
)
_NUMBER = r"(?:\d[\d.,]*|[.,]\d+)(?:e[+-]?\d+)?"
_CELL = re.compile(
    rf"(?:{_WORD})|(?:(?:{_WORD})\s*[(\[@]?\s*<?|<=?|≤|＜|lt )\s*({_NUMBER})"
    r"\s*([^\d\s.,)\]][^\s)\]]*)?\s*[)\]]?"
    rf"|({_NUMBER})\s*\(?(?:uj?|nd)\)?",
    re.IGNORECASE,
)
_MARK = re.compile(rf"{_WORD}|<=?|≤|lt|u[jb*]?|ju", re.IGNORECASE)


def parse_non_detect(cell: str) -> tuple[str, str] | None:
    """The limit and its unit as typed in <10, ND<10 µg/L or 10 U, both empty in ND; None for other cells."""
    match = _CELL.fullmatch(cell.strip()) if len(cell) < 60 else None
    return match and (match[1] or match[3] or "", match[2] or "")


def is_non_detect_mark(qualifier: str) -> bool:
    """Whether a qualifier such as "U" or "<" marks a non-detect. Of several, any will do."""
    return any(_MARK.fullmatch(part.strip()) for part in re.split("[,;]", qualifier))
