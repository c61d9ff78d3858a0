"""What a column's name says about its meaning."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

_BRACKETED = re.compile(r"[(\[{].*")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")
_QUALIFIERS = (
    "coord|coords|coordinate|coordinates|loc|location|pos|position|point|pt|utm|decimal|dec|gps|axis|collar"
    "|geo|geogr|geographische|koordinate"
)
_UNITS = "m|km|cm|mm|ft|feet|mi|meters?|metres?|deg|degrees?|dd|masl|mbgl|asl|msl|utc|gmt"
_FILLER = re.compile(rf"{_QUALIFIERS}|{_UNITS}|in|of|wgs|nad|etrs|epsg|\d+")
_KINDS = {
    "x": "x|xc|xx|xmid|midx",
    "y": "y|yc|yy|ymid|midy",
    "z": "z|zc|zz|zmid|midz",
    "east": "e|east|eastings?|rechtswert|ostwert|este",
    "north": "n|north|northings?|hochwert|nordwert|norte",
    "lon": "lon|long|lng|longitude?|longitudine|laengengrad|langengrad|lae?nge|"
    "longitud|経度|经度|經度|долгота",
    "lat": "lat|latitude?|latitudine|breitengrad|breite|緯度|纬度|широта",
    "depth": "depths?|dep|tvd|ctdprs|dbar|tiefe|profondeur|profundidad|globina|"
    "teufe|diepte|profondita|profundidade",
    "pressure": "pres|press|pressure|prs|druck|pression",
    "height": "elev|elevation|alt|altitude|height|rl|(?:stations|gelae?nde)?hoe?he|cota|visina",
    "time": "time|date|datetime|timestamp|valid|epoch|datum|zeit|fecha|year|month|day|hour|minute|second|"
    "doy|jday|yday|dayofyear",
    "value": "value|values|val|v|results?|resultat|resultado",
    "id": "id|ids|fid|objectid|oid|idx|index|rownames?|rowid|row|no|nr|num|number|identification|unnamed|"
    "station|stn|stnnbr|site|hole|holeid|bhid|borehole|well|sample|sampno|castno|btlnbr|name|code|flag|qc|"
    "record|recno|serial|line|seq|column|col",
}
_PATTERN = re.compile(
    "|".join(
        rf"(?P<{kind}>(?:{_QUALIFIERS})?(?:{words})(?:{_QUALIFIERS})?)" for kind, words in _KINDS.items()
    )
)
#: No coordinate has these units: Y (ppm) is yttrium, and Z (nT) a part of the magnetic field.
_MEASURED = re.compile(
    r"(?<=[\s_(\[])(pp[mbt]|pct|wt|[mµμun]?g[/_ ]?(l|kg|g|t|m3)|nT|mGal|ohm\w*|[kMG]Pa|mV|cps|c?m/s)\b|%",
    re.IGNORECASE,
)
_REMARK = re.compile(r"(remark|comment|note|description|desc|bemerkung|qualifier|status|type)(s|e|en|es)?")
# A name that only contains one of these is about something else: dew_point_time is no time, x_error no x.
_NOT_A_PLACE = {"err", "error", "sd", "std", "sigma", "vel", "velocity", "wind", "snow", "cloud", "wave"}
_FLAG = re.compile(r"\b(q[acfv]|qaqc|flags?|flg|qual|qualifier|quality (code|control))\b")
_FLAG_OR_RATING = re.compile(
    r"\b(qualit\w*|calidad|kwaliteit|jakosc|status|(in)?valid(ity)?|ok|rejected|outlier|bad)\b|"
    r"^(use|usable|accepted|keep|[ie][nx]cluded?|omit|ignore|suspect|gue?ltig|valid(e|o|ite|ez)|geldig)$|mask$"
)
_STOREY = re.compile(
    r"(floor|store?y|etage|stockwerk|geschoss|piso|planta|piano|pietro|verdieping)( id| no)?"
)
_LAYER = re.compile(
    r"(model )?(layer|level|horizon(te?)?|e?s[cz]enario|member|aquifere?|formation|schicht|couche|capa|"
    r"e?strato|laag|warstwa)( id| no| name)?"
)
#: "Root zone moisture" and "zone depth" are measured.
_ZONE = re.compile(
    r"\b(utm ?)?(zon[ea]?|fuseau|huso|fuso|strefa)"
    r"( (utm|mga|gda|wgs|nad|etrs|no|nr|num|number|id|code|name|letter|[ns]|\d+)\d*)*$"
)
_ELEMENT = re.compile(
    r"(A[glsu]|B[aeir]|C[adelorsu]|Fe|G[ae]|Hg|L[ai]|M[gno]|N[abi]|P[bdt]|Rb|S[bceinr]|T[ahil]|Z[nr])"
    r"(\d?O\d?)?",
    re.IGNORECASE,
)
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ı": "i", "ø": "o", "đ": "d", "æ": "ae"})
PAIRS = (("x", "y"), ("east", "north"), ("lon", "lat"))
COORDINATES = tuple(kind for pair in PAIRS for kind in pair)
VERTICALS = ("z", "depth", "height")
_UNMEASURED = re.compile(
    r"(p|(\w+ )?(particle|point|cell|node|element|vertex|global|material) ?)ids?|idp|n[xyz]|"
    r"(gmsh|medit) .*|"
    r"(normals?|rgba?|colou?rs?|tcoords|texture coordinates)( [xyz0-3])?|(diffuse )?(red|green|blue)"
)


@lru_cache(maxsize=2**15)
def words_of(name: str) -> tuple[str, ...]:
    """The words of a name in lower case, without accents and without what follows a bracket."""
    bare = _BRACKETED.sub("", name[:200]) or name[:200]
    letters = "".join(c for c in unicodedata.normalize("NFKD", bare) if not unicodedata.combining(c))
    return tuple(word.lower() for word in _WORD.findall(letters))


@lru_cache(maxsize=2**15)
def folded(text: str) -> str:
    """All the words of a name or a cell, brackets included, in lower case without accents or punctuation."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200]).lower().translate(_PLAIN_LETTERS)
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", letters)))


