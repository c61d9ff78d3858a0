"""Colour maps and their steps."""

from pathlib import Path

import numpy as np
import pytest

from shepard_gui.model.settings.appearance import OCEAN_MAPS
from shepard_gui.project.storage import load_project
from shepard_gui.style.colours import colour_table
from shepard_gui.text.ticks import in_round_steps


def test_steps_of_colour_end_at_round_numbers():
    assert in_round_steps(113, 1839, 10) == (0, 2000)
    assert in_round_steps(-0.93, 0.4, 3) == (-1, 0.5)


def test_a_project_of_version_1_keeps_its_appearance():
    look = load_project(Path(__file__).parents[1] / "project" / "version_1.shepard").appearance
    assert (look.extrapolation, look.follow_skew, look.sharp_slices) == ("show", False, False)


@pytest.mark.filterwarnings("ignore")
def test_the_ocean_maps_are_cmoceans():
    from cmocean.cm import cmap_d

    for name in OCEAN_MAPS:
        assert colour_table(name) == pytest.approx(cmap_d[name](np.linspace(0, 1, 256))[:, :3], abs=0.02)
