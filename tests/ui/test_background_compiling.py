"""The process that compiles in the background."""

import os

import psutil
import pytest
from PySide6.QtCore import QProcess

from tests.ui.driver import wait_until


@pytest.mark.parametrize("ending", ["closing", "crash"])
def test_it_starts_after_the_first_picture_yields_and_ends_with_the_window(new_window, wells, ending):
    user = new_window()
    user.window.warm_up_later()
    process = user.window.warming.process
    assert process.state() == QProcess.ProcessState.NotRunning
    user.open(wells)
    wait_until(process.processId)
    lowest = psutil.IDLE_PRIORITY_CLASS if os.name == "nt" else 19
    wait_until(lambda: psutil.Process(process.processId()).nice() == lowest)
    # After a crash, all that the process sees is the end of its input.
    user.window.close() if ending == "closing" else process.closeWriteChannel()
    wait_until(lambda: process.state() == QProcess.ProcessState.NotRunning)
    assert user.window.settings.value("compiled") is None
