"""Reads tables that a test spells out, as the three doors do."""

from shepard_gui import workflow
from shepard_gui.model.task import Task
from shepard_gui.project.document import Source
from shepard_gui.project.parts import with_keywords


def saved(folder, name, text):
    """Rows are parted by line ends or by a bar."""
    path = folder / name
    path.write_text("\n".join(line.strip("\n") for line in text.split("|")) + "\n", "utf-8")
    return path


def read(path, **settings):
    return workflow.load(with_keywords(Source(str(path)), settings), Task())


def note(reading, code):
    (found,) = (each for each in reading.notes if getattr(each, "code", None) == code)
    return found


def doubts(reading):
    return [each.code for each in reading.doubts]
