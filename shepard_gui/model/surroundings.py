"""What lies around the data: coasts, the ground, and plans drawn over it."""

from dataclasses import dataclass

from .parameters import Settings


@dataclass(frozen=True, kw_only=True)
class Surroundings(Settings):
    pass
