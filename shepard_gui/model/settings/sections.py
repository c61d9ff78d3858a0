"""Where a volume is cut open: vertical sections, a tilted slice and a virtual borehole."""

from __future__ import annotations

import itertools
import math
import string
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Self

from ..arrays import Triple
from ..errors import ParameterError
from ..notes import Note, Setting
from ..parameters import Settings, parameter

Vertex = tuple[float, float]


@dataclass(frozen=True)
class Section:
    """A vertical cut along a path in x and y. The path may be given as text: "x,y x,y …"."""

    path: tuple[Vertex, ...]
    #: Its start is marked with this, and its end with this and a prime.
    name: str = "A"

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", _vertices(self.path))
        if not self.name.strip():
            raise ParameterError("A section needs a name.")

    @property
    def ends(self) -> tuple[str, str]:
        return self.name, f"{self.name}′"

    @property
    def title(self) -> str:
        return "–".join(self.ends)

    @property
    def path_text(self) -> str:
        return " ".join(",".join(repr(part).removesuffix(".0") for part in vertex) for vertex in self.path)


@dataclass(frozen=True, kw_only=True)
class Sections(Settings):
    """A project's vertical sections, its tilted slice and its virtual borehole."""

    vertical: tuple[Section, ...] = ()
    corridor: float | None = parameter(
        None,
        label="Samples within",
        help="Show the samples and holes within this distance of a section, a slice or the borehole.",
        flag="--samples-within",
        measured_in="length",
        at_least=0,
        metavar="DISTANCE",
    )
    show_fences: bool = parameter(
        True,
        label="Show in 3D",
        help="Draw the sections as fences in the 3D view.",
        flag="--show-fences",
        kind="switch",
    )
    dip: float | None = parameter(
        None,
        label="Dip",
        help="Cut a tilted slice that dips by this many degrees from the horizontal.",
        flag="--slice-dip",
        at_least=0,
        at_most=90,
        span=(0, 90),
        metavar="DEGREES",
    )
    dip_direction: float = parameter(
        90.0,
        label="Dip direction",
        help="Where the tilted slice dips to, in degrees clockwise from north, which is y.",
        flag="--slice-dip-direction",
        measured_in="bearing",
        at_least=0,
        at_most=360,
        span=(0, 360),
        metavar="DEGREES",
    )
    through: Triple | None = parameter(
        None,
        label="Through",
        help="A position on the tilted slice; by default the middle of the box.",
        flag="--slice-through",
        measured_in=("x", "y", "z"),
        kind="numbers",
        metavar="X Y Z",
    )
    borehole: Vertex | None = parameter(
        None,
        label="Borehole",
        help="Drill a virtual borehole straight down from here.",
        flag="--borehole",
        measured_in=("x", "y"),
        kind="numbers",
        count=2,
        metavar="X Y",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "vertical", tuple(self.vertical))
        if len({section.name for section in self.vertical}) < len(self.vertical):
            raise ParameterError("Two sections have the same name.")

    def named(self, name: str) -> Section | None:
        """By its name or its title, with any dash and prime."""
        plain = name.strip().replace("-", "–").replace("'", "′")
        return next((s for s in self.vertical if name == s.name or plain == s.title), None)

    @property
    def next_name(self) -> str:
        """The first free one of A to Z, then AA and so on."""
        taken = {section.name for section in self.vertical}
        letters = (itertools.product(string.ascii_uppercase, repeat=n) for n in itertools.count(1))
        return next(
            name for name in map("".join, itertools.chain.from_iterable(letters)) if name not in taken
        )

    def with_section(self, section: Section) -> Self:
        """In place of the one of the same name, or after the others."""
        by_name = {each.name: each for each in (*self.vertical, section)}
        return replace(self, vertical=tuple(by_name.values()))

    def renamed(self, name: str, new: str) -> Self:
        vertical = (replace(each, name=new.strip()) if each.name == name else each for each in self.vertical)
        return replace(self, vertical=tuple(vertical))

    def without(self, name: str) -> Self:
        return replace(self, vertical=tuple(each for each in self.vertical if each.name != name))


def _vertices(path: str | Iterable[Any]) -> tuple[Vertex, ...]:
    try:
        if isinstance(path, str):
            words = ",".join(part.strip() for part in path.split(",")).replace(";", " ").split()
            pairs: Iterable[Any] = [word.split(",") for word in words]
        else:
            pairs = path
        vertices = [(float(x), float(y)) for x, y in pairs]
    except (TypeError, ValueError):
        vertices = []
    distinct = tuple(vertex for vertex, _ in itertools.groupby(vertices))
    if len(distinct) < 2 or not all(math.isfinite(part) for vertex in distinct for part in vertex):
        text = (
            'A section{option:aside} needs two or more different places, as in "0,0 50,20", not {path:.80}.'
        )
        raise ParameterError(Note("invalid-section", text, option=Setting("section"), path=repr(path)))
    return distinct
