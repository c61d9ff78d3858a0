"""Isosurfaces as STL, PLY, OBJ and glTF."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ...model.arrays import Floats, Integers, Triple
from ...model.earth.crs import crs_of
from ...model.earth.space import Space
from ...model.errors import OutputError, ParameterError
from ...model.grid import Grid
from ...model.labels import Labels
from ...model.notes import Note, Setting
from ..atomic import PathLike, Written, atomic_path, require_writable
from .mesh_units import in_metres, unequal_units
from .safe_text import ascii_text, number_texts


@dataclass(frozen=True, eq=False)
class SurfaceMesh:
    """The triangles of one isosurface, with its colour and its level."""

    #: (n, 3), in the data's coordinates.
    vertices: Floats
    #: (m, 3) indices of vertices.
    triangles: Integers
    #: Red, green and blue from 0 to 1, or "#rrggbb".
    colour: Triple | str = (0.8, 0.8, 0.8)
    opacity: float = 1.0
    level: float = 0.0

    @property
    def rgba(self) -> Floats:
        rgb = (
            np.divide(list(bytes.fromhex(self.colour[1:7])), 255)
            if isinstance(self.colour, str)
            else self.colour
        )
        return np.array([*rgb[:3], self.opacity])


def write_meshes(
    meshes: Iterable[SurfaceMesh],
    path: PathLike,
    labels: Labels = Labels(),
    *,
    protect: Iterable[PathLike] = (),
    grid: Grid | None = None,
) -> Written:
    """Write the surfaces into one file, whose suffix names the format.

    Where glTF needs an origin, that is the middle of their `grid`, or else of the surfaces.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (known := (*_WRITERS, *_GLTF)):
        raise ParameterError(f"A file of surfaces must end in one of {', '.join(known)}; {path} does not.")
    require_writable(path, protect)
    filled = [mesh for mesh in meshes if len(mesh.triangles)]
    if not filled:
        text = "There is no surface to write; choose a level{fix:aside} within the volume's range."
        raise OutputError(Note("no-surface", text, fix=Setting("iso")))
    vertices = np.concatenate([mesh.vertices for mesh in filled])
    box = (grid.lower, grid.upper) if grid else (tuple(vertices.min(axis=0)), tuple(vertices.max(axis=0)))
    space = Space(labels, *box)
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        if suffix in _GLTF:
            notes = _write_gltf(filled, space, file, binary=suffix == ".glb")
        else:
            note = _WRITERS[suffix](filled, labels, file)
            notes = (*unequal_units(space), *([note] if note else []))
    return Written((Path(path),), notes)


def _details(labels: Labels) -> dict[str, str]:
    details = {"crs": crs_of(labels), "level_unit": labels.value_unit}
    return {name: text for name, text in details.items() if text}


def _offset(meshes: Sequence[SurfaceMesh]) -> Floats:
    """A round origin near the surfaces, on each axis where float32 would waste its digits on the distance."""
    vertices = np.concatenate([mesh.vertices for mesh in meshes])
    offset = np.zeros(3)
    for axis, (low, high) in enumerate(
        zip(vertices.min(axis=0).tolist(), vertices.max(axis=0).tolist(), strict=True)
    ):
        size = high - low or np.ptp(vertices, axis=0).max() or 1.0
        if abs(low) > 8 * size:
            offset[axis] = round(low, -math.floor(math.log10(size)))
    return offset