@lru_cache(maxsize=2**15)
def kind_of(name: str) -> str | None:
    """What a column of this name holds, such as "lon", "depth" or "id"; None if the name says more or less.

    The kinds are the keys of `_KINDS`. Units and words like "coordinate" are passed over.
    """
    if _MEASURED.search(name[:200]):
        return "value" if words_of(name) in (("value",), ("result",)) else None
    if part := re.fullmatch(r"(?:points|coords|coordinates|xyz)[:_\[]([012])\]?", name.lower()):
        return "xyz"[int(part[1])]
    words = [word for word in words_of(name) if not _FILLER.fullmatch(word)]
    kinds = [_kind_of_word(word) for word in words]
    # As in "Easting X" and "degrees_east_longitude".
    for kind in ("lon", "lat", "east", "north"):
        if kind in kinds and set(kinds) <= {kind, "x", "y", "east", "north"}:
            return kind
    return _kind_of_word("".join(words)) or (kinds[0] if len(set(kinds)) == 1 else None)


def mentions(name: str, kind: str) -> bool:
    """Whether the name is of that kind, perhaps among other words, as in collar_x."""
    return kind in _mentioned(name)


@lru_cache(maxsize=2**15)
def _mentioned(name: str) -> frozenset[str | None]:
    if kind_of(name) or _MEASURED.search(name[:200]) or not _NOT_A_PLACE.isdisjoint(words_of(name)):
        return frozenset([kind_of(name)])
    return frozenset(map(_kind_of_word, words_of(name)))


def kind_of_unit(name: str, unit: str) -> str | None:
    """The kind that CF's degrees_east or degrees_north gives, in the name or apart from it."""
    side = re.search(r"degrees?_?(e|n)(ast|orth)?\b", f"{unit} {name[:200]}".lower())
    return {"e": "lon", "n": "lat"}[side[1]] if side else None


