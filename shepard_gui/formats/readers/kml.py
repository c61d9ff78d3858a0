"""The placemarks of Google Earth's KML, also zipped as KMZ. Links to other files are never followed."""

from __future__ import annotations

import re
import zipfile
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np
import shapely

from ...model.arrays import Floats
from ...model.errors import DataError
from ..input_file import InputFile
from ..limits import require_within
from .features import Features
from .sidecars import as_wkt


def read_kml(source: InputFile) -> Features:
    """Each placemark's points, lines and polygons, with its name and its extended data as fields."""
    marks = list(_document(source).iter("Placemark"))
    if not marks:
        raise DataError("it has no placemarks, and its links and overlays are not followed")
    rows = [
        {"name": mark.findtext("name")}
        | {each.get("name", ""): each.findtext("value") for each in mark.iter("Data")}
        | {each.get("name", ""): each.text for each in mark.iter("SimpleData")}
        for mark in marks
    ]
    names = dict.fromkeys(name for row in rows for name, cell in row.items() if cell)
    require_within(len(names) * len(rows), "cells")
    return Features(
        name=source.path.stem,
        geometries=np.array([_geometry(mark) for mark in marks], object),
        fields={name: np.array([(row.get(name) or "").strip() for row in rows], object) for name in names},
        crs=as_wkt("EPSG:4326", "the file", []),
    )


def _document(source: InputFile) -> Element:
    """Without namespaces, which differ between versions and are often left undeclared."""
    require_within(source.size, "bytes of text")
    text = source.read()
    if text.startswith(b"PK"):
        with source.open() as file, zipfile.ZipFile(file) as archive:
            text = archive.read(next(n for n in source.archived_names() if n.lower().endswith(".kml")))
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: builder.start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    parser.Parse(text.lstrip(), True)
    return builder.close()


def _geometry(parent: Element) -> shapely.Geometry:
    parts = []
    for node in parent:
        if node.tag == "MultiGeometry":
            parts.append(_geometry(node))
        elif node.tag == "Polygon":
            outer, inner = (node.iterfind(f"{side}BoundaryIs/LinearRing") for side in ("outer", "inner"))
            holes = [_vertices(ring) for ring in inner]
            parts += [shapely.Polygon(_vertices(ring), holes) for ring in outer]
        elif node.tag in ("Point", "LineString", "LinearRing") and len(vertices := _vertices(node)):
            parts.append(shapely.LineString(vertices) if len(vertices) > 1 else shapely.Point(vertices[0]))
    return shapely.GeometryCollection(parts)


def _vertices(node: Element) -> Floats:
    """Longitude, latitude and altitude, which may be left out."""
    triples = re.sub(r"\s*,\s*", ",", node.findtext("coordinates") or "").split()
    rows = [[*map(float, triple.split(",")), 0.0] for triple in triples]
    if any(len(row) not in (3, 4) for row in rows):
        raise DataError(
            "its coordinates are not longitude,latitude,altitude with spaces between the vertices"
        )
    return np.array([row[:3] for row in rows]).reshape(-1, 3)
