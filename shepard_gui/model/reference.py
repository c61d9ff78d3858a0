"""Where on the Earth the coordinates are, and how distances are measured there."""

from dataclasses import dataclass

from .parameters import Settings


@dataclass(frozen=True, kw_only=True)
class Reference(Settings):
    pass
