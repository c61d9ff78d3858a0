"""What names in other languages and in the trades' jargon mean, in the words that `names` knows."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ..names import folded, is_element, kind_of, names_a_place
from ..roles.bookkeeping import follows_from, head, is_distinct, is_whole
from ..table import Column, Table

#: No wind or current is faster, in metres a second.
FASTEST = 100
#: Each pair with the largest size of its numbers. Many also mean length and width, so both must be there.
_POSITIONS = (
    (
        ("longitude", "dlugosc|dl geo|boylam|lengte(graad)?|bujur|delka|dlzka|duzina|dolzina|hosszusag|"
         "pituus(aste)?|l(e|ae)ngdegrad|longitud\\w*|kinh do|довгота|μηκος|경도|[東西]経", 360),
        ("latitude", "szerokosc|szer geo|enlem|breedte(graad)?|lintang|sirka|sirina|szelesseg|"
         "leveys(aste)?|bredde?grad|latitud\\w*|vi do|широта|πλατος|위도|[北南]緯", 90),
    ),
    (
        ("easting", "est|leste|oost|ost(ing)?|ita|wschod|dogu|timur|rechts|abscisse", np.inf),
        ("northing", "nord|norte|noord|norr|pohjoinen|polnoc|kuzey|utara|hoch|ordonnee", np.inf),
    ),
)  # fmt: skip
_GROUND = r"((station|stn|site|ground|surface|collar|terrain|gps) )*"
_DATUM = r"( (m|ft|m?a?m?sl|aod|n ?p ?m|nap|m?s ?[nl] ?m|m?dpl|m?o ?h|u|nn|nhn))*"
_VERTICALS = {
    "elevation": "elev|elevation|altitude?|altitudine|altura|height|hgt|ele|ground level|gl|m ?asl|quota|"
    "wysokosc|hoogte|maaiveld|yukseklik|rakim|ketinggian|elevasi|hojd|hoyde|hojde|korkeus|"
    "z ?(sol|ground|surface|terrain)|(nadmorska )?vyska|magassag|высота|標高|海拔|高程",
    "depth": "glebokosc|derinlik|kedalaman|syvyys|djup|dybde|hloubka|melyseg|dubina|глубина|水深|深度",
}
#: Under these names, whole numbers tell things apart.
_NUMBERED = re.compile(
    r"wmo|wban|usaf|coop|beam|ping|shot|trace|scan|sensor|node|gauge|buoy|platform|cast|profile|cruise|haul|"
    r"track|transect|plot|point|pt|lp|numero|nummer|codigo|codice|kod|estacion|estacao|stazione|stacja|"
    r"istasyon|stasiun|(station|site|sample|well|hole|beam|ping) ?(num|number|nummer|key|ref)|vtk \w+ ids|"
    r"\w+(nummer|kennung)|post(al )?code|zip( ?code)?|plz"
)


def with_meanings(table: Table) -> Table:
    """The table with a `translation` for each column whose name would be missed or mistaken."""
    if not table.named:
        return table
    names = [folded(re.sub(r"(?<=.)[(\[].*", "", name)) for name in table.names]
    found = {} if names_a_place(table.names) else _position(table, names)
    found |= _geodetic_axes(table)
    for index, (name, column) in enumerate(zip(names, table.columns, strict=True)):
        if kind_of(column.name) is None and index not in found:
            kinds = (
                k for k, words in _VERTICALS.items() if re.fullmatch(f"{_GROUND}({words}){_DATUM}", name)
            )
            if kind := "id" if _is_numbering(name, column) else next(kinds, ""):
                found[index] = kind
        # In other names, cd is short for code.
        if column.is_numeric and (name == "cd" or (name.endswith(" cd") and not is_whole(column.numbers))):
            found[index] = "Cd concentration"
        # A lone v, or v10, would be taken for "value".
        is_second = re.fullmatch(r"v( ?\d+ ?m?)?", name) and f"u{name[1:]}" in names
        if is_second and _could_be_velocity(table, names.index(f"u{name[1:]}"), index):
            found[index] = "second component"
    found |= dict.fromkeys(_east_and_north_of_a_vector(table), "component")
    columns = [replace(c, translation=found[i]) if i in found else c for i, c in enumerate(table.columns)]
    return replace(table, columns=columns)


def _is_numbering(name: str, column: Column) -> bool:
    if not _NUMBERED.fullmatch(name) or not is_whole(column.numbers):
        return False
    # Pt is a point's number, or platinum.
    return not is_element(name) or is_distinct(column.numbers)


def _position(table: Table, names: list[str]) -> dict[int, str]:
    def first(words: str, largest: float) -> int | None:
        named = (i for i, name in enumerate(names) if re.search(rf"\b({words})\b", name))
        return next((i for i in named if np.abs(_typical(table.columns[i])) <= largest), None)

    for pair in _POSITIONS:
        found = {i: meaning for meaning, words, largest in pair if (i := first(words, largest)) is not None}
        if len(found) == 2:
            return found
    return {}


def _geodetic_axes(table: Table) -> dict[int, str]:
    """In many national grids x points north, which a header may say as X (North) and Y (East)."""
    names = [folded(name) for name in table.names]
    axes = {
        "northing": r"x (n|nor\w+|hoch\w*)( m| ft)?",
        "easting": r"y (e|ea?st\w*|ost\w*|rechts\w*)( m| ft)?",
    }
    found = {
        i: axis for axis, words in axes.items() for i, name in enumerate(names) if re.fullmatch(words, name)
    }
    return found if len(set(found.values())) == 2 and not {"lon", "lat"} & {*map(kind_of, names)} else {}


def _typical(column: Column) -> float:
    return float(np.median(numbers)) if len(numbers := head(column.numbers)) else 0.0


def _could_be_velocity(table: Table, *indices: int) -> bool:
    """Components have a sign, or are small. Grades of uranium and vanadium, or pixels, are neither."""
    numbers = np.concatenate([head(table.columns[index].numbers) for index in indices])
    return bool((numbers < 0).any() or (numbers <= FASTEST).all())


def _east_and_north_of_a_vector(table: Table) -> list[int]:
    """Columns named east and north that are small, and do not follow from another pair of coordinates."""
    kinds = [kind_of(name) for name in table.names]
    pairs = [
        [kinds.index(kind) for kind in pair]
        for pair in (("east", "north"), ("x", "y"), ("lon", "lat"))
        if set(pair) <= set(kinds)
    ]
    if len(pairs) < 2 or kinds[pairs[0][0]] != "east" or "ing" in table.names[pairs[0][0]].lower():
        return []
    (east, north), (x, y) = ([table.columns[i].numbers for i in pair] for pair in pairs[:2])
    is_small = np.abs(head(east)).max(initial=0) < 1000
    has_places = 2 * len(np.unique(head(x + y))) > len(np.unique(head(east + north)))
    is_position = follows_from(east, x, y, 0.02) and follows_from(north, x, y, 0.02)
    return pairs[0] if is_small and has_places and not is_position else []
