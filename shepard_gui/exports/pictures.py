"""Pictures and animations of a fitted project, as the window and the command line both make them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ..model.arrays import Array
from ..model.settings.appearance import Camera
from ..model.task import Task
from ..model.volume import Volume
from ..workflow import Frames, Model, steady_appearance

if TYPE_CHECKING:
    from ..scene.picture import Picture
    from ..style.colours import PointColours

#: Draws a picture with its caption. The window's does so on the GUI thread, wherever it is called.
Draw = Callable[["Picture", Camera | None, str], Array]
TURNTABLE_FPS, TIME_FPS = 20, 5


def still(
    model: Model,
    volume: Volume,
    draw: Draw,
    point_colours: PointColours | None = None,
    notes: list[str] | None = None,
) -> Array:
    """What was chosen for the user, or could not be drawn, is added to `notes`."""
    from ..scene.picture import picture_of

    picture = picture_of(model, volume, point_colours=point_colours)
    if notes is not None:
        notes += picture.notes
    return draw(picture, model.project.camera, "")


def turn(model: Model, volume: Volume, draw: Draw, size: tuple[int, int], task: Task) -> Iterator[Array]:
    """The frames of one turn about the box."""
    from ..scene.picture import picture_of
    from ..scene.rendering import screenshot

    look = screenshot.for_turntable(steady_appearance(model))
    picture = picture_of(model, volume, appearance=look)
    cameras = screenshot.turntable(picture, model.project.camera, size, screenshot.TURNTABLE_FRAMES)
    for index, camera in enumerate(cameras):
        task.report(index / len(cameras))
        yield draw(picture, camera, "")


def over_time(frames: Frames, camera: Camera | None, draw: Draw, task: Task, opaque: bool) -> Iterator[Array]:
    """A dated frame for each step. What is automatic is chosen from the first."""
    from ..scene.picture import picture_of

    look, picture = frames.appearance, None
    if opaque and look.background == "transparent":
        look = replace(look, background="white")
    for model, volume, caption in frames.captioned(task):
        picture = picture_of(model, volume, picture, appearance=look, hold=True)
        yield draw(picture, camera, caption)
