"""What a layer of a picture is, and what it draws on."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..model.arrays import Floats
from ..model.task import Task

if TYPE_CHECKING:
    from .actors import Actors
    from .geometry.view import View
    from .picture import Picture
    from .scene import Scene
    from .sprites import Sprite


@dataclass(frozen=True, eq=False)
class Canvas:
    """One frame in the making."""

    scene: Scene
    picture: Picture
    view: View
    #: `actors.draw(name, polydata, ...)` shows geometry, in the scene's coordinates, for this frame.
    actors: Actors
    #: Images laid over the scene, in pixels.
    sprites: list[Sprite] = field(default_factory=list)

    @property
    def lift(self) -> Floats:
        """About a pixel towards the eye: the shift for lines and points that lie on a surface."""
        return self.view.back * self.view.pixel * self.view.unit * (2 if self.picture.frame.is_relief else 1)


class Layer:
    """One kind of thing in a picture. `registry.LAYERS` lists them all."""

    def __init__(self, picture: Picture) -> None:
        """Do the slow work, on any thread. What goes through `picture.part` is reused by the next picture."""

    def wants_sharpening(self, picture: Picture, view: View) -> bool:
        """Whether `sharpen` has anything to do. It must be quick."""
        return False

    def sharpen(self, picture: Picture, view: View, task: Task) -> None:
        """Slow work for a view that rests, on any thread. `draw` may run meanwhile."""

    def draw(self, canvas: Canvas) -> None:
        """Called for every frame on the thread that draws, so it must be quick."""
        raise NotImplementedError
