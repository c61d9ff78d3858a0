"""Asks for the shape of a volume that has no header."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QWidget

from ...project.sources import Source, VolumeFile
from ...workflow.volume_files import shapes_offered


def ask_shape(
    parent: QWidget, source: Source, error: BaseException, then: Callable[[VolumeFile], None]
) -> bool:
    """Offer the shapes that fit, if that is what `error` calls for, and say whether it does."""
    if not (isinstance(source, VolumeFile) and (shapes := shapes_offered(error))):
        return False

    def answer(text: str) -> None:
        x, y, z = [*map(int, re.findall(r"\d{1,9}", text)), None, None, None][:3]
        then(replace(source, layout=replace(source.layout, counts=(x, y, z))))

    dialog = QInputDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle("Open Volume")
    dialog.setLabelText(
        "The file has no header. How many nodes has it along x, y and z?\n"
        "These shapes fit its size, the likeliest first; you can also type one."
    )
    dialog.setComboBoxItems([shape.label for shape in shapes])
    dialog.setComboBoxEditable(True)
    dialog.textValueSelected.connect(answer)
    dialog.open()
    return True
