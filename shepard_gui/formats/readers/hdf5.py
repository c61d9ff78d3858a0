"""HDF5: the arrays of one length in a group, Gadget's snapshots and VTKHDF. No other file is ever opened."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import h5py
import numpy as np

from ...model.arrays import Array
from ...model.errors import DataError, NoPointsError
from ...model.notes import Answer, Note, Setting
from ...model.settings.read_options import BY_FILE, ReadOptions
from ...model.task import Task
from ...text.names import natural_order, quoted
from ..input_file import MOST_ANSWERS, InputFile, ambiguity
from ..limits import require_within
from ..tables.table import Table
from .arrays import names_position, table_of_arrays

_NETCDF_MARKS = {"_NCProperties", "_Netcdf4Dimid", "_Netcdf4Coordinates", "_nc3_strict"}
_GADGET, _H5PART = re.compile(r"PartType(\d+)"), re.compile(r"Step#(\d+)")


def is_netcdf(source: InputFile) -> bool:
    """Whether an HDF5 file is NetCDF-4. One that cannot be opened is taken at its name's word."""
    try:
        with source.open() as stream, h5py.File(stream) as file:
            return any(not _NETCDF_MARKS.isdisjoint(each.attrs) for each in (file, *_contents(file).values()))
    except Exception:
        return not source.suffix.startswith((".h", ".vtkhdf"))


def read(source: InputFile, options: ReadOptions, task: Task) -> Table:
    with source.open() as stream, h5py.File(stream) as file:
        contents, elsewhere = _contents(file), _elsewhere(file)
        datasets = {
            name: each
            for name, each in contents.items()
            if isinstance(each, h5py.Dataset) and name not in elsewhere and each.shape and each.size
        }
        if "VTKHDF" in contents:
            return _vtk(source, contents, datasets, elsewhere, options)
        groups: dict[str, dict[str, Any]] = {}
        for path, dataset in datasets.items():
            group, _, name = path.rpartition("/")
            groups.setdefault(group or "/", {})[name] = dataset
        text = "Passed over what is stored in other files: {names}."
        notes = [Note("external-links", text, names=quoted(elsewhere))] * bool(elsewhere)
        if not groups:
            raise DataError("it holds no array" + ", only links to other files" * bool(elsewhere))
        layer = (options.layer or "").strip("/") or (options.layer and "/") or _usual_group(groups, notes)
        if layer not in groups and layer not in datasets:
            # A run has no stars at first.
            if _GADGET.fullmatch(layer) and (kinds := list(filter(_GADGET.fullmatch, groups))):
                raise NoPointsError(f"it holds no points in {layer!r}, only in {quoted(kinds)}")
            text = "it has no group {name!r} with arrays{option:aside}, only {names}"
            raise ambiguity("no-layer", text, "layer", name=options.layer, names=quoted(groups))
        chosen = groups.get(layer) or {layer: datasets[layer]}
        arrays = _loaded(chosen)
        if gadget := _GADGET.fullmatch(layer):
            _add_masses(arrays, contents.get("Header"), int(gadget[1]))
            notes += _piece_notes(contents.get("Header"))
        table = table_of_arrays(arrays, options)
        table.time = _time_of(contents.get("Header"), contents.get(layer), file)
        units = {
            name: _text(each.attrs.get("units", each.attrs.get("unit"))) for name, each in chosen.items()
        }
    table.columns = [replace(each, unit=units.get(each.name, "")) for each in table.columns]
    densities = (name for name in ("Density", "Densities") if gadget and name in arrays)
    table.usual_value = next(densities, table.usual_value)
    table.notes += notes
    table.choices["layer"] = layer if len(groups) > 1 else options.layer
    return table


def steps_in(source: InputFile) -> dict[str, float]:
    """The time of each layer that is a step of a VTKHDF or an H5Part file."""
    with source.open() as stream, h5py.File(stream) as file:
        contents = _contents(file)
        if (times := contents.get("VTKHDF/Steps/Values")) is not None and not _elsewhere(file):
            require_within(times.size, "points")
            return {str(step): float(time) for step, time in enumerate(np.ravel(times), 1)}
        numbers = {name: float(found[1]) for name in contents if (found := _H5PART.fullmatch(name))}
        stated = {name: time for name in numbers if (time := _time_of(contents[name])) is not None}
        return stated if len(set(stated.values())) == len(numbers) else numbers


def _contents(file: Any) -> dict[str, Any]:
    """The groups and data sets by their paths. HDF5's own walk follows no link that could leave the file."""
    found: dict[str, Any] = {}
    file.visititems(found.__setitem__)
    return found


