"""Makes the picture of docs/quality.md from the plume sample, in the real window.

python scripts/make_quality_picture.py        (on a server, under xvfb-run -s "-screen 0 1920x1200x24")
"""

from __future__ import annotations

import tempfile
from pathlib import Path

from make_screenshots import save, show
from PySide6.QtCore import QSettings

from shepard_gui.model.settings.appearance import Appearance, Isosurface
from shepard_gui.model.settings.read_options import ReadOptions
from shepard_gui.project.document import Source
from shepard_gui.ui.app import application
from shepard_gui.ui.window import MainWindow
from shepard_gui.validation.scheme import Scheme

if __name__ == "__main__":
    application()
    with tempfile.TemporaryDirectory() as folder:
        window = MainWindow(QSettings(str(Path(folder, "settings.ini")), QSettings.Format.IniFormat))
        window.resize(1440, 860)
        window.show()
        shell = Appearance(isosurfaces=(Isosurface(30, "#5fc9a0", 0.3),), show_volume=False)
        by_hole = {
            "source": Source("sample:plume", ReadOptions(group="hole")),
            "validation": Scheme(kind="group"),
        }
        show(window, "light", "plume", "Quality", appearance=shell, **by_hole)
        save(window, "quality")
        window.close()
