"""Small projects and gestures for the panels that judge and tune a result."""

from PySide6.QtTest import QTest

from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.project.document import Project, Source
from shepard_gui.project.grid_choice import GridChoice
from tests.ui.driver import LEFT

SIZE = (1200, 700)


def small(sample, **parts):
    quick = {"grid": GridChoice(res=16), "appearance": Appearance(show_volume=False)}
    return Project(source=Source(f"sample:{sample}"), **(quick | parts))


def opened(new_window, project, dock=None):
    user = new_window(SIZE)
    user.open(project)
    if dock is not None:
        user.window.show_dock(dock)
        user.settle()
    return user


def click_row(user, table, index):
    QTest.mouseClick(table.viewport(), LEFT, pos=table.visualItemRect(table.item(index, 0)).center())
    user.settle()
