"""Draws volumes with VTK, without Qt: `picture` prepares on any thread what `scene` then shows."""
