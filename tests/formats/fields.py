"""A field that a flip, a transpose or a half-voxel shift would change, at survey-sized coordinates."""

import numpy as np

from shepard_gui.model.volume import VolumeStream

LOWER = (512_345.25, 5_104_097.5, -30.0)


def ramp(x, y, z):
    return (x - LOWER[0]) + 10 * (y - LOWER[1]) + 100 * (z - LOWER[2])


def streamed(volume):
    """One layer at a time in a reused buffer, as the engine gives them."""

    def slabs():
        buffer = np.empty_like(volume.values[:1])
        for layer in volume.values:
            buffer[0] = layer
            yield buffer

    return VolumeStream(slabs(), volume.grid, volume.labels)


def rows_of(reading):
    return np.column_stack([reading.points.xyz, reading.points.values]).tolist()
