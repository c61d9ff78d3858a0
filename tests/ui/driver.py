"""Works the real window as a user would: by its menus, by controls' names, and with mouse and keys."""

import time

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QSlider,
    QStyle,
)

from shepard_gui.ui.dialogs.export_choice import OUTPUTS

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
#: Long enough for a first compilation on a busy machine.
PATIENCE = 300


def pixels_of(image):
    image = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3]


def difference(first, second):
    return np.abs(first.astype(int) - second).mean()


def differs_only_by_a_knob(window_pixels, screenshot):
    """Screenshots leave out the knob of a slice, a disc of 12 pixels. A volume may be rounded apart."""
    return (np.abs(window_pixels.astype(int) - screenshot) > 1).any(axis=2).sum() <= 12**2


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "The window never got there."
        QApplication.processEvents()
        time.sleep(0.003)


class Driver:
    def __init__(self, window):
        self.window, self.controller, self.viewport = window, window.controller, window.viewport

    @property
    def project(self):
        return self.controller.project

    def settle(self):
        def is_settled():
            QApplication.processEvents()
            return not self.controller.busy and self.viewport.scene.picture is self.controller.picture

        wait_until(lambda: is_settled() and is_settled())

    def open(self, project):
        self.window.documents.open(project)
        self.settle()

    def do(self, command, settle=True):
        self.window.refresh()
        action = self.window.commands.actions[command]
        assert action.isEnabled(), command
        action.trigger()
        if settle:
            self.settle()

    def find(self, name, kind, within=None):
        """The control with that name; the folds around it are opened by their headings."""
        found = [w for w in (within or self.window).findChildren(kind) if w.accessibleName() == name]
        widget = parent = max(reversed(found), key=lambda each: each.isVisible())
        while (parent := parent.parentWidget()) is not None:
            if hasattr(parent, "heading") and parent.content.isHidden():
                parent.heading.click()
        QApplication.processEvents()
        assert widget.isVisible() and widget.isEnabled(), name
        return widget

    def type(self, name, text, within=None, key=Qt.Key.Key_Return, settle=True):
        field = self.find(name, QLineEdit, within)
        field.setFocus()
        field.selectAll()
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, text)
        QTest.keyClick(field, key)
        if settle:
            self.settle()

    def click(self, name, kind):
        QTest.mouseClick(widget := self.find(name, kind), LEFT, pos=QPoint(8, widget.height() // 2))
        self.settle()

    def choose(self, name, text, within=None):
        box = self.find(name, QComboBox, within)
        assert box.findText(text) >= 0, text
        box.setCurrentText(text)
        box.activated.emit(box.currentIndex())
        if within is None:
            self.settle()

    def slide(self, name, shares, at_each=lambda: None):
        """Take the slider's knob, move it to each share of its length, and let go."""
        slider = self.find(name, QSlider)

        def place(share):
            return QPoint(
                7 + QStyle.sliderPositionFromValue(0, 1000, round(1000 * share), slider.width() - 14), 9
            )

        self.drag(slider, [place(slider.value() / 1000), *map(place, shares)], at_each)

    def drag(self, widget, path, at_each=lambda: None, button=LEFT):
        QTest.mousePress(widget, button, NO_KEY, path[0])
        for point in path[1:]:
            QTest.mouseMove(widget, point)
            QApplication.processEvents()
            at_each()
        QTest.mouseRelease(widget, button, NO_KEY, path[-1])
        self.settle()

    def place_of(self, xyz, viewport=None):
        """Where a position in the data's coordinates lies in a viewport."""
        viewport = viewport or self.viewport
        x, y, _ = viewport.view().project(viewport.scene.picture.to_scene(np.array([xyz], float)))[0]
        return QPoint(int(x), int(viewport.height() - y))

    def click_at(self, xyz, viewport=None):
        QTest.mouseClick(viewport or self.viewport, LEFT, pos=self.place_of(xyz, viewport))
        self.settle()

    def pixels(self, viewport=None):
        self.settle()
        viewport = viewport or self.viewport
        wait_until(lambda: viewport.scene.is_finished)
        return pixels_of(viewport.grabFramebuffer())

    def export(self, kind, format, *paths, then=lambda dialog: None):
        """Go through the Export dialog, and give the messages that follow."""

        def set_up(dialog):
            self.choose("Export", kind, dialog)
            self.choose("Format", f"{OUTPUTS[format].title}, {OUTPUTS[format].suffix}", dialog)
            then(dialog)

        self.will_answer(set_up, *paths)
        self.do("Export")
        return self.messages()

    def ticking(self, name):
        return lambda dialog: self.find(name, QCheckBox, dialog).click()

    def messages(self):
        """The texts of the open message boxes, which are then closed."""
        boxes = [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        texts = [box.text() for box in boxes]
        for box in boxes:
            box.close()
        return texts

    def complaints(self):
        """The labels that say why what was typed is refused."""
        return [each for each in self.window.findChildren(QLabel, "complaint") if each.isVisible()]

    def will_answer(self, *answers):
        """Answer the next modal dialogs: with a path, a standard button, or a function of the dialog."""
        waiting, timer, answered = list(answers), QTimer(self.window, interval=10), []

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in answered:
                return
            if not dialog.isActiveWindow():  # Until then, leaving a field does not enter it.
                return dialog.activateWindow()
            answered.append(dialog)
            reply = waiting.pop(0)
            if not waiting:
                timer.stop()
            try:
                if isinstance(dialog, QFileDialog):
                    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(reply))
                    dialog.accept()
                elif isinstance(dialog, QMessageBox):
                    dialog.button(reply).click()
                else:
                    reply(dialog)
                    dialog.accept()
            finally:
                if dialog.isVisible():
                    dialog.reject()

        timer.timeout.connect(answer)
        timer.start()