def _elsewhere(file: Any) -> list[str]:
    """The paths of what other files hold."""
    links: dict[str, Any] = {}
    file.visititems_links(links.__setitem__)
    datasets = ((name, each) for name, each in _contents(file).items() if isinstance(each, h5py.Dataset))
    return [
        *(name for name, link in links.items() if not isinstance(link, h5py.HardLink | h5py.SoftLink)),
        *(name for name, each in datasets if each.is_virtual or each.external),
    ]


def _usual_group(groups: dict[str, dict[str, Any]], notes: list[Note]) -> str:
    """The first with positions, in the order of their numbers; else the one with most numbers."""
    placed = [name for name, arrays in groups.items() if any(map(names_position, arrays))]
    placed.sort(key=natural_order)
    # A snapshot's index has positions too, and a momentum may have its x, y and z.
    placed.sort(key=lambda name: not (_GADGET.fullmatch(name) or names_position(name.rpartition("/")[2])))
    first, *others = placed or sorted(groups, key=lambda name: -sum(d.size for d in groups[name].values()))
    if others:
        text = "The group {name!r} was read; {option} can choose {others}."
        answers = [Answer(name, (Setting("layer", name),)) for name in others[:MOST_ANSWERS]]
        facts = {"name": first, "option": Setting("layer"), "others": quoted(others)}
        notes.append(Note("other-layers", text, answers=answers, **facts))
    return first


def _loaded(datasets: dict[str, Any]) -> dict[str, Array]:
    require_within(max(len(each) for each in datasets.values()), "points")
    require_within(sum(each.size for each in datasets.values()), "cells")
    return {name: each[...] for name, each in datasets.items()}


def _time_of(*groups: Any) -> float | None:
    """The first attribute of that name, as Gadget's header has."""
    names = "Time", "time", "TIME", "TimeValue"
    stated = (np.ravel(g.attrs.get(name, ())) for g in groups if g is not None for name in names)
    times = (float(each[0]) for each in stated if each.size == 1 and each.dtype.kind in "iuf")
    return next(filter(np.isfinite, times), None)


def _add_masses(arrays: dict[str, Array], header: Any, kind: int) -> None:
    """Where all particles of a kind weigh the same, Gadget has their mass in its header alone."""
    masses = np.ravel(header.attrs.get("MassTable", ())) if header is not None else ()
    if "Masses" not in arrays and "Coordinates" in arrays and kind < len(masses) and masses[kind]:
        arrays["Masses"] = np.full(len(arrays["Coordinates"]), float(masses[kind]))


def _piece_notes(header: Any) -> list[Note]:
    count = int(np.ravel(header.attrs.get("NumFilesPerSnapshot", 1))[0]) if header is not None else 1
    text = "A snapshot of this run is stored in {count:,} files, and is whole only with all of them."
    return [Note("snapshot-pieces", text, count=count)] * (count > 1)


def _vtk(
    source: InputFile,
    contents: dict[str, Any],
    datasets: dict[str, Any],
    elsewhere: list[str],
    options: ReadOptions,
) -> Table:
    """VTK's own reader puts the cells together, once it is known that it can be led to no other file."""
    from .vtk import hdf_data_in
    from .vtk_arrays import table_of_data

    if elsewhere:
        raise DataError(f"it keeps {quoted(elsewhere)} in other files, which are never opened")
    require_within(sum(each.size for each in datasets.values()), "cells")
    steps = int(contents["VTKHDF/Steps"].attrs.get("NSteps", 1)) if "VTKHDF/Steps" in contents else 1
    if "VTKHDF/Points" in datasets and steps == 1 and not any("Connectivity" in name for name in contents):
        own = (name for name in datasets if name == "VTKHDF/Points" or name.startswith("VTKHDF/PointData/"))
        return table_of_arrays(_loaded({name.rpartition("/")[2]: datasets[name] for name in own}), options)
    step = options.layer if options.layer and steps > 1 else "1"
    if not step.isdecimal() or not 1 <= int(step) <= steps:
        raise ambiguity("no-layer", "it has the steps 1 to {count}{option:aside}", "layer", count=steps)
    table = table_of_data(hdf_data_in(source, int(step) - 1), options)
    if steps > 1 and not options.layer:
        text = "The first of {count:,} time steps was read; {fix} reads them all, and {one} the next."
        facts = {"count": steps, "fix": Setting("time", BY_FILE), "one": Setting("layer", "2")}
        table.notes.append(Note("other-layers", text, **facts))
    return table


def _text(attribute: Any) -> str:
    text = attribute.decode(errors="replace") if isinstance(attribute, bytes) else attribute
    return " ".join(text.split()) if isinstance(text, str) else ""
