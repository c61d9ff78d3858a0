"""A fitted project's pictures and animations as files."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..formats.atomic import Written, require_writable
from ..formats.writers.animation import write_gif
from ..formats.writers.series import remove_surplus
from ..model.task import Task
from ..model.volume import Volume
from ..workflow import Frames, Model
from . import pictures
from .targets import Target

if TYPE_CHECKING:
    from ..style.colours import PointColours


def export_images(
    model: Model,
    volume: Volume | None,
    target: Target,
    task: Task,
    draw: pictures.Draw,
    point_colours: PointColours | None,
) -> Written:
    from ..scene.rendering.screenshot import save_image

    require_writable(target.path, target.protect)
    if target.kind == "animation" or (target.kind == "picture" and target.frames):
        return _over_time(model, target, task, draw)
    if volume is None:
        volume, task = model.volume(task.part(0, 0.5)), task.part(0.5, 1)
    if target.kind == "turntable":
        turn = pictures.turn(model, volume, draw, target.size, task)
        return write_gif(turn, target.path, pictures.TURNTABLE_FPS, task)
    notes: list[str] = []
    save_image(target.path, pictures.still(model, volume, draw, point_colours, notes))
    return Written((target.path,), tuple(notes))


def _over_time(model: Model, target: Target, task: Task, draw: pictures.Draw) -> Written:
    from ..scene.rendering.screenshot import save_image

    frames, is_gif = Frames(model), target.kind == "animation"
    images = pictures.over_time(frames, model.project.camera, draw, task, opaque=is_gif)
    if is_gif:
        return write_gif(images, target.path, pictures.TIME_FPS, task)
    paths = [target.frame(index, len(frames.moments)).path for index in range(len(frames.moments))]
    for path in paths:
        require_writable(path, target.protect)
    for path, image in zip(paths, images, strict=True):
        save_image(path, image)
    return Written(tuple(paths), remove_surplus(target.path, len(paths), paths, target.protect))
