import numpy as np
import pytest
from PIL import Image, ImageSequence

from shepard_gui.formats.writers.animation import write_gif
from shepard_gui.formats.writers.series import numbered_path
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


@pytest.mark.parametrize("background", [(22, 25, 31), (255, 255, 255)])
def test_a_background_and_white_keep_their_colours_beside_many_others(tmp_path, background):
    frame = np.full((300, 300, 3), background, np.uint8)
    random = np.random.default_rng(0)
    frame[:40, :40] = random.integers(0, 256, (40, 40, 3))
    frame[40:80, :80] = np.clip(background + random.integers(-6, 7, (40, 80, 3)), 0, 255)
    frame[0, 0] = 255
    write_gif([frame], tmp_path / "a.gif", 5)
    shown = Image.open(tmp_path / "a.gif").convert("RGB")
    assert (shown.getpixel((200, 200)), shown.getpixel((0, 0))) == (background, (255, 255, 255))


def test_few_colours_are_all_exact(tmp_path):
    frame = np.repeat(np.arange(256, dtype=np.uint8), 3).reshape(16, 16, 3)
    write_gif([frame], tmp_path / "a.gif", 5)
    assert np.array_equal(Image.open(tmp_path / "a.gif").convert("RGB"), frame)


def test_lettering_and_a_small_mark_keep_their_hue_beside_a_shaded_volume(tmp_path):
    from matplotlib import colormaps

    shades = np.linspace(0.2, 1, 400)[:, None, None]
    frame = (255 * shades * colormaps["viridis"](np.linspace(0.4, 1, 400))[:, :3]).astype(np.uint8)
    frame[0, :20], frame[1, :20] = (222, 226, 232), (240, 98, 92)
    write_gif([frame], tmp_path / "a.gif", 5)
    errors = np.abs(np.array(Image.open(tmp_path / "a.gif").convert("RGB"), int) - frame)
    assert errors[:2, :20].max() == 0 and errors.max() <= 12
