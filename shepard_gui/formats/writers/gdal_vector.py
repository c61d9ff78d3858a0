"""GeoPackage and shapefiles, through GDAL."""

from __future__ import annotations

import shutil
import tempfile
import warnings
from pathlib import Path

import numpy as np
import shapely

from ...model.arrays import Array
from ...model.errors import OutputError
from ..atomic import PathLike, atomic_path, remove_outdated, require_writable
from .placement import code_of
from .vector_layer import VectorLayer

#: What other programs keep beside a shapefile, and which would not fit a new one.
_SIDECARS = (".prj", ".qpj", ".qix", ".sbn", ".sbx")


def write_with_gdal(
    layers: list[VectorLayer], crs: str | None, path: Path, suffix: str, protect: tuple[PathLike, ...]
) -> list[Path]:
    """GDAL reads meanings into a name, so it writes under a plain one."""
    from pyogrio import errors, raw

    # Older GIS programs warn of later versions.
    details = {"dataset_options": {"VERSION": "1.2"}} if suffix == ".gpkg" else {"encoding": "UTF-8"}
    crs = f"EPSG:{code}" if crs and (code := code_of(crs)) else crs
    with tempfile.TemporaryDirectory(prefix="shepard-") as folder, warnings.catch_warnings(action="ignore"):
        plain = Path(folder, "contours" + suffix)
        for layer in layers:
            cells: dict[str, Array] = {
                name: np.array([r[name] for r in layer.rows]) for name in layer.rows[0]
            }
            try:
                raw.write(
                    plain,
                    shapely.to_wkb(layer.geometries),
                    [
                        column.astype(object) if column.dtype.kind == "U" else column
                        for column in cells.values()
                    ],
                    list(cells),
                    layer=layer.name if suffix == ".gpkg" else None,
                    geometry_type=layer.kind,
                    crs=crs,
                    **details,
                )
            except (errors.DataSourceError, errors.DataLayerError) as error:
                raise OutputError(
                    f"Cannot write {path}: {str(error).replace(str(plain), path.name)}"
                ) from error
        others = sorted(set(Path(folder).iterdir()) - {plain})
        made = {path: plain, **{path.with_suffix(part.suffix): part for part in others}}
        for target, part in made.items():
            require_writable(target, protect)
            with atomic_path(target) as temporary, part.open("rb") as source, temporary.open("wb") as file:
                shutil.copyfileobj(source, file)
    for sidecar in (path.with_suffix(each) for each in _SIDECARS if suffix == ".shp"):
        if sidecar not in made and sidecar.exists():
            require_writable(sidecar, protect)
            remove_outdated(sidecar)
    return list(made)
