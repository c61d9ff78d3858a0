import numpy as np
import pytest
from PIL import Image, ImageSequence

from shepard_gui.formats.writers.animation import numbered_path, write_gif
from shepard_gui.model.errors import Cancelled
from shepard_gui.model.task import Task


def frames():
    """A fixed colour bar above a patch whose colours the first frame does not have."""
    for step in range(4):
        frame = np.zeros((20, 128, 3), np.uint8)
        frame[:10, :, 0] = np.arange(128) * 2
        frame[10:, :, 1], frame[10:, :, 2] = 60 * step, np.arange(128)
        yield frame


def test_colours_are_true_and_do_not_flicker(tmp_path):
    write_gif(frames(), tmp_path / "a.gif", 5)
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.info["duration"], gif.info["loop"]) == (200, 0)
        shown = np.array([frame.convert("RGB") for frame in ImageSequence.Iterator(gif)], int)
    assert np.abs(shown - list(frames())).max() <= 12
    assert (shown[:, :10] == shown[0, :10]).all()


def test_a_cancel_leaves_nothing(tmp_path):
    with pytest.raises(Cancelled):
        write_gif(frames(), tmp_path / "a.gif", 5, Task(cancel=lambda: True))
    assert not list(tmp_path.iterdir())


def test_numbered_paths():
    assert numbered_path("a.b.png", 7, 72).name == "a.b_007.png"
    assert numbered_path("a.bvp.saf", 7, 1200).name == "a_0007.bvp.saf"


def test_a_plain_background_keeps_its_colour_beside_many_others(tmp_path):
    frame = np.full((300, 300, 3), (22, 25, 31), np.uint8)
    frame[:40, :40] = np.random.default_rng(0).integers(40, 120, (40, 40, 3))
    write_gif([frame], tmp_path / "a.gif", 5)
    assert Image.open(tmp_path / "a.gif").convert("RGB").getpixel((200, 200)) == pytest.approx(
        (22, 25, 31), abs=1
    )
