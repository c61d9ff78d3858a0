"""The settings of a picture that are more than one field: isosurfaces, opacity, slices and the view."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.errors import ParameterError
from ..model.notes import Note, Setting
from ..model.settings.appearance import Appearance, Camera, OpacityCurve
from ..model.times import parse_moment

if TYPE_CHECKING:
    from .document import Project

KEYWORDS = ("iso", "iso_colour", "iso_opacity", "opacity", "slice", "view")
#: In place of an isosurface's colour: that of its level.
OWN_COLOUR = "auto"


def with_picture_settings(project: Project, settings: Mapping[str, Any]) -> Project:
    look = _with_isosurfaces(project.appearance, settings)
    if "opacity" in settings:
        look = replace(look, opacity=_curve(settings["opacity"]))
    for axis, position in slices_of(settings.get("slice", ())):
        look = look.with_slice(
            "xyz".index(axis), visible=True, **({} if position is None else {"position": position})
        )
    if "view" not in settings:
        return replace(project, appearance=look)
    try:
        azimuth, elevation = map(float, settings["view"])
    except (TypeError, ValueError):
        raise _wrong("view", "an azimuth and an elevation in degrees", settings["view"]) from None
    camera = replace(project.camera or Camera(), azimuth=azimuth, elevation=elevation)
    return replace(project, appearance=look, camera=camera)


def picture_settings_of(look: Appearance) -> list[Setting]:
    """The settings that give a new project this look's isosurfaces, opacity and slices."""
    surfaces = look.isosurfaces if look.show_isosurfaces else ()
    levels = [surface.level for surface in surfaces]
    settings = [Setting("iso", level) for level in levels]
    usual = {surface.level: surface.opacity for surface in Appearance().with_levels(levels).isosurfaces}
    if any(surface.colour for surface in surfaces):
        settings += [Setting("iso_colour", surface.colour or OWN_COLOUR) for surface in surfaces]
    if any(surface.opacity != usual[surface.level] for surface in surfaces):
        settings += [Setting("iso_opacity", surface.opacity) for surface in surfaces]
    # By themselves, isosurfaces take the volume's place.
    settings += [Setting("show_volume", True)] * bool(surfaces and look.show_volume)
    if look.opacity is not None:
        settings.append(Setting("opacity", " ".join(f"{at!r},{opacity!r}" for at, opacity in look.opacity)))
    for axis, shown in zip("xyz", look.slices, strict=True):
        at = "" if shown.position is None else f"={shown.position!r}"
        settings += [Setting("slice", axis + at)] * shown.visible
    return settings


def slices_of(given: Any) -> list[tuple[str, float | None]]:
    """The axes and positions of one slice or of several, each as for `slice_of`."""
    is_one = isinstance(given, str) or (len(given) == 2 and isinstance(given[1], Real))
    return list(map(slice_of, [given] if is_one else given))


def slice_of(given: Any) -> tuple[str, float | None]:
    """The axis and the position in "z", "z=300" or ("z", 300). On an axis of time, a date will do."""
    with suppress(ValueError, TypeError):
        axis, at = given.lower().partition("=")[::2] if isinstance(given, str) else given
        position = None if at in ("", None) else parse_moment(str(at).upper())
        if axis.strip() in ("x", "y", "z") and (position is None or np.isfinite(position)):
            return axis.strip(), position
    raise _wrong("slice", "x, y or z, with a position as in z=-50", given)


def _with_isosurfaces(look: Appearance, settings: Mapping[str, Any]) -> Appearance:
    """Colours and opacities go with the levels in the order in which those were given."""
    try:
        given = np.ravel(np.asarray(settings.get("iso", ()), float)).tolist()
    except (TypeError, ValueError):
        raise _wrong("iso", "one or more numbers", settings["iso"]) from None
    look = look.with_levels(given)
    levels = given or [surface.level for surface in look.isosurfaces]
    for keyword, field in (("iso_colour", "colour"), ("iso_opacity", "opacity")):
        if not (values := np.ravel(settings.get(keyword, ())).tolist()):
            continue
        if not levels or len(values) not in (1, len(levels)):
            raise _wrong(keyword, f"one value, or one for each of the {len(levels)} isosurfaces", values)
        plain = [None if value == OWN_COLOUR else value for value in values]
        of_level = dict(zip(levels, plain * len(levels), strict=False))
        changed = (replace(each, **{field: of_level[each.level]}) for each in look.isosurfaces)
        look = replace(look, isosurfaces=tuple(changed))
    return look


def _curve(given: Any) -> OpacityCurve | None:
    if given is None or (isinstance(given, str) and given == "auto"):
        return None
    try:
        pairs = [pair.split(",") for pair in given.split()] if isinstance(given, str) else given
        return tuple((float(at), float(opacity)) for at, opacity in pairs)
    except (TypeError, ValueError):
        raise _wrong(
            "opacity", 'pairs of a place on the scale and an opacity, as in "0,0 1,1"', given
        ) from None


def _wrong(keyword: str, expectation: str, value: Any) -> ParameterError:
    facts = {"option": Setting(keyword), "expectation": expectation, "value": value}
    return ParameterError(Note("invalid-setting", "{option} takes {expectation}, not {value}.", **facts))
