from pathlib import Path

import numpy as np
import pytest

from shepard_gui.model.task import Task
from shepard_gui.project.document import Source
from shepard_gui.project.parts import with_keywords
from shepard_gui.workflow import load


@pytest.fixture
def read(saved):
    """Reads a file, its text, or a header with the columns under it."""

    def read(content, *columns, **settings):
        if columns:
            rows = zip(*(np.asarray(column).tolist() for column in columns), strict=True)
            content = "\n".join([content, *(",".join(map(str, row)) for row in rows)]).lstrip()
        path = content if isinstance(content, Path) else saved(content)
        return load(with_keywords(Source(str(path)), settings), Task())

    return read
