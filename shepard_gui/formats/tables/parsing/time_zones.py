"""Time zones as tables give them: letters, an offset from UTC, or a place such as Europe/Paris."""

from __future__ import annotations

import math
import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from ....model.arrays import Floats
from ..names import folded

_BY_HOURS = {
    -10: "hst", -9: "akst", -8: "pst akdt", -7: "mst pdt", -6: "cst mdt", -5: "est cdt", -4: "ast edt",
    -3.5: "nst", -3: "adt brt", -2.5: "ndt", 0: "z utc gmt wet", 1: "cet mez bst west",
    2: "eet cest mesz sast", 3: "eest msk", 5.5: "ist", 7: "wib", 8: "awst sgt hkt wita", 9: "jst kst",
    9.5: "acst", 10: "aest", 10.5: "acdt", 11: "aedt", 12: "nzst", 13: "nzdt",
}  # fmt: skip
#: The hours that each zone is ahead of UTC.
HOURS = {letters: hours for hours, listed in _BY_HOURS.items() for letters in listed.split()}
#: These letters stand for other zones too, in China, Arabia, Ireland and elsewhere.
AMBIGUOUS = ("cst", "ast", "ist", "bst", "pst")
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-]?)(\d\d?)(?:(\.\d+)|:?(\d\d))?")


def offsets(zone: str, local: Floats) -> Floats:
    """The seconds by which these `local` times in that zone are ahead of UTC; NaN for an unknown zone."""
    hours = HOURS.get(folded(zone), math.nan)
    if stated := _OFFSET.fullmatch(zone.lower().replace("−", "-")):
        size = float(stated[2] + (stated[3] or "")) + int(stated[4] or 0) / 60
        hours = math.nan if size > 14 else -size if stated[1] == "-" else size
    if not re.fullmatch(r"[A-Za-z]+(/[\w+-]+)+", zone):
        return np.full(len(local), hours * 3600)
    quarters, which = np.unique(np.nan_to_num(local) // 900, return_inverse=True)
    try:
        place, start = ZoneInfo(zone), datetime(1970, 1, 1)
        shifts = (place.utcoffset(start + timedelta(seconds=900 * each)) for each in quarters.tolist())
        return np.array([shift.total_seconds() for shift in shifts if shift is not None])[which]
    except (KeyError, ValueError, OverflowError, OSError):
        return np.full(len(local), np.nan)
