"""How a volume shows itself in a notebook."""

from __future__ import annotations

from dataclasses import replace

from ..exports.page.document import page_of
from ..model.task import Task
from ..model.volume import Volume
from .origin import model_behind


def frame_of(volume: Volume) -> str:
    """The live view of this volume alone, since its other times would have to be computed."""
    model = model_behind(volume, {})
    return page_of(model, replace(volume, _is_private=True), Task(), all_times=False).framed()
