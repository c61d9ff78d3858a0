from dataclasses import dataclass

import pytest

from shepard_gui.cli import run


@dataclass
class Outcome:
    code: int
    out: str
    err: str


@pytest.fixture
def shepard(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder. Text is split at spaces; paths stay whole."""
    monkeypatch.chdir(tmp_path)

    def call(*parts, code=0):
        words = [word for part in parts for word in (part.split() if isinstance(part, str) else [str(part)])]
        outcome = Outcome(run(words), *capsys.readouterr())
        assert outcome.code == code, outcome.err
        return outcome

    return call