def _write_stl(meshes: Sequence[SurfaceMesh], labels: Labels, file: BinaryIO) -> str | None:
    offset = _offset(meshes)
    corners = np.concatenate([(mesh.vertices - offset)[mesh.triangles] for mesh in meshes])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    facets = np.zeros(len(corners), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["normal"], facets["corners"] = normals / np.where(lengths > 0, lengths, 1), corners
    stated = " ".join(number_texts(offset))
    file.write(
        f"offset {stated}".ljust(80).encode()[:80] + len(facets).to_bytes(4, "little") + facets.tobytes()
    )
    return (
        f"STL holds too few digits for these coordinates: add {stated} to x, y, z." if offset.any() else None
    )


def _write_ply(meshes: Sequence[SurfaceMesh], labels: Labels, file: BinaryIO) -> str | None:
    counts = [len(mesh.vertices) for mesh in meshes]
    vertices = np.zeros(sum(counts), [("xyz", "<f8", 3), ("rgba", "u1", 4), ("level", "<f8")])
    vertices["xyz"] = np.concatenate([mesh.vertices for mesh in meshes])
    vertices["rgba"] = np.repeat([np.rint(255 * mesh.rgba) for mesh in meshes], counts, axis=0)
    vertices["level"] = np.repeat([mesh.level for mesh in meshes], counts)
    triangles = np.concatenate(
        [m.triangles + first for m, first in zip(meshes, np.cumsum([0, *counts]), strict=False)]
    )
    faces = np.zeros(len(triangles), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, triangles
    header = [
        "ply",
        "format binary_little_endian 1.0",
        *(f"comment {name} {ascii_text(text)}" for name, text in _details(labels).items()),
        f"element vertex {len(vertices)}",
        *(f"property double {axis}" for axis in "xyz"),
        *(f"property uchar {channel}" for channel in ("red", "green", "blue", "alpha")),
        "property double level",
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    file.writelines(["\n".join(header).encode(), vertices.tobytes(), faces.tobytes()])
    text = (
        "The file holds every digit, but VTK and ParaView read a PLY as float32, in steps of up to {step:.2g}"
        " here. A .glb or an .stl keeps the shape, since it is written about a near origin."
    )
    step = float(np.spacing(np.float32(np.abs(vertices["xyz"]).max())))
    return Note("single-precision", text, step=step) if _offset(meshes).any() else None


def _write_obj(meshes: Sequence[SurfaceMesh], labels: Labels, file: BinaryIO) -> None:
    file.writelines(f"# {name} {ascii_text(text)}\n".encode() for name, text in _details(labels).items())
    first = 1
    for mesh in meshes:
        file.write(f"o level_{mesh.level:.14g}\n".encode())
        file.writelines(b"v %r %r %r\n" % tuple(vertex) for vertex in mesh.vertices.tolist())
        file.writelines(b"f %d %d %d\n" % tuple(face) for face in (mesh.triangles + first).tolist())
        first += len(mesh.vertices)


def _y_up(mesh: SurfaceMesh, labels: Labels) -> SurfaceMesh:
    """In glTF's frame: x east, y up and z south. Turning a depth over mirrors the faces."""
    x, y, z = mesh.vertices.T
    if labels.depth and labels.third_axis == "space":
        return replace(mesh, vertices=np.column_stack([x, -z, -y]), triangles=mesh.triangles[:, ::-1])
    return replace(mesh, vertices=np.column_stack([x, z, -y]))


def _write_gltf(meshes: Sequence[SurfaceMesh], space: Space, file: BinaryIO, binary: bool) -> tuple[str, ...]:
    import trimesh
    from trimesh.exchange import gltf

    labels, metres = space.labels, in_metres(space)
    moved = (replace(mesh, vertices=(mesh.vertices - metres.origin) * metres.scale) for mesh in meshes)
    meshes = [_y_up(mesh, labels) for mesh in moved]
    details = {name: fact for name, fact in (_details(labels) | metres.details).items() if fact}
    offset, scene = _offset(meshes), trimesh.Scene(metadata=details)
    for number, mesh in enumerate(meshes, 1):
        colour = mesh.rgba
        # glTF's colours are linear, not sRGB.
        colour[:3] **= 2.2
        material = trimesh.visual.material.PBRMaterial(
            baseColorFactor=colour,
            alphaMode="BLEND" if mesh.opacity < 1 else "OPAQUE",
            metallicFactor=0.0,
            doubleSided=True,
        )
        visual = trimesh.visual.TextureVisuals(material=material)
        scene.add_geometry(
            trimesh.Trimesh(mesh.vertices - offset, mesh.triangles, visual=visual, process=False),
            geom_name=f"surface {number} at {mesh.level:.14g}",
            transform=trimesh.transformations.translation_matrix(offset),
        )
    file.write(
        gltf.export_glb(scene) if binary else gltf.export_gltf(scene, embed_buffers=True)["model.gltf"]
    )
    stated = " ".join(number_texts(offset))
    text = f"The vertices are relative to {stated} (east, up, south), which a viewer adds by itself."
    return (*metres.notes, *([text] if offset.any() else []))


_GLTF = (".gltf", ".glb")
_WRITERS: dict[str, Callable[[Sequence[SurfaceMesh], Labels, BinaryIO], str | None]] = {
    ".stl": _write_stl,
    ".ply": _write_ply,
    ".obj": _write_obj,
}
