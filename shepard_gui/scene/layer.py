"""What a layer of a picture is, and what it draws on."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.arrays import Floats
from ..model.task import Task
from .actors import Actors
from .geometry.view import View
from .picture_data import PictureData
from .sprites import Sprite


@dataclass(frozen=True, eq=False)
class Canvas:
    """One frame in the making."""

    picture: PictureData
    view: View
    #: `actors.draw(name, polydata, ...)` shows geometry, in the scene's coordinates, for this frame.
    actors: Actors
    #: Above 1, quality is traded for speed while something moves.
    coarseness: float = 1.0
    caption: str = ""
    show_orientation: bool = True
    #: Images laid over the scene, in pixels.
    sprites: list[Sprite] = field(default_factory=list)

    @property
    def lift(self) -> Floats:
        """About a pixel towards the eye: the shift for lines and points that lie on a surface."""
        return self.view.back * self.view.pixel * self.view.unit * (2 if self.picture.frame.is_relief else 1)


class Label(NamedTuple):
    words: str
    #: In the scene, and how many nominal pixels above that the words stand.
    position: Floats
    rise: float


class Layer:
    """One kind of thing in a picture. `registry.LAYERS` lists them all."""

    def __init__(self, picture: PictureData) -> None:
        """Do the slow work, on any thread. What goes through `picture.part` is reused by the next picture."""

    def wants_sharpening(self, picture: PictureData, view: View) -> bool:
        """Whether `sharpen` has anything to do. It must be quick."""
        return False

    def sharpen(self, picture: PictureData, view: View, task: Task) -> None:
        """Slow work for a view that rests, on any thread. `draw` may run meanwhile."""

    def labels(self, picture: PictureData) -> list[Label]:
        """The words that `draw` sets as sprites, for a web page, which sets them itself."""
        return []

    def draw(self, canvas: Canvas) -> None:
        """Called for every frame on the thread that draws, so it must be quick."""
        raise NotImplementedError
