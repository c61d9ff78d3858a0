"""The view as an image."""

from __future__ import annotations

from collections.abc import Iterator

from ...formats.atomic import Written, require_writable
from ...model.arrays import Array
from ...model.settings.appearance import Appearance
from ...model.settings.sections import Sections
from ...project.document import Project
from ...project.parts import described_in
from ...style.steady import steady_appearance
from ...workflow import Frames
from ..base import AROUND, CUTS, LEVELS, SURFACES, ExportKind, Job, Output, Target

#: The keywords of all that decides how the view looks.
VIEW_SETTINGS = (
    *described_in(Appearance()),
    *described_in(Sections()),
    *(*AROUND, *CUTS, *LEVELS, *SURFACES, "opacity", "view"),
)


class PictureExport(ExportKind):
    name, title, summary = "picture", "Picture", "Text, lines and points keep their proportions at any size."
    formats, flags = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF"}, ("screenshot",)
    settings, also_heeds = ("size", "background", "frames"), VIEW_SETTINGS
    is_still = True

    def outputs(self) -> list[Output]:
        offered = (each for each in super().outputs() if each.suffix != ".jpeg")
        return [each._replace(name=self.name + each.suffix) for each in offered]

    def require_fitting(self, target: Target, project: Project) -> None:
        from ...scene.rendering.screenshot import image_format

        image_format(target.path)

    def write(self, job: Job) -> Written:
        """Its notes say what was chosen for the user, or could not be drawn."""
        from ...scene.picture import picture_of
        from ...scene.rendering.screenshot import save_image

        picture = picture_of(job.model, job.full_volume(0.5)[0], point_colours=job.point_colours)
        save_image(job.target.path, job.draw(picture, job.model.project.camera, ""))
        return Written((job.target.path,), tuple(picture.notes))

    def write_frames(self, job: Job) -> Written:
        from ...scene.rendering.screenshot import save_image

        images, count = dated_images(job, opaque=False), len(job.model.steps)
        paths = [job.target.frame(index, count).path for index in range(count)]
        for path in paths:
            require_writable(path, job.target.protect)
        for path, image in zip(paths, images, strict=True):
            save_image(path, image)
        return self.as_series(job, [Written((path,)) for path in paths])


def dated_images(job: Job, opaque: bool) -> Iterator[Array]:
    """One for each time step. What is automatic is chosen from the first."""
    from ...scene.picture import picture_of

    frames, look, picture = Frames(job.model), steady_appearance(job.model, in_steps=True), None
    look = look.opaque if opaque else look
    for model, volume, caption in frames.captioned(job.task):
        picture = picture_of(model, volume, picture, appearance=look, hold=True)
        yield job.draw(picture, job.model.project.camera, caption)
