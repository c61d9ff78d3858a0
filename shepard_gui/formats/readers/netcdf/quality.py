"""Quality flags: CF's ancillary variables, and the `_QC` variables of Argo and OceanSITES."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ....model.arrays import Array
from ....model.notes import Note, Setting
from .container import Variable

#: "Probably bad" and "bad" in Argo's reference table 2.
ARGO_BAD = (3, 4)
_BAD = re.compile(r"(?<![a-z])(?<!not_)(?<!no_)(bad|fail(ed|ure)?|invalid|rejected|erroneous)(?![a-z])", re.I)


def flagged_bad(variable: Variable, variables: dict[str, Variable], is_position: bool) -> Array | None:
    """Shaped like the variable; None if it has no flags."""
    names = [f"{variable.name}_QC", f"{variable.name}_qc", *["POSITION_QC"] * is_position]
    names += variable.text("ancillary_variables").split()
    flags = [variables[name] for name in dict.fromkeys(names) if name in variables]
    marks = [_bad(flag) for flag in flags if flag.dimensions == variable.dimensions]
    return np.logical_or.reduce(marks) if marks and not variable.is_text else None


def adjusted_cells(raw: Variable, variables: dict[str, Variable]) -> Array:
    """Where an Argo variable has calibrated values, which is profile by profile. It is shaped like `raw`."""
    adjusted = variables.get(f"{raw.name}_ADJUSTED")
    if adjusted is None or adjusted.is_text or adjusted.dimensions != raw.dimensions:
        return np.zeros(raw.shape, bool)
    is_adjusted: Any = np.isfinite(adjusted.cells)
    mode = variables.get("DATA_MODE")
    if len(raw.shape) > 1:
        is_adjusted = is_adjusted.any(axis=-1, keepdims=True)
    # In delayed mode, a value that was not adjusted was found to be beyond repair.
    if mode is not None and mode.is_text and mode.dimensions == raw.dimensions[:1]:
        is_adjusted = (is_adjusted.T | (mode.cells == "D")).T
    return np.broadcast_to(is_adjusted & np.isfinite(adjusted.cells).any(), raw.shape)


def adjusted_notes(variables: dict[str, Variable], value: str | None, best: dict[str, str]) -> list[Note]:
    """Says so if `value` is raw although Argo has calibrated it. `best` names the column to use instead."""
    name = (value or "").upper()
    if best.get(name, name) == name:
        return []
    if not (np.abs(variables[name].cells - variables[f"{name}_ADJUSTED"].cells) > 0).any():
        return []
    text = "{raw!r} is as the float sent it; the calibrated values are {adjusted!r}{fix:aside}."
    return [Note("adjusted", text, raw=name, adjusted=best[name], fix=Setting("value", best[name]))]


def _bad(flag: Variable) -> Array:
    codes = flag.cells
    if flag.is_text:
        digits = np.strings.isdecimal(codes.astype(str))
        codes = np.where(digits, codes, "nan").astype(float)
    meanings = flag.text("flag_meanings").split()
    if not meanings:
        return np.isin(
            codes, ARGO_BAD if re.search("argo|oceansites", flag.text("conventions"), re.I) else ()
        )
    values, masks = (_numbers(flag.attributes.get(name, ())) for name in ("flag_values", "flag_masks"))
    whole, bad = np.nan_to_num(codes).astype(np.int64), np.zeros(codes.shape, bool)
    for index, meaning in enumerate(meanings[: max(len(values), len(masks))]):
        if _BAD.search(meaning):
            bits = whole & masks[index] if index < len(masks) else whole
            bad |= bits == values[index] if index < len(values) else bits != 0
    return bad & ~np.isnan(codes)


def _numbers(attribute: object) -> list[int]:
    """Some files spell their flags' values out as text."""
    if isinstance(attribute, str | bytes):
        return [int(digits) for digits in re.findall(r"\d+", str(attribute))]
    return np.atleast_1d(np.asarray(attribute)).astype(np.int64).tolist()
