"""A font that has the letters of a text."""

from __future__ import annotations

import importlib.util
from functools import cache, lru_cache
from pathlib import Path

from PIL import ImageFont

#: Parts of the file names of fonts that cover many scripts, on Linux, Windows and macOS, the best first.
_WIDE_FONTS = (
    *("notosanscjk", "sourcehansans", "msyh", "yugoth", "meiryo", "malgun", "pingfang", "hiragino"),
    *("arial unicode", "wqy", "droidsansfallback", "ipag", "simsun", "notosans"),
)


@lru_cache(64)
def font(size: int, words: str = "") -> ImageFont.FreeTypeFont:
    """DejaVu Sans, which matplotlib brings; for letters that it lacks, the installed font that has most."""
    return _sized(_own_file() if words.isascii() else _file_for(frozenset(map(ord, words))), size)


@lru_cache(32)
def _sized(file: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, size)


@cache
def _own_file() -> str:
    spec = importlib.util.find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    return str(Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf")


def _file_for(letters: frozenset[int]) -> str:
    best, missing = _own_file(), len(letters - _letters_of(_own_file()))
    for file in installed_fonts() if missing else ():
        if (lacks := len(letters - _letters_of(file))) < missing:
            best, missing = file, lacks
        if not missing:
            break
    return best


@cache
def installed_fonts() -> list[str]:
    from matplotlib.font_manager import findSystemFonts

    def rank(file: str) -> tuple[int, bool, str]:
        name = Path(file).name.lower()
        known = next((index for index, part in enumerate(_WIDE_FONTS) if part in name), len(_WIDE_FONTS))
        return known, "regular" not in name, name

    return sorted(findSystemFonts(), key=rank)


@cache
def _letters_of(file: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        ImageFont.truetype(file, 12)  # Fonts of bitmaps come in their own sizes only.
        return frozenset(FT2Font(file).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
