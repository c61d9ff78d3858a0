"""The picture's transfer function, for the writers. It needs no VTK, so an export need not load that."""

from __future__ import annotations

import numpy as np

from ..formats.writers.transfer import Transfer
from ..model.points import Points
from ..model.settings.appearance import Appearance
from ..model.volume import Volume
from . import automatic
from .colours import ColourMap, colour_table, opacity_at


def transfer_of(volume: Volume, points: Points, appearance: Appearance) -> Transfer:
    """Return the colour range, colours and opacities with which the window draws this volume."""
    look = automatic.resolve(appearance, volume, points)
    assert look.colour_range is not None and look.opacity is not None
    colours = colour_table(ColourMap.of(look))
    opacities = opacity_at(look.opacity, np.linspace(0, 1, len(colours)))
    return Transfer(look.colour_range, bool(look.log_colours), np.column_stack([colours, opacities]))
