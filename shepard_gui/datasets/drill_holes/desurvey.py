"""Positions along holes, from their direction at survey stations."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Floats, Integers


def directions(azimuths: Floats, plunges: Floats) -> Floats:
    """Unit vectors east, north and up, from degrees clockwise from north and below the horizontal."""
    azimuth, plunge = np.radians(azimuths), np.radians(plunges)
    # Exactly 0 in a vertical hole, whose samples then share their place on the map.
    level = np.sin(np.radians(90 - np.abs(plunges)))
    return np.column_stack([level * np.sin(azimuth), level * np.cos(azimuth), -np.sin(plunge)])


class Traces:
    """The course of holes numbered from 0, each of which has a station at depth 0.

    Minimum curvature joins stations by circular arcs (Sawaryn and Thorogood 2005, SPE 84246); without it
    a hole keeps each station's direction down to the next. Below its last station a hole is straight.
    """

    def __init__(self, holes: Integers, depths: Floats, tangents: Floats, minimum_curvature: bool) -> None:
        order = np.lexsort((depths, holes))
        self._holes, self._depths, self._tangents = holes, depths, tangents = (
            holes[order],
            depths[order],
            tangents[order],
        )
        lengths = np.where(np.diff(holes, append=-1) == 0, np.diff(depths, append=0), 0)
        following = np.roll(tangents, -1, axis=0)
        cosines = np.einsum("ij,ij->i", tangents, following)
        normals = following - cosines[:, None] * tangents
        sines = np.linalg.norm(normals, axis=1)
        bent = (lengths > 0) & (sines > 1e-12) & minimum_curvature
        self._normals = normals / np.where(bent, sines, 1)[:, None]
        self._curvatures = np.where(bent, np.arctan2(sines, cosines), 0) / np.where(bent, lengths, 1)
        steps = self._advance(np.arange(len(holes)), lengths)
        reached = np.cumsum(steps, axis=0) - steps
        self._offsets = reached - reached[np.searchsorted(holes, holes)]

    def offsets(self, holes: Integers, depths: Floats) -> Floats:
        """East, north and up from each hole's collar, at those depths along it."""
        deepest = self._depths.max()
        keys = self._holes * (deepest + 1) + self._depths
        stations = np.searchsorted(keys, holes * (deepest + 1) + np.clip(depths, 0, deepest), "right") - 1
        return self._offsets[stations] + self._advance(stations, depths - self._depths[stations])

    def _advance(self, stations: Integers, lengths: Floats) -> Floats:
        turns = self._curvatures[stations] * lengths
        ahead = lengths * np.sinc(turns / np.pi)
        aside = lengths * turns / 2 * np.sinc(turns / (2 * np.pi)) ** 2
        return ahead[:, None] * self._tangents[stations] + aside[:, None] * self._normals[stations]
