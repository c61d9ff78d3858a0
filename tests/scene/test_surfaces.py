import numpy as np
import pytest
import trimesh

from shepard_gui.model.errors import DataError
from shepard_gui.model.settings.appearance import Appearance
from shepard_gui.model.volume import Volume
from shepard_gui.scene.layers.surfaces import closed_surface
from shepard_gui.scene.meshes import isosurface_meshes
from shepard_gui.style.transfer import transfer_of
from tests.scene.cases import PEAK, cone, sampled

LOWER, UPPER = np.array([512_000, 4_253_027.99, -4]), np.array([512_003, 4_253_029.99, 1])


def enclosed_volume(volume, level):
    """Of the closed surface, by the divergence theorem; for a map, its area."""
    xyz, faces = closed_surface(volume, level)
    first, second, third = (xyz[corner] for corner in faces.T)
    return abs((first * np.cross(second, third)).sum()) / 6


def test_a_sphere_encloses_its_volume():
    volume, _ = sampled(cone, LOWER, UPPER, (60, 50, 70))
    assert enclosed_volume(volume, 0.75) == pytest.approx(30 * 4 / 3 * np.pi * 0.25**3, rel=0.005)


@pytest.mark.parametrize("registration", ["node", "cell"])
@pytest.mark.parametrize(("level", "share"), [(-1, 1), (0.3, 0.7), (2, 0)])
def test_a_surface_that_meets_the_box_is_closed_there(registration, level, share):
    volume, _ = sampled(lambda s: 1e-20 * s[:, 0], LOWER, UPPER, registration=registration)
    assert enclosed_volume(volume, level * 1e-20) == pytest.approx(30 * share, rel=1e-5)


def test_voxels_without_a_value_are_not_enclosed():
    volume, _ = sampled(lambda s: np.ones(len(s)), resolution=(11, 11, 11))
    values = volume.values.copy()
    values[6:] = np.nan
    # Half way from the last layer with a value, at 0.5, to the first without.
    assert enclosed_volume(Volume(values, volume.grid), 0.5) == pytest.approx(0.55)


@pytest.mark.parametrize("level", [0.5, 1])
def test_a_masked_ball_keeps_its_volume(level):
    volume, _ = sampled(lambda s: np.ones(len(s)), resolution=(41, 41, 41))
    inside = np.linalg.norm(volume.grid.nodes() - 0.503, axis=1).reshape(volume.grid.shape) < 0.3
    ball = Volume(np.where(inside, volume.values, np.nan), volume.grid)
    assert enclosed_volume(ball, level) == pytest.approx(4 / 3 * np.pi * 0.3**3, rel=0.02)


def test_on_a_map_it_is_an_area():
    volume, _ = sampled(lambda s: -np.hypot(*(s - PEAK).T[:2]), upper=(4, 2, 0), resolution=(90, 80, 1))
    assert enclosed_volume(volume, -0.25) == pytest.approx(8 * np.pi * 0.25**2, rel=0.005)
    with pytest.raises(DataError, match="flat"):
        isosurface_meshes(volume, Appearance().with_levels([-0.25]))


def test_meshes_are_watertight_outward_and_exact_at_survey_coordinates():
    volume, _ = sampled(cone, LOWER, UPPER, (40, 41, 42))
    cut_by_the_box, sphere = isosurface_meshes(volume, Appearance().with_levels([0.8, 0.5]))
    radii = np.linalg.norm((sphere.vertices - LOWER) / (UPPER - LOWER) - PEAK, axis=1)
    assert radii == pytest.approx(0.2, abs=1e-3)
    for mesh in (cut_by_the_box, sphere):
        solid = trimesh.Trimesh(mesh.vertices - LOWER, mesh.triangles, process=False)
        assert solid.is_watertight
        assert solid.volume == pytest.approx(enclosed_volume(volume, mesh.level), rel=1e-6)


def test_the_transfer_function_is_the_appearance():
    appearance = Appearance(
        colour_map="grey", colour_range=(1, 100), log_colours=True, opacity=((0, 0), (1, 1))
    )
    transfer = transfer_of(*sampled(cone), appearance)
    assert transfer.colours(np.array([10.0]))[0] == pytest.approx([0.5, 0.5, 0.5, 0.25], abs=0.01)
