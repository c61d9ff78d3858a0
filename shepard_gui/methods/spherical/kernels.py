"""Barycentric and Sibson's weights on the sphere."""

from __future__ import annotations

import numpy as np

from ...model.arrays import Array, Floats, Integers, Triple
from ...numerics.jit import kernel, routine
from ...numerics.vectors import cross, dot, minus, plus_times, row_of
from .triangles import Triangles

#: In radians: a position this near to a vertex or to the hull is on it.
TOUCHING = 1e-10


@kernel
def spherical_values(
    mesh: Triangles, values: Floats, natural: bool, places: Floats, starts: Integers, out: Floats
) -> None:
    """The value at each unit vector, NaN outside the hull. Each search begins at its triangle of `starts`."""
    marks, cavity = np.zeros(len(mesh.corners), np.uint8), np.empty(len(mesh.corners), np.int64)
    for i in range(len(places)):
        q = row_of(places, i)
        cell = _walk(mesh, starts[i], q)
        if cell < 0:
            out[i] = np.nan
            continue
        total, weighted, nearest = 0.0, 0.0, np.inf
        level = values[mesh.corners[cell, 0]]
        for slot in range(3):
            weight, corner = max(_side(mesh, cell, slot, q), 0.0), mesh.corners[cell, slot]
            total, weighted = total + weight, weighted + weight * (values[corner] - level)
            offset = minus(row_of(mesh.vertices, corner), q)
            nearest = min(nearest, dot(offset, offset))
        out[i] = level + weighted / total
        if natural and nearest > TOUCHING**2:
            out[i] = level + _sibson(mesh, values, level, cell, q, marks, cavity)


@routine
def _side(mesh: Triangles, cell: int, slot: int, q: Triple) -> float:
    """Positive if `q` is on the inner side of the edge across from a corner."""
    a = row_of(mesh.vertices, mesh.corners[cell, (slot + 1) % 3])
    b = row_of(mesh.vertices, mesh.corners[cell, (slot + 2) % 3])
    return dot(cross(minus(a, q), minus(b, q)), q)


@routine
def _walk(mesh: Triangles, cell: int, q: Triple) -> int:
    """The triangle that holds `q`, or -1."""
    for _ in range(len(mesh.corners)):
        onwards = cell
        for slot in range(3):
            a = row_of(mesh.vertices, mesh.corners[cell, (slot + 1) % 3])
            edge = minus(a, row_of(mesh.vertices, mesh.corners[cell, (slot + 2) % 3]))
            if _side(mesh, cell, slot, q) < -TOUCHING * np.sqrt(dot(edge, edge)):
                onwards = mesh.neighbours[cell, slot]
                break
        if onwards == cell or onwards < 0:
            return onwards
        cell = onwards
    return cell


@routine
def _sibson(
    mesh: Triangles, values: Floats, level: float, first: int, q: Triple, marks: Array, cavity: Integers
) -> float:
    """The values above `level`, weighted by the area that a new Voronoi cell at `q` takes from each.

    Each such area is a fan from the point midway to its vertex. That lies on the new cell's own edge,
    which therefore adds nothing, and only pieces of the old edges are summed.
    """
    cavity[0], marks[first], count, done = first, 1, 1, 0
    while done < count:
        for slot in range(3):
            other = mesh.neighbours[cavity[done], slot]
            if other >= 0 and not marks[other]:
                on_circle = row_of(mesh.vertices, mesh.corners[other, 0])
                if dot(row_of(mesh.centres, other), minus(q, on_circle)) > 0:
                    cavity[count], marks[other], count = other, 1, count + 1
        done += 1
    total = weighted = 0.0
    for index in range(count):
        cell = cavity[index]
        centre = row_of(mesh.centres, cell)
        for slot in range(3):
            start, end = mesh.corners[cell, (slot + 1) % 3], mesh.corners[cell, (slot + 2) % 3]
            a, b, other = (
                row_of(mesh.vertices, start),
                row_of(mesh.vertices, end),
                mesh.neighbours[cell, slot],
            )
            if other >= 0 and marks[other]:
                beyond = row_of(mesh.centres, other)
            else:
                beyond = _unit(cross(minus(a, q), minus(b, q)))
                area = _area(_unit(plus_times(b, 1.0, q)), centre, beyond)
                total, weighted = total + area, weighted + area * (values[end] - level)
            area = _area(_unit(plus_times(a, 1.0, q)), beyond, centre)
            total, weighted = total + area, weighted + area * (values[start] - level)
    for index in range(count):
        marks[cavity[index]] = 0
    return weighted / total


@routine
def _unit(a: Triple) -> Triple:
    return plus_times((0.0, 0.0, 0.0), 1 / np.sqrt(dot(a, a)), a)


@routine
def _area(a: Triple, b: Triple, c: Triple) -> float:
    """Of a spherical triangle, negative if it runs clockwise (Van Oosterom and Strackee, 1983)."""
    return 2 * np.arctan2(dot(cross(minus(b, a), minus(c, a)), a), 1 + dot(a, b) + dot(b, c) + dot(c, a))