def is_depth_to_something(name: str) -> bool:
    """As in "Depth to water": a measurement, and not where one was made."""
    return re.search(r"\bdepth to (?!(m|cm|ft)$)\w", " ".join(words_of(name))) is not None


def is_remark(name: str) -> bool:
    return any(_REMARK.fullmatch(word) for word in words_of(name))


def is_label(name: str) -> bool:
    """Whether the name is that of an id, a row number or a flag."""
    words = words_of(name)
    last = words[-1] if words else "id"
    # NO and NO2 are gases; "No." and "Sample no" are numbers.
    if name.startswith("NO") or (words[:1] == ("no",) and len(words) > 1):
        return False
    is_code_of = len(words) > 1 and words[0] in ("id", "code")
    return (
        is_code_of
        or kind_of(name) == "id"
        or last in ("id", "no", "nr", "code", "cd", "qc")
        or "flag" in words
    )


def is_unmeasured(name: str) -> bool:
    """Whether the name is that of an id, a normal or a colour, as particles and scans carry them."""
    return is_label(name) or name.startswith("vtk") or _UNMEASURED.fullmatch(folded(name)) is not None


def unmeasured_among(names: Sequence[str]) -> set[str]:
    """As `is_unmeasured`, and R, G, B and alpha where they stand together."""
    lower = {name.lower() for name in names}
    channels = ("r", "g", "b", "a", "alpha") if lower >= {"r", "g", "b"} else ("alpha",) * ("red" in lower)
    return {name for name in names if is_unmeasured(name) or name.lower() in channels}


def is_mass(name: str) -> bool:
    return " ".join(words_of(name)) in ("m", "mass", "masses", "particle mass", "particle masses")


def is_flag(name: str, strictly: bool = False) -> bool:
    """Whether the name is that of a mark of quality. Unless `strictly`, it may be that of a rating too."""
    return bool(_FLAG.search(folded(name)) or (not strictly and _FLAG_OR_RATING.search(folded(name))))


def is_layer(name: str, storey: bool = False) -> bool:
    """Whether the name is that of a building's floor or, unless `storey`, of a layer or a scenario."""
    return bool(_STOREY.fullmatch(folded(name)) or (not storey and _LAYER.fullmatch(folded(name))))


def is_zone(name: str) -> bool:
    return _ZONE.search(folded(name)) is not None and "time" not in folded(name)


def is_element(name: str) -> bool:
    """Whether the name begins with a chemical element or its oxide, as Cu_pct and SiO2 do."""
    first, *rest = folded(name).split() or [""]
    return _ELEMENT.fullmatch(first) is not None and len(rest) < 3


def names_a_place(names: Sequence[str]) -> bool:
    """Whether the column names include both halves of a position, such as lon and lat."""
    kinds = set(map(kind_of, names))
    return any(x in kinds and y in kinds for x, y in PAIRS)


def matches(wanted: str, names: Sequence[str]) -> list[int]:
    """The indices of the `names` that a user may mean by `wanted`; empty if there is none.

    The exact name is tried first, then any case, then the name without its unit, then its first words.
    """
    tidy = " ".join(wanted.split())
    words, folded = words_of(tidy), unicodedata.normalize("NFKC", tidy).casefold()
    tests = (
        lambda name: name == tidy,
        lambda name: unicodedata.normalize("NFKC", name).casefold() == folded,
        lambda name: bool(words) and words_of(name) == words and not _BRACKETED.search(tidy),
        lambda name: re.match(rf"{re.escape(folded)}[ ,]", name.casefold()) is not None,
    )
    found = ([index for index, name in enumerate(names) if test(name)] for test in tests)
    return next((indices for indices in found if indices), [])


def _kind_of_word(word: str) -> str | None:
    match = _PATTERN.fullmatch(word)
    return match.lastgroup if match else None
