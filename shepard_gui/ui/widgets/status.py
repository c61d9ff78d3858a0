"""What the window says of its state: the status bar, and a banner when the picture is out of date."""

from __future__ import annotations

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QProgressBar, QStatusBar, QWidget

from ...model import compiling
from ..state.controller import Controller
from .controls import button, label, row, tool_button

#: Work that ends sooner than this shows no progress bar.
POLL_MILLISECONDS = 120
DRAGGED_SECONDS = 0.4
SAID_MILLISECONDS = 6000


class StatusBar(QStatusBar):
    _compiling = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__(sizeGripEnabled=False)
        self._controller = controller
        self.readout, self.state = label(role="line"), label()
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setFixedWidth(150)
        self.cancel = tool_button("Cancel", "Stop the work in progress (Esc).", controller.cancel)
        self.readout.setIndent(8)
        self.state.setContentsMargins(0, 0, 8, 0)
        self.addWidget(self.readout, 1)
        for widget in (self.state, self.progress, self.cancel):
            self.addPermanentWidget(widget)
        self.setFixedHeight(self.cancel.sizeHint().height() + 6)
        self._is_compiling = self._is_sharpening = False
        self._poll = QTimer(self, interval=POLL_MILLISECONDS)
        self._poll.timeout.connect(self._refresh)
        self._compiling.connect(self._note_compiling, Qt.ConnectionType.QueuedConnection)
        self._listener = self._compiling.emit
        compiling.listeners.append(self._listener)
        controller.said.connect(lambda text: self.showMessage(f"  {text}", SAID_MILLISECONDS))
        controller.changed.connect(self._wake)
        self._refresh()

    def stop(self) -> None:
        self._poll.stop()
        if self._listener in compiling.listeners:
            compiling.listeners.remove(self._listener)

    def show_now(self) -> None:
        """Say what is under way before the GUI thread is held up."""
        self.clearMessage()
        self._refresh()
        QCoreApplication.sendPostedEvents(self, QEvent.Type.LayoutRequest)
        self.repaint()

    def set_sharpening(self, is_sharpening: bool) -> None:
        """Whether the view is still working towards its sharp picture."""
        if is_sharpening != self._is_sharpening:
            self._is_sharpening = is_sharpening
            self._wake() if self._controller.busy else self._refresh()

    def _wake(self) -> None:
        if not self._poll.isActive():
            self._poll.start()

    def _note_compiling(self) -> None:
        self._is_compiling = True
        self._wake()

    def _refresh(self) -> None:
        # A bar for each preview of a drag would flicker, and Qt paints the window for each of its steps.
        least = DRAGGED_SECONDS * self._controller.dragging
        noticed = (job for job in reversed(self._controller.jobs) if job.is_noticed and job.seconds >= least)
        job = next(noticed, None)
        self.progress.setVisible(job is not None)
        self.cancel.setVisible(job is not None)
        if job is not None:
            self.state.setText(compiling.message() if self._is_compiling else f"{job.title or 'Working'}…")
            self.progress.setValue(round(1000 * job.progress))
            return
        self._is_compiling = False
        if not self._controller.busy:
            self._poll.stop()
        result = self._controller.result
        counts = result.volume.grid.resolution if result else ()
        size = " × ".join(str(count) for count in counts[: 2 if counts[2:] == (1,) else 3])
        if result is not None and not result.is_full:
            self.state.setText(f"Preview, {size}")
        else:
            self.state.setText(
                "Sharpening…" if self._is_sharpening and not self._controller.dragging else size
            )


class Banner(QFrame):
    """Floats over the scene while it does not show the present settings and nothing is under way."""

    def __init__(self, controller: Controller, scene: QWidget) -> None:
        super().__init__(scene)
        self.setObjectName("banner")
        self._controller, self._scene = controller, scene
        self.text = label()
        self.update_button = button(
            "Update", "Compute the volume with these settings (F5).", controller.update
        )
        self.undo_button = button("Undo", "Go back to the settings before.", controller.undo)
        self.auto_button = button(
            "Auto-update", "Follow every change again (Ctrl+U).", lambda: controller.set_auto_update(True)
        )
        buttons = (self.update_button, self.auto_button, self.undo_button)
        self.setLayout(layout := row(self.text, *buttons, stretch=0))
        layout.setContentsMargins(12, 6, 6, 6)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        scene.installEventFilter(self)
        self.hide()

    def refresh(self) -> None:
        controller = self._controller
        is_empty = controller.computation.loaded is None
        working = controller.computation.busy or (is_empty and controller.busy)
        self.setVisible(not working and not controller.is_current)
        if self.isHidden():
            return
        previewed = controller.result is not None and controller.result.answers(controller.project)
        stale = (
            "This is only a coarse preview." if previewed else "The picture does not show these settings yet."
        )
        empty = "Drop a file of points here, or choose File ▸ Open or a sample."
        self.text.setText(empty if is_empty else controller.problem or stale)
        self.update_button.setVisible(not is_empty and not controller.problem)
        self.auto_button.setVisible(not (self.update_button.isHidden() or controller.auto_update))
        self.undo_button.setVisible(bool(controller.problem and controller.history.past))
        self.text.setWordWrap(False)
        width, room = self.sizeHint().width(), self._scene.width() - 24
        self.text.setWordWrap(width > room)
        width = min(width, room)
        self.setGeometry((self._scene.width() - width) // 2, 12, width, max(self.heightForWidth(width), 36))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.refresh()
        return False
