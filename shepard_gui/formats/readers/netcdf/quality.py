"""Quality flags: CF's ancillary variables, and the `_QC` variables of Argo and OceanSITES."""

from __future__ import annotations

import re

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


def adjusted_notes(variables: dict[str, Variable], value: str | None) -> list[Note]:
    """Argo keeps the calibrated values beside the raw ones."""
    raw, adjusted = (variables.get(f"{value}{ending}".upper()) for ending in ("", "_ADJUSTED"))
    if raw is None or adjusted is None or raw.is_text or adjusted.is_text or raw.shape != adjusted.shape:
        return []
    if not (np.abs(raw.cells - adjusted.cells) > 0).any():
        return []
    text = "{raw!r} is as the float sent it; the calibrated values are {adjusted!r}{fix:aside}."
    return [Note("adjusted", text, raw=raw.name, adjusted=adjusted.name, fix=Setting("value", adjusted.name))]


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
